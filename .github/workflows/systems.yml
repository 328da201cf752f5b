name: Systems

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, system: linux-x86_64 }
          - { runner: windows-latest, system: windows-x86_64 }
          - { runner: macos-latest, system: macos-arm64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      SYSTEM: ${{ matrix.system }}
      # So that the binaries need no Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable && rustup default stable
      - run: cargo test --locked --no-fail-fast
      - if: runner.os != 'Linux'
        run: cargo build --locked --release
      # A binary needs a C library as new as the one that it was linked with. This image has glibc 2.35,
      # which docs/systems.md promises.
      - if: runner.os == 'Linux'
        name: Build with an older C library
        run: |
          docker run --rm --volume "$PWD:/source" --volume "$(rustc --print sysroot):/rust:ro" \
            --workdir /source ubuntu:22.04 sh -ec '
              apt-get update -qq
              apt-get install -y -qq --no-install-recommends ca-certificates gcc libc6-dev
              PATH=/rust/bin:$PATH cargo build --locked --release'
      - name: Score prelim12 and pack the binaries
        run: |
          mkdir -p dist/party-bench
          .ci/scores "$PWD/target/release/party-bench" >"dist/$SYSTEM.scores"
          if [[ $RUNNER_OS == Windows ]]; then ending=.exe; else ending=; fi
          cp LICENSE README.md target/release/{party,party-bench}"$ending" dist/party-bench
          tar -C dist -czf "dist/party-bench-$SYSTEM.tar.gz" party-bench
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.system }}
          path: dist/*.*

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal
          cargo "+$version" build --locked

  same-scores:
    needs: test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: diff --from-file linux-x86_64.scores ./*.scores

  release:
    if: github.ref_type == 'tag'
    needs: [same-scores, oldest-rust]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" ./*.tar.gz --clobber
