//! How an export's sheet looks.

use crate::support::*;
use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{
    Align, Border, CellFormat, CellRange, Columns, Decimal, Edge, ErrorKind, Link, Properties,
    Records, Theme, Total, VerticalAlign, Width, Workbook, rust_xlsxwriter,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[derive(Comma)]
struct Sale {
    item: &'static str,
    day: NaiveDate,
    #[comma(number_format = "0.000", width = 12)]
    price: f64,
    units: Option<u32>,
}

fn sales() -> Export<'static, Sale, impl Records<Sale>> {
    let sales = [("Desk", 1.5, Some(2)), ("Lamp", 2.5, None), ("Rug", 5.0, Some(7))];
    let sales = (1..).zip(sales).map(|(n, (item, price, units))| Sale {
        item,
        day: day(2024, 1, n),
        price,
        units,
    });
    Export::new(sales, Sale::DEFAULT)
}

fn widths(file: &[u8]) -> Vec<f64> {
    attributes(file, SHEET, "col", "width").iter().map(|width| width.parse().unwrap()).collect()
}

#[test]
fn with_no_options_the_sheet_looks_finished() {
    let file = bytes(sales(), Xlsx::new());
    assert_eq!(attributes(&file, "xl/workbook.xml", "sheet", "name"), ["Sale"]);
    assert_has(&look(&file, "A1"), &["<b>"]);
    assert_has(&look(&file, "B2"), &["formatCode=yyyy-mm-dd>"]);
    assert_has(&look(&file, "C2"), &["formatCode=0.000>"]);
    assert_eq!(attributes(&file, SHEET, "pane", "ySplit"), ["1"]);
    assert_eq!(attributes(&file, SHEET, "autoFilter", "ref"), ["A1:D4"]);
    assert_has(&part(&file, "xl/workbook.xml"), &["Sale!$A$1:$D$4"]);
    assert!(widths(&file)[1] > 10.5 && widths(&file)[2] == 12.7109375);
    assert_eq!(part_names(&file)[0], "[Content_Types].xml");
    assert_eq!(file, bytes(sales(), Xlsx::new()));
}

#[test]
fn widths_fit_wide_characters_formats_and_numbers_that_grow() {
    let width = |file: Vec<u8>| widths(&file)[0];
    assert!(width(bytes(column(["漢".repeat(10)]), Xlsx::new())) > 20.0);
    assert!(
        width(bytes(column([1e12]).column_format("value", CellFormat::currency("€")), Xlsx::new()))
            > 19.0
    );
    assert!(width(bytes(column(["x".repeat(500)]), Xlsx::new())) < 62.0);
    assert!(width(bytes(column((0..2000).map(|n| n * n * 500)), Xlsx::new())) > 11.0);
    let late = (0..2000).map(|n| (n > 1500).then(|| day(2024, 1, 1).and_hms_opt(1, 2, 3)));
    assert!(width(bytes(column(late), Xlsx::new())) > 18.0);
    assert_has(&look(&bytes(column([123_456_789_012_i64]), Xlsx::new()), "A2"), &["formatCode=0>"]);
}

#[test]
fn layers_merge_in_order_and_dates_keep_their_format() {
    let fill = |rgb| CellFormat::new().fill(rgb);
    let export = sales()
        .cell_format("price", move |sale| (sale.item == "Rug").then(|| fill(6)))
        .row_format(move |sale| (sale.item == "Rug").then(|| fill(5).bold(true)))
        .range_format(CellRange::new(2.., 2..=2).unwrap(), fill(4))
        .column_format("price", fill(3))
        .band_format(fill(2))
        .body_format(fill(1).italic(true).number_format("#,##0.0"))
        .header_format(CellFormat::new().bold(false));
    let file = bytes(export, Xlsx::new());
    for (cell, rgb) in [("A2", 1), ("A3", 2), ("D3", 2), ("C2", 3), ("C3", 4), ("B4", 5), ("C4", 6)]
    {
        assert_has(&look(&file, cell), &[&format!("<fgColor rgb=FF00000{rgb}>"), "<i>"]);
    }
    assert_has(&look(&file, "B4"), &["<b>", "formatCode=yyyy-mm-dd>"]);
    assert_has(&look(&file, "C4"), &["<b>", "formatCode=0.000>"]);
    assert!(!look(&file, "A1").contains("<b>"));
}

#[test]
fn equal_formats_are_stored_once_however_late_they_appear() {
    let late = |row: &(dyn comma_core::ListRecord + 'static)| {
        (row.cell(0).to_string().len() > 4).then(|| CellFormat::new().strike(true))
    };
    let file = bytes(column(0..30_000).row_format(late), Xlsx::new());
    assert_has(&look(&file, "A30001"), &["<strike>"]);
    assert_eq!(attributes(&file, "xl/styles.xml", "cellXfs", "count"), ["5"]);
}

#[test]
fn themes_carry_defaults_or_turn_decoration_off() {
    let file =
        bytes(sales().theme(Theme::new().font("Arial", 9).date_format("dd.mm.yy")), Xlsx::new());
    assert_has(&look(&file, "A2"), &["<name val=Arial>", "<sz val=9>"]);
    assert_has(&look(&file, "B2"), &["<name val=Arial>", "formatCode=dd.mm.yy>"]);
    let file = bytes(sales().theme(Theme::plain()), Xlsx::new());
    assert_eq!(look(&file, "A1"), look(&file, "A2"));
    assert!(["<pane", "<autoFilter"].iter().all(|tag| !part(&file, SHEET).contains(tag)));
}

#[test]
fn titles_and_header_rows_stand_above_the_data() {
    let export = || {
        sales()
            .title("Sales")
            .header_row([("What", 2), ("How much", 2)])
            .row_height(0, 30)
            .body_height(18)
    };
    for backend in spreadsheets() {
        assert_eq!(
            lines(&bytes(export(), backend), 0)[..3],
            ["Sales|||", "What||How much|", "Item|Day|Price|Units"]
        );
    }
    let file = bytes(export(), Xlsx::new());
    assert_eq!(attributes(&file, SHEET, "mergeCell", "ref"), ["A1:D1", "A2:B2", "C2:D2"]);
    assert_eq!(attributes(&file, SHEET, "autoFilter", "ref"), ["A3:D6"]);
    assert_eq!(attributes(&file, SHEET, "pane", "ySplit"), ["3"]);
    assert_eq!(attributes(&file, SHEET, "row", "ht"), ["30", "18", "18", "18"]);
    assert!(text(export(), Csv::new()).starts_with("Item,Day"));
}

#[test]
fn totals_are_formulas_with_their_results() {
    for (total, function, result) in [
        (Total::Sum, 109, "9"),
        (Total::Average, 101, "4.5"),
        (Total::Count, 103, "2"),
        (Total::Min, 105, "2"),
        (Total::Max, 104, "7"),
    ] {
        let [xlsx, _, ods] =
            spreadsheets().map(|backend| bytes(sales().total("units", total), backend));
        assert_eq!(formula(&xlsx, 0, 4, 3), format!("SUBTOTAL({function},D2:D4)"));
        assert_eq!(formula(&ods, 0, 4, 3), format!("of:=SUBTOTAL({function};[.D2:.D4])"));
        assert_eq!([&lines(&xlsx, 0)[4], &lines(&ods, 0)[4]], [&format!("Total|||{result}"); 2]);
    }
    let file = bytes(column([Decimal::new(10, 2); 3]).total("value", Total::Sum), Xlsx::new());
    assert_eq!(lines(&file, 0)[4], "0.3");
    assert_has(&look(&bytes(sales().total("day", Total::Max), Xlsx::new()), "B5"), &["yyyy-mm-dd"]);
    assert_eq!(
        lines(&bytes(sales().total("day", Total::Average), Ods::new()), 0)[4],
        "Total|2024-01-02T00:00:00||"
    );
}

#[test]
fn a_full_sheet_rolls_over_with_its_header_and_totals() {
    for backend in spreadsheets() {
        let export = || column(1..=5).sheet_name("N").max_rows(4).total("value", Total::Sum);
        let mut file = Vec::new();
        assert_eq!(export().write(&backend, &mut file).unwrap().sheets(), ["N", "N (2)", "N (3)"]);
        assert_eq!(
            [lines(&file, 1), lines(&file, 2)].concat(),
            ["Value", "3", "4", "7", "Value", "5", "5"]
        );
        keep(&format!("rolled-over.{}", backend.extension()), &file);
        let error = export().roll_over(false).write(&backend, Vec::new()).unwrap_err();
        assert_eq!((error.kind(), error.record()), (ErrorKind::Limit, Some(3)));
    }
}

#[test]
fn sheet_names_from_data_are_made_legal() {
    let long = "😀".repeat(20);
    let names =
        ["a/b:[c]?\n", "'quoted'", "", "History", "Tea", "TEA", &long, &(long.clone() + "x")];
    for backend in spreadsheets() {
        let mut file = Vec::new();
        let summary = column(names)
            .sheet_per(|row| row.cell(0).to_string())
            .write(&backend, &mut file)
            .unwrap();
        let expected = [
            "a_b__c___",
            "quoted",
            "Sheet",
            "History_",
            "Tea",
            "TEA (2)",
            &"😀".repeat(15),
            &("😀".repeat(13) + " (2)"),
        ];
        assert_eq!(summary.sheets(), expected);
        assert_eq!(calamine::Reader::sheet_names(&open(&file)), expected);
        keep(&format!("names.{}", backend.extension()), &file);
    }
    let unsorted = column(["a", "b", "a"]).sheet_per(|row| row.cell(0).to_string());
    assert_has(&failure(unsorted, Xlsx::new()), &["record 3", "sort the records"]);
}

#[test]
fn bad_layouts_are_refused_before_any_byte() {
    let format = |format| sales().body_format(format);
    for backend in spreadsheets() {
        for (export, why) in [
            (sales().title("T").merge("B1:B2"), "cannot merge B1:B2: it overlaps the merge A1:D1"),
            (sales().table(true).merge("A2:A3"), "overlaps the table"),
            (sales().range_format("A0", CellFormat::new()), r#"cannot read the reference "A0""#),
            (sales().header_row([("Wide", 5)]), "4 of 4 columns left"),
            (sales().table(true).headers(false), "needs a header row"),
            (sales().column_width("item", f64::NAN), "0 to 255 characters"),
            (sales().row_height(0, 500), "1 to 409 points"),
            (sales().max_rows(1), "leave no room"),
            (sales().properties(Properties::new().title("\0")), "control character"),
            (format(CellFormat::new().number_format("%d.%m.%Y")), "Excel's notation"),
            (format(CellFormat::new().rotation(91)), "-90 to 90"),
            (format(CellFormat::new().fill(0x1FF_FFFF)), "0xRRGGBB"),
            (format(CellFormat::new().number_format("0 \"x")), "left open"),
        ] {
            assert_has(&refusal(export, &backend), &[why]);
        }
        let twins = Export::new([(1, 2)], Columns::for_lists(["Name", "NAME"])).table(true);
        assert_has(
            &refusal(twins, &backend),
            &["column name_2", "the column name has the same header"],
        );
        let wide = Export::new([[0]], Columns::for_lists(0..16_385));
        assert_has(&refusal(wide, &backend), &["16385 columns", "16,384"]);
    }
}

#[test]
fn the_last_column_has_the_right_name() {
    let row = Vec::from_iter(0..16_384);
    let file = bytes(Export::new([&row], Columns::for_lists(&row)), Xlsx::new());
    assert_eq!(lines(&file, 0)[1], Vec::from_iter(row.iter().map(i32::to_string)).join("|"));
}

fn decorated() -> Export<'static, Sale, impl Records<Sale>> {
    let all = CellFormat::new()
        .font_name("Courier New")
        .font_size(12.5)
        .font_color(0x123456)
        .italic(true);
    let all = all
        .underline(true)
        .strike(true)
        .fill(0xFFEECC)
        .align(Align::Right)
        .vertical_align(VerticalAlign::Top);
    let all = all.wrap(true).indent(2).border(Edge::All, Border::Dashed, 0xFF0000).border(
        Edge::Top,
        Border::Double,
        0,
    );
    sales()
        .title("Every feature")
        .header_row([("What", 2)])
        .column_format("item", all)
        .range_format("D3", CellFormat::new().rotation(-45))
        .column_width("day", Width::Pixels(145))
        .table(true)
        .freeze(3, 1)
        .total("price", Total::Sum)
        .totals_label("All")
        .drop_down("item", ["Desk", "Lamp", "Rug", "\"Q\" & A"])
        .properties(
            Properties::new()
                .title("A & B")
                .subject("S")
                .author("Me")
                .company("Co")
                .keywords("k")
                .comment("c"),
        )
}

#[test]
fn tables_lists_and_properties_are_in_both_files() {
    let (xlsx, ods) = (bytes(decorated(), Xlsx::new()), bytes(decorated(), Ods::new()));
    assert_eq!(attributes(&xlsx, "xl/tables/table1.xml", "table", "ref"), ["A3:D7"]);
    assert_eq!(attributes(&xlsx, SHEET, "dataValidation", "sqref"), ["A4:A6"]);
    assert_has(
        &look(&xlsx, "A4"),
        &[
            "Courier New",
            "val=12.5",
            "<u>",
            "<left style=dashed>",
            "<top style=double>",
            "indent=2",
        ],
    );
    assert_has(&part(&xlsx, "docProps/core.xml"), &["A &amp; B"]);
    assert_eq!(widths(&xlsx)[1], 20.7109375);

    assert_eq!(
        attributes(&ods, "content.xml", "database-range", "target-range-address"),
        ["'Sale'.A3:'Sale'.D6"]
    );
    assert_eq!(
        attributes(&ods, "content.xml", "table-cell", "content-validation-name"),
        ["list0"; 3]
    );
    assert_has(
        &part(&ods, "styles.xml"),
        &["'Courier New'", "12.5pt", "0.74pt dashed #FF0000", r#"rotation-angle="315""#],
    );
    assert_has(&part(&ods, "meta.xml"), &["A &amp; B"]);
    assert_has(&part(&ods, "settings.xml"), &[r#""VerticalSplitPosition" config:type="int">3<"#]);
}

#[test]
fn a_list_in_ods_ends_with_the_records() {
    // The totals are held back, end the rows that are held back, or follow rows that are sent.
    for count in [1, 999, 1000, 5000] {
        let rows = (0..count).map(|_| ("a", 1, "b"));
        let export = Export::new(rows, Columns::for_lists(["Left", "Units", "Right"]))
            .drop_down("left", ["a"])
            .drop_down("right", ["b"])
            .total("units", Total::Sum);
        let file = bytes(export, Ods::new());
        let lists = attributes(&file, "content.xml", "table-cell", "content-validation-name");
        assert_eq!(
            lists,
            ["list0", "list1"].iter().cycle().take(2 * count).copied().collect::<Vec<_>>()
        );
        assert_eq!(lines(&file, 0)[count + 1], format!("Total|{count}|"));
    }
}

#[test]
fn a_merge_in_ods_costs_the_same_in_any_column() {
    let size = |column: u32| {
        let mut sheet = comma_core::Sheet::new("Merges");
        for row in 0..100 {
            sheet.merge(CellRange::new(row..=row, column..column + 2).unwrap()).unwrap();
        }
        let mut file = Vec::new();
        Workbook::new().sheet(sheet).write(Ods::new(), &mut file).unwrap();
        let gaps = attributes(&file, "content.xml", "table-cell", "number-columns-repeated");
        assert_eq!(gaps, vec![column.to_string(); 100]);
        part(&file, "content.xml").len()
    };
    assert_eq!(size(1000), size(9000));
}

#[test]
fn the_users_worksheet_gets_the_same_sheet() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let placed = decorated().write_to_worksheet(workbook.add_worksheet(), "A1").unwrap();
    assert_eq!(
        [placed.range(), placed.column("price").unwrap()].map(|range| range.to_string()),
        ["A1:D7", "C4:C6"]
    );
    let (own, streamed) = (workbook.save_to_buffer().unwrap(), bytes(decorated(), Xlsx::new()));
    assert_eq!((cells(&own, 0), widths(&own)), (cells(&streamed, 0), widths(&streamed)));
    for cell in ["A1", "D3", "A4", "B5", "C7"] {
        assert_eq!(look(&own, cell), look(&streamed, cell));
    }
    keep("worksheet.xlsx", &own);
}

/// `.ci/run` has LibreOffice show both of these files, and compares what it shows.
#[test]
fn every_feature_in_one_pair_of_files() {
    const CODES: [&str; 24] = [
        "General",
        "0",
        "0.00",
        "#,##0",
        "#,##0.0#",
        "0%",
        "0.00%",
        "0.00E+00",
        "# ?/?",
        "# ??/16",
        "000-0000",
        "#,##0,\"k\"",
        "[$€-407]#,##0.00",
        "#,##0.00\\ \"kr\";[Red]\\-#,##0.00\\ \"kr\"",
        "#,##0_);(#,##0);\"-\"",
        "0.0;-0.0;0;\"<\"@\">\"",
        "[>1000]\"big\";[<0]\"minus\";0",
        "dd.mm.yyyy",
        "d mmm yy",
        "dddd, mmmm d",
        "h:mm AM/PM",
        "[h]:mm",
        "mm:ss.00",
        "yyyy-mm-dd hh:mm",
    ];
    let workbook = || {
        let rows = CODES.map(|code| {
            (code, 45_293.127_8, if code.contains(['y', 'h', 'm']) { 61.5 } else { -12.5 }, 0.75)
        });
        let columns = Columns::for_lists(["Code", "Large", "Other", "Small"]);
        let formats = Export::new(rows, columns)
            .row_format(|row| Some(CellFormat::new().number_format(row.cell(0).to_string())));
        let link = Link::new("https://example.com/?a=1&b=2").text("Home").tooltip("Go home");
        let moment = day(1999, 12, 31).and_hms_milli_opt(23, 59, 58, 250).unwrap();
        let row = (
            link,
            true,
            moment,
            moment.time(),
            std::time::Duration::from_secs(90_061),
            Decimal::new(1250, 2),
            " a  b\n=c",
        );
        let values =
            Export::new([row], Columns::for_lists(1..=7)).merge("A3:B4").column_width("6", 9);
        Workbook::new()
            .export(decorated())
            .export(formats)
            .export(values)
            .export(column([0; 0]).table(true).total("value", Total::Sum))
    };
    let (mut xlsx, mut ods) = (Vec::new(), Vec::new());
    assert_eq!(
        workbook().write(Xlsx::new(), &mut xlsx).unwrap(),
        workbook().write(Ods::new(), &mut ods).unwrap()
    );
    assert_eq!(lines(&xlsx, 0)[6], lines(&ods, 0)[6]);
    keep("every-feature.xlsx", &xlsx);
    keep("every-feature.ods", &ods);
}
