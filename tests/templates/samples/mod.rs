//! Templates for the tests: made by three programs, and written out in the Open XML SDK's manner.

pub mod generated;
pub mod sketch;

use std::io::{Cursor, Write};

use comma_core::rust_xlsxwriter::{
    Format, Table, TableColumn, TableFunction, Workbook, Worksheet, XlsxError,
};
use zip::write::SimpleFileOptions;

use crate::support::{part_bytes, part_names};

pub const OPENPYXL: &[u8] = include_bytes!("../../../examples/data/form.xlsx");
pub const LIBREOFFICE: &[u8] = include_bytes!("libreoffice.xlsx");
const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A table with a calculated column and totals, in the structured references that Excel writes.
pub fn from_rust_xlsxwriter() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Stock").unwrap();
    let columns = [
        TableColumn::new().set_header("Item").set_total_label("All"),
        TableColumn::new().set_header("Count").set_total_function(TableFunction::Sum),
        TableColumn::new().set_header("Twice").set_formula("Stock[@Count]*2"),
    ];
    sheet
        .add_table(
            1,
            1,
            5,
            3,
            &Table::new().set_name("Stock").set_columns(&columns).set_total_row(true),
        )
        .unwrap();
    sheet.write_column(2, 1, ["a", "b", "c"]).unwrap().write_column(2, 2, [1, 2, 3]).unwrap();
    sheet.write_url(3, 1, "https://example.com/b").unwrap().write(8, 1, "Signed").unwrap();
    sheet.merge_range(0, 5, 0, 6, "Merged", &Format::new()).unwrap();
    workbook.save_to_buffer().unwrap()
}

pub fn archive<'p>(parts: impl IntoIterator<Item = (&'p str, &'p [u8])>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `file` with one part changed.
pub fn with_part(file: &[u8], name: &str, change: impl Fn(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let names = part_names(file);
    let parts = names.iter().map(|part| {
        if part == name { change(part_bytes(file, part)) } else { part_bytes(file, part) }
    });
    archive(names.iter().map(String::as_str).zip(Vec::from_iter(parts).iter().map(Vec::as_slice)))
}

/// Prefixes, absolute paths, cells with no `r`, no styles, no shared strings, rich text, the 1904
/// date system, a shared formula and a calculation chain. `main_type` is the workbook's.
pub fn sdk_style(main_type: &str) -> Vec<u8> {
    let office = "application/vnd.openxmlformats-officedocument.spreadsheetml";
    let relationships = |entries: &[(&str, &str)]| {
        let entries = entries.iter().map(|(kind, target)| {
            format!(r#"<Relationship Type="{KINDS}/{kind}" Target="{target}" Id="R{kind}" />"#)
        });
        format!(
            r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>"#,
            String::from_iter(entries)
        )
    };
    let types = format!(
        r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
        <Default Extension="xml" ContentType="{main_type}.main+xml" />
        <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml" />
        <Override PartName="/xl/worksheets/sheet1.xml" ContentType="{office}.worksheet+xml" />
        <Override PartName="/xl/calcChain.xml" ContentType="{office}.calcChain+xml" /></Types>"#
    );
    let workbook = format!(
        "\u{feff}<?xml version='1.0' encoding='utf-8'?><x:workbook xmlns:x='{MAIN}'><x:workbookPr date1904='true' /><x:sheets>\
        <x:sheet name='Données' sheetId='1' rel:id='Rworksheet' xmlns:rel='{KINDS}' /></x:sheets></x:workbook>"
    );
    let sheet = format!(
        r#"<x:worksheet xmlns:x="{MAIN}"><x:sheetData>
        <x:row><x:c t="inlineStr"><x:is><x:r><x:t xml:space="preserve">Rich </x:t></x:r><x:r><x:rPr><x:b /></x:rPr><x:t>&amp; bold_x000D_</x:t></x:r></x:is></x:c><x:c t="b"><x:v>1</x:v></x:c></x:row>
        <x:row><x:c><x:v>1</x:v></x:c><x:c><x:f t="shared" ref="B2:B3" si="0">A2*$A$2</x:f><x:v>1</x:v></x:c></x:row>
        <x:row><x:c><x:v>2.5</x:v></x:c><x:c><x:f t="shared" si="0" /><x:v>2.5</x:v></x:c></x:row>
        </x:sheetData></x:worksheet>"#
    );
    let chain = format!(
        r#"<x:calcChain xmlns:x="{MAIN}"><x:c r="B2" i="1" /><x:c r="B3" /></x:calcChain>"#
    );
    let parts = [
        ("xl/workbook.xml", workbook),
        ("_rels/.rels", relationships(&[("officeDocument", "/xl/workbook.xml")])),
        (
            "xl/_rels/workbook.xml.rels",
            relationships(&[
                ("worksheet", "/xl/worksheets/sheet1.xml"),
                ("calcChain", "/xl/calcChain.xml"),
            ]),
        ),
        ("xl/worksheets/sheet1.xml", sheet),
        ("xl/calcChain.xml", chain),
        ("[Content_Types].xml", types),
    ];
    archive(parts.iter().map(|(name, content)| (*name, content.as_bytes())))
}

pub fn saved(book: &comma_core::Template) -> Vec<u8> {
    let mut file = Vec::new();
    book.write(&mut file).unwrap();
    file
}

/// The text of each element of a name, whatever its prefix.
pub fn texts_of(file: &[u8], name: &str, element: &str) -> Vec<String> {
    let xml = crate::support::part(file, name);
    let document = roxmltree::Document::parse(&xml).unwrap();
    let elements = document.descendants().filter(|node| node.tag_name().name() == element);
    elements.map(|node| node.text().unwrap_or_default().into()).collect()
}

/// Workbooks from other projects' tests. Their folder must lie beside the project.
pub fn public_workbooks() -> Vec<std::path::PathBuf> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/workbooks");
    let entries = std::fs::read_dir(folder).expect("../shared/workbooks is there");
    let mut paths =
        Vec::from_iter(entries.map(|entry| entry.unwrap().path().canonicalize().unwrap()));
    paths.retain(|path| path.extension().is_some_and(|end| end == "xlsx"));
    paths.sort();
    assert!(!paths.is_empty(), "../shared/workbooks has no XLSX file");
    paths
}

/// A template of one sheet, which `build` fills.
pub fn template(
    build: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>,
) -> comma_core::Template {
    let mut book = Workbook::new();
    build(book.add_worksheet()).unwrap();
    comma_core::Template::from_bytes(book.save_to_buffer().unwrap()).unwrap()
}
