//! What a bake makes of its settings, and what it says of them.

use std::cell::Cell;

use glam::{Affine3A, Vec3};
use pollster::block_on;

use super::super::baked::Kind;
use super::super::{Request, bake, file};
use super::{baked, cube};
use crate::Scene;
use crate::error::Error;
use crate::testing::{FRONT_VIEW, gpu, matte, renderer, settings, wall};

fn boxed(half_side: f32) -> Scene {
    let mut scene = Scene::default();
    scene.add(&cube(half_side, 1), matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    scene
}

#[test]
fn the_kind_follows_the_turn_and_then_where_the_camera_stands() {
    let gpu = gpu();
    let (small, large) = (renderer(&gpu, boxed(1.0)), renderer(&gpu, boxed(5.0)));
    for (source, pairs, expected) in [
        (&small, "", Kind::Object),
        (&small, FRONT_VIEW, Kind::Object),
        (&small, "headbox_turn=30", Kind::View),
        (&small, "headbox_turn=180", Kind::Object),
        (&small, "bake_for=room headbox_turn=30", Kind::Room),
        (&large, "", Kind::Object),
        (&large, FRONT_VIEW, Kind::Room),
        (&large, "eye=0,0,6 target=0,0,0", Kind::Room),
        (&large, "eye=0,0,20 target=0,0,0", Kind::Object),
    ] {
        assert_eq!(Request::new(&settings(pairs)).kind(&source.scene), Ok(expected), "{pairs}");
    }
    assert_eq!(Request { has_turn: true, ..Request::new(&settings("")) }.kind(&small.scene), Ok(Kind::View));
}

#[test]
fn a_bake_names_what_it_ignores_and_uses_the_atlas_that_it_was_given() {
    let source = renderer(&gpu(), boxed(5.0));
    let warned = |pairs: &str| {
        let (_, report) = baked(&source, &format!("{FRONT_VIEW} size=96x64 {pairs}")).unwrap();
        Vec::from_iter(report.warnings.iter().map(|own| own.split([':', ',']).next().unwrap().to_owned()))
    };
    assert_eq!(warned("method=tight atlas=8192"), [""; 0]);
    let ignored =
        ["method", "holds", "views", "effect", "headbox_turn"].map(|name| format!("{name} is ignored"));
    assert_eq!(warned("method=forward views=4 holds=light effect=dof bake_for=room headbox_turn=9"), ignored);
    assert_eq!(
        warned("size=320x180 atlas=256"),
        ["The bake does not fit an atlas of 256 at this size and rate"]
    );
    assert_eq!(
        warned("size=32x32 lighting=traced paths=2"),
        ["Little or no light reaches what the camera sees"]
    );
}

#[test]
fn a_web_page_holds_the_credit_and_the_title_as_text() {
    let source = renderer(&gpu(), Scene { copyright: Some("</footer><script>A & B".into()), ..boxed(1.0) });
    let glb = file::write(&mut baked(&source, "size=32x32").unwrap().0).unwrap();
    let page = file::web_page(&glb, "\"<b>").unwrap();
    assert!(
        page.contains(">&lt;/footer&gt;&lt;script&gt;A &amp; B</footer>")
            && page.contains("<title>&quot;&lt;b&gt;</title>")
    );
    assert_eq!((page.matches("<script").count(), page.matches("src=\"").count()), (2, 1));
    assert_eq!(file::web_page(&glb[..40], ""), None);
}

#[test]
fn a_bake_that_cannot_be_made_names_the_cause_and_the_remedy() {
    let mut scene = Scene::default();
    // Specks that touch nothing, so that each is a chart.
    let speck = |index: u32| {
        Affine3A::from_translation(Vec3::new((index % 100) as f32, (index / 100) as f32, 0.0) * 0.02 - 1.0)
    };
    scene.add(&wall(0.005, 0.0, 1), matte(Vec3::ONE), &Vec::from_iter((0..10_000).map(speck)));
    let source = renderer(&gpu(), scene);
    let refusal = |pairs: &str| baked(&source, pairs).err().unwrap().to_string();
    assert!(refusal("eye=0,0,3 target=0,0,9 bake_for=view").contains("Nothing can be seen"));
    assert!(
        refusal(&format!("{FRONT_VIEW} bake_for=view headbox=0.01 atlas=256")).contains("Use a larger atlas")
    );

    let steps = Cell::new(0);
    let cancel =
        |_: &str, _| if steps.replace(steps.get() + 1) < 3 { Ok(()) } else { Err(Error::new("Cancelled.")) };
    assert_eq!(
        block_on(bake(&mut source.sibling(), &Request::new(&settings(FRONT_VIEW)), &cancel)).err(),
        Some(Error::new("Cancelled."))
    );
    assert_eq!(steps.get(), 4);
}

#[test]
fn too_many_triangles_are_refused_after_the_first_key_view() {
    let mut scene = Scene::default();
    let tile = |index: u32| {
        Affine3A::from_translation(Vec3::new((index % 8) as f32 - 3.5, (index / 8) as f32 - 3.5, 0.0) * 0.2)
    };
    scene.add(
        &wall(0.1, 0.0, 90),
        crate::scene::Material { double_sided: false, ..matte(Vec3::ONE) },
        &Vec::from_iter((0..64).map(tile)),
    );
    let source = renderer(&gpu(), scene);
    let steps = Cell::new(0);
    let request = Request::new(&settings(&format!("{FRONT_VIEW} bake_for=view lighting=traced")));
    let outcome = block_on(bake(&mut source.sibling(), &request, &|_, _| {
        steps.set(steps.get() + 1);
        Ok(())
    }));
    assert!(outcome.err().unwrap().to_string().contains("More than 1,000,000 triangles can be seen"));
    assert_eq!(steps.get(), 2);
}
