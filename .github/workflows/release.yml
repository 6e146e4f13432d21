# A tag such as v0.1.0 publishes the page on GitHub Pages, and a release with the page and an archive
# for each system. Nothing is published unless everything builds. Run by hand, it only builds.
#
# Once, in the repository's settings: set the source of Pages to "GitHub Actions", and let the
# `github-pages` environment deploy from the tags `v*`.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

concurrency: release

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: The tag names the crate's version
        if: github.event_name == 'push'
        run: |
          version=$(cargo pkgid quadrille | sed 's/.*[#@]//')
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "::error::the tag is $GITHUB_REF_NAME, and Cargo.toml says $version"
            exit 1
          fi
      - run: cargo test --workspace --locked

  page:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - run: src/web/build
      - uses: actions/upload-artifact@v4
        with:
          name: quadrille-page
          path: target/web/quadrille.html
          if-no-files-found: error

  archive:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu, since the command needs a C library as new as the one it was built on.
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET"
      - run: .ci/archive "$TARGET"
      - name: The packed command runs a sample
        working-directory: target/dist/quadrille-${{ matrix.target }}
        run: ./quadrille run samples/tds/gcd.tds | diff - <(printf '12\n3\n')
      - uses: actions/upload-artifact@v4
        with:
          name: quadrille-${{ matrix.target }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error

  release:
    if: github.event_name == 'push'
    needs: [test, page, archive]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          pattern: quadrille-*
          merge-multiple: true
      - run: sha256sum quadrille* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes quadrille* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}

  pages:
    needs: release
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: quadrille-page
          path: site
      - run: cp site/quadrille.html site/index.html
      - uses: actions/upload-pages-artifact@v4
        with:
          path: site
      - id: deploy
        uses: actions/deploy-pages@v4
