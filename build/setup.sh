# Shared by the scripts in this folder: system packages and the native library. Messages go to standard error.
# shellcheck shell=bash

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

fail() {
    echo "$*" >&2
    exit 2
}

# Installs those of the named Debian packages that are missing.
require_packages() {
    local package missing=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu. Going on as if the equivalents of these are installed: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == *installed* &&
            $(dpkg-query -W -f '${db:Status-Status}\n' "$package") != *not-installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    local instruction="Run this as root, then try again: apt-get update && apt-get install ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "System packages are missing, and there is no sudo. $instruction"
        as_root=(sudo)
    fi
    echo "Installing system packages: ${missing[*]}" >&2
    # One unreachable source fails the update, though the others may have all that is needed.
    "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=300 "${missing[@]}" >&2 </dev/null || fail "The installation failed. $instruction"
}

linked_packages=(libopenblas-dev liblapacke-dev libarpack2-dev)

build_native() {
    build_preset host
}

# Builds the native library with the named CMake preset.
build_preset() {
    local preset=$1
    command -v dotnet >/dev/null || fail "The .NET 10 SDK is needed, and there is no dotnet on the PATH."
    require_packages cmake make gcc libc6-dev binutils "${linked_packages[@]}"
    # CMake's cache holds absolute paths, so a folder that was moved starts afresh.
    local cache=$root/artifacts/native/$preset/CMakeCache.txt
    if [[ -f $cache ]] && ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$cache"; then
        rm -rf "$root/artifacts/native/$preset"
    fi
    (cd "$root" && cmake --preset "$preset" --log-level=WARNING --no-warn-unused-cli >/dev/null &&
        cmake --build --preset "$preset" -- -s >/dev/null) </dev/null || fail "The native library did not build."
}

# The MPI shim is optional, so build/nsdp does without it.
build_optional_shims() {
    [[ ! -x $root/build/mpi ]] || "$root/build/mpi" >&2
}

# Lets the executables find a .NET that is installed outside the usual places.
locate_runtime() {
    if [[ -z ${DOTNET_ROOT:-} ]] && command -v dotnet >/dev/null; then
        DOTNET_ROOT=$(dirname "$(readlink -f "$(command -v dotnet)")")
        export DOTNET_ROOT
    fi
}
