# This workflow has not been run. Many GL tests pose as other drivers through Mesa's settings, so on
# Windows and macOS it runs the other tests, and has `conform` check the system's own driver.
name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # The reference pictures are those of this release's Mesa.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: rustup target add x86_64-pc-windows-msvc aarch64-apple-darwin wasm32-unknown-unknown
      - run: .ci/run

  windows:
    runs-on: windows-latest
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: cargo test --locked --lib --bins --test scene --test screen
      # Windows' own driver is GL 1.1.
      - run: cargo run --locked -- conform --cases 200
      - run: cargo run --locked -- render --size 640x360 -o chapel-windows.png
      - uses: actions/upload-artifact@v4
        with: { name: windows, path: chapel-windows.png }

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --locked --lib --bins --test scene --test screen
      - run: cargo run --locked -- conform --cases 200
      - run: cargo run --locked -- render --size 640x360 -o chapel-macos.png
      - uses: actions/upload-artifact@v4
        with: { name: macos, path: chapel-macos.png }
