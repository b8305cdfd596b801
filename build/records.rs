//! Keeps `shaders/FOLDER/records.wesl` equal to the `shared_struct!`s of `src/FOLDER/records.rs`.
//!
//! The WESL files are committed, so that an editor can follow an import to them.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use crate::Result;

const WRITE: &str = "FASTATLAS_WRITE_RECORDS";

pub fn check_or_write() -> Result<()> {
    println!("cargo::rerun-if-env-changed={WRITE}");
    for folder in fs::read_dir("src")? {
        let folder = folder?.file_name().to_string_lossy().into_owned();
        let (rust, wesl) = (format!("src/{folder}/records.rs"), format!("shaders/{folder}/records.wesl"));
        if !Path::new(&rust).is_file() {
            continue;
        }
        println!("cargo::rerun-if-changed={rust}");
        let structs = translate(&fs::read_to_string(&rust)?).map_err(|error| format!("{rust}: {error}"))?;
        let expected = format!("// Generated from {rust}. Edit that, and build with {WRITE}=1.\n{structs}");
        // By lines, since git may have changed their endings.
        if fs::read_to_string(&wesl).is_ok_and(|found| found.lines().eq(expected.lines())) {
            continue;
        }
        if env::var_os(WRITE).is_none() {
            return Err(format!("{wesl} differs from {rust}. Build once with {WRITE}=1.").into());
        }
        fs::write(wesl, expected)?;
    }
    Ok(())
}

/// Takes a line for each comment, field and brace, which is how the macro's calls are written.
fn translate(rust: &str) -> Result<String> {
    let mut wesl = String::new();
    for call in rust.replace("\r\n", "\n").split("\nshared_struct! {\n").skip(1) {
        wesl.push('\n');
        for line in call.lines().map_while(|line| line.strip_prefix("    ")) {
            match line.trim_end_matches(',').split_once(": ") {
                _ if line.starts_with("#[") => {}
                Some((field, rust_type)) if !line.contains("///") => {
                    writeln!(wesl, "{field}: {},", wgsl_type(rust_type)?)?;
                }
                _ => writeln!(wesl, "{}", line.replacen("///", "//", 1))?,
            }
        }
    }
    Ok(wesl)
}

fn wgsl_type(rust: &str) -> Result<String> {
    if let Some((item, length)) = rust.strip_prefix('[').and_then(|array| array.split_once("; ")) {
        return Ok(format!("array<{}, {}>", wgsl_type(item)?, length.trim_end_matches(']')));
    }
    Ok(match rust.split_once("Vec") {
        Some(("", size)) => format!("vec{size}f"),
        Some((kind @ ("U" | "I"), size)) => format!("vec{size}{}", kind.to_lowercase()),
        _ if rust == "Mat4" => "mat4x4f".into(),
        // A name with a capital is that of another shared struct.
        _ if ["u32", "i32", "f32"].contains(&rust) || rust.starts_with(char::is_uppercase) => rust.into(),
        _ => return Err(format!("WGSL has no type for {rust}").into()),
    })
}
