name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      PROGRAM: target/release/relplan${{ matrix.suffix }}
      NAME: relplan-${{ github.ref_name }}-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v6
      - run: cargo build --release --locked
      - name: Verify a document that was issued on another machine
        run: '"$PROGRAM" verify reports/switch-report.pdf'
      - name: Pack it with its licences
        run: |
          mkdir "$NAME"
          cp -r "$PROGRAM" README.md README.ko.md LICENSE-MIT LICENSE-APACHE licenses docs editors "$NAME"
          "$PROGRAM" man > "$NAME/relplan.1"
          tar czf "$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: "*.tar.gz"

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum *.tar.gz > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes *.tar.gz SHA256SUMS
