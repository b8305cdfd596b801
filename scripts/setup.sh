# Sourced by the other scripts: finds the tools that they need, and installs those that are missing.
# They also run in Git Bash on Windows, and with macOS's bash 3.2 and BSD tools.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/fastatlas
CARGO_TOOLS=${CARGO_HOME:-$HOME/.cargo}/bin
SYSTEM=$(uname)
EXE=
case $SYSTEM in MINGW* | MSYS* | CYGWIN*)
  SYSTEM=Windows EXE=.exe
  # A drive's colon would split PATH.
  TOOLS=$(cygpath -u "$TOOLS") CARGO_TOOLS=$(cygpath -u "$CARGO_TOOLS")
esac
PATH=$TOOLS/bin:$PATH:$CARGO_TOOLS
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

# MSVC's linker is not on PATH, and Git Bash has another program of its name, so only rustc can tell if there is one.
rust_links() {
  local folder status=0
  folder=$(mktemp -d)
  rustc - --out-dir "$folder" <<<'fn main() {}' >/dev/null 2>&1 || status=1
  rm -rf "$folder"
  return $status
}

need_rust() {
  have cargo || fail "Rust is missing. Install it from https://rustup.rs, and run this again."
  case $SYSTEM in
    Windows) rust_links || fail "Rust cannot link a program. Install Visual Studio's Build Tools with 'Desktop development with C++', and run this again." ;;
    # There is always a cc, which without these tools only offers to install them.
    Darwin) xcode-select -p >/dev/null 2>&1 || fail "Rust has no linker. Run 'xcode-select --install', and then this again." ;;
    *) have cc || install_packages build-essential ;;
  esac
}

version_of() { "$1" --version 2>/dev/null | cut -d' ' -f2; }

# Arguments: an archive, and the folder to unpack it in. Git Bash's tar reads no zip.
unpack() {
  if [[ $1 == *.zip ]]; then unzip -q "$1" -d "$2"; else tar -xzf "$1" -C "$2"; fi
}

# Arguments: the command, its version, the address of an archive that holds it, and the ending of that one's checksum.
# The checksum is published beside the archive, so it guards against a damaged download.
fetch_tool() {
  local command=$1 version=$2 archive=$3 ending=$4 folder file found status=1
  local download=(curl --fail --silent --location --connect-timeout 10 --max-time 300 --output)
  have curl || return 1
  folder=$(mktemp -d)
  file=$folder/${archive##*/}
  if "${download[@]}" "$folder/sum" "$archive$ending" && "${download[@]}" "$file" "$archive"; then
    found=$({ sha256sum "$file" 2>/dev/null || shasum -a 256 "$file"; } | cut -c1-64)
    if [ "$found" != "$(cut -c1-64 "$folder/sum")" ]; then
      say "The download of $command does not match its checksum, and is not used"
    elif unpack "$file" "$folder"; then
      found=$(find "$folder" -type f -name "$command$EXE" -print -quit)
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
  local host version format=tar.gz
  [ "$SYSTEM" != Windows ] || format=zip
  host=$(rustc -vV | sed -n 's/^host: //p')
  if [[ $(version_of trunk) != "${TRUNK_VERSION%.*}".* ]]; then
    fetch_tool trunk "$TRUNK_VERSION" "$RELEASES/trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-$host.$format" .sha256 ||
      build_tool trunk "$TRUNK_VERSION" --locked --no-default-features trunk
  fi
  # This one must be of the very version that the crate is. On Windows, Git may end the file's lines with CRLF.
  version=$(tr -d '\r' <Cargo.lock | grep -A1 '^name = "wasm-bindgen"$' | sed -n 's/^version = "\(.*\)"/\1/p')
  if [ "$(version_of wasm-bindgen)" != "$version" ]; then
    host=${host/x86_64-unknown-linux-gnu/x86_64-unknown-linux-musl}
    fetch_tool wasm-bindgen "$version" "$RELEASES/wasm-bindgen/wasm-bindgen/releases/download/$version/wasm-bindgen-$version-$host.tar.gz" .sha256sum ||
      build_tool wasm-bindgen "$version" wasm-bindgen-cli
  fi
  hash -r
}

# Prints the command of a Python that can make a venv. On Windows, python3 may only open the Microsoft Store.
find_python() {
  local command
  for command in python3 python py; do
    if "$command" -c 'import ensurepip, venv' >/dev/null 2>&1; then echo "$command" && return; fi
  done
  return 1
}

# Prints the path of the Python in a venv.
venv_python() {
  if [ "$SYSTEM" = Windows ]; then echo "$1/Scripts/python.exe"; else echo "$1/bin/python"; fi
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
  [ "$SYSTEM" != Linux ] || compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null || install_packages mesa-vulkan-drivers libvulkan1
}

need_release_command() {
  [ -z "${FASTATLAS:-}" ] || return 0
  need_rust
  cargo build --release --locked >&2
  export FASTATLAS=${CARGO_TARGET_DIR:-$PWD/target}/release/fastatlas$EXE
}

# Mesa's no-op devices let a driver compile for a GPU that is not there. Debian's packages of them are only unpacked,
# with the libraries that they need, so the system stays as it is.
need_mesa_compilers() {
  export FASTATLAS_MESA=$TOOLS/mesa
  [ ! -d "$FASTATLAS_MESA" ] || return 0
  local keyring=/usr/share/keyrings/debian-archive-keyring.gpg folder mirror package
  [ -f $keyring ] && [ "$(uname -m)" = x86_64 ] || fail "This needs Debian on x86-64, or a container of it."
  need_vulkan
  say "Unpacking Mesa's compilers into $FASTATLAS_MESA"
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -1)
  [ -n "$mirror" ] || fail "apt knows no mirror of Debian. Run 'apt-get update', and then this again."
  folder=$(mktemp -d)
  mkdir -p "$folder/lists/partial" "$TOOLS"
  printf "deb [signed-by=$keyring] $mirror %s main\n" trixie trixie-backports >"$folder/sources.list"
  local apt=(apt-get -qq -o Dir::Etc::sourcelist="$folder/sources.list" -o Dir::Etc::sourceparts=- -o Dir::State::lists="$folder/lists"
    -o Dir::Cache="$folder" -o Dir::State::status=/dev/null -o APT::Sandbox::User="$(id -un)")
  "${apt[@]}" update >&2
  (cd "$folder" && "${apt[@]}" download {mesa-drm-shim,mesa-vulkan-drivers}/trixie-backports libc6 libstdc++6 libdrm2 libdrm-amdgpu1 \
    libdisplay-info2 libwayland-client0 libxcb-dri3-0 libllvm19 libelf1t64 libz3-4 libxml2 >&2)
  for package in "$folder"/*.deb; do dpkg -x "$package" "$folder/root"; done
  mv "$folder/root" "$FASTATLAS_MESA"
  rm -rf "$folder"
}
