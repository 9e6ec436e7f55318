name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # Private static libraries. Debian 12 sets the packages' oldest glibc, and has both architectures in one archive.
  linux:
    name: ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
    runs-on: ${{ matrix.runner }}
    container: debian:12
    timeout-minutes: 45
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: matrix.platform == 'linux-x64'
        with:
          name: packages
          path: artifacts/packages

  # The system's shared libraries.
  system:
    name: ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: osx-arm64, runner: macos-15, library: libnativesdp.dylib }
          - { platform: win-x64, runner: windows-2025, library: nativesdp.dll }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json

      - if: runner.os == 'macOS'
        run: |
          brew install openblas arpack
          cmake --preset system -DCMAKE_PREFIX_PATH="$(brew --prefix openblas)"
          cmake --build --preset system

      - if: runner.os == 'Windows'
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          pacboy: gcc:p cmake:p ninja:p openblas:p arpack:p
      - if: runner.os == 'Windows'
        shell: msys2 {0}
        run: |
          cmake --preset system -G Ninja
          cmake --build --preset system
          cygpath -w /ucrt64/bin >> "$GITHUB_PATH"

      - run: dotnet test tests -c Release --settings tests/Native/system.runsettings
        env:
          NATIVESDP_LIBRARY: ${{ github.workspace }}/artifacts/native/system/${{ matrix.library }}
