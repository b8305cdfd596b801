//! A shading function of the user's own.

use crate::scene::Scene;
use crate::settings::Settings;
use crate::testing::*;

fn with_shader(pairs: &str, source: &str) -> Settings {
    Settings { shader: Some(source.into()), ..settings(&format!("{FRONT_VIEW} {pairs}")) }
}

fn grey_wall() -> crate::Renderer {
    let mut scene = Scene::default();
    scene.add(&wall(9.0, 0.0, 2), matte(glam::Vec3::splat(0.5)), &[glam::Affine3A::IDENTITY]);
    renderer(&gpu(), scene)
}

#[test]
fn every_method_shades_with_it_whatever_names_it_declares() {
    // All but `light` are names of ours too, and that is a member of both structs.
    let source = "/* var /* nested */ @ */ struct Finish { light: f32 } // override
        const light = 0.25; alias Surface = vec3f;
        fn luminance(own: Finish) -> f32 { return own.light; }
        fn shade(at: Point) -> Surface { return Surface(luminance(Finish(light)), 0.0, 0.0 * at.light.r); }";
    let mut renderer = grey_wall();
    for method in
        ["method=fastatlas", "method=forward", "method=tight holds=light", "lighting=traced paths=1"]
    {
        renderer.render(&with_shader(method, source)).unwrap();
        assert!(renderer.pixels().rgba.chunks(4).all(|pixel| pixel == [137, 0, 0, 255]), "{method}");
    }
}

#[test]
fn the_examples_run_and_leave_no_pipelines_behind() {
    let mut renderer = grey_wall();
    renderer.draw(FRONT_VIEW);
    let (standard, built) = (renderer.pixels(), renderer.scene.gpu.pipeline_count());
    for name in ["plain", "toon", "normals", "marble"] {
        let source =
            std::fs::read_to_string(format!("{}/assets/shaders/{name}.wgsl", env!("CARGO_MANIFEST_DIR")));
        renderer.render(&with_shader("", &source.unwrap())).unwrap();
        assert_eq!(
            (renderer.pixels() == standard, renderer.scene.gpu.pipeline_count()),
            (name == "plain", built + 1)
        );
    }
}

#[test]
fn an_error_names_its_line_and_the_last_frame_stays() {
    let mut renderer = grey_wall();
    renderer.draw(FRONT_VIEW);
    let before = renderer.pixels();
    for (source, expected) in [
        ("\n\nfn shade(at: Point) -> vec3f { return at.colour; }", "line 3: invalid field accessor `colour`"),
        ("fn shade(at: Point) -> vec3f {\n  return 1.0 +;\n}", "line 2"),
        ("// é\n@group(0) @binding(0) var<uniform> mine: f32;", "line 2: it may declare"),
        ("fn other() {}", "fn shade(at: Point) -> vec3f"),
        ("fn shade(at: Point) -> vec3f { return at.light; /* é", "shader has an error"),
        ("fn shade(at: Point) -> vec3f { return dpdx(at.light); }", "shader has an error"),
    ] {
        let message = renderer.render(&with_shader("", source)).unwrap_err().to_string();
        assert!(message.contains(expected) && !message.contains('\n'), "{message}");
        assert!(renderer.pixels() == before);
    }
}
