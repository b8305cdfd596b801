//! The corpus's files on which defaults have gone wrong. Its README defines the checks.

use pollster::block_on;

use super::blocks::*;
use super::defaults::{histogram, settled};
use super::viewer::*;
use crate::testing::{corpus, corpus_table, corpus_view};
use crate::{LoadOptions, Scene};

const FRAME: &str = "size=320x180 atlas=512 method=fastatlas";

fn open(file: &str) -> Scene {
    Scene::open(&corpus().join("defaults").join(file), &LoadOptions::default()).unwrap()
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn every_case_of_the_defaults_holds() {
    let viewer = Viewer::new();
    for row in corpus_table("defaults/cases.tsv").iter().filter(|row| !row["check"].starts_with("bake-")) {
        let pairs =
            Vec::from_iter(row["flags"].split("--").skip(1).map(|flag| flag.trim().replace(' ', "=")));
        let (name, options) = (&row["name"], format!("{FRAME} {}", pairs.join(" ")));
        let mut renderer = viewer.open(open(&format!("{name}.gltf")));
        let picture = settled(&mut renderer, &options);
        let twin = || {
            let still =
                options.split(' ').filter(|pair| !pair.starts_with("time") && !pair.starts_with("animation"));
            viewer.picture(open(&format!("{name}.twin.gltf")), &Vec::from_iter(still).join(" "))
        };
        let holds = match row["check"].split(' ').collect::<Vec<_>>()[..] {
            ["not-burnt"] => matches!(histogram(&picture), (..0.25, _, 41..)),
            ["near-twin"] => share_off(&picture, &twin()) <= 0.005,
            ["like-forward", most] => {
                share_off(&picture, &draw(&mut renderer, &format!("{options} method=forward")))
                    <= most.parse().unwrap()
            }
            ["shows-green"] => count_of(&picture, 1) > 500,
            ["shows-red"] => count_of(&picture, 0) > 400,
            ["framed-like-twin"] => !outline(&picture).1 && 3.0 * outline(&picture).0 >= outline(&twin()).0,
            ["not-filled"] => {
                outline(&picture).0 < 0.9
                    && block_on(renderer.figures()).unwrap().warnings.concat().contains("camera")
            }
            _ => panic!("{name} has an unknown check"),
        };
        assert!(holds, "{name}: {}", row["right"]);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn real_buildings_open_on_their_contents_and_are_well_exposed() {
    let viewer = Viewer::new();
    for (name, scene, least_triangles) in [
        ("Sponza", corpus_view("sponza").0, 4000),
        ("the house", open("revit-house.glb"), 1400),
        ("the Breakfast Room", corpus_view("breakfast-room").0, 0),
        ("the hotel room", open("hotel-room.glb"), 0),
    ] {
        let mut renderer = viewer.open(scene);
        let visible = renderer.draw(FRAME).atlas.unwrap().visible_triangles;
        assert!(visible >= least_triangles, "{name}: {visible}");
        let (white, black, median) =
            histogram(&settled(&mut renderer, "size=96x54 method=fastatlas lighting=traced paths=64"));
        assert!(
            white <= 0.12 && black <= 0.12 && (50..=200).contains(&median),
            "{name}: {white} {black} {median}"
        );
    }
}
