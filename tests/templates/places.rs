//! A placeholder is filled wherever a person can type one, and its value stays text there.

use crate::samples::sketch::*;
use crate::samples::{archive, saved, template, texts_of, with_part};
use crate::support::*;
use comma_core::rust_xlsxwriter::{
    self as xlsx, Chart, ChartType, DataValidation, Note, Shape, Table, TableColumn, Url,
    Worksheet, XlsxError,
};
use comma_core::{Cell, ErrorKind, Formula, Result, Template};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const LINKS: &str = "xl/worksheets/_rels/sheet1.xml.rels";
const VALUE: &str = "A&\"B\" <{{x}}>";

type Place = fn(&mut Worksheet) -> std::result::Result<&mut Worksheet, XlsxError>;

fn chart(sheet: &mut Worksheet) -> std::result::Result<&mut Worksheet, XlsxError> {
    let mut chart = Chart::new(ChartType::Line);
    chart.add_series().set_values("Sheet1!$A$1:$A$2");
    chart.title().set_name("For {{x}}");
    sheet.insert_chart(0, 0, &chart)
}

#[test]
fn each_place_is_filled_or_fails_the_saving() -> Result<()> {
    let places: [(Place, &str, &str, &str); 4] = [
        (chart, "a chart", "xl/charts/chart1.xml", "t"),
        (
            |sheet| sheet.insert_shape(0, 0, &Shape::textbox().set_text("For {{x}}")),
            "a text box",
            "xl/drawings/drawing1.xml",
            "t",
        ),
        (
            |sheet| sheet.insert_note(0, 0, &Note::new("For {{x}}").add_author_prefix(false)),
            "a note",
            "xl/comments1.xml",
            "t",
        ),
        (
            |sheet| {
                sheet.add_data_validation(
                    0,
                    0,
                    0,
                    0,
                    &DataValidation::new().set_input_message("For {{x}}")?,
                )
            },
            "a validation",
            SHEET,
            "",
        ),
    ];
    for (index, (place, name, part, element)) in places.into_iter().enumerate() {
        let mut book = template(place);
        book.bind_value("other", 1)?;
        let error = book.write(Vec::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnknownKey);
        assert_has(&error.to_string(), &["{{x}}", name, "Sheet1"]);
        book.bind_value("x", VALUE)?;
        book.bind_value("x", "again")?;
        let file = saved(&book);
        let texts = if element.is_empty() {
            attributes(&file, part, "dataValidation", "prompt")
        } else {
            texts_of(&file, part, element)
        };
        assert_eq!(texts, [format!("For {VALUE}")]);
        keep(&format!("placeholder-{index}.xlsx"), &file);
    }
    Ok(())
}

#[test]
fn a_value_stays_a_string_in_a_formula() -> Result<()> {
    let mut book = sketch(r#"A1 =LEN("For {{x}}"); A2 ="{{long}}""#);
    book.set("S", "A3", Formula::new(r#"="{{x}}""#))?;
    book.bind_value("x", VALUE)?;
    assert_has(&book.write(Vec::new()).unwrap_err().to_string(), &["{{long}}", "cell A2"]);
    book.bind_value("long", "z".repeat(256))?;
    assert_eq!(shown(&book, "A1 A3"), r#"=LEN(("For A&""B"" <{"&"{"&"x}}>")); ="{{x}}""#);
    assert_eq!(formula(&saved(&book), 0, 1, 0).replace(&"z".repeat(127), "…"), r#"("…"&"…"&"zz")"#);
    Ok(())
}

#[test]
fn a_sheets_name_is_made_legal_and_its_references_follow() -> Result<()> {
    let mut book =
        template(|sheet| sheet.set_name("{{a}} {{b}}")?.write_formula(0, 0, "='{{a}} {{b}}'!B1"));
    book.bind_value("a", "Q1/2")?;
    assert_has(&book.write(Vec::new()).unwrap_err().to_string(), &["{{b}} of a sheet's name"]);
    book.bind_value("b", "{{a}}")?;
    let name = book.sheets()[0].to_owned();
    assert!(name.starts_with("Q1") && name.ends_with("2 {{a}}") && !name.contains('/'), "{name}");
    assert_eq!(formula(&saved(&book), 0, 0, 0), format!("'{name}'!B1"));
    Ok(())
}

#[test]
fn links_and_formulas_are_filled_for_each_record() -> Result<()> {
    for count in [0, 2] {
        let mut book = template(|sheet| {
            sheet.write_url(
                0,
                0,
                Url::new("https://example.com/{{shop}}/{{l.kind}}").set_text("{{l.units}}"),
            )?;
            sheet.write_url(0, 1, Url::new("https://example.com/help").set_text("Help"))?;
            sheet.write_formula(0, 2, r#"="{{l.kind}} of {{shop}}: "&A1"#)
        });
        book.bind_rows("l", records(count))?;
        book.bind_value("shop", "a/b?c")?;
        let file = saved(&book);
        let mut targets = attributes(&file, LINKS, "Relationship", "Target");
        targets.retain(|target| !target.ends_with("help"));
        assert_eq!(
            targets,
            ["x", "y"].map(|kind| format!("https://example.com/a%2Fb%3Fc/{kind}"))[..count]
        );
        assert_eq!(
            attributes(&file, SHEET, "hyperlink", "ref"),
            ["A1", "B1", "A2", "B2"][..2 * count]
        );
        assert_eq!(
            texts_of(&file, SHEET, "f"),
            [r#""x of a/b?c: "&A1"#, r#""y of a/b?c: "&A2"#][..count]
        );
        keep(&format!("links-{count}.xlsx"), &file);
    }
    Ok(())
}

#[test]
fn a_tables_header_is_filled_with_the_formulas_that_name_it() -> Result<()> {
    let table = Table::new().set_columns(&[TableColumn::new().set_header("Sales {{year}}")]);
    let mut book = template(|sheet| {
        sheet.add_table(0, 0, 1, 0, &table)?.write_formula(0, 2, "=SUM(Table1[Sales {{year}}])")
    });
    book.bind_value("year", 2026)?;
    let file = saved(&book);
    assert_eq!(attributes(&file, "xl/tables/table1.xml", "tableColumn", "name"), ["Sales 2026"]);
    assert_eq!(formula(&file, 0, 0, 2), "SUM(Table1[Sales 2026])");
    keep("bound-header.xlsx", &file);
    Ok(())
}

#[test]
fn a_line_break_before_a_lone_placeholder_leaves_it_typed() -> Result<()> {
    let mut workbook = xlsx::Workbook::new();
    workbook.add_worksheet().write(0, 0, "\n{{x}}").unwrap();
    let file = with_part(&workbook.save_to_buffer().unwrap(), "xl/sharedStrings.xml", |xml| {
        String::from_utf8(xml).unwrap().replace("\n{{", "&#10;{{").into()
    });
    let mut book = Template::from_bytes(file)?;
    book.bind_value("x", 7)?;
    assert_eq!(book.get("Sheet1", "A1")?, Cell::Integer(7));
    Ok(())
}

#[test]
fn a_pivot_tables_copy_of_a_placeholder_is_no_second_list() -> Result<()> {
    let file = saved(&sketch("A1 {{l.kind}}; T!A1 Kind; T!A2 {{l.kind}}"));
    let names = part_names(&file);
    let mut parts =
        Vec::from_iter(names.iter().map(|name| (name.as_str(), part_bytes(&file, name))));
    let relationships = r#"<Relationships><Relationship Id="p" Type="x/pivotTable" Target="../pivot.xml"/></Relationships>"#;
    parts.push(("xl/worksheets/_rels/sheet2.xml.rels", relationships.into()));
    parts.push((
        "xl/pivot.xml",
        r#"<pivotTableDefinition><location ref="A1:A3"/></pivotTableDefinition>"#.into(),
    ));
    let mut book =
        Template::from_bytes(archive(parts.iter().map(|(name, bytes)| (*name, &bytes[..]))))?;
    book.bind_rows("l", records(2))?;
    let file = saved(&book);
    assert_eq!([lines(&file, 0), lines(&file, 1)].concat(), ["x", "y", "Kind"]);
    Ok(())
}

#[test]
fn a_url_may_start_with_a_placeholder_or_stand_in_a_formula() -> Result<()> {
    let mut workbook = xlsx::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_url_with_text(0, 0, "https://base/{{x}}", "Open").unwrap();
    sheet.write_formula(0, 1, r#"=HYPERLINK("https://example.com/?q={{x}}","{{x}}")"#).unwrap();
    let typed =
        |xml| String::from_utf8(xml).unwrap().replace("https://base", "%7b%7bbase%7d%7d").into();
    let mut book =
        Template::from_bytes(with_part(&workbook.save_to_buffer().unwrap(), LINKS, typed))?;
    book.bind_value("x", "R&D")?;
    assert_has(
        &book.bind_value("base", "two words").unwrap_err().to_string(),
        &["no address", "A1"],
    );
    book.bind_value("base", "https://example.com:8443/app")?;
    let file = saved(&book);
    assert_eq!(
        attributes(&file, LINKS, "Relationship", "Target"),
        ["https://example.com:8443/app/R%26D"]
    );
    assert_eq!(formula(&file, 0, 0, 1), r#"HYPERLINK("https://example.com/?q=R%26D","R&D")"#);
    Ok(())
}
