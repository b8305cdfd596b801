//! Real frames, against the independent computation in the corpus's `reference.tsv`.

use pollster::block_on;

use super::packing::checked_scale;
use crate::measure::bench::{Bench, Course};
use crate::measure::route::Path;
use crate::testing::{corpus, corpus_table, corpus_view, gpu, renderer, settings};

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn real_boxes_pack_as_well_as_the_reference() {
    let frames = corpus_table("reference.tsv");
    let gpu = gpu();
    for (packer, column, share) in [("fastatlas", "paper_2048", 0.97), ("tight", "box_limit_2048", 0.94)] {
        let (mut reached, mut reference) = (0.0, 0.0);
        for frame in &frames {
            let path = corpus().join(format!("boxes/{}-{}.csv", frame["scene"], frame["frame"]));
            let sizes = crate::cli::read_boxes(&path).unwrap();
            reached += checked_scale(&gpu, &sizes, &format!("method={packer} atlas=2048")).unwrap();
            reference += frame[column].parse::<f64>().unwrap();
        }
        assert!(reached / reference >= share, "{packer} reaches {} of {column}", reached / reference);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn breakfast_room_has_the_reference_counts() {
    let (scene, view) = corpus_view("breakfast-room");
    let settings = settings(&format!("{view} size=1920x1080 rate=0.0625"));
    let course = Course { path: Path::Turn, frames: 8, degrees: 360.0, flip: false, settled: false };
    let mut bench = Bench::new(renderer(&gpu(), scene), &settings, course).unwrap();
    for frame in corpus_table("reference.tsv").iter().filter(|row| row["scene"] == "breakfast-room") {
        while !block_on(bench.step()).unwrap() {}
        let counts = bench.renderer.counted();
        for (column, found, share) in
            [("visible_triangles", counts.visible, 0.03), ("charts", counts.charts, 0.1)]
        {
            let expected: f64 = frame[column].parse().unwrap();
            let close = (f64::from(found) - expected).abs() <= (share * expected).max(3.0);
            assert!(close, "frame {}: {found} {column} for {expected}", frame["frame"]);
        }
    }
    assert!(bench.is_done());
}
