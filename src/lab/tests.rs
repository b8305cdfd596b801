//! The lab's numbers against some that were worked out by hand, and against the GPU's.

use glam::{UVec2, UVec3, UVec4};
use pollster::block_on;

use super::{Request, bounding, box_input, lesson, random::Random, union_find};
use crate::atlas::{OrderedBox, Plan, VisibleTriangle, charts};
use crate::gpu::{Pool, Readback};
use crate::layout::given_triangles;
use crate::layout::standalone::{pack_boxes, record_boxes};
use crate::settings::Settings;
use crate::testing::{gpu, settings};

const SEEDS: u32 = 1000;

fn request(example: &str, step: &str, seed: impl ToString) -> Request {
    Request { example: example.into(), step: step.into(), seed: seed.to_string(), ..Request::default() }
}

/// One of the table's columns, with spaces between its cells.
fn column(request: &Request, title: &str) -> String {
    let table = lesson(request).unwrap().step.table;
    let index = [table.given, table.asked].concat().iter().position(|own| *own == title).unwrap();
    Vec::from_iter(table.rows.iter().map(|row| row[index].clone())).join(" ")
}

fn assert_usual(example: &str, columns: &[(&str, &str, &str)]) {
    for (step, title, expected) in columns {
        assert_eq!(column(&request(example, step, ""), title), *expected, "{title} at {step}");
    }
}

fn spaced<T: ToString>(numbers: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(numbers.into_iter().map(|number| number.to_string())).join(" ")
}

#[test]
fn union_find_by_hand() {
    // Triangles 0 to 3 share no vertex. Triangle 4, BCH, meets 0 at B and 2 at C, so both 4 and 2 go under 0.
    // Then 5 meets 1, 6 meets 3, 8 meets 4 (whose root is 0), and 9 meets 7. Triangle 11, PVQ, first goes under 10,
    // and then meets 9 at Q: that puts the root 10 under the root 7, and leaves 11 two steps from its root.
    assert_usual(
        "charts",
        &[
            ("link4", "Parent", "0 1 0 3 0 5 6 7 8 9 10 11"),
            ("link11", "Parent", "0 1 0 3 0 1 3 7 0 7 7 10"),
            ("roots", "Root", "0 1 0 3 0 1 3 7 0 7 7 7"),
            ("roots", "Chart", "0 1 0 2 0 1 2 3 0 3 3 3"),
        ],
    );
}

#[test]
fn blinns_box_by_hand() {
    // A = (-1.5, 1.5, 4), B = (2, 1, 3) and C = (0, -2, -2) lie 3, 2 and -3 over the near plane.
    // BC crosses it 2/5 of the way, at (1.2, -0.2, 1), and CA half way, at (-0.75, -0.25, 1).
    // So x runs from -0.75 to 1 once 1.2 is clamped, and y from -0.25 to A's 0.375.
    // In pixels, that is from 50 * 0.25 = 12.5 to 100, and from 50 * 0.625 = 31.25 to 50 * 1.25 = 62.5.
    assert_usual(
        "box",
        &[
            ("clamp", "Clamped x", "-0.375 0.667 none"),
            ("plane", "Near", "3 2 -3"),
            ("clip", "x", "-1.5 2 1.2 -0.75"),
            ("bound", "Clamped y", "0.375 0.333 -0.2 -0.25"),
            ("pixels", "Whole pixels", "12 31 100 63"),
        ],
    );
}

#[test]
fn the_order_by_hand() {
    // Boxes 1 and 5 are 9 high, boxes 0, 3, 4 and 6 are 6 high, and boxes 2 and 7 are 4 high: 8, 16 and 8 slots.
    // The hashes of 0 to 7 end in the hexadecimal digits 0, 9, 3, d, 6, 0, a and 3, which decide the home slots.
    // Box 7 finds box 2 in slot 3, and takes slot 4. Reading the slots gives 5 1, then 0 4 6 3, then 2 7.
    assert_usual(
        "order",
        &[
            ("count", "First slot", "0 8 24"),
            ("hash", "Home slot", "0 1 3 13 6 0 10 3"),
            ("hash", "Slot", "0 1 3 13 6 0 10 4"),
            ("compact", "Rank", "2 1 6 5 3 0 4 7"),
        ],
    );
}

#[test]
fn the_packer_by_hand() {
    // In order, the upright boxes are 8x16, 16x16, 11x11 twice, 6x10 twice, 5x10 and 5x9. The third candidate tries 3/4,
    // at which their widths are 6, 12, 9, 9, 5, 5, 4 and 4, and 2 more with the gutters. The third box runs from 22
    // to 33, and overflows by 1, so the scale shrinks to 3/4 * 32/33 = 8/11. That makes an 11 into 8 + 2.
    // The rows are then 14, 10 and 9 high, which is 33. Box 7 lies under box 5, which ends at 10, so the push lifts it
    // from 14 to 10, and box 6 under it from 24 to 20. The layout ends at 29, and fits.
    assert_usual(
        "pack",
        &[
            ("scale", "Box", "0 1 5 7 3 4 2 6"),
            ("sum", "Start", "0 8 22 33 44 51 58 64"),
            ("fold", "Row", "0 0 0 1 1 1 1 2"),
            ("fold", "Overflow", "0 0 1 0 0 0 0 0"),
            ("shrink", "Shrunk scale", "0.727"),
            ("rows", "Scale", &["8/11"; 8].join(" ")),
            ("rows", "x", "0 8 22 22 15 8 2 26"),
            ("rows", "y", "0 0 0 14 14 14 14 24"),
            ("push", "y", "0 0 0 10 14 14 14 20"),
            ("choose", "Wins", "no no yes no"),
        ],
    );
}

#[test]
fn a_seed_keeps_its_input() {
    // Homework that has been set depends on these.
    let inputs =
        ["charts", "box", "order", "pack"].map(|example| lesson(&request(example, "", "Ada")).unwrap().input);
    assert_eq!(
        inputs.map(|input| input.replace('\n', "; ")),
        [
            "KLQ; GHM; OUT; FLK; DJI; NOT; JPO; BCH; EFK; BHG; LRQ; HIN",
            "2, -2.5, 4.5; -2.5, -2, 3; -1.5, 1.5, -2",
            "4,6; 3,3; 3,7; 5,3; 5,6; 6,5; 6,4; 7,4",
            "11,16; 8,4; 8,5; 5,8; 7,9; 8,3; 14,9; 4,4"
        ]
    );
}

#[test]
fn charts_and_boxes_equal_the_gpus() {
    let (gpu, readback, mut pool) = (gpu(), Readback::default(), Pool::default());
    let camera = settings("size=100x100 fov=90");
    for seed in 0..SEEDS {
        let roots = request("charts", "roots", seed);
        let mesh = union_find::Mesh::parse(&lesson(&roots).unwrap().input).unwrap();
        let triangles = Vec::from_iter(mesh.triangles.into_iter().map(UVec3::from));
        let listed = gpu.submit(&mut pool, |recorder| {
            let visible = given_triangles::as_visible(
                recorder,
                &[0.0; 3 * union_find::VERTICES as usize],
                &triangles,
                &camera,
            );
            charts::record(recorder, &Plan::new(&camera, camera.frame_size(), 1), &visible);
            visible.triangles.visible_triangles
        });
        let listed = block_on(readback.buffer::<VisibleTriangle>(&gpu, &listed)).unwrap();
        assert_eq!(
            column(&roots, "Chart"),
            spaced(listed[..triangles.len()].iter().map(|each| each.chart)),
            "{seed}"
        );
    }
    for seed in 0..SEEDS {
        let pixels = request("box", "pixels", seed);
        let triangle = bounding::Triangle::parse(&lesson(&pixels).unwrap().input).unwrap();
        let corners = triangle.0.map(|corner| [corner.x, corner.y, -corner.w].map(|part| part as f32));
        let stored = gpu
            .submit(&mut pool, |recorder| given_triangles::bound(recorder, corners.as_flattened(), &camera));
        let stored = block_on(readback.value::<UVec4>(&gpu, &stored)).unwrap();
        assert_eq!(
            column(&pixels, "Whole pixels"),
            spaced([!stored.x, !stored.y, stored.z, stored.w]),
            "{seed}"
        );
    }
}

#[test]
fn the_order_and_the_layout_equal_the_gpus() {
    let (gpu, readback, random) = (gpu(), Readback::default(), &mut Random::new("lab"));
    let sizes_of = |request: &Request| box_input::parse(&lesson(request).unwrap().input).unwrap().0;
    for seed in 0..SEEDS {
        let ranks = request("order", "compact", seed);
        let (sizes, mut pool) = (sizes_of(&ranks), Pool::default());
        let small = Settings { atlas: 32, scales: 1, ..Settings::default() };
        let fold = gpu.submit(&mut pool, |recorder| record_boxes(recorder, &sizes, &small)).fold.unwrap();
        let ordered = block_on(readback.buffer::<OrderedBox>(&gpu, &fold.ordered.ordered_boxes)).unwrap();
        let rank = |index| ordered.iter().position(|each| each.index == index).unwrap();
        assert_eq!(column(&ranks, "Rank"), spaced((0..sizes.len() as u32).map(rank)), "{seed}");

        // Every other input is one that a reader might type, on which boxes may spill, or nothing may fit.
        let mut packing = request("pack", "rows", seed);
        let (mut atlas, mut scales) = (32, 4);
        if seed % 2 == 1 {
            (atlas, scales) = (8 << random.within(0..=3), random.within(1..=9));
            let count = random.within(1..=20) as usize;
            packing.input = box_input::spelled(&box_input::random_sizes(random, count, atlas));
            (packing.atlas, packing.scales) = (atlas.to_string(), scales.to_string());
        }
        let settings = Settings { atlas, scales, ..Settings::default() };
        let Ok(packed) = block_on(pack_boxes(&gpu, &sizes_of(&packing), &settings)) else {
            packing.step = "choose".into();
            assert!(!column(&packing, "Fits").contains("yes"), "{seed}");
            continue;
        };
        packing.step = "push".into();
        let order = Vec::from_iter(
            column(&packing, "Box").split(' ').map(|index| packed.boxes[index.parse::<usize>().unwrap()]),
        );
        let expected = [0, 1, 2, 3]
            .map(|part| spaced(order.iter().map(|each| [each.x, each.y, each.width, each.height][part])));
        assert_eq!(["x", "y", "Width", "Height"].map(|title| column(&packing, title)), expected, "{seed}");
    }
}

#[test]
fn every_step_of_any_input_has_a_figure_a_whole_table_and_its_shader() {
    let huge = box_input::spelled(&[UVec2::splat(1 << 20); 4096]);
    let inputs = [
        ("charts", vec!["", "abg", "ABC ABC, XWA"]),
        (
            "box",
            vec!["", "0 0 0 0 0 0 0 0 0", "9,0,2 9,1,2 8,0,2", "0,0,-1 1,0,-1 0,1,-2", "0,0,2 1,0,2 0,1,2"],
        ),
        ("order", vec!["", "1,1", "name,w,h,qty\na,3,3,90\nb,0,5,1", &huge]),
        ("pack", vec!["", "1,1", "900,900", "w,h,qty\n3,3,400", &huge]),
    ];
    for (example, input) in
        inputs.iter().flat_map(|(example, all)| all.iter().map(move |input| (example, input)))
    {
        let at =
            |step: &str| lesson(&Request { input: input.to_string(), ..request(example, step, "") }).unwrap();
        for (step, _) in at("").steps {
            let shown = at(&step);
            let table = &shown.step.table;
            assert!(
                table.rows.iter().all(|row| row.len() == table.given.len() + table.asked.len()),
                "{example} {step}"
            );
            assert!(
                shown.figure.starts_with("<svg")
                    && !shown.figure.contains("NaN")
                    && !shown.figure.contains("inf"),
                "{example} {step}"
            );
            let (file, function) = shown.step.shader;
            let source =
                std::fs::read_to_string(format!("{}/shaders/{file}.wesl", env!("CARGO_MANIFEST_DIR")))
                    .unwrap();
            assert!(source.contains(&format!("\nfn {function}(")), "{file} has no {function}");
        }
    }
}

#[test]
fn a_bad_request_names_its_cause() {
    let with = |example: &str, input: &str| Request { input: input.into(), ..request(example, "", "") };
    for (bad, cause) in [
        (with("fold", ""), "no example \"fold\""),
        (request("pack", "sort", ""), "no step \"sort\""),
        (with("charts", "ABZ"), "\"ABZ\" is not a triangle"),
        (with("charts", &"ABG ".repeat(31)), "31 triangles"),
        (with("box", "1,2,3 4,5,NaN 1,1,1"), "three lines of three numbers"),
        (with("order", "3,4\nfive,6"), "line 2"),
        (with("pack", "w,h,qty\n3,3,5000"), "5000 boxes"),
        (with("pack", &"1".repeat(2 << 20)), "over 1 MiB"),
        (Request { atlas: "24".into(), ..with("pack", "") }, "power of two"),
        (Request { candidate: "5".into(), ..with("pack", "") }, "from 1 to 4"),
    ] {
        let message = lesson(&bad).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
