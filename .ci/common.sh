# What the scripts of this folder share.
#
# All builds have debug assertions. The main one is for any x86-64 processor, as the wheel and `cargo install` are. Naming
# the target lets the builds share build scripts and macros.
CARGO_BUILD_TARGET=$(rustc --print host-tuple)
export CARGO_BUILD_TARGET CARGO_TARGET_DIR=$PWD/target CARGO_INCREMENTAL=0 PYTHONDONTWRITEBYTECODE=1
export RUSTFLAGS=-Ctarget-cpu=generic

step() {
    echo "== [$SECONDS s] $*"
    "$@"
}

install_packages() {
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq -y --no-install-recommends "$@"
}
