//! The table of settings that do not combine, against what frames really do.

use glam::{Affine3A, Vec3};

use super::Recipe;
use crate::settings::{Effective, OPTIONS, SceneFacts, Settings};
use crate::testing::{FRONT_VIEW, gpu, matte, renderer, settings, wall};
use crate::warnings::Warnings;
use crate::{Picture, Renderer, Scene};

/// These act on every frame, or are refused with an error. `shader` has a test of its own.
const NEVER_IGNORED: &str = "method size part samples environment exposure background variant camera eye target fov \
                             animation texture_budget shader";

fn name_of(pair: &str) -> &str {
    pair.split_once('=').unwrap().0
}

fn warnings(pairs: &str) -> Vec<String> {
    let mut asked = Settings::default();
    pairs.split(' ').for_each(|pair| asked.set(name_of(pair), pair.split_once('=').unwrap().1).unwrap());
    let mut warnings = Warnings::default();
    Effective::new(&asked, &SceneFacts::default()).warn(&mut warnings);
    warnings.to_vec()
}

/// The second of two frames in a row, and its warnings.
fn outcome(renderer: &mut Renderer, pairs: &str) -> ((Picture, Option<u32>, f64), Vec<String>) {
    renderer.history.forget();
    renderer.render(&settings(pairs)).unwrap();
    let figures = renderer.draw(pairs);
    ((renderer.pixels(), figures.rays, figures.reused), figures.warnings.to_vec())
}

#[test]
fn a_setting_that_changes_nothing_is_named_in_a_warning() {
    let mut scene = Scene::default();
    scene.add_painted(&wall(1.0, 0.0, 2), matte(Vec3::ONE), &[Affine3A::IDENTITY], |at| 0.5 + 0.4 * at);
    scene.add(&wall(1.0, 0.0, 1), matte(Vec3::ONE), &[Affine3A::from_translation(Vec3::new(1.0, 1.0, -1.0))]);
    let mut renderer = renderer(&gpu(), scene);
    let bases = [
        "method=fastatlas",
        "method=fastatlas packer=superblock",
        "method=fastatlas reuse=atlas",
        "method=tight cell=16",
        "method=tight sparse=false effect=dof",
        "method=forward",
        "method=upsample",
        "method=screen",
        "method=meshlet filter=bilinear",
        "method=sas",
        "method=static",
        "method=forward lighting=traced size=96x64",
    ];
    let ignorable =
        OPTIONS.iter().filter(|option| !NEVER_IGNORED.split_whitespace().any(|name| name == option.name));
    let all_changes = Vec::from_iter(ignorable.map(|option| format!("{}={}", option.name, option.example)));
    let mut silent = Vec::new();
    for base in bases {
        let base = format!("{FRONT_VIEW} size=48x32 atlas=256 paths=2 {base}");
        let recipe =
            |pairs: &str| Recipe::new(&renderer.scene, &renderer.effective(&settings(pairs))).unwrap();
        // A setting that changes the recipe changes the passes, whether or not so small a scene shows that.
        let unplanned = all_changes
            .iter()
            .map(String::as_str)
            .filter(|change| recipe(&format!("{base} {change}")) == recipe(&base));
        // Neither is a setting ignored that asks for what the frame does anyway, or that acts on textures alone.
        let is_moot = |change: &&str| {
            base.contains(*change)
                || (*change == "packer=superblock" && base.contains("meshlet"))
                || (*change == "mip_bias=0" && !base.contains("forward"))
        };
        let changes: Vec<_> = unplanned.filter(|change| !is_moot(change)).collect();
        let (plain, _) = outcome(&mut renderer, &base);
        for change in changes {
            let (changed, warnings) = outcome(&mut renderer, &format!("{base} {change}"));
            let says = |text: &str| {
                warnings.iter().any(|own| own.starts_with(&format!("{} {text}", name_of(change))))
            };
            if changed == plain && !says("") {
                silent.push(format!("{change} with {base}"));
            }
            // What is said to be ignored really is.
            assert!(changed == plain || !says("is ignored"), "{change} with {base}");
        }
    }
    assert!(silent.is_empty(), "{silent:#?}");
}

#[test]
fn a_warning_gives_the_cause_that_holds() {
    assert_eq!(warnings("method=forward"), [""; 0]);
    for (pairs, start, remedy) in [
        ("method=fastatlas packer=superblock reuse=atlas", "reuse is ignored", "packer=fold"),
        ("method=tight lighting=traced reuse=atlas", "reuse is ignored", "lighting=direct"),
        ("method=tight effect=dof reuse=reproject", "reuse is ignored", "effect=none"),
        ("method=tight packer=superblock", "packer is ignored", "fastatlas"),
        ("method=meshlet scales=16", "scales is ignored", "packer=auto"),
        ("method=static scales=16", "scales is ignored", "fastatlas"),
        ("method=sas clip=false", "clip is ignored", "meshlet"),
        ("method=tight cell=0 clip=false", "clip is ignored", "Choose a cell"),
        ("method=sas filter=bilinear weld=false", "weld is ignored", "filter=edges"),
        ("lighting=traced atlas=8192", "atlas is taken as 4096", "lighting=direct"),
        ("method=tight effect=dof cell=16", "cell is taken as 128", "effect=none"),
        ("part=material shader=x", "shader is ignored", "part=all"),
        ("method=forward size=4000x2000 lighting=traced", "lighting is ignored", "smaller size"),
    ] {
        let found = warnings(pairs);
        assert!(
            found.len() == 1 && found[0].starts_with(start) && found[0].contains(remedy),
            "{pairs}: {found:?}"
        );
    }
    let forward = Effective::new(&settings("method=forward"), &SceneFacts::default());
    assert!(forward.ignores("holds") && !forward.ignores("lights"));
}

#[test]
fn the_frame_that_the_docs_show_is_the_code() {
    let docs = include_str!("../../docs/architecture.md");
    let code = concat!(include_str!("frame.rs"), include_str!("../layout/mod.rs"));
    let lines = |text: &'static str| Vec::from_iter(text.lines().map(str::trim));
    let excerpts = Vec::from_iter(
        docs.split("```rust").skip(1).map(|rest| lines(rest.split("```").next().unwrap().trim())),
    );
    assert!(excerpts.len() >= 3);
    for excerpt in excerpts {
        assert!(lines(code).windows(excerpt.len()).any(|window| window == excerpt), "{excerpt:#?}");
    }
}
