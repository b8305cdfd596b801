//! How `scripts/setup.sh` comes by trunk and wasm-bindgen, with a folder in place of their releases.
#![cfg(target_os = "linux")]

use std::process::Command;

const SCRIPT: &str = r#"
set -euo pipefail
export XDG_CACHE_HOME=$1/cache FASTATLAS_RELEASES=file://$1
source scripts/setup.sh
PATH=$TOOLS/bin:$1/installed:/usr/bin:/bin
rustc() { echo 'host: here'; }
build_tool() { echo "builds $1"; }
tool() { mkdir -p "$1" && printf '#!/bin/sh\necho %s %s\n' "$2" "$3" > "$1/$2" && chmod +x "$1/$2"; }
publish() { mkdir -p "$(dirname "$1")" && tar -czf "$1" -C "$3" . && sha256sum "$1" > "$1$2"; }
bindgen=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | cut -d'"' -f2 | tail -1)
archive=$1/wasm-bindgen/wasm-bindgen/releases/download/$bindgen/wasm-bindgen-$bindgen-here.tar.gz

tool "$1/installed" trunk 0.17.0; tool "$1/installed" wasm-bindgen 0.2.1
echo unpublished $(need_trunk)
tool "$1/installed" trunk 0.21.2
tool "$1/staged/folder" wasm-bindgen "$bindgen"; publish "$archive" .sha256sum "$1/staged"; echo >> "$archive"
echo damaged $(need_trunk)
publish "$archive" .sha256sum "$1/staged"
echo whole $(need_trunk) $(ls "$TOOLS/bin")
tool "$1/installed" trunk 0.17.0; tool "$1/trunk" trunk "$TRUNK_VERSION"
publish "$1/trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-here.tar.gz" .sha256 "$1/trunk"
echo both $(need_trunk) $(ls "$TOOLS/bin")
"#;

#[test]
fn a_tool_is_taken_as_installed_else_fetched_whole_else_built() {
    let folder = tempfile::tempdir().unwrap();
    let mut bash = Command::new("bash");
    let output = bash
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["-c", SCRIPT, "-"])
        .arg(folder.path())
        .output()
        .unwrap();
    let expected = "unpublished builds trunk builds wasm-bindgen\ndamaged builds wasm-bindgen\nwhole wasm-bindgen\nboth trunk wasm-bindgen\n";
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        expected,
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
