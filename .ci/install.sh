# Installs what a script needs, unless it is there already. For Debian and Ubuntu.
# shellcheck shell=bash

# need_packages NAME...
need_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    # Scripts run side by side, and apt does not.
    flock "${BASH_SOURCE[0]}" "${as_root[@]}" apt-get update -qq
    flock "${BASH_SOURCE[0]}" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# need_python DIRECTORY PIP-ARGUMENT...
need_python() {
    [[ -x $1/bin/pip ]] || python3 -m venv "$1"
    "$1/bin/pip" install --quiet "${@:2}"
}

# need_conda DIRECTORY PACKAGE... for what Debian lacks. It needs micromamba.
need_conda() {
    [[ ! -e $1/complete ]] || return 0
    rm -rf "$1"
    micromamba create --quiet --yes --prefix "$(realpath --canonicalize-missing "$1")" \
        --channel conda-forge "${@:2}" >/dev/null && touch "$1/complete"
}

# need_cargo_tool NAME VERSION. Unoptimised, since building it takes longer than running it.
need_cargo_tool() {
    "$1" --version 2>/dev/null | grep -qF "$2" || cargo install --quiet --locked --debug "$1@$2"
}

# cargo_for TARGET STD-CRATES SUBCOMMAND ARGUMENT...
#
# Uses rustup's standard library for the target. Where that cannot be had, Debian's Rust builds
# STD-CRATES from source.
cargo_for() {
    local target=$1 crates=$2 subcommand=$3
    shift 3
    if timeout 120 rustup target add "$target" >/dev/null 2>&1; then
        cargo "$subcommand" --target "$target" "$@"
        return
    fi
    need_packages rustc-web cargo-web rust-web-src rust-web-clippy
    local linker
    linker=$(find "$(rustc --print sysroot)" -name rust-lld -print -quit)
    local cargo=/usr/bin/cargo
    # Cargo itself would find rustup's clippy first.
    [[ $subcommand != clippy ]] || cargo=/usr/bin/cargo-clippy
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER=$linker \
        PATH=/usr/bin:$PATH CARGO=/usr/bin/cargo \
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
        "$cargo" "$subcommand" "-Zbuild-std=$crates" --target "$target" "$@"
}

# Every release, oldest first.
RELEASES=(fb604ca af55f14 b280a53)

# Puts the library of the latest release where benches/rivals looks for it. Run it at the root.
need_release() {
    local release=${RELEASES[-1]} directory=target/latest-release
    [[ ! -e $directory/$release ]] || return 0
    rm -rf "$directory"
    mkdir -p "$directory"
    git archive "$release" Cargo.toml build.rs src | tar --extract --directory "$directory"
    # It needs a version of its own, and has neither its benchmarks nor its workspace there.
    sed --in-place '/^\[\[bench\]\]/,/^harness/d; /^members/d; s/^version = "[^"]*/&-released/' \
        "$directory/Cargo.toml"
    touch "$directory/$release"
}
