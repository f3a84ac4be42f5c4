name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # Debian has Chromium as a package, where Ubuntu has only a snap.
    container: rust:1.95
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
