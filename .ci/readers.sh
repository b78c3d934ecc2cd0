#!/usr/bin/env bash
# Has the readers that people use read the files of tests/exports/readers.rs, and checks docs/readers.md.
set -euo pipefail
source .ci/common.sh

step "Install the other readers"
need file file
need ssconvert gnumeric
need npm nodejs npm
need_python

packages=$target/readers
# The copy is made last, so an install that was cut off is done again.
if ! cmp --silent .ci/readers/package-lock.json "$packages/installed.json"; then
  mkdir -p "$packages"
  cp .ci/readers/package.json .ci/readers/package-lock.json "$packages"
  npm ci --prefix "$packages" --ignore-scripts --no-audit --no-fund --loglevel error
  cp .ci/readers/package-lock.json "$packages/installed.json"
fi

step "Other readers"
# SheetJS reads a date in the machine's time zone.
TZ=UTC NODE_PATH=$packages/node_modules python3 .ci/readers/judge.py "$target/tmp/validate"
