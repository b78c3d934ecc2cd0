//! Features of an export that meet on one sheet.

mod support;

use comma_core::Result;
use comma_core::prelude::*;
use support::*;

#[test]
fn a_drop_down_takes_any_list() -> Result<()> {
    let export = column(["a,b"]).drop_down("value", ["a,b", "c"]);
    assert_eq!(lines(&bytes(export, Xlsx::new()), 1), ["a,b", "c"]);
    Ok(())
}
