//! Each mistake gives one error, on the offending token.
//!
//! The runner is in this package because trybuild builds all of its package's dependencies again.

#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("../tests/ui/*.rs");
}
