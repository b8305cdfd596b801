//! The `fastatlas` command: headless, on the same library as the page. Each subcommand has a file of its name.

mod arguments;
mod bake;
mod bench;
mod check;
mod console;
mod flip;
mod inputs;
mod output;
mod pack;
mod pack_steps;
mod pack_verify;
mod picture_file;
mod progress;
mod render;
mod suite;

use std::process::ExitCode;

pub use pack::{Packers, read_boxes};

pub fn main() -> ExitCode {
    let matches = arguments::parse();
    let (name, arguments) = matches.subcommand().expect("a subcommand is required");
    let outcome = pollster::block_on(async {
        match name {
            "render" => render::run(arguments).await,
            "bench" => bench::run(arguments).await,
            "bake" => bake::run(arguments).await,
            "flip" => flip::run(arguments).await,
            "suite" => suite::run(arguments).await,
            "check" => check::run().await,
            _ => pack::run(arguments).await,
        }
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::note(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}
