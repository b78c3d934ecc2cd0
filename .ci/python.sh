#!/usr/bin/env bash
# Checks the format, lints and types of all our Python.
set -euo pipefail
source .ci/common.sh

step "Python: ruff and mypy"
need_python
mapfile -t files < <(git ls-files --cached --others --exclude-standard '*.py')
ruff format --config .ci/ruff.toml --no-cache --check "${files[@]}"
ruff check --config .ci/ruff.toml --no-cache "${files[@]}"
mypy --strict --cache-dir "$target/mypy" "${files[@]}"
