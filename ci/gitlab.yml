# Copy this to .gitlab-ci.yml in a repository whose plans are in plans/.
# Set the CI variables RELPLAN_GIT (the address of relplan's repository) and RELPLAN_TAG (a release).
variables:
  GIT_DEPTH: "0"

default:
  image: rust:1
  cache:
    key: relplan-$RELPLAN_TAG
    paths: [.relplan/]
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
    - relplan diff --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" plans
    - relplan diff --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" plans --deny-weakening --format markdown > diff.md
  artifacts:
    when: always
    expose_as: Reliability diff
    paths: [diff.md]

certificates:
  rules:
    - if: $CI_COMMIT_TAG
  script:
    - export SOURCE_DATE_EPOCH="$(git log -1 --format=%ct)"
    - relplan assess plans --format junit > verdicts.xml
    - relplan report plans --document certificate -o certificates/
  artifacts:
    when: always
    paths: [certificates/]
    reports:
      junit: verdicts.xml
