//! A sheet's setup, inputs and table styles, in the terms of the user's own `Worksheet`.

use rust_xlsxwriter::{
    DataValidation, DataValidationRule, Formula, ProtectionOptions, Worksheet, XlsxError,
};

use super::setup::{margins, paper_number};
use crate::records::description::input::{InputRange, Limit, Quantity, Validation};
use crate::records::description::{Input, SheetSetup};
use crate::spreadsheet::format::{Page, TableStyle};
use crate::writing::layout::Layout;
use crate::writing::layout::settings::page::excel_code;

/// Applies what was set, and leaves the rest as the user has it.
pub(super) fn apply(sheet: &mut Worksheet, layout: &Layout) -> Result<(), XlsxError> {
    let SheetSetup {
        page,
        is_right_to_left,
        hides_grid_lines,
        is_hidden,
        is_protected,
        shrinks_to_paper: _,
    } = layout.themed_setup();
    if let Some(page) = &page {
        apply_page(sheet, page);
        if layout.repeated_rows > 0 {
            sheet.set_repeat_rows(0, layout.repeated_rows - 1)?;
        }
    }
    if is_right_to_left {
        sheet.set_right_to_left(true);
    }
    if hides_grid_lines {
        sheet.set_screen_gridlines(false);
    }
    if is_hidden {
        sheet.set_hidden(true);
    }
    if is_protected {
        let options =
            ProtectionOptions { format_columns: true, use_autofilter: true, ..Default::default() };
        sheet.protect_with_options(&options);
    }
    Ok(())
}

fn apply_page(sheet: &mut Worksheet, page: &Page) {
    let [left, right, top, bottom, header, footer] = margins(page);
    sheet.set_paper_size(paper_number(page.paper));
    sheet.set_margins(left, right, top, bottom, header, footer);
    sheet.set_header(excel_code(&page.header)).set_footer(excel_code(&page.footer));
    sheet.set_header_footer_scale_with_doc(false);
    if page.is_landscape {
        sheet.set_landscape();
    } else {
        sheet.set_portrait();
    }
    if page.fits_width {
        sheet.set_print_fit_to_pages(1, 0);
    }
}

pub(super) fn validation(input: &Input) -> Result<DataValidation, XlsxError> {
    let new = DataValidation::new();
    let validation = match &input.demand {
        Validation::Nothing | Validation::Mistake(_) => new.allow_any_value(),
        Validation::List(choices) => new.allow_list_strings(choices)?,
        Validation::Range(Quantity::Number, limits) => {
            new.allow_decimal_number_formula(rule(limits))
        }
        Validation::Range(Quantity::WholeNumber, limits) => {
            new.allow_whole_number_formula(rule(limits))
        }
        Validation::Range(Quantity::Date, limits) => new.allow_date_formula(rule(limits)),
    };
    validation
        .set_input_message(&input.hint)?
        .set_error_message(input.complaint().unwrap_or_default())
}

fn rule(limits: &InputRange) -> DataValidationRule<Formula> {
    let formula = |limit: &Limit| Formula::new(limit.formula(','));
    match limits {
        InputRange::AtLeast(low) => DataValidationRule::GreaterThanOrEqualTo(formula(low)),
        InputRange::AtMost(high) => DataValidationRule::LessThanOrEqualTo(formula(high)),
        InputRange::Between(low, high) => DataValidationRule::Between(formula(low), formula(high)),
    }
}

/// The style's number is checked already.
pub(super) fn table_style(style: Option<TableStyle>) -> rust_xlsxwriter::TableStyle {
    use rust_xlsxwriter::TableStyle::*;
    let (family, number): (&[_], u8) = match style.unwrap_or(TableStyle::Light(1)) {
        TableStyle::Light(number) => (
            &[
                Light1, Light2, Light3, Light4, Light5, Light6, Light7, Light8, Light9, Light10,
                Light11, Light12, Light13, Light14, Light15, Light16, Light17, Light18, Light19,
                Light20, Light21,
            ],
            number,
        ),
        TableStyle::Medium(number) => (
            &[
                Medium1, Medium2, Medium3, Medium4, Medium5, Medium6, Medium7, Medium8, Medium9,
                Medium10, Medium11, Medium12, Medium13, Medium14, Medium15, Medium16, Medium17,
                Medium18, Medium19, Medium20, Medium21, Medium22, Medium23, Medium24, Medium25,
                Medium26, Medium27, Medium28,
            ],
            number,
        ),
        TableStyle::Dark(number) => (
            &[Dark1, Dark2, Dark3, Dark4, Dark5, Dark6, Dark7, Dark8, Dark9, Dark10, Dark11],
            number,
        ),
    };
    family[usize::from(number) - 1]
}
