//! Bakes of the corpus's files. Its README defines the checks of the defaults.

use glam::Vec3;
use pollster::block_on;

use super::super::baked::{Eyes, Kind};
use super::super::{Request, bake};
use super::{baked, holes_from, looking, reopened};
use crate::measure::Comparison;
use crate::testing::{corpus, corpus_table, differences, gpu, renderer, settings};
use crate::{LoadOptions, Picture, Renderer, Scene};

fn open(path: &str) -> Scene {
    Scene::open(&corpus().join(path), &LoadOptions::default()).unwrap()
}

fn settled(renderer: &mut Renderer, pairs: &str) -> Picture {
    block_on(renderer.settle(&settings(pairs))).unwrap();
    renderer.pixels()
}

fn is_colourful(pixel: &[u8]) -> bool {
    pixel[..3].iter().max().unwrap() - pixel[..3].iter().min().unwrap() > 60
}

/// The pixels that differ by more than 12 where `expected` is even over 5 by 5.
fn seams(expected: &Picture, found: &Picture) -> usize {
    let (width, levels) = (expected.width as usize, differences(expected, found));
    let is_even = |middle: usize| {
        let mut around =
            (0..25).filter_map(|tap| (middle + tap / 5 * width + tap % 5).checked_sub(2 * width + 2));
        let near = |other: usize, channel: usize| {
            expected
                .rgba
                .get(4 * other + channel)
                .is_some_and(|own| own.abs_diff(expected.rgba[4 * middle + channel]) <= 6)
        };
        around.all(|other| (0..3).all(|channel| near(other, channel)))
    };
    (0..levels.len()).filter(|pixel| levels[*pixel] > 12 && is_even(*pixel)).count()
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn every_bake_among_the_defaults_holds() {
    let gpu = gpu();
    for row in corpus_table("defaults/cases.tsv").iter().filter(|row| row["check"].starts_with("bake-")) {
        let flags =
            Vec::from_iter(row["flags"].split("--").skip(1).map(|flag| flag.trim().replace(' ', "=")));
        let (name, pairs) = (&row["name"], format!("size=320x180 {}", flags.join(" ")));
        let mut source = renderer(&gpu, open(&format!("defaults/{name}.gltf")));
        let (mut bake, report) = baked(&source, &pairs).unwrap();
        let camera = if row["check"] == "bake-frames" { "camera=auto" } else { "" };
        let found =
            settled(&mut reopened(&source, &mut bake), &format!("size=320x180 method=forward {camera}"));
        let expected = settled(&mut source, &format!("{pairs} {camera}"));
        let colourful =
            |picture: &Picture| picture.rgba.chunks(4).filter(|pixel| is_colourful(pixel)).count();
        let holds = match row["check"].split(' ').collect::<Vec<_>>()[..] {
            ["bake-like-view", most] => {
                let off = differences(&expected, &found).into_iter().filter(|level| *level > 25).count();
                off as f64 / (320.0 * 180.0) <= most.parse().unwrap()
            }
            ["bake-no-seams"] => seams(&expected, &found) <= 3,
            ["bake-frames"] => 4 * colourful(&found) >= colourful(&expected),
            ["bake-keeps-colour"] => 2 * colourful(&found) >= colourful(&expected),
            ["bake-warns"] => {
                let said = block_on(source.figures()).unwrap().warnings;
                said.iter().find(|own| own.contains("light")).is_some_and(|own| report.warnings.contains(own))
            }
            _ => panic!("{name} has an unknown check"),
        };
        assert!(holds, "{name}: {}", row["right"]);
    }
}

/// FASTATLAS_FULL_BAKES names a folder. The bakes then have the default size and paths, and are kept there. A software
/// adapter takes hours for that.
#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn real_rooms_look_like_their_traced_views_all_around() {
    let (gpu, folder) = (gpu(), std::env::var_os("FASTATLAS_FULL_BAKES").map(std::path::PathBuf::from));
    let rooms = [
        ("defaults/revit-house.glb", "eye=-10.4,1.5,-12 target=-10.4,1,0"),
        ("defaults/hotel-room.glb", "camera=inside"),
        ("scenes/breakfast-room/breakfast-room.glb", ""),
        ("scenes/sponza/Sponza.gltf", ""),
    ];
    let (for_bake, for_view, rooms, most) = match folder {
        Some(_) => ("size=1280x720 atlas=4096", "size=640x360 atlas=2048 paths=64", &rooms[..], 0.08),
        // At 1.6 texels a degree and 16 paths, blur and noise alone take FLIP past 0.1.
        None => ("size=192x108 atlas=1024 paths=16", "size=96x54 paths=16", &rooms[..1], 0.15),
    };
    let mut failures = Vec::new();
    for (path, inside) in rooms {
        let mut source = renderer(&gpu, open(path));
        let (request, mut baker) =
            (Request::new(&settings(&format!("lighting=traced {for_bake} {inside}"))), source.sibling());
        let (mut bake, report) = block_on(bake(&mut baker, &request, &|_, _| Ok(()))).unwrap();
        let Eyes::Box { side, .. } = bake.eyes else { panic!("{path} is not baked as a room") };
        let mut viewer = reopened(&source, &mut bake);
        if let Some(folder) = &folder {
            std::fs::write(
                folder.join(path.replace('/', "-")).with_extension("glb"),
                super::file::write(&mut bake).unwrap(),
            )
            .unwrap();
        }
        bake.sheets.retain(|sheet| sheet.name != "sky");
        let (mut skyless, mut comparison) = (reopened(&source, &mut bake), Comparison::new(&source));
        // A bake has one exposure, where the view's would follow its direction.
        comparison.reference.follow(&baker);
        for ahead in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z]
            .map(|axis| bake.rotation * axis + 0.01)
        {
            let view = format!("{for_view} fov=60 {}", looking(&source, bake.eye, ahead));
            settled(&mut comparison.reference, &format!("{view} lighting=traced"));
            viewer.render(&settings(&format!("{view} method=forward"))).unwrap();
            let flip = block_on(comparison.flip(viewer.color().unwrap()).unwrap()).unwrap();
            let holes = holes_from(&mut source, &mut skyless, bake.eye + 0.3 * side, ahead, for_view);
            println!("{path} toward {ahead:.1}: FLIP {flip:.3}, holes {holes:.4}, {report:?}");
            failures.extend((flip > most || holes > 0.003).then_some((path, ahead, flip, holes)));
        }
    }
    assert!(failures.is_empty(), "{failures:?}");
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn real_objects_are_whole_from_above_their_ground() {
    let (gpu, mut random) = (gpu(), fastrand::Rng::with_seed(39));
    for (name, pairs) in [("GlamVelvetSofa", "headbox_turn=180"), ("ToyCar", ""), ("GlassVaseFlowers", "")] {
        let mut source = renderer(&gpu, open(&format!("looks/{name}")));
        let (mut bake, report) = baked(&source, &format!("size=320x180 atlas=1024 {pairs}")).unwrap();
        let Eyes::Orbit { center, radius, .. } = bake.eyes else {
            panic!("{name} is not baked as an object")
        };
        let mut viewer = reopened(&source, &mut bake);
        assert!(
            report.bake_for == Kind::Object
                && viewer.scene.model.extent.radius() < 1.01 * source.scene.model.extent.radius()
        );
        for _ in 0..20 {
            let back = Vec3::new(random.f32() - 0.5, 0.5 * random.f32(), random.f32() - 0.5).normalize();
            let holes = holes_from(
                &mut source,
                &mut viewer,
                center + 2.0 * radius * back,
                -back * radius,
                "size=128x128 fov=60",
            );
            assert!(holes <= 0.003, "{name} from {back}: {holes}");
        }
    }
}
