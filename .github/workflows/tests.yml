# Runs all tests on Linux. On macOS and Windows it runs the check and the quick suite, and keeps their results.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cache/fastatlas
            target
          key: tests-${{ hashFiles('Cargo.lock', 'scripts/setup.sh') }}
          restore-keys: tests-
      - run: .ci/run

  devices:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - id: build
        run: cargo build --release --locked
      - run: target/release/fastatlas check | tee check.txt
      # A check that fails is when the suite's result is wanted most.
      - if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: target/release/fastatlas suite --quick --label "GitHub's ${{ matrix.os }}" --out suite.json
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.os }}
          path: |
            check.txt
            suite.json
