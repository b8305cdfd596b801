# Sourced by the other scripts: finds the tools that they need, and installs those that are missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/fastatlas
PATH=$TOOLS/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
TRUNK_VERSION=0.21.14
RELEASES=${FASTATLAS_RELEASES:-https://github.com}

say() { printf '\n== %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# Takes Debian's names. Only root installs without being asked.
install_packages() {
  local sudo=() answer
  have apt-get || fail "This needs: $* (as Debian names them). Install them, and run this again."
  if [ "$(id -u)" != 0 ]; then
    [ -t 0 ] || fail "Run 'sudo apt-get install $*', and then this again."
    read -r -p "Install $* with sudo apt-get? [y/N] " answer
    [[ $answer == [yY]* ]] || fail "This needs: $*. Install them, and run this again."
    sudo=(sudo)
  fi
  say "Installing $*"
  ${sudo[@]+"${sudo[@]}"} apt-get update -qq >&2
  ${sudo[@]+"${sudo[@]}"} env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

need_rust() {
  have cargo || fail "Rust is missing. Install it from https://rustup.rs, and run this again."
  have cc || install_packages build-essential
}

version_of() { "$1" --version 2>/dev/null | cut -d' ' -f2; }

# Arguments: the command, its version, the address of an archive that holds it, and the ending of that one's checksum.
# The checksum is published beside the archive, so it guards against a damaged download.
fetch_tool() {
  local command=$1 version=$2 archive=$3 ending=$4 folder found status=1
  local download=(curl --fail --silent --location --connect-timeout 10 --max-time 300 --output)
  have curl || return 1
  folder=$(mktemp -d)
  if "${download[@]}" "$folder/sum" "$archive$ending" && "${download[@]}" "$folder/archive" "$archive"; then
    found=$({ sha256sum "$folder/archive" 2>/dev/null || shasum -a 256 "$folder/archive"; } | cut -c1-64)
    if [ "$found" != "$(cut -c1-64 "$folder/sum")" ]; then
      say "The download of $command does not match its checksum, and is not used"
    elif tar -xzf "$folder/archive" -C "$folder"; then
      found=$(find "$folder" -type f -name "$command" -print -quit)
      # It may not run here, for want of a newer C library.
      [ "$(version_of "$found")" = "$version" ] && mkdir -p "$TOOLS/bin" && mv "$found" "$TOOLS/bin/" && status=0
    fi
  fi
  rm -rf "$folder"
  return $status
}

# Arguments: the command, its version, then what `cargo install` takes. Unoptimized builds are ready sooner.
build_tool() {
  local command=$1 version=$2
  shift 2
  say "Building $command $version into $TOOLS, which takes a few minutes once"
  CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0 cargo install --debug --force --root "$TOOLS" --version "$version" --bin "$command" "$@" >&2
}

# Takes those that are installed if they will do, else their published binaries, else builds them.
need_trunk() {
  local host version
  host=$(rustc -vV | sed -n 's/^host: //p')
  if [[ $(version_of trunk) != "${TRUNK_VERSION%.*}".* ]]; then
    fetch_tool trunk "$TRUNK_VERSION" "$RELEASES/trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-$host.tar.gz" .sha256 ||
      build_tool trunk "$TRUNK_VERSION" --locked --no-default-features trunk
  fi
  # This one must be of the very version that the crate is.
  version=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
  if [ "$(version_of wasm-bindgen)" != "$version" ]; then
    host=${host/x86_64-unknown-linux-gnu/x86_64-unknown-linux-musl}
    fetch_tool wasm-bindgen "$version" "$RELEASES/wasm-bindgen/wasm-bindgen/releases/download/$version/wasm-bindgen-$version-$host.tar.gz" .sha256sum ||
      build_tool wasm-bindgen "$version" wasm-bindgen-cli
  fi
  hash -r
}

need_npm_packages() {
  have npm || install_packages nodejs npm
  [ "$(node -p 'parseInt(process.versions.node)')" -ge 20 ] || fail "This needs Node.js 20 or later. Install it from https://nodejs.org."
  [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ] || (cd "$1" && npm ci --no-audit --no-fund >&2)
}

need_browser() {
  need_npm_packages .
  node web/tests/browsers.js chromium >/dev/null 2>&1 || install_packages chromium fonts-dejavu-core
}

need_firefox() {
  need_vulkan
  node web/tests/browsers.js firefox >/dev/null 2>&1 || install_packages firefox-esr
}

need_vulkan() {
  [ "$(uname)" != Linux ] || compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null || install_packages mesa-vulkan-drivers libvulkan1
}
