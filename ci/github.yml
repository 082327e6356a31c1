# Copy this to .github/workflows/reliability.yml in a repository whose plans are in plans/.
# Set the repository variables RELPLAN_GIT (the address of relplan's repository) and RELPLAN_TAG (a release).
name: Reliability

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read
  pull-requests: write

jobs:
  plans:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/relplan
          key: relplan-${{ vars.RELPLAN_TAG }}
      - if: steps.cache.outputs.cache-hit != 'true'
        env:
          SOURCE: ${{ vars.RELPLAN_GIT }}
          TAG: ${{ vars.RELPLAN_TAG }}
        run: cargo install --locked --git "$SOURCE" --tag "$TAG" relplan

      - name: Check
        run: |
          relplan check plans --format github
          relplan fmt --check plans

      - name: Refuse a weakening
        if: github.event_name == 'pull_request'
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: relplan diff --base "$BASE" plans --deny-weakening --format markdown > diff.md
      - name: Show the diff
        if: ${{ !cancelled() && hashFiles('diff.md') != '' }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        # A pull request from a fork may not comment; the job's summary still shows the diff.
        run: |
          cat diff.md >> "$GITHUB_STEP_SUMMARY"
          gh pr comment "$NUMBER" --body-file diff.md --edit-last --create-if-none || true

      - name: Issue certificates
        if: github.ref_type == 'tag'
        run: |
          export SOURCE_DATE_EPOCH="$(git log -1 --format=%ct)"
          relplan assess plans --format junit > verdicts.xml
          relplan report plans --document certificate -o certificates/
      - if: ${{ !cancelled() && github.ref_type == 'tag' }}
        uses: actions/upload-artifact@v4
        with:
          name: certificates
          path: |
            certificates/
            verdicts.xml
