//! Links the WESL shaders under `shaders/`, and writes the Rust that binds them: `crate::shaders`.

mod bindings;
mod groups;
mod link;
mod minify;
mod records;
mod rust;
mod sources;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

type Result<T, E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=shaders");
    if env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        // wasm-bindgen reads this section, which stripping would remove.
        println!("cargo::rustc-link-arg-bins=--keep-section=target_features");
    }
    // The tests on real files are ignored without them.
    println!("cargo::rerun-if-env-changed=FASTATLAS_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(corpus)");
    if env::var_os("FASTATLAS_CORPUS").is_some_and(|folder| !folder.is_empty()) {
        println!("cargo::rustc-cfg=corpus");
    }
    match write_shaders() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn write_shaders() -> Result<()> {
    records::check_or_write()?;
    let sources = sources::Sources::read()?;
    let passes = link::link_all(&sources)?;
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    Ok(fs::write(out.join("shaders.rs"), rust::generate(&sources, &passes)?)?)
}
