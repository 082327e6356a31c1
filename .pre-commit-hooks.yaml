# These hooks use the relplan that is installed, since building it takes minutes.
- id: relplan-check
  name: Check reliability plans
  entry: relplan check
  language: system
  files: \.plan(\.toml)?$
- id: relplan-fmt
  name: Format reliability plans
  entry: relplan fmt
  language: system
  files: \.plan(\.toml)?$
