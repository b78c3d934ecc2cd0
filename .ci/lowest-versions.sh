#!/usr/bin/env bash
# Checks that the crates compile with the lowest version of each dependency that they declare.
set -euo pipefail
source .ci/common.sh

step "The lowest declared versions"
# A workspace of the two crates alone, since the needs of tests and examples would raise versions.
cp --recursive comma-core comma-derive README.md "$scratch"
sed -e '/^\[package\]/,$d' -e 's/^members = .*/members = ["comma-core", "comma-derive"]/' \
  Cargo.toml >"$scratch/Cargo.toml"
sed -i '/^\[dev-dependencies\]/,/^$/d' "$scratch"/comma-*/Cargo.toml
cd "$scratch"

# The flag is unstable, so it only chooses the versions: the build is an ordinary stable one.
# If another dependency needs more than we declare, this fails and names the version to declare.
RUSTC_BOOTSTRAP=1 cargo generate-lockfile --quiet -Z direct-minimal-versions
cargo check --quiet --locked -p comma-core --all-features --target-dir "$target/lowest-versions"
