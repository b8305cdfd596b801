//! Order and pack, on seeded boxes.

use glam::{UVec2, Vec2Swizzles};
use pollster::block_on;

use crate::atlas::Plan;
use crate::check::scenes::random_boxes;
use crate::gpu::Gpu;
use crate::layout::Packer;
use crate::layout::standalone::pack_boxes;
use crate::testing::{assert_disjoint, gpu, settings};

const PACKERS: [&str; 2] = ["method=fastatlas", "method=tight"];

/// Packs on the GPU, checks the layout and that the twin agrees, and returns the scale.
pub(super) fn checked_scale(gpu: &Gpu, sizes: &[UVec2], options: &str) -> Option<f64> {
    let settings = settings(options);
    let packing = block_on(pack_boxes(gpu, sizes, &settings));
    let expected = crate::check::twin_layout(
        sizes,
        &Plan::new(&settings, UVec2::ONE, 1),
        Packer::chosen(&settings) == Packer::ExactFold,
    );
    assert!(packing.as_ref().ok() == expected.as_ref(), "{} boxes with {options}", sizes.len());
    let packing = packing.inspect_err(|error| assert!(error.to_string().contains("larger atlas"))).ok()?;

    assert_disjoint(&packing.boxes, settings.atlas);
    for (size, placed) in sizes.iter().zip(&packing.boxes) {
        let needed = if placed.rotated { size.yx() } else { *size }.as_dvec2() * packing.scale + 2.0;
        assert!(UVec2::new(placed.width, placed.height).as_dvec2().cmpge(needed).all(), "{size}: {placed:?}");
    }
    Some(packing.scale)
}

#[test]
fn seeded_boxes_pack_as_the_twin_does() {
    let gpu = gpu();
    for seed in 0..24 {
        let count = [2, 30, 255, 256, 257, 1500][seed as usize % 6];
        let sizes = random_boxes(seed, count, UVec2::splat([12, 90, 700, 2000][seed as usize % 4]));
        for packer in PACKERS {
            let options = format!("{packer} atlas={} scales={}", 512 << (seed % 2), 16 << (seed % 3));
            assert!(checked_scale(&gpu, &sizes, &options).is_some(), "seed {seed}");
        }
    }
}

#[test]
fn extreme_boxes_pack_or_are_refused() {
    let gpu = gpu();
    for packer in PACKERS {
        let scale = |sizes: &[UVec2], atlas| checked_scale(&gpu, sizes, &format!("{packer} atlas={atlas}"));
        assert_eq!(scale(&[], 256), Some(1.0));
        assert_eq!(scale(&[UVec2::ONE], 256), Some(1.0));
        assert_eq!(scale(&[UVec2::splat(254)], 256), Some(1.0));
        assert!(scale(&[UVec2::splat(255)], 256).unwrap() < 1.0);
        assert!(scale(&random_boxes(1, 600, UVec2::new(1, 1900)), 512).is_some(), "slivers");
        assert!(scale(&[UVec2::new(9000, 5000), UVec2::new(3, 20_000), UVec2::ONE], 1024).unwrap() < 0.06);
        // Only the paper's shrink goes below the smallest candidate.
        let giant = scale(&[UVec2::splat(1 << 20)], 256);
        assert_eq!(giant, (packer == PACKERS[0]).then_some(15.0 / 65536.0), "{packer}");
        assert_eq!(scale(&vec![UVec2::ONE; 8000], 256), None, "gutters do not shrink");
    }
}

#[test]
fn a_hundred_thousand_boxes_pack() {
    let (gpu, sizes) = (gpu(), random_boxes(7, 100_000, UVec2::splat(8)));
    for packer in PACKERS {
        assert!(checked_scale(&gpu, &sizes, &format!("{packer} atlas=2048 scales=16")).unwrap() > 0.5);
    }
}
