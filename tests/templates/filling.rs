//! Filling workbooks that other programs made.

use std::fs;

use crate::samples::*;
use crate::support::*;
use calamine::DataType;
use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{
    Align, Border, Cell, CellFormat, Columns, Edge, ErrorKind, Link, Records, Result, Template,
    Total,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const TABLE: &str = "xl/tables/table1.xml";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[derive(Comma)]
struct Sale {
    day: NaiveDate,
    item: String,
    units: u32,
    price: f64,
}

fn sales(count: u32) -> Export<'static, Sale, impl Records<Sale>> {
    let sale = |n| Sale { day: day(2026, 3, n), item: format!("=item {n}"), units: n, price: 2.5 };
    Export::new((1..=count).map(sale), Sale::DEFAULT).headers(false)
}

fn table_ranges(file: &[u8]) -> Vec<String> {
    [attributes(file, TABLE, "table", "ref"), attributes(file, TABLE, "autoFilter", "ref")].concat()
}

#[test]
fn a_table_grows_with_its_formats_formulas_and_totals() -> Result<()> {
    for (template, name) in
        [(OPENPYXL, "from-openpyxl.xlsx"), (LIBREOFFICE, "from-libreoffice.xlsx")]
    {
        let mut book = Template::from_bytes(template)?;
        assert_eq!(book.sheets(), ["Sales", "Notes"]);
        assert_eq!(
            (book.get("sales", "A4")?, book.get("Sales", "D4")?),
            (day(2026, 1, 4).to_cell(), Cell::Float(9.5))
        );
        book.set("SALES", "month", "March")?;
        assert_eq!(book.fill("Sales", "Rows", sales(5))?.range().to_string(), "A4:D8");
        assert_eq!(book.get("Sales", "A8")?, day(2026, 3, 5).to_cell());

        let file = saved(&book);
        assert_eq!(table_ranges(&file), ["A3:E9", "A3:E8"]);
        assert_eq!(
            [&lines(&file, 0)[0], &lines(&file, 0)[7]],
            ["Month|March|||||", "46086|=item 5|5|2.5|||"]
        );
        assert_eq!(cells(&file, 0)[3][6].to_string(), "", "an outdated result was kept");
        assert_eq!([7, 8].map(|row| formula(&file, 0, row, 4)), ["C8*D8", "SUBTOTAL(109,E4:E8)"]);
        assert_eq!(formula(&file, 0, 3, 6), "SUM(C:C)");
        for (filled, model) in
            [("B1", "B1"), ("A8", "A4"), ("D8", "D4"), ("E8", "E4"), ("E9", "E6")]
        {
            assert_eq!(look(&file, filled), look(template, model));
        }
        assert_eq!(attributes(&file, "xl/workbook.xml", "calcPr", "fullCalcOnLoad"), ["1"]);
        assert_eq!(lines(&file, 1), ["Keep me"], "the result on the other sheet is outdated too");
        let changed =
            [SHEET, TABLE, "xl/workbook.xml", "xl/worksheets/sheet2.xml", "xl/charts/chart1.xml"];
        for part in part_names(template).iter().filter(|part| !changed.contains(&part.as_str())) {
            assert!(part_bytes(&file, part) == part_bytes(template, part), "{part} was changed");
        }
        keep(name, &file);
    }
    Ok(())
}

#[test]
fn a_table_shrinks_to_as_little_as_one_empty_row() -> Result<()> {
    for count in [0, 1] {
        let mut book = Template::from_bytes(from_rust_xlsxwriter())?;
        let rows = [("new", 9)].into_iter().take(count);
        book.fill("Stock", "B2", Export::new(rows, Columns::for_lists(["Item", "Count"])))?;
        let file = saved(&book);
        assert_eq!(table_ranges(&file), ["B2:D4", "B2:D3"]);
        let first = if count == 1 { "|new|9|||" } else { "|||||" };
        assert_eq!(
            lines(&file, 0)[1..6],
            ["|Item|Count|Twice||", first, "|All||||", "|||||", "|||||"]
        );
        assert_eq!(
            [formula(&file, 0, 2, 3), formula(&file, 0, 3, 2)],
            [["", "Stock[[#This Row],Count]*2"][count], "SUBTOTAL(109,Stock[Count])"]
        );
        assert!(!part(&file, SHEET).contains("hyperlink"));
        keep(&format!("shrunk-to-{count}.xlsx"), &file);
    }
    Ok(())
}

#[test]
fn what_is_in_the_way_is_named_and_nothing_changes() -> Result<()> {
    let mut book = Template::from_bytes(from_rust_xlsxwriter())?;
    let before = saved(&book);
    let errors = [
        (book.fill("Stock", "C3", column(1..=6).headers(false)).err(), "B9 is not empty"),
        (
            book.fill("Stock", "B8", column([1])).err(),
            r#"cannot write B8:B9 at sheet "Stock": B9 is not empty"#,
        ),
        (
            book.fill("Stock", "B2", column([1])).err(),
            r#"B2 is the header "Item" of the table Stock"#,
        ),
        (book.fill("Stock", "A3", sales(1)).err(), "it overlaps the table Stock at B2:D6"),
        (book.set("Stock", "C2", 1).err(), "is the header"),
        (book.set("Stock", "G1", 1).err(), "it overlaps the merge F1:G1"),
        (book.set("Stock", "Nowhere", 1).err(), "neither a cell such as \"B3\" nor a defined name"),
        (
            book.set("Sales", "A1", 1).err(),
            r#"cannot find the sheet "Sales": the sheets are Stock"#,
        ),
    ];
    for (error, message) in errors {
        assert_eq!(error.as_ref().unwrap().kind(), ErrorKind::Layout);
        assert_has(&error.unwrap().to_string(), &[message]);
    }
    assert_eq!(part(&saved(&book), SHEET), part(&before, SHEET));

    book.overwrite(true).fill("Stock", "B8", column([1]))?;
    assert_eq!(book.get("Stock", "B9")?, Cell::Integer(1));
    assert_has(
        &book.fill("Stock", "B9", column([2]).headers(false)).unwrap_err().to_string(),
        &["the rows filled into B8:B9"],
    );
    Ok(())
}

#[test]
fn append_goes_below_the_last_used_row() -> Result<()> {
    let mut book = Template::from_bytes(OPENPYXL)?;
    assert_eq!(book.append("Sales", sales(2).headers(true))?.range().to_string(), "A6:D7");
    assert_eq!(book.append("Sales", sales(1))?.range().to_string(), "A8:D8");
    assert_eq!(book.append("Notes", column([1]))?.range().to_string(), "A3:A4");
    assert_eq!(book.append("Notes", column([2]).headers(false))?.range().to_string(), "A5");
    let file = saved(&book);
    assert_eq!(table_ranges(&file), ["A3:E9", "A3:E8"]);
    let items = Vec::from_iter(cells(&file, 0)[3..8].iter().map(|row| row[1].to_string()));
    assert_eq!(items, ["Sample", "Other sample", "=item 1", "=item 2", "=item 1"]);
    assert_eq!(formula(&file, 0, 8, 4), "SUBTOTAL(109,E4:E8)");
    assert_eq!(lines(&file, 1), ["Keep me", "", "Value", "1", "2"]);
    keep("appended.xlsx", &file);
    Ok(())
}

fn edited(file: &[u8], part: &str, old: &str, new: &str) -> Vec<u8> {
    assert_has(&crate::support::part(file, part), &[old]);
    with_part(file, part, |xml| String::from_utf8(xml).unwrap().replace(old, new).into())
}

#[test]
fn a_tables_own_header_stands_for_the_exports() -> Result<()> {
    let mut book = Template::from_bytes(OPENPYXL)?;
    let before = saved(&book);
    for (export, why) in [
        (
            sales(1).title("March").body_format(CellFormat::title()),
            "a title cannot stand in the table Sales",
        ),
        (
            sales(2).merge("A1:A2").body_format(CellFormat::title()),
            "a merge cannot overlap the table Sales",
        ),
    ] {
        assert_has(&book.fill("Sales", "A4", export).unwrap_err().to_string(), &[why]);
    }
    assert!(saved(&book) == before);
    book.append("Sales", sales(1))?;
    assert_has(
        &book.fill("Sales", "A4", sales(1)).unwrap_err().to_string(),
        &["the rows filled into A6:E6"],
    );

    let mut book = Template::from_bytes(OPENPYXL)?;
    assert_eq!(book.fill("Sales", "sales", sales(1).headers(true))?.range().to_string(), "A4:D4");
    Ok(())
}

#[test]
fn running_balances_array_totals_and_hidden_rows() -> Result<()> {
    let template = edited(OPENPYXL, TABLE, ">C4*D4<", ">E3+C4<");
    let template = edited(&template, SHEET, "<f>SUBTOTAL", r#"<f t="array" ref="E6">SUBTOTAL"#);
    let template = edited(&template, SHEET, r#"<row r="5""#, r#"<row hidden="1" r="5""#);
    let [one, three] = [1, 3].map(|count| {
        let mut book = Template::from_bytes(&template).unwrap();
        book.fill("Sales", "A4", sales(count)).map(|_| saved(&book)).unwrap()
    });
    assert_eq!([3, 4, 5].map(|row| formula(&three, 0, row, 4)), ["C4*D4", "E4+C5", "E5+C6"]);
    assert_eq!(attributes(&three, SHEET, "f", "ref"), ["E7"]);
    assert!(!part(&one, SHEET).contains("hidden"));
    Ok(())
}

#[test]
fn a_table_of_one_row_that_comma_wrote_grows() -> Result<()> {
    let mut book = Template::from_bytes(bytes(
        column([1]).table(true).total("value", Total::Sum),
        Xlsx::fast(),
    ))?;
    book.append("Sheet1", column([2, 3]))?;
    assert_eq!(formula(&saved(&book), 0, 4, 0), "SUBTOTAL(109,A2:A4)");
    keep("regrown.xlsx", &saved(&book));
    Ok(())
}

#[test]
fn the_anchor_of_a_button_is_no_row() -> Result<()> {
    let button = r#"<controls><from xmlns:xdr="urn:x"><xdr:row>7</xdr:row></from></controls>"#;
    let mut book = Template::from_bytes(edited(
        OPENPYXL,
        SHEET,
        "<tableParts",
        &format!("{button}<tableParts"),
    ))?;
    book.set("Sales", "B1", 1)?;
    assert_has(&part(&saved(&book), SHEET), &[button]);
    Ok(())
}

#[test]
fn formats_are_laid_over_the_templates_own() -> Result<()> {
    let mut book = Template::from_bytes(LIBREOFFICE)?;
    let format = CellFormat::percent().italic(true).bold(false).fill(0xFFEECC).align(Align::Center);
    book.set_with("Sales", "B1", 0.5, format.border(Edge::Bottom, Border::Thick, 0))?;
    let links = [Link::new("https://example.com/?a&b").text("Web"), Link::new("#Notes!A1")];
    book.fill("Sales", "K20", column(links).title("Links").drop_down("value", ["Web"]))?;
    book.fill("Sales", "M20", sales(2).title("Beside").total("units", Total::Sum))?;
    let file = saved(&book);
    assert_has(
        &look(&file, "B1"),
        &["<sz val=14>", "<i>", "FFFFEECC", "style=thick", "horizontal=center", "formatCode=0.0%>"],
    );
    assert!(!look(&file, "B1").contains("<b "));
    assert_has(&look(&file, "M21"), &["formatCode=yyyy-mm-dd>"]);
    assert!(attributes(&file, SHEET, "col", "min").contains(&"13".into()));
    assert!(lines(&file, 0)[22].ends_with("#Notes!A1||Total||3|"));
    assert_eq!(attributes(&file, SHEET, "hyperlink", "ref"), ["K22", "K23"]);
    keep("overlaid.xlsx", &file);
    Ok(())
}

#[test]
fn an_export_becomes_a_new_sheet() -> Result<()> {
    let mut book = Template::from_bytes(OPENPYXL)?;
    assert_eq!(
        book.add_sheet(sales(2).headers(true).sheet_name("sales"))?.summary().sheets(),
        ["sales (2)"]
    );
    book.add_sheet(column([Link::new("https://example.com")]).table(true).sheet_name("It's"))?;
    book.set("It's", "C1", "beside")?;
    let file = saved(&book);
    assert_eq!(Template::from_bytes(&file)?.sheets(), ["Sales", "Notes", "sales (2)", "It's"]);
    assert_eq!(lines(&file, 2)[..2], ["Day|Item|Units|Price", "46082|=item 1|1|2.5"]);
    assert_eq!(lines(&file, 3), ["Value||beside", "https://example.com||"]);
    assert_eq!(attributes(&file, "xl/worksheets/sheet3.xml", "autoFilter", "ref"), ["A1:D3"]);
    assert_eq!(attributes(&file, "xl/tables/table2.xml", "table", "id"), ["2"]);
    keep("added-sheets.xlsx", &file);
    Ok(())
}

#[test]
fn an_exports_properties_reach_the_template() -> Result<()> {
    let properties = comma_core::Properties::new().title("A & B").author("Me").company("Co");
    for (template, name) in
        [(OPENPYXL.to_vec(), "titled.xlsx"), (sdk_style(XLSX), "titled-sdk.xlsx")]
    {
        let mut book = Template::from_bytes(template)?;
        book.add_sheet(column([1]).properties(properties.clone()))?;
        let file = saved(&book);
        assert_has(&part(&file, "docProps/core.xml"), &[">A &amp; B<", ">Me<"]);
        assert_eq!(part(&file, "docProps/core.xml").matches("creator>").count(), 1);
        assert_has(&part(&file, "docProps/app.xml"), &[">Co<"]);
        keep(name, &file);
    }
    Ok(())
}

#[test]
fn a_workbook_in_the_sdks_manner() -> Result<()> {
    let mut book = Template::from_bytes(sdk_style(XLSX))?;
    let values = ["A1", "B1", "B3", "Z9"].map(|cell| book.get("DONNÉES", cell).unwrap());
    assert_eq!(
        values,
        [Cell::from("Rich & bold\r"), Cell::Bool(true), Cell::Float(2.5), Cell::Empty]
    );
    book.fill("Données", "C2", column([day(2024, 2, 29), day(1903, 1, 1)]).headers(false))?;
    assert!(part_names(&saved(&book)).contains(&"xl/calcChain.xml".into()));

    book.set("Données", "B2", 7)?;
    let file = saved(&book);
    assert_eq!(formula(&file, 0, 2, 1), "A3*$A$2");
    assert!(
        !part_names(&file).contains(&"xl/calcChain.xml".into())
            && !part(&file, "[Content_Types].xml").contains("calcChain")
    );
    assert_eq!(
        cells(&file, 0)[1][2].get_datetime().unwrap().to_ymd_hms_milli(),
        (2024, 2, 29, 0, 0, 0, 0)
    );
    assert_eq!(lines(&file, 0)[2], "2.5||1903-01-01");
    assert_eq!(Template::from_bytes(&file)?.get("Données", "C2")?, day(2024, 2, 29).to_cell());
    keep("from-sdk.xlsx", &file);
    Ok(())
}

#[test]
fn the_extension_decides_the_type_and_saving_over_the_original_works() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let types =
        |name: &str| part(&fs::read(folder.path().join(name)).unwrap(), "[Content_Types].xml");
    let original = folder.path().join("form.xltx");
    fs::write(&original, sdk_style(&XLSX.replace(".sheet", ".template"))).unwrap();
    let mut book = Template::open(&original)?;
    book.set("Données", "D1", "new")?;
    book.save(&original)?;
    book.save(folder.path().join("filled.XLSX"))?;
    assert_eq!(Template::open(&original)?.get("Données", "D1")?, Cell::from("new"));
    assert!(
        !types("form.xltx").contains("sheet.main") && types("filled.XLSX").contains("sheet.main")
    );
    assert_has(
        &book.save(folder.path().join("a.csv")).unwrap_err().to_string(),
        &[".xlsx, .xlsm or .xltx"],
    );

    let with_macros = with_part(
        &sdk_style("application/vnd.ms-excel.sheet.macroEnabled"),
        "xl/_rels/workbook.xml.rels",
        |xml| {
            String::from_utf8(xml)
                .unwrap()
                .replace("relationships/calcChain", "relationships/vbaProject")
                .into()
        },
    );
    let book = Template::from_bytes(with_macros)?;
    book.save(folder.path().join("a.xlsm"))?;
    assert_has(&types("a.xlsm"), &["macroEnabled"]);
    keep("macros.xlsm", &std::fs::read(folder.path().join("a.xlsm")).unwrap());
    assert_has(
        &book.save(folder.path().join("a.xlsx")).unwrap_err().to_string(),
        &["it has macros"],
    );
    Ok(())
}

#[test]
fn a_file_that_is_no_template_says_what_it_is() {
    let compound = |stream: &str| {
        [
            b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1".to_vec(),
            stream.bytes().flat_map(|b| [b, 0]).collect(),
        ]
        .concat()
    };
    let workbook = |xml: String| with_part(OPENPYXL, "xl/workbook.xml", |_| xml.clone().into());
    let names = Vec::from_iter((0..10_001).map(|n| n.to_string()));
    // The directory's last entry claims to unpack to 2 GiB.
    let mut bomb = OPENPYXL.to_vec();
    let entry = bomb.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[entry + 27] = 0x80;
    for (file, cause) in [
        (compound("Workbook"), "an .xls file"),
        (compound("EncryptedPackage"), "password-protected"),
        (b"Name,Amount\nDesk,1\n".to_vec(), "renamed CSV"),
        (OPENPYXL[..OPENPYXL.len() / 2].to_vec(), "cut off"),
        (Vec::new(), "empty"),
        (bytes(column([1]), Ods::new()), "OpenDocument"),
        (archive([("a.txt", &b"a"[..])]), "no workbook"),
        (archive(names.iter().map(|name| (name.as_str(), &b""[..]))), "limit of 10,000 parts"),
        (bomb, "limit of 1 GiB"),
        (workbook("<a>".repeat(200)), "deeper than the limit"),
        (workbook("<!DOCTYPE a [<!ENTITY b \"c\">]><a>&b;</a>".into()), "DOCTYPE"),
        (workbook("<a>&b;</a>".into()), "entity"),
    ] {
        let error = Template::from_bytes(file).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unreadable);
        assert_has(&error.to_string(), &[cause]);
    }
}

#[cfg(feature = "all-tests")]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        cases: 600,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    /// Most damage to an archive fails its checksum, so the parts are damaged before they are packed.
    #[test]
    fn damaged_templates_never_panic(
        which in 0..4_usize,
        target in 0..7_usize,
        edits in proptest::collection::vec((0..100_000_usize, 0..12_usize), 1..4),
    ) {
        const PIECES: [&str; 12] = ["", "0", "1", "9", "1048576", "4294967295", "-1", "XFD", "<", "\"", "/", "é"];
        let damage = |mut bytes: Vec<u8>| {
            for &(place, piece) in &edits {
                // Digits are where the references and indices are.
                let digits = Vec::from_iter((1..bytes.len()).filter(|&at| bytes[at].is_ascii_digit() && bytes[at + 1..].starts_with(b"\"")));
                let at = digits.get(place % (digits.len() * 2 + 1)).copied().unwrap_or(place % bytes.len());
                bytes.splice(at..=at, PIECES[piece].bytes());
            }
            bytes
        };
        let template = [OPENPYXL.into(), LIBREOFFICE.into(), from_rust_xlsxwriter(), sdk_style(XLSX)][which].clone();
        let file = match [SHEET, SHEET, TABLE, "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"].get(target) {
            Some(name) => with_part(&template, name, damage),
            None => damage(template),
        };
        if let Ok(mut book) = Template::from_bytes(file) {
            let sheet = book.sheets().first().map(|name| name.to_string()).unwrap_or_default();
            let _ = (book.get(&sheet, "A4"), book.set_with(&sheet, "B1", day(2024, 1, 1), CellFormat::title()));
            let _ = (book.overwrite(true).fill(&sheet, "B4", column([1]).headers(false)), book.append(&sheet, sales(2)));
            let _ = (book.insert_rows(&sheet, "A2", 2), book.delete_columns(&sheet, "C1", 1));
            let _ = (book.insert(&sheet, "A12", sales(2)), book.rename_sheet(&sheet, "New name"));
            let _ = (book.rows("New name"), book.format("New name", "A6"), book.bind_rows("sales", sales(2)));
            let _ = (book.add_sheet(column([1]).table(true)), book.remove_sheet("Notes"));
            let mut file = Vec::new();
            proptest::prop_assert!(book.write(&mut file).is_err() || !part_names(&file).is_empty());
        }
    }
}
