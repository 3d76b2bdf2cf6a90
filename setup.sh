#!/bin/sh
# Installs what HiGHS and CaDiCaL need to be compiled, unless it is there already:
# a C++ compiler, make, cmake and libclang.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] || [ "$(uname)" = Darwin ] && return
    for library in /usr/lib/llvm-*/lib/libclang.so /usr/lib/libclang.so /usr/lib64/libclang.so; do
        [ -e "$library" ] && return
    done
    return 1
}

as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi; }

if has c++ && has make && has cmake && has_libclang; then
    exit 0
elif has apt-get; then
    echo "Installing g++, make, cmake and libclang-dev with apt-get." >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq g++ make cmake libclang-dev
elif has dnf; then
    echo "Installing gcc-c++, make, cmake and clang-devel with dnf." >&2
    as_root dnf install -y gcc-c++ make cmake clang-devel
elif has brew; then
    echo "Installing cmake with brew." >&2
    brew install cmake
else
    echo "Please install a C++ compiler, make, cmake and libclang, and then run cargo." >&2
    exit 1
fi
