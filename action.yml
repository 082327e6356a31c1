name: Install relplan
description: Puts relplan on the path, from a checksummed release or else from a cached build

inputs:
  sha256:
    description: The digest that this runner's release archive must have. With it, nothing is built instead
    default: ""

runs:
  using: composite
  steps:
    - name: Download the release
      id: release
      shell: bash
      env:
        REPOSITORY: ${{ github.action_repository }}
        TAG: ${{ github.action_ref }}
        PINNED: ${{ inputs.sha256 }}
      run: |
        home="$RUNNER_TEMP/relplan"
        mkdir -p "$home/bin"
        echo "$home/bin" >> "$GITHUB_PATH"

        digest() {
          if command -v sha256sum > /dev/null; then sha256sum; else shasum -a 256; fi | cut -c 1-64
        }
        build_instead() {
          if [ -n "$PINNED" ]; then echo "::error::$1"; exit 1; fi
          echo "$1, so relplan is built from its source"

          # A branch moves, so the cache goes by the source itself.
          cd "$GITHUB_ACTION_PATH"
          source=$(find Cargo.* grammar licenses src templates -type f | LC_ALL=C sort | git hash-object --stdin-paths | digest)
          echo "key=relplan-$RUNNER_OS-$RUNNER_ARCH-${ImageOS:-}-$source" >> "$GITHUB_OUTPUT"
          exit 0
        }

        program=relplan
        case "$RUNNER_OS-$RUNNER_ARCH" in
          Linux-X64) target=x86_64-unknown-linux-gnu ;;
          macOS-ARM64) target=aarch64-apple-darwin ;;
          Windows-X64) target=x86_64-pc-windows-msvc program=relplan.exe ;;
          *) build_instead "no release is made for $RUNNER_OS on $RUNNER_ARCH" ;;
        esac
        if [ -z "$REPOSITORY" ] || [ -z "$TAG" ]; then build_instead "a local action has no release"; fi

        cd "$home"
        name="relplan-$TAG-$target"
        release="$GITHUB_SERVER_URL/$REPOSITORY/releases/download/$TAG"
        curl -fsSL --retry 3 -o archive.tar.gz "$release/$name.tar.gz" || build_instead "cannot download $name.tar.gz"
        expected=$(echo "$PINNED" | tr A-F a-f)
        if [ -z "$expected" ]; then
          curl -fsSL --retry 3 -o SHA256SUMS "$release/SHA256SUMS" || build_instead "cannot download SHA256SUMS"
          expected=$(awk -v file="$name.tar.gz" '$2 == file { print $1 }' SHA256SUMS)
        fi
        if [ "$(digest < archive.tar.gz)" != "$expected" ]; then
          echo "::error::$name.tar.gz does not match its checksum"
          exit 1
        fi

        tar xzf archive.tar.gz
        "./$name/$program" --version || build_instead "the release does not run on this system"
        mv "$name/$program" bin/

    - name: Restore an earlier build
      id: cache
      if: steps.release.outputs.key != ''
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/relplan/bin
        key: ${{ steps.release.outputs.key }}

    - name: Build
      if: steps.release.outputs.key != '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        cargo install --locked --force --path . --root "$RUNNER_TEMP/relplan" --target-dir "$RUNNER_TEMP/relplan/target"

    # `actions/cache` would save at the end of the job, and not at all if the gate fails.
    - name: Save the build
      if: steps.release.outputs.key != '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/relplan/bin
        key: ${{ steps.release.outputs.key }}
