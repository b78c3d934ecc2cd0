#!/usr/bin/env bash
# Runs the examples, and has other programs judge their files and those that the tests left.
set -euo pipefail
source .ci/common.sh

step "Examples"
# The tests have built these already. Only `huge` is worth a release build.
cargo build --quiet --workspace --all-features --examples
for example in examples/*.rs examples/*/main.rs; do
  name=$(basename "${example%/main.rs}" .rs)
  if [ "$name" = huge ]; then
    cargo run --quiet --release --example huge "$scratch/files" >/dev/null
  else
    "$target/debug/examples/$name" "$scratch/files" >/dev/null
  fi
done
cp "$target"/tmp/validate/* "$scratch/files"

step "LibreOffice shows the same values in XLSX and ODS"
for end in xlsx ods; do
  # UTF-8, the values as they are shown, and a file for each sheet.
  soffice "-env:UserInstallation=file://$scratch/profile" --headless \
    --convert-to 'csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true,false,false,-1' \
    --outdir "$scratch/$end" "$scratch"/files/{report,every-feature,composed}."$end" >/dev/null
done
grep -q '€25,863.81' "$scratch/ods/report-Summary.csv"
diff --recursive "$scratch/xlsx" "$scratch/ods"
echo "$(find "$scratch/ods" -name '*.csv' | wc -l) sheets agree"

step "Strict validation"
need java default-jre-headless
need npm nodejs npm
need_python
# ODS has highlights only through LibreOffice's extension, which `--strict` rejects.
python3 .ci/check-spreadsheet.py "$scratch"/files/{report,highlights}.ods
mapfile -t files < <(find "$scratch/files" \( -name '*.xlsx' -o -name '*.xlsm' -o -name '*.ods' \) \
  ! -name report.ods ! -name highlights.ods)
# The validator runs one program at a time, so each core gets a share of the files.
printf '%s\0' "${files[@]}" |
  xargs --null --max-args 4 --max-procs "$(nproc)" python3 .ci/check-spreadsheet.py --strict
echo "${#files[@]} files are valid"
