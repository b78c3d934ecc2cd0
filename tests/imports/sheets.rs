//! Which sheets of a workbook an import reads.
#![cfg(feature = "all-tests")]

use crate::support::imports::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{FromComma, Import, Records, Result, Template, Workbook, rust_xlsxwriter};

#[derive(Clone, Debug, PartialEq, Comma, FromComma)]
struct Sale {
    region: String,
    units: u32,
}

fn sales(units: &[u32]) -> Vec<Sale> {
    let sale =
        |&units: &u32| Sale { region: if units < 4 { "East" } else { "West" }.into(), units };
    units.iter().map(sale).collect()
}

fn export(units: &[u32]) -> Export<'static, Sale, impl Records<Sale> + use<>> {
    Export::new(sales(units), Sale::DEFAULT)
}

fn import(file: &[u8]) -> Import {
    Import::from_bytes(file).unwrap()
}

/// The units of the records and the sheets that were not read, or the sheet that is a problem.
fn outcome(import: Import) -> String {
    let mut records = import.records(Sale::DEFAULT).unwrap();
    match records.read() {
        Ok(all) => format!(
            "{:?} {:?}",
            Vec::from_iter(all.iter().map(|sale| sale.units)),
            records.unread_sheets()
        ),
        Err(error) => format!("?{}", error.problems()[0].sheet()),
    }
}

/// A workbook by another program. A sheet with no records is a cover.
fn with_no_note(sheets: &[(&str, &[u32])]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, units) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet
            .write_row(0, 0, if units.is_empty() { ["Our", "sales"] } else { ["Region", "Units"] })
            .unwrap();
        for (sale, row) in sales(units).iter().zip(1..) {
            sheet.write(row, 0, &sale.region).unwrap().write(row, 1, sale.units).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

/// Sheets that someone has saved, with the note of the export that they started from.
fn with_note_of(
    export: Export<'_, Sale, impl Records<Sale>>,
    sheets: &[(&str, &[u32])],
) -> Vec<u8> {
    let carrier = sheets.iter().fold(Workbook::new(), |workbook, (name, units)| {
        workbook.export(self::export(units).sheet_name(*name))
    });
    let note = part_bytes(&bytes(export, Xlsx::new()), "docProps/custom.xml");
    with_part(&carrier.to_bytes(Xlsx::new()).unwrap(), "docProps/custom.xml", |_| note)
}

#[test]
fn the_sheets_of_one_export_are_read_whatever_their_rows() {
    for backend in spreadsheets() {
        let rolled = bytes(export(&[1, 2, 1, 2, 1]).max_rows(3), &backend);
        assert_eq!(outcome(import(&rolled)), "[1, 2, 1, 2, 1] []");
        assert_eq!(outcome(import(&rolled).sheet("Sale")), "[1, 2, 1, 2, 1] []");
        assert_eq!(outcome(import(&rolled).roll_over(false)), r#"[1, 2] ["Sale (2)", "Sale (3)"]"#);
        assert_eq!(outcome(import(&rolled).sheet("Sale (2)")), r#"[1, 2] ["Sale (3)", "Sale"]"#);

        let grouped = bytes(
            export(&[1, 2, 3, 4]).sheet_per(|sale| sale.region.clone()).max_rows(3),
            &backend,
        );
        assert_eq!(outcome(import(&grouped)), "[1, 2, 3, 4] []");
        assert_eq!(outcome(import(&grouped).sheet("East")), r#"[1, 2, 3] ["West"]"#);
    }
}

#[test]
fn another_export_is_not_more_of_the_first() {
    for file in office::both(|| Workbook::new().export(export(&[1, 2])).export(export(&[4, 8]))) {
        assert_eq!(outcome(import(&file)), "?Sale (2)");
        assert_eq!(outcome(import(&file).sheet("Sale")), r#"[1, 2] ["Sale (2)"]"#);
        assert_eq!(outcome(import(&file).roll_over(true)), "[1, 2, 4, 8] []");
    }
    let named = |name| export(&[1]).sheet_name(name);
    for file in office::both(|| Workbook::new().export(named("May")).export(named("June"))) {
        assert_eq!(outcome(import(&file)), r#"[1] ["June"]"#);
        assert_eq!(outcome(import(&file).all_sheets(true)), "[1, 1] []");
    }
}

#[test]
fn a_sheet_that_the_note_does_not_have_is_not_read() {
    let single = |sheets| outcome(import(&with_note_of(export(&[1, 2, 4]), sheets)));
    assert_eq!(
        single(&[("Sale", &[1, 2, 4]), ("Sale (2)", &[4, 9, 1])]),
        r#"[1, 2, 4] ["Sale (2)"]"#
    );
    assert_eq!(single(&[("Sale", &[1, 2, 4]), ("Sale (2)", &[9])]), "?Sale (2)");
    assert_eq!(single(&[("Sale (2)", &[1, 2, 9]), ("Sale", &[1, 2, 4])]), "?Sale");
    assert_eq!(single(&[("Renamed", &[1, 2, 4])]), "[1, 2, 4] []");

    let rolled = |sheets| outcome(import(&with_note_of(export(&[1, 2, 4]).max_rows(3), sheets)));
    assert_eq!(rolled(&[("Sale (2)", &[4]), ("Sale", &[1, 2])]), "[4, 1, 2] []");
    assert_eq!(rolled(&[("Sale", &[1, 2]), ("More", &[4])]), "?More");
    assert_eq!(rolled(&[("May", &[1, 2]), ("June", &[4])]), "?June");
    assert_eq!(rolled(&[("Start", &[1, 2]), ("Sale (2)", &[4])]), "?Sale (2)");
}

#[test]
fn without_a_note_shared_rows_are_the_sign_of_a_copy() {
    let copied = with_no_note(&[("Sale", &[1, 2, 4, 8]), ("Sale (2)", &[8, 4, 3, 1])]);
    assert_eq!(outcome(import(&copied)), "?Sale (2)");
    assert_eq!(outcome(import(&copied).sheet("Sale")), r#"[1, 2, 4, 8] ["Sale (2)"]"#);

    let read = |sheets| outcome(import(&with_no_note(sheets)));
    assert_eq!(read(&[("Sale", &[1, 2]), ("Sale (2)", &[4, 8])]), "[1, 2, 4, 8] []");
    assert_eq!(
        read(&[("Sale", &[]), ("Sale (2)", &[1, 2]), ("Sale (3)", &[4, 8])]),
        "[1, 2, 4, 8] []"
    );
    assert_eq!(read(&[("Sale", &[1, 2]), ("Sale (2)", &[4]), ("Sale (3)", &[1, 2])]), "?Sale (3)");
    assert_eq!(read(&[("Sale (2024)", &[1]), ("Sale (2025)", &[2])]), r#"[1] ["Sale (2025)"]"#);
}

#[test]
fn what_rolled_over_before_there_was_a_note_reads_whole() {
    for name in ["rolled-over.xlsx", "rolled-over.ods"] {
        let file =
            std::fs::read(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert_eq!(outcome(import(&file)), "[1, 2, 1, 8, 4] []");
    }
}

#[test]
fn an_untouched_export_has_no_totals_but_its_formulas() -> Result<()> {
    let firms = [("Shell", 10), ("Aral", 20), ("Total", 30)]
        .map(|(name, units)| Sale { region: name.into(), units });
    for backend in spreadsheets() {
        assert_eq!(
            import(&bytes(Export::new(&firms, Sale::DEFAULT), backend)).read(Sale::DEFAULT)?,
            firms
        );
    }
    let mut edited = Template::from_bytes(bytes(export(&[1, 2]), Xlsx::new()))?;
    edited.set("Sale", "A4", "Total")?;
    edited.set("Sale", "B4", 3)?;
    let mut file = Vec::new();
    edited.write(&mut file)?;
    assert_eq!(outcome(import(&file)), "[1, 2] []");
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_note_survives_saving_in_libreoffice() {
    let units = Vec::from_iter(0..40);
    let files = office::both(|| {
        Workbook::new().export(export(&units).sheet_per(|sale| sale.units.to_string()))
    });
    for extension in ["xlsx", "ods"] {
        for file in office::saved_as(extension, &files) {
            assert_eq!(outcome(import(&file)), format!("{units:?} []"));
        }
    }
}
