//! Our two packers against `binpack2d`'s MaxRects: `cargo bench --bench packers -- BOXES.csv...`.
//! Prints each one's mean scale in an atlas of 2048, and its mean time by the clock, as JSON.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> Result<(), fastatlas::Error> {
    use fastatlas::cli::{Packers, read_boxes};
    use glam::UVec2;
    use pollster::block_on;
    use serde_json::json;

    /// Bisects for the largest scale, to 1/512, with the same gutters and upright boxes as ours.
    fn max_rects(sizes: &[UVec2]) -> f64 {
        use binpack2d::Dimension;
        use binpack2d::maxrects::{Heuristic, MaxRectsBin};

        let mut upright: Vec<_> = sizes.iter().map(|size| [size.max_element(), size.min_element()]).collect();
        upright.sort_by(|a, b| b.cmp(a));
        let misfits = |steps: &u32| {
            let mut bin = MaxRectsBin::new(2048, 2048);
            upright.iter().any(|sides| {
                let [height, width] = sides.map(|side| (side * steps).div_ceil(512) as i32 + 2);
                // It does not turn boxes itself.
                let mut insert =
                    |width, height| bin.insert(&Dimension::new(width, height), Heuristic::BestShortSideFit);
                insert(width, height).or_else(|| insert(height, width)).is_none()
            })
        };
        let steps: Vec<_> = (1..=512).collect();
        if misfits(&512) { steps.partition_point(|steps| !misfits(steps)) as f64 / 512.0 } else { 1.0 }
    }

    let paths = std::env::args_os().skip(1).filter(|argument| argument != "--bench");
    let files = paths.map(|path| read_boxes(path.as_ref())).collect::<Result<Vec<_>, _>>()?;
    if files.is_empty() {
        eprintln!("Name the files of boxes to pack: cargo bench --bench packers -- BOXES.csv...");
        return Ok(());
    }
    let packers = block_on(Packers::new())?;
    let mut report = json!({ "adapter": packers.adapter(), "files": files.len() });
    for (name, method) in [("fold", Some("fastatlas")), ("tight", Some("tight")), ("binpack2d", None)] {
        let mut settings = fastatlas::Settings::default();
        settings.set("method", method.unwrap_or_default())?;
        let pack = |sizes: &Vec<UVec2>| match method {
            Some(_) => block_on(packers.scale(sizes, &settings)),
            None => Ok(max_rects(sizes)),
        };
        // Builds the pipelines.
        pack(&files[0])?;
        let started = std::time::Instant::now();
        let scales = files.iter().map(pack).sum::<Result<f64, _>>()?;
        let [scale, ms] = [scales, started.elapsed().as_secs_f64() * 1e3].map(|sum| sum / files.len() as f64);
        report[name] = json!({ "scale": scale, "ms": ms });
    }
    println!("{report:#}");
    Ok(())
}

#[cfg(target_arch = "wasm32")]
fn main() {}
