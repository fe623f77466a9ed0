# Builds the packages for a tag such as v0.3.0, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A package needs the C library that it was built with, here glibc 2.35.
          - { package: deb, system: ubuntu-24.04, container: "ubuntu:22.04", target: x86_64-unknown-linux-gnu }
          - { package: deb, system: ubuntu-24.04-arm, container: "ubuntu:22.04", target: aarch64-unknown-linux-gnu }
          - { package: windows, system: ubuntu-24.04, target: x86_64-pc-windows-gnu }
          - { package: macos, system: macos-15, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.system }}
    container: ${{ matrix.container }}
    steps:
      - if: matrix.container
        name: Install what the container lacks
        run: |
          apt-get update
          DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends ca-certificates curl dpkg-dev gcc git libc6-dev
          curl --proto '=https' -sSf -o /tmp/rustup.sh https://sh.rustup.rs
          sh /tmp/rustup.sh -y --default-toolchain none --no-modify-path
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95.0 --profile minimal --target ${{ matrix.target }} && rustup default 1.95.0
      - if: matrix.package == 'windows'
        run: sudo apt-get update && sudo apt-get install -y gcc-mingw-w64-x86-64
      - run: cargo xtask dist ${{ matrix.package }}
      - if: matrix.package != 'windows'
        run: target/packages/${{ matrix.target }}/dist/pulseconf-cli --port demo write --input 2 --primary 6
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: target/dist/pulseconf*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes pulseconf*
        env:
          GH_TOKEN: ${{ github.token }}
