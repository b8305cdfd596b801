//! `fastatlas suite`: whether an atlas pays on this scene and this GPU.

use std::path::PathBuf;
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use clap::ArgMatches;
use serde_json::json;

use super::output::{self, Format, Outputs};
use super::progress::Progress;
use super::{arguments, console, inputs};
use crate::error::{Error, Result};
use crate::measure::trials::Trials;
use crate::suite::result::{About, Check, Ending};
use crate::suite::run::{Options, Run};

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let (view, mut outputs) = (arguments::settings(arguments)?, Outputs::default());
    let out =
        arguments.get_one::<PathBuf>("out").map(|path| outputs.claim(path, &[Format::Json])).transpose()?;
    let mut trials = Trials::new(inputs::open(arguments, &view, &mut outputs).await?, view);
    let (gpu, camera) = (trials.renderer.scene.gpu.clone(), trials.camera()?);

    let (progress, started) = (Progress::new(), Instant::now());
    let now = || started.elapsed().as_secs_f64() * 1e3;
    progress.show("Checking this device", 0.0);
    let checked = crate::check::run(&gpu).await?;
    let software = gpu.adapter.get_info().device_type == wgpu::DeviceType::Cpu;
    let mut run = Run::new(Options { quick: arguments.get_flag("quick"), handheld: false, software }, now());
    let mut fault = None;
    while let Some(task) = run.task().filter(|_| fault.is_none()) {
        progress.show(&task.doing, task.share as f32);
        match trials.run(&task.trial).await {
            Ok(sample) => run.record(sample, now()),
            Err(error) => fault = Some(error),
        }
    }
    drop(progress);

    let wrong = checked.results.iter().find(|outcome| outcome.difference.is_some());
    let failure = wrong.map(|outcome| format!("the stage “{}” of {}", outcome.stage, outcome.method));
    let about = About {
        date: today(),
        label: arguments.get_one::<String>("label").cloned().unwrap_or_default(),
        adapter: gpu.adapter_name(),
        browser: "command".into(),
        scene: inputs::scene_name(arguments),
        triangles: trials.renderer.scene.model.triangles(),
        camera,
        check: Check { passed: checked.passed, stages: checked.results.len() as u32, failure },
        ..About::default()
    };
    let result = run.result(about, if fault.is_some() { Ending::Failed } else { Ending::Finished }, false)?;
    match out {
        Some(out) => {
            output::write(&[(&out, format!("{}\n", console::pretty_json(&json!(result))).into_bytes())])?;
            outputs.say(&result.verdict.join("\n"))?;
        }
        None => {
            outputs.report(&json!(result))?;
            result.verdict.iter().for_each(|sentence| console::note(sentence));
        }
    }
    let wrong = (!checked.passed).then(|| {
        Error::new("This GPU draws wrongly. Run fastatlas check for the details, and update the driver.")
    });
    fault.or(wrong).map_or(Ok(()), Err)
}

/// In UTC, as in 2025-04-30.
fn today() -> String {
    date_after(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() / 86_400))
}

/// So many days after the first of 1970.
fn date_after(mut days: u64) -> String {
    let (mut year, mut month) = (1970_u64, 0);
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            return format!("{year}-{:02}-{:02}", month + 1, days + 1);
        }
        (days, year, month) = (days - length, year + u64::from(month == 11), (month + 1) % 12);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_follow_the_calendar() {
        assert_eq!([0, 11_016, 20_088].map(super::date_after), ["1970-01-01", "2000-02-29", "2024-12-31"]);
    }
}
