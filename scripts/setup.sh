# Sourced by the other scripts: finds the tools that they need, and installs those that are missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/fastatlas
PATH=$TOOLS/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
TRUNK_VERSION=0.21.14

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

# Arguments: the command, its version, then what `cargo install` takes. Unoptimized builds are ready sooner.
need_cargo_tool() {
  local command=$1 version=$2
  shift 2
  [ "$("$command" --version 2>/dev/null | cut -d' ' -f2)" = "$version" ] && return
  say "Building $command $version into $TOOLS, which takes a few minutes once"
  cargo install --debug --force --root "$TOOLS" --version "$version" "$@" >&2
}

need_trunk() {
  need_cargo_tool trunk "$TRUNK_VERSION" --locked trunk
  need_cargo_tool wasm-bindgen "$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')" wasm-bindgen-cli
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
