# Copy this to .gitlab-ci.yml in a repository whose plans are in plans/.
# Set the CI variables RELPLAN_GIT (the address of relplan's repository) and RELPLAN_TAG (a release).
variables:
  GIT_DEPTH: "0"
  GIT_SUBMODULE_STRATEGY: recursive

default:
  image: rust:1
  cache:
    key: relplan-$RELPLAN_TAG
    paths: [.relplan/]
    when: always
  before_script:
    - test -x .relplan/bin/relplan || cargo install --locked --root .relplan --git "$RELPLAN_GIT" --tag "$RELPLAN_TAG" relplan
    - export PATH="$PWD/.relplan/bin:$PATH"

check:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" || $CI_COMMIT_TAG || $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - relplan check plans
    - relplan fmt --check plans

diff:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    # A merged results pipeline runs on a merge commit, whose first parent is the base as merged.
    - BASE=HEAD^1
    - if [ "$CI_MERGE_REQUEST_EVENT_TYPE" != merged_result ]; then BASE="$CI_MERGE_REQUEST_DIFF_BASE_SHA"; fi
    - relplan diff --base "$BASE" plans
    - relplan diff --base "$BASE" plans --deny-weakening --format markdown > diff.md
  artifacts:
    when: always
    expose_as: Reliability diff
    paths: [diff.md]

certificates:
  rules:
    - if: $CI_COMMIT_TAG
  script:
    - export SOURCE_DATE_EPOCH="$(git log -1 --format=%ct)"
    - relplan report plans --document certificate -o certificates/ --format junit > verdicts.xml
  artifacts:
    when: always
    paths: [certificates/]
    reports:
      junit: verdicts.xml
