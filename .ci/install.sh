#!/usr/bin/env bash
# Checks that the crates work for someone who has only a dependency line.
set -euo pipefail
source .ci/common.sh
checkout=$PWD

step "Each feature builds alone"
features=$(python3 .ci/metadata.py features)
for feature in "" $features; do
  cargo clippy --quiet -p comma-core --no-default-features --features "$feature" -- -D warnings
done

step "No dependency needs a newer Rust than the crates declare"
python3 .ci/metadata.py rust-version

step "The declared Rust version"
declared=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
if timeout 300 rustup toolchain install --no-self-update --profile minimal "$declared" >/dev/null 2>&1; then
  cargo "+$declared" check --quiet --locked -p comma-core --all-features --target-dir "$target/declared-rust"
else
  echo "rustup cannot give Rust $declared here, so only the dependencies' versions were checked."
fi

step "Packages"
# The last step builds the packages, so cargo need not.
cargo package --quiet --no-verify -p comma-derive -p comma-core --allow-dirty
for name in comma-core comma-derive; do
  mkdir "$scratch/$name"
  tar --extract --strip-components 1 --directory "$scratch/$name" --file "$target/package/$name"-*.crate
  test -s "$scratch/$name/README.md" -a -s "$scratch/$name/LICENSE"
done

# newcomer NAME MANIFEST_LINES: runs the main job in a new crate that knows the library as NAME.
newcomer() {
  rm -rf "$scratch/app" && mkdir -p "$scratch/app/src" && cd "$scratch/app"
  printf '[package]\nname = "app"\nedition = "2021"\n[dependencies]\n%s\n' "$2" >Cargo.toml
  cat >src/main.rs <<RUST
use $1::prelude::*;

#[derive(Comma)]
$([ "$1" = comma_core ] || echo "#[comma(crate = \"$1\")]")
struct Book { #[comma(style = "brief")] page_count: u32, name: &'static str }

fn main() -> $1::Result<()> {
    let books = [Book { page_count: 474, name: "Emma" }];
    assert_eq!(books.to_comma(Book::BRIEF)?, "Page count\n474\n");
    assert!(books.to_xlsx(Book::DEFAULT)?.starts_with(b"PK"));
    Ok(())
}
RUST
  CARGO_TARGET_DIR="$target/newcomer" CARGO_PROFILE_DEV_DEBUG=false cargo run --quiet
}

step "The main job from a git URL, from the packages, and with the dependency renamed"
git init --quiet --bare --initial-branch main "$scratch/comma.git"
git -C "$scratch/comma.git" config receive.shallowUpdate true
git push --quiet "$scratch/comma.git" HEAD:refs/heads/main
newcomer comma_core "comma-core = { git = 'file://$scratch/comma.git' }"
newcomer comma_core "comma-core = { path = '../comma-core' }
[patch.crates-io]
comma-derive = { path = '../comma-derive' }"
newcomer export "export = { package = 'comma-core', path = '$checkout/comma-core' }"
