#!/usr/bin/env bash
# Runs the examples, and has other programs judge their files and those that the tests left.
set -euo pipefail
source .ci/common.sh

step "Examples"
for example in examples/*.rs; do
  cargo run --quiet --release --example "$(basename "$example" .rs)" "$scratch/files" >/dev/null
done
cp "$target"/tmp/validate/* "$scratch/files"

step "LibreOffice shows the same values in XLSX and ODS"
dpkg -s libreoffice-calc >/dev/null 2>&1 || apt_install libreoffice-calc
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
if [ -x ../shared/check-spreadsheet ]; then
  need java default-jre-headless
  need npm nodejs npm
  python3 -m pip --version >/dev/null 2>&1 || apt_install python3-pip
  ../shared/check-spreadsheet --strict "$scratch"/files/*.{xlsx,ods}
  echo "$(find "$scratch/files" -name '*.xlsx' -o -name '*.ods' | wc -l) files are valid"
else
  echo "skipped: there is no ../shared/check-spreadsheet"
fi
