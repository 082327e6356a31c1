# Copy this to .github/workflows/reliability.yml in a repository whose plans are in plans/.
# In the step "Install relplan", fill in the repository that holds relplan and the tag of a release.
name: Reliability

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read
  pull-requests: write

defaults:
  run:
    shell: bash

jobs:
  plans:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
          submodules: recursive
          lfs: true

      - name: Install relplan
        id: install
        uses: <owner>/<repository>@<tag>

      - name: Check
        run: |
          relplan check plans --format github
          relplan fmt --check plans

      # A pull request is checked out as a merge commit, whose first parent is the base as merged.
      - name: Refuse a weakening
        id: gate
        if: ${{ !cancelled() && steps.install.outcome == 'success' && github.event_name == 'pull_request' }}
        run: |
          if ! git rev-parse --verify --quiet HEAD^2 > /dev/null; then
            echo "::error::the checkout is not the pull request's merge commit"
            exit 2
          fi
          if git grep -q filter=lfs HEAD^1 -- '*.gitattributes'; then
            git lfs fetch origin "$(git rev-parse HEAD^1)" || echo "::warning::cannot fetch the base's LFS objects"
          fi
          relplan diff --base HEAD^1 plans --deny-weakening --format markdown > "$RUNNER_TEMP/diff.md"

      - name: Show the diff
        if: ${{ !cancelled() && steps.gate.outcome != 'skipped' }}
        env:
          GATE: ${{ steps.gate.outcome }}
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          cd "$RUNNER_TEMP"
          [ -s diff.md ] || echo "The plans could not be compared. See the job's log." > diff.md

          # Whole lines within a number of bytes, so that no character is cut in two.
          shortened() {
            if [ "$(wc -c < diff.md)" -le "$1" ]; then cat diff.md; return; fi
            head -c "$1" diff.md | LC_ALL=C sed '$d'
            printf '\n**Cut short.** The whole diff is the artifact "diff". The gate ended in: %s.\n' "$GATE"
          }
          shortened 1000000 >> "$GITHUB_STEP_SUMMARY"

          # Other workflows comment under the same account, so a mark tells this one's comment.
          mark='<!-- relplan diff -->'
          { echo "$mark"; shortened 65000; } > comment.md
          comment() {
            issues="repos/$GITHUB_REPOSITORY/issues"
            own=".[] | select(.user.login == \"github-actions[bot]\" and (.body | startswith(\"$mark\"))) | .id"
            ids=$(gh api --paginate "$issues/$NUMBER/comments" --jq "$own") || return
            if [ -n "$ids" ]; then
              gh api --silent --method PATCH "$issues/comments/${ids%%$'\n'*}" -F body=@comment.md
            else
              gh api --silent --method POST "$issues/$NUMBER/comments" -F body=@comment.md
            fi
          }
          comment || echo "::notice::Cannot comment, as on a pull request from a fork. The job's summary shows the diff."
      - if: ${{ !cancelled() && steps.gate.outcome != 'skipped' }}
        uses: actions/upload-artifact@v7
        with:
          name: diff
          path: ${{ runner.temp }}/diff.md

      # One command judges every plan and issues what it can, so no failure holds the others back.
      - name: Issue certificates
        if: ${{ !cancelled() && steps.install.outcome == 'success' && github.ref_type == 'tag' }}
        run: |
          export SOURCE_DATE_EPOCH="$(git log -1 --format=%ct)"
          relplan report plans --document certificate -o certificates/ --format junit > verdicts.xml
      - if: ${{ !cancelled() && github.ref_type == 'tag' }}
        uses: actions/upload-artifact@v7
        with:
          name: certificates
          path: |
            certificates/
            verdicts.xml
