//! Workbooks in which everything refers to cells, made by rust_xlsxwriter.

use comma_core::CellRange;
use comma_core::rust_xlsxwriter::*;

/// A report with a list on row 5 of `Data`, and one of each thing below it or referring to it.
pub fn report() -> Vec<u8> {
    let mut book = Workbook::new();
    let bold = Format::new().set_bold();
    let sheet = book.add_worksheet().set_name("Data").unwrap();
    sheet.write_row(3, 0, ["Item", "", "Units", "Price", "Amount", "So far"]).unwrap();
    sheet.merge_range(4, 0, 4, 1, "Sample", &Format::new().set_italic()).unwrap();
    sheet.write(4, 2, 1).unwrap().set_row_height(4, 24).unwrap();
    sheet.write_with_format(4, 3, 2, &Format::new().set_num_format("0.00")).unwrap();
    sheet.write_formula_with_format(4, 4, "=C5*D5*(1+$B$9)", &bold).unwrap();
    sheet.write_formula(4, 5, "=SUM($E$5:E5)/SUM($E$5)").unwrap();
    sheet.write_formula_with_format(5, 4, "=SUM(E5)", &bold).unwrap();
    sheet.write_array_formula(6, 4, 7, 4, "=E6*{1;2}").unwrap();
    sheet.write(8, 0, "Tax").unwrap().write(8, 1, 0.5).unwrap();
    sheet.merge_range(9, 0, 9, 3, "Footer", &bold).unwrap();
    sheet.write_url_with_text(10, 0, "internal:Data!A9", "Up").unwrap();
    sheet.insert_note(8, 1, &Note::new("The rate")).unwrap();
    sheet.autofilter(3, 0, 4, 5).unwrap().set_freeze_panes(4, 1).unwrap();
    sheet.set_print_area(0, 0, 10, 5).unwrap().set_repeat_rows(3, 3).unwrap();
    sheet.set_page_breaks(&[9]).unwrap().set_column_width(3, 20).unwrap();
    let above = ConditionalFormatFormula::new().set_rule("=$E5>$B$9").set_format(&bold);
    sheet.add_conditional_format(4, 2, 4, 4, &above).unwrap();
    sheet.add_conditional_format(4, 5, 4, 5, &ConditionalFormatDataBar::new()).unwrap();
    let list = DataValidation::new().allow_list_formula("=$A$9:$A$10".into());
    sheet.add_data_validation(4, 0, 4, 0, &list).unwrap();
    sheet.add_sparkline(5, 5, &Sparkline::new().set_range(("Data", 4, 2, 4, 4))).unwrap();
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_name("Data!$E$4").set_categories("Data!$A$5").set_values("Data!$E$5");
    sheet.insert_chart(12, 1, &chart).unwrap();
    let summary = book.add_worksheet().set_name("Summary").unwrap();
    summary.write_formula(0, 0, Formula::new("=SUM(Data!C:C)").set_result("1")).unwrap();
    summary.write_formula(1, 0, Formula::new("=Rate*100").set_result("50")).unwrap();
    summary.write_formula(2, 0, Formula::new("=A1+1").set_result("2")).unwrap();
    book.add_worksheet().set_name("Plain").unwrap().write(0, 0, "Nothing refers").unwrap();
    book.define_name("Rate", "=Data!$B$9").unwrap();
    book.define_name("Lines", "=Data!$A$5:$F$5").unwrap();
    book.save_to_buffer().unwrap()
}

/// Draws numbers from a seed.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as u32 % limit
    }

    /// Two or more cells within A1:L12.
    fn range(&mut self) -> CellRange {
        let (top, left) = (self.below(8), self.below(8));
        CellRange::new(top..top + 2 + self.below(4), left..=left + self.below(4)).unwrap()
    }

    fn reference(&mut self) -> String {
        let (row, column) = (self.below(12) + 1, char::from(b'A' + self.below(12) as u8));
        let sheet = ["", "One!", "'No two'!"][self.below(3) as usize];
        match self.below(6) {
            0 => format!("{sheet}{column}{row}"),
            1 => format!("{sheet}${column}${row}"),
            2 => format!("{sheet}{column}:{column}"),
            3 => format!("{sheet}{row}:{}", row + 2),
            _ => format!("{sheet}{}", self.range()),
        }
    }
}

fn corners(range: CellRange) -> (u32, u16, u32, u16) {
    (range.first_row(), range.first_column(), range.last_row(), range.last_column())
}

/// Two sheets of formulas, conditional formats, charts and names that refer to random cells.
pub fn random(seed: u64) -> Vec<u8> {
    let mut dice = Dice(seed);
    let mut book = Workbook::new();
    for name in ["One", "No two"] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        for _ in 0..25 {
            let formula = format!("=COUNT({},{})", dice.reference(), dice.reference());
            sheet.write_formula(dice.below(12), dice.below(12) as u16, formula.as_str()).unwrap();
        }
        let (top, left, bottom, right) = corners(dice.range());
        let rule = format!(
            "={}>$N$20",
            CellRange::new(top..=top, 0..1).unwrap().offset(0, left.into()).unwrap()
        );
        let rule = ConditionalFormatFormula::new()
            .set_rule(rule.as_str())
            .set_format(Format::new().set_bold());
        sheet.add_conditional_format(top, left, bottom, right, &rule).unwrap();
        let mut chart = Chart::new(ChartType::Line);
        let top = dice.below(6);
        chart.add_series().set_values(("One", top, 13, top + 5, 13));
        sheet.insert_chart(dice.below(12), 15, &chart).unwrap();
        sheet.insert_note(dice.below(12), dice.below(12) as u16, &Note::new("Note")).unwrap();
        sheet.merge_range(14, 1, 17, 5, "Merged", &Format::new()).unwrap();
    }
    for name in ["First", "Second", "One!Own"] {
        let (top, left, bottom, right) = corners(dice.range());
        let cells = utility::cell_range_absolute(top, left, bottom, right);
        book.define_name(name, &format!("=One!{cells}")).unwrap();
    }
    book.save_to_buffer().unwrap()
}
