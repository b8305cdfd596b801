//! Each feature that has shaders of its own, on every kind of material. All must give forward rendering's picture.

use std::rc::Rc;

use glam::{UVec2, Vec2, Vec3};

use super::gallery::{self, COLOR_TOLERANCE};
use super::scenes::set_all;
use super::stages::{Outcome, Verdict, require};
use crate::bake::{Baked, Request, bake};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::render::{Picture, Renderer};
use crate::settings::Settings;
use crate::trace::Bvh;

/// Each with its method, its name in the report, and its settings.
const FEATURES: [(&str, &str, &str); 8] = [
    ("tight", "materials", ""),
    ("tight", "light in the atlas", "holds=light"),
    ("tight", "traced light", "holds=light lighting=traced"),
    ("tight", "four samples", "samples=4"),
    ("screen", "screen buffer", ""),
    ("tight", "reuse", "reuse=atlas"),
    ("tight", "headbox", "headbox=0.1"),
    ("tight", "views", "views=2 baseline=0.01"),
];
/// It moves the picture by well under a pixel.
const NEARBY: &str = "eye=0.005,0,1.5 target=0.005,0,0";
/// Those of the gallery's tiles that are opaque and even, so that a texel has the colour of the pixel over it.
const PLAIN_TILES: [u32; 4] = [1, 6, 7, 8];

pub(super) async fn compare(gpu: &Gpu) -> Result<Vec<Outcome>> {
    let mut renderer = Renderer::on(gpu, Rc::new(gallery::scene()), &Settings::default()).await?;
    renderer.prepared.borrow_mut().bvh = Some(Rc::new(Bvh::balanced(&renderer.scene)));
    let mut plain = Settings::default();
    set_all(&mut plain, gallery::VIEW)?;
    set_all(&mut plain, "method=forward atlas=512 environment=none exposure=0 paths=8")?;
    renderer.render(&plain)?;
    let expected = renderer.frame().await?;

    let mut outcomes = Vec::new();
    for (method, stage, changes) in FEATURES {
        let mut settings = plain.clone();
        settings.set("method", method)?;
        set_all(&mut settings, changes)?;
        let keeps_shading = changes.starts_with("reuse") || changes.starts_with("headbox");
        if keeps_shading {
            renderer.render(&settings)?;
            set_all(&mut settings, NEARBY)?;
        }
        renderer.settle(&settings).await?;
        let found = renderer.picture(renderer.measured()).await?;
        // A frame shades what the kept atlas lacks, so its picture alone would not show that the atlas is wrong.
        let reused = if keeps_shading { renderer.figures().await?.reused } else { 1.0 };
        let verdict = gallery::compare(&found, &expected, COLOR_TOLERANCE.into())
            .and(require(reused > 0.5, || "most pixels are not found in the kept atlas".into()));
        outcomes.push(Outcome { method, stage, difference: verdict.err() });
    }
    set_all(&mut plain, "headbox=0.1 bake_for=view")?;
    let baked = Box::pin(bake(&mut renderer.sibling(), &Request::new(&plain), &|_, _| Ok(()))).await;
    gpu.check()?;
    let verdict =
        baked.map_err(|error| error.to_string()).and_then(|(baked, _)| compare_bake(&baked, &expected));
    outcomes.push(Outcome { method: "tight", stage: "bake", difference: verdict.err() });
    Ok(outcomes)
}

/// The middle of each baked triangle on a plain tile must have the colour of its pixel, and they must cover those tiles.
fn compare_bake(baked: &Baked, expected: &Picture) -> Verdict {
    let color = |rgba: &[u8], width: u32, at: UVec2| {
        rgba.as_chunks::<4>().0.get((at.y * width + at.x) as usize).copied()
    };
    let mut right_area = 0.0;
    for sheet in &baked.sheets {
        for &[(a, first), (b, second), (c, third)] in
            sheet.parts.iter().flat_map(|part| part.corners.as_chunks().0)
        {
            let Some((tile, pixel)) = gallery::tile_and_pixel((a + b + c) / 3.0) else { continue };
            let texel: Vec2 = (first + second + third) / 3.0;
            let colors = color(&sheet.rgba, sheet.width, texel.as_uvec2()).zip(color(
                &expected.rgba,
                expected.width,
                pixel,
            ));
            let agrees = colors.is_some_and(|(found, expected)| {
                (0..3).all(|channel| found[channel].abs_diff(expected[channel]) <= 2 * COLOR_TOLERANCE)
            });
            if agrees && PLAIN_TILES.contains(&tile) {
                right_area += Vec3::cross(b - a, c - a).length() / 2.0;
            }
        }
    }
    // Each tile has an area of 1. Some triangles lie on a shadow's edge.
    require(right_area > 0.8 * PLAIN_TILES.len() as f32, || {
        "its triangles do not have the colours of forward rendering".into()
    })
}
