# A tag such as v0.1.0 builds the apps and the npm package, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu on offer, because the addon needs the C library that it was built against.
          - { os: ubuntu-22.04, targets: --linux AppImage deb tar.gz }
          # One machine for each processor, because the addon is compiled for the one that it is built on.
          - { os: macos-latest, targets: --mac --arm64 }
          - { os: macos-15-intel, targets: --mac --x64 }
          - { os: windows-latest, targets: --win }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Check that the tag is the package's version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libasound2-dev
      - run: npm ci
      - name: Check that the sound card's addon was built, since npm carries on without it
        run: node -e "require('./node_modules/naudiodon/build/Release/naudiodon.node')"
      - name: Package
        env:
          MAC_CERTIFICATE: ${{ secrets.MAC_CERTIFICATE }}
          MAC_CERTIFICATE_PASSWORD: ${{ secrets.MAC_CERTIFICATE_PASSWORD }}
        run: |
          flags=("-c.extraMetadata.homepage=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY")
          if [ "$RUNNER_OS" = macOS ] && [ -n "$MAC_CERTIFICATE" ]; then
            export CSC_LINK=$MAC_CERTIFICATE CSC_KEY_PASSWORD=$MAC_CERTIFICATE_PASSWORD
          elif [ "$RUNNER_OS" = macOS ]; then
            flags+=(-c.mac.identity=-)
          fi
          npx electron-builder ${{ matrix.targets }} --publish never "${flags[@]}"
      - name: Pack, install and try the npm package
        if: runner.os == 'Linux'
        run: |
          npm pack --pack-destination release
          npm install --global --prefix "$RUNNER_TEMP/npm" ./release/periphon-*.tgz
          "$RUNNER_TEMP/npm/bin/periphon" render demo -o "$RUNNER_TEMP/demo.wav" --stage upmix
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          if-no-files-found: error
          path: |
            release/periphon-*
            !release/*.blockmap

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: |
          sha256sum periphon-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes periphon-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
