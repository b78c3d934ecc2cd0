//! Rows, columns and sheets come and go, and what refers to them follows.

use std::fs;

use crate::samples::generated::{Dice, random, report};
use crate::samples::*;
use crate::support::*;
use comma_core::{Cell, ErrorKind, Result, Template};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const TABLE: &str = "xl/tables/table1.xml";
const WORKBOOK: &str = "xl/workbook.xml";
const CELL_METHODS: [&str; 4] =
    ["insert_cells_down", "delete_cells_up", "insert_cells_right", "delete_cells_left"];
const METHODS: [&str; 5] =
    ["insert_rows", "delete_rows", "insert_columns", "delete_columns", "rename"];

fn edited(template: &[u8], edit: impl FnOnce(&mut Template) -> Result<()>) -> Vec<u8> {
    let mut book = Template::from_bytes(template).unwrap();
    edit(&mut book).unwrap();
    saved(&book)
}

fn apply(book: &mut Template, method: &str, sheet: usize, first: u32, count: u32) -> Result<()> {
    let name = book.sheets()[sheet].to_owned();
    let place = comma_core::CellRange::new(first..=first, first..=first)?.to_string();
    // Cells move in the columns B to F, or in the rows 2 to 6.
    let lines = first..first + count;
    let in_columns = comma_core::CellRange::new(lines.clone(), 1..=5)?.to_string();
    let in_rows = comma_core::CellRange::new(1..=5, lines)?.to_string();
    match method {
        "insert_cells_down" => book.insert_cells_down(&name, &in_columns),
        "delete_cells_up" => book.delete_cells_up(&name, &in_columns),
        "insert_cells_right" => book.insert_cells_right(&name, &in_rows),
        "delete_cells_left" => book.delete_cells_left(&name, &in_rows),
        "insert_rows" => book.insert_rows(&name, &place, count),
        "delete_rows" => book.delete_rows(&name, &place, count),
        "insert_columns" => book.insert_columns(&name, &place, count),
        "delete_columns" => book.delete_columns(&name, &place, count),
        _ => book.rename_sheet(&name, "It's new"),
    }
}

#[test]
fn everything_follows_inserted_rows() {
    let template = report();
    let file = edited(&template, |book| book.insert_rows("Data", "A3", 2));
    assert_eq!(
        texts_of(&file, SHEET, "f"),
        ["C7*D7*(1+$B$11)", "SUM($E$7:E7)/SUM($E$7)", "SUM(E7)", "E8*{1;2}", "Data!C7:E7"]
    );
    for (element, attribute, expected) in [
        ("f", "ref", vec!["E9:E10"]),
        ("mergeCell", "ref", vec!["A7:B7", "A12:D12"]),
        ("autoFilter", "ref", vec!["A6:F7"]),
        ("conditionalFormatting", "sqref", vec!["C7:E7", "F7"]),
        ("dataValidation", "sqref", vec!["A7"]),
        ("hyperlink", "ref", vec!["A13"]),
        ("hyperlink", "location", vec!["Data!A11"]),
        ("brk", "id", vec!["11"]),
        ("pane", "ySplit", vec!["6"]),
    ] {
        assert_eq!(attributes(&file, SHEET, element, attribute), expected, "{element}");
    }
    assert_eq!(texts_of(&file, SHEET, "formula"), ["$E7>$B$11"]);
    assert_eq!(texts_of(&file, SHEET, "formula1"), ["$A$11:$A$12"]);
    assert_eq!(texts_of(&file, SHEET, "sqref"), ["F7", "F8"]);
    assert_eq!(
        texts_of(&file, WORKBOOK, "definedName"),
        ["Data!$A$6:$F$7", "Data!$A$7:$F$7", "Data!$A$1:$F$13", "Data!$6:$6", "Data!$B$11"]
    );
    assert_eq!(
        texts_of(&file, "xl/charts/chart1.xml", "f"),
        ["Data!$E$6", "Data!$A$7", "Data!$E$7"]
    );
    assert_eq!(texts_of(&file, "xl/drawings/drawing1.xml", "row")[0], "14");
    assert_eq!(attributes(&file, "xl/comments1.xml", "comment", "ref"), ["B11"]);
    assert_eq!(texts_of(&file, "xl/drawings/vmlDrawing1.vml", "Row"), ["10"]);
    for part in ["xl/worksheets/sheet3.xml", "xl/styles.xml", "xl/sharedStrings.xml"] {
        assert!(part_bytes(&file, part) == part_bytes(&template, part), "{part} was changed");
    }
    keep("inserted-rows.xlsx", &file);
}

#[test]
fn what_is_deleted_goes_with_all_that_stood_on_it() {
    let file = edited(&report(), |book| {
        book.delete_rows("Data", "A9", 2)?;
        book.delete_columns("Data", "F1", 1)?;
        book.delete_columns("Data", "B1", 1)
    });
    assert_eq!(texts_of(&file, SHEET, "f"), ["B5*C5*(1+#REF!)", "SUM(D5)", "D6*{1;2}"]);
    assert_has(&texts_of(&file, WORKBOOK, "definedName").join(" "), &["Data!$A$5:$D$5", "#REF!"]);
    assert_eq!(attributes(&file, SHEET, "col", "min"), ["3"]);
    for gone in ["mergeCell", "sparkline", "dataBar", "extLst", "rowBreaks"] {
        assert!(!part(&file, SHEET).contains(gone), "{gone}");
    }
    assert!(!part(&file, "xl/comments1.xml").contains("The rate"));
    assert_eq!(texts_of(&file, "xl/drawings/vmlDrawing1.vml", "Row"), [""; 0]);
    keep("deleted.xlsx", &file);
}

#[test]
fn new_rows_and_columns_take_the_formats_before_them() {
    let template = report();
    let file = edited(&template, |book| {
        book.insert_rows("Data", "A6", 2)?;
        book.insert_columns("Data", "E1", 1)
    });
    assert_eq!(
        [look(&file, "D7"), look(&file, "E5")],
        [look(&template, "D5"), look(&template, "D5")]
    );
    assert_eq!(attributes(&file, SHEET, "row", "ht"), ["24"; 3]);
    assert_eq!(attributes(&file, SHEET, "col", "min"), ["4", "5"]);
    assert_eq!(lines(&file, 0)[5..7], ["||||||"; 2]);
}

#[test]
fn a_table_gains_and_loses_rows_and_columns() -> Result<()> {
    let template = from_rust_xlsxwriter();
    let file = edited(&template, |book| {
        book.insert_rows("Stock", "A3", 1)?;
        book.insert_columns("Stock", "C1", 1)
    });
    assert_eq!(attributes(&file, TABLE, "table", "ref"), ["B2:E7"]);
    assert_eq!(attributes(&file, TABLE, "autoFilter", "ref"), ["B2:E6"]);
    assert_eq!(
        attributes(&file, TABLE, "tableColumn", "name"),
        ["Item", "Column1", "Count", "Twice"]
    );
    assert_has(&lines(&file, 0)[1], &["|Item|Column1|Count|Twice"]);
    assert_eq!(formula(&file, 0, 2, 4), "Stock[[#This Row],Count]*2");
    keep("table-widened.xlsx", &file);

    let file = edited(&template, |book| {
        book.delete_columns("Stock", "C1", 1)?;
        book.delete_rows("Stock", "A5", 2)
    });
    assert_eq!(attributes(&file, TABLE, "table", "ref"), ["B2:C4"]);
    assert_eq!(attributes(&file, TABLE, "table", "totalsRowCount"), [""; 0]);
    assert_eq!(formula(&file, 0, 2, 2), "#REF!*2");
    keep("table-cut.xlsx", &file);

    let file = edited(&template, |book| book.delete_rows("Stock", "A2", 5));
    assert!(!part_names(&file).contains(&TABLE.into()));
    keep("table-deleted.xlsx", &file);
    Ok(())
}

#[test]
fn what_cannot_follow_is_named_and_nothing_changes() -> Result<()> {
    let mut book = Template::from_bytes(report())?;
    let mut stock = Template::from_bytes(from_rust_xlsxwriter())?;
    let before = [saved(&book), saved(&stock)];
    for (outcome, message) in [
        (
            book.insert_rows("Data", "A8", 1),
            r#"cannot insert 1 row at row 8 at sheet "Data": that cuts the array formula at E7:E8"#,
        ),
        (book.delete_rows("Data", "A1", 7), "that cuts the array formula at E7:E8"),
        (book.insert_rows("Data", "A1", 1_048_570), "off the sheet"),
        (book.delete_columns("Data", "C1", u32::MAX), "off the grid"),
        (stock.delete_rows("Stock", "A2", 1), "the table Stock would lose its header"),
        (stock.delete_rows("Stock", "A3", 3), "the table Stock must keep a row"),
        (stock.remove_sheet("Stock"), "one that is visible"),
    ] {
        let error = outcome.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Layout);
        assert_has(&error.to_string(), &[message]);
    }
    assert_has(&book.rename_sheet("Data", "summary").unwrap_err().to_string(), &["another sheet"]);
    assert_has(&book.rename_sheet("Data", "Q1/Q2").unwrap_err().to_string(), &["none of /"]);
    assert!([saved(&book), saved(&stock)] == before);
    Ok(())
}

#[test]
fn a_sheet_is_renamed_or_removed_everywhere() -> Result<()> {
    let file = edited(&report(), |book| book.rename_sheet("data", "March '26 & on"));
    for name in part_names(&file) {
        assert!(!part(&file, &name).contains("Data!"), "{name}");
    }
    assert_eq!(formula(&file, 1, 0, 0), "SUM('March ''26 & on'!C:C)");
    assert_eq!(Template::from_bytes(&file)?.get("Summary", "A2")?, Cell::Integer(50));
    keep("renamed.xlsx", &file);

    let file = edited(&report(), |book| book.remove_sheet("Data"));
    assert_eq!(Template::from_bytes(&file)?.sheets(), ["Summary", "Plain"]);
    assert_eq!(texts_of(&file, WORKBOOK, "definedName"), ["#REF!"; 2]);
    assert_eq!(
        (formula(&file, 0, 0, 0), lines(&file, 0).concat()),
        ("SUM(#REF!)".into(), "".into())
    );
    assert!(
        part_names(&file).iter().all(|name| !name.contains("chart") && !name.contains("comments"))
    );
    keep("removed-sheet.xlsx", &file);
    Ok(())
}

/// All that says where something is, with no stored results, which an edit may drop.
fn places(file: &[u8]) -> Vec<String> {
    let mut found = Vec::new();
    for name in
        part_names(file).iter().filter(|name| name.starts_with("xl/") && !name.contains("_rels"))
    {
        let xml = part(file, name);
        for node in roxmltree::Document::parse(&xml).unwrap().descendants() {
            let tag = node.tag_name().name();
            if tag == "dimension" {
                continue;
            }
            let texts =
                ["f", "formula", "formula1", "sqref", "definedName", "row", "col", "Anchor", "Row"];
            if let Some(text) = node.text()
                && texts.contains(&tag)
            {
                // A formula that loses its result names its table.
                found.push(format!("{name} {tag} {}", text.replace("Stock[", "[")));
            }
            for attribute in
                ["r", "ref", "sqref", "location", "min", "max", "id", "xSplit", "ySplit"]
            {
                found
                    .extend(node.attribute(attribute).map(|value| format!("{name} {tag} {value}")));
            }
        }
    }
    found
}

#[test]
fn inserting_and_then_deleting_changes_nothing() -> Result<()> {
    let mut dice = Dice(1);
    let mut compared = 0;
    for seed in 0..60 {
        let template = match seed % 4 {
            0 => report(),
            1 => from_rust_xlsxwriter(),
            _ => random(seed),
        };
        let mut book = Template::from_bytes(&template)?;
        let (axis, first, count) = (dice.below(2) as usize * 2, dice.below(16), 1 + dice.below(4));
        if apply(&mut book, METHODS[axis], 0, first, count).is_ok() {
            apply(&mut book, METHODS[axis + 1], 0, first, count)?;
            assert_eq!(
                places(&saved(&book)),
                places(&template),
                "{seed}: {} at {first}",
                METHODS[axis]
            );
            compared += 1;
        }
    }
    assert!(compared > 50);
    Ok(())
}

/// A template and its name, then the method, the sheet, the first line and how many.
type Trial = (Vec<u8>, String, &'static str, usize, u32, u32);

/// Makes each edit that Comma accepts, and returns what LibreOffice makes otherwise of it.
fn differences(edits: &[Trial]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut list = String::new();
    for (index, (template, name, method, sheet, first, count)) in edits.iter().enumerate() {
        let mut book = Template::from_bytes(template).unwrap();
        match apply(&mut book, method, *sheet, *first, *count) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::Layout => continue,
            Err(error) => panic!("{name}: {error}"),
        }
        let [old, new] =
            [name.clone(), format!("{index}.xlsx")].map(|name| folder.path().join(name));
        fs::write(&old, template).unwrap();
        book.save(&new).unwrap();
        list +=
            &format!("{}\t{}\t{method}\t{sheet}\t{first}\t{count}\n", old.display(), new.display());
    }
    assert!(list.lines().count() * 10 >= edits.len() * 8, "most edits were refused");
    fs::write(folder.path().join("list"), &list).unwrap();
    let output = office::script("repeat_edits.py", &folder.path().join("list"));
    let mut lines = Vec::from_iter(output.lines().map(String::from));
    let expected = format!("compared {}", list.lines().count());
    assert_eq!(lines.pop(), Some(expected));
    lines
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_makes_the_same_of_generated_workbooks() {
    let mut dice = Dice(2);
    let edit = |seed: u64| {
        let method = [&METHODS[..], &CELL_METHODS].concat()[seed as usize % 9];
        let (sheet, first, count) = (dice.below(2) as usize, dice.below(10), 1 + dice.below(3));
        (random(seed), format!("seed-{seed}.xlsx"), method, sheet, first, count)
    };
    let differences = differences(&Vec::from_iter((0..54).map(edit)));
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
#[ignore = "needs LibreOffice, and reads ../shared/workbooks"]
fn libreoffice_makes_the_same_of_public_workbooks() {
    let mut dice = Dice(3);
    let mut edits = Vec::new();
    for (index, path) in public_workbooks().iter().enumerate() {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        // LibreOffice 7.4 moves this one's shared formulas twice, so its sheet is only renamed.
        let method =
            if name.starts_with("testSharedFormulasRangeSetBlank") { 4 } else { index % 4 };
        edits.push((
            fs::read(path).unwrap(),
            name,
            METHODS[method],
            0,
            dice.below(5),
            1 + dice.below(2),
        ));
    }
    let differences = differences(&edits);
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
