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
        (
            "fn shade(at: Point) -> vec3f {\n let a = 2;\n let b = at.light * a;\n return b; }",
            "line 3: in `at.light * a`, vec3<f32> and i32 cannot be combined",
        ),
        ("fn shade(at: Point) -> vec3f {\n\n return at.sun; }", "line 3: "),
        (
            "fn shade(at: Point) -> vec3f {\n if (at.sun) {}\n return at.light; }",
            "line 2: in `at.sun`, a condition must be a bool",
        ),
        (
            "fn shade(at: Point) -> vec3f {\n  if true {\n    return at.light;\n  return at.light;\n}",
            "line 2: this line's \"{\" is never closed",
        ),
        ("fn shade(at: Point) -> vec3f {\n\n return dpdxFine(at.light); }", "line 3: each invocation"),
        ("fn shade(at: Point) -> vec3f {\n let a = 1;\n}", "can end without returning a value"),
        ("// é\n@group(0) @binding(0) var<uniform> mine: f32;", "line 2: it may declare"),
        (
            "fn shade(at: Point) -> vec3f {\n workgroupBarrier(); return at.light; }",
            "line 2: each invocation",
        ),
        (
            "fn shade(at: Point) -> vec3f {\n\n storageBarrier(); return at.light; }",
            "line 3: each invocation",
        ),
        ("fn shade(at: Point) -> vec3f {\n return shade(at); }", "line 2: \"shade\" is called from within"),
        ("fn shade(at: Point) -> vec3f {\n return user_shade(at); }", "line 2: no definition"),
        ("fn shade(at: Point) -> vec3f {\n user0_spent = 0u; return at.light; }", "line 2: no definition"),
        (
            "fn shade(at: Point) -> vec3f { for (;;) { break; }\n/*\n*/ return at.colour; }",
            "line 3: invalid field",
        ),
        ("fn shade(at: Point) -> vec3f { loop", "shader has an error"),
        (
            "fn shade(at: Point) -> vec3f {\n var a: array<vec4f, 2000>; return a[0].xyz; }",
            "line 2: this array takes",
        ),
        ("} fn", "shader has an error"),
        ("fn other() {}", "fn shade(at: Point) -> vec3f"),
        ("fn shade(at: Point) -> vec3f { return at.light; /* é", "line 1: a comment is never closed"),
        ("fn shade(at: Point) -> vec3f { return dpdx(at.light); }", "shader has an error"),
    ] {
        let message = renderer.render(&with_shader("", source)).unwrap_err().to_string();
        assert!(message.contains(expected) && !message.contains('\n'), "{message}");
        assert!(renderer.pixels() == before);
    }
}

#[test]
fn every_line_break_ends_a_comment_and_counts_as_a_line() {
    let mut renderer = grey_wall();
    for end in ["\n", "\r\n", "\r", "\u{b}", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}"] {
        for (code, expected) in [
            ("var<private> hidden: f32;", "line 3: it may declare"),
            ("fn shade(at: Point) -> vec3f { return at.colour; }", "line 3: invalid field"),
        ] {
            let source = format!("// one{end}// two{end}{code}");
            let message = renderer.render(&with_shader("", &source)).unwrap_err().to_string();
            assert!(message.contains(expected), "{end:?}: {message}");
        }
    }
}

/// The one colour of a small frame.
fn color_from(renderer: &mut crate::Renderer, method: &str, source: &str) -> [u8; 3] {
    renderer.render(&with_shader(&format!("size=8x8 method={method}"), source)).unwrap();
    let rgba = renderer.pixels().rgba;
    assert!(rgba.chunks(4).all(|pixel| *pixel == rgba[..4]), "{method}: {source}");
    [rgba[0], rgba[1], rgba[2]]
}

#[test]
fn all_loops_share_one_budget_and_show_magenta_past_it() {
    let shader = |body: &str| {
        format!(
            "fn count(steps: i32) -> i32 {{ var done = 0; loop {{ done++; if done >= steps {{ return done; }} }} return 0; }}
            fn idle(flag: bool) {{ while flag {{}} }}
            fn pair(array: bool) -> Pair {{ let Pair = 0; loop {{ if !array {{ return PAIR; }} }} return PAIR; }}
            alias Pair = vec2<f32>; const PAIR = Pair(1.0, 2.0);
            fn shade(at: Point) -> vec3f {{ let yes = at.roughness >= 0.0; {body} return vec3f(0.25, 0.0, 0.0); }}"
        )
    };
    let mut renderer = grey_wall();
    let magenta =
        color_from(&mut renderer, "forward", "fn shade(at: Point) -> vec3f { return vec3f(1, 0, 1); }");
    let endless = [
        "for (;yes;) { continue; }",
        "idle(yes);",
        "_ = pair(yes);",
        "loop { continuing { break if !yes; } }",
        "loop { continuing { loop { if !yes { break; } } break if yes; } }",
        "// hidden\u{2028} while yes { var user0_spent = 0u; let user1_runs_out = false; }",
        // Each of these loops ends well within the budget.
        "for (var i = 0; i < 200; i++) { for (var j = 0; j < 200; j++) {} }",
        "_ = count(5000) + count(5000);",
        "for (var i = 0; i < 2000; i++) { var filled: array<vec4f, 128>; }",
    ];
    for body in endless {
        assert_eq!(color_from(&mut renderer, "forward", &shader(body)), magenta, "{body}");
    }
    let within = "if count(5000) != 5000 || pair(!yes).y != 2.0 { return vec3f(); }";
    for method in ["forward", "fastatlas"] {
        assert_eq!(color_from(&mut renderer, method, &shader(within)), [137, 0, 0], "{method}");
    }
    assert_eq!(color_from(&mut renderer, "fastatlas", &shader("idle(yes);")), magenta);
}

#[test]
fn an_array_may_fill_the_limit_on_memory() {
    let source = "const SIDE = 1 << 5; alias Row = array<vec4f, SIDE>;
        fn shade(at: Point) -> vec3f {
            var rows: array<Row, SIDE>;
            rows[u32(at.metallic) + 31][31].r = 0.25;
            return rows[31][31].rgb;
        }";
    assert_eq!(color_from(&mut grey_wall(), "forward", source), [137, 0, 0]);
}

#[test]
fn calls_that_multiply_are_refused() {
    let doubling =
        (1..60).map(|level| format!("fn g{level}() -> f32 {{ return g{0}() + g{0}(); }}\n", level - 1));
    let source = format!(
        "fn g0() -> f32 {{ return 1.0; }}\n{}fn shade(at: Point) -> vec3f {{ return vec3f(g59()); }}",
        doubling.collect::<String>()
    );
    let message = grey_wall().render(&with_shader("", &source)).unwrap_err().to_string();
    assert!(message.contains("line 14: with its calls inlined"), "{message}");
}
