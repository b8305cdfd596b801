//! `fastatlas bench`: figures along a camera path, and optionally each frame's pictures.

use std::path::PathBuf;

use clap::ArgMatches;
use serde_json::Value;

use super::output::{self, Outputs};
use super::progress::Progress;
use super::{arguments, console, inputs, picture_file};
use crate::error::Result;
use crate::measure::bench::{Bench, Course};

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let course = Course {
        path: *arguments.get_one("path").expect("has a default"),
        frames: *arguments.get_one("frames").expect("has a default"),
        degrees: *arguments.get_one("degrees").expect("has a default"),
        flip: !arguments.get_flag("no-flip"),
        settled: arguments.get_flag("settled"),
    };
    let settings = arguments::settings(arguments)?;
    let mut outputs = Outputs::default();
    let mut claim = |flag| {
        arguments
            .get_one::<PathBuf>(flag)
            .map(|folder| outputs.claim_frames(folder, course.frames))
            .transpose()
    };
    let (frames, atlases) = (claim("frame-dir")?, claim("atlas-dir")?);
    let renderer = inputs::open(arguments, &settings, &mut outputs).await?;

    let progress = Progress::new();
    progress.show("Warming up", 0.0);
    let mut bench = Bench::new(renderer, &settings, course)?;
    while !bench.is_done() {
        let index = bench.frames_done() as usize;
        if !bench.step().await? {
            continue;
        }
        progress
            .show(&format!("Frame {} of {}", index + 1, course.frames), index as f32 / course.frames as f32);
        let mut files = Vec::new();
        if let Some(frames) = &frames {
            files.push(picture_file::encode(&frames[index], &bench.renderer.frame().await?)?);
        }
        if let Some(atlases) = &atlases {
            files.push(picture_file::encode(&atlases[index], &bench.renderer.atlas().await?)?);
        }
        // Frame by frame, so that a run that is interrupted keeps what it has finished.
        output::write(&files)?;
    }
    drop(progress);

    let mut report = bench.report();
    report["scene"] = inputs::scene_name(arguments).into();
    report["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str).for_each(console::warn);
    outputs.report(&report)
}
