//! Writes CSV rows: clean fields straight into the buffer, the others by way of `csv-core`.

mod direct;
mod stage;

use csv::{QuoteStyle, Terminator};

use super::{Charset, Csv, guard};
use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::base::text::scan::{ByteBuffer, Specials};
use crate::records::description::Description;
use crate::values::cell::{Cell, Sink};
use crate::writing::encoder::{Encoder, Losses, Speller, SpeltFrom};
use stage::Stage;

/// The encoder puts the delimiter after each field, and takes back the last one of a row.
///
/// A cell goes one of two ways. The direct way writes it straight onto the stage, and serves the usual
/// options. The general way spells it into `field` first, and serves all.
#[derive(Debug)]
pub struct CsvEncoder {
    out: Vec<u8>,
    /// The newest bytes, which belong after those of `out`.
    stage: Stage,
    /// Where the row being written starts, among the bytes of `out` and then of the stage.
    row_start: usize,
    /// Whether the options allow the direct way. The cells of the first row never take it.
    allows_direct_way: bool,
    /// Whether the next field is the first thing in the file, from which programs guess its type.
    at_file_start: bool,
    options: Csv,
    line_end: Vec<u8>,
    charset: Charset,
    dialect: csv_core::Writer,
    specials: Specials<2>,
    speller: Speller,
    field: String,
    /// The bytes of the lines below the records. They are made first, to fail before any record.
    ending: Vec<u8>,
}

impl CsvEncoder {
    pub(super) fn new(options: &Csv, mut description: Description) -> Result<Self> {
        let charset = options.check()?;
        options.apply_preset(&mut description);
        description.has_cells_in_no_column |= options.has_extra_lines();
        let has_headers = description.headers && !description.columns.is_empty();
        let speller = Speller::new(description)?;
        let mut encoder = Self {
            out: Vec::new(),
            row_start: 0,
            stage: Stage::new(),
            allows_direct_way: direct::is_allowed(options, charset) && speller.is_plain(),
            at_file_start: !options.byte_order_mark,
            options: options.clone(),
            line_end: options.line_end(),
            charset,
            dialect: dialect(options),
            specials: Specials::new([options.delimiter, options.quote]),
            speller,
            field: String::new(),
            ending: Vec::new(),
        };
        if options.byte_order_mark {
            encoder.out = charset.byte_order_mark();
        }
        encoder.write_extra_lines(&options.lines_above)?;
        if has_headers {
            encoder.stage.set_open(false);
            encoder.begin_row()?;
            for header in encoder.speller.headers() {
                encoder.cell(&header.into());
            }
            encoder.end_row()?;
        }
        encoder.prepare_ending(&options.lines_below)?;
        // The first record may be the start of the file.
        encoder.stage.set_open(encoder.allows_direct_way && !encoder.at_file_start);
        Ok(encoder)
    }

    /// Writes lines that are no records, and so have no columns.
    fn write_extra_lines(&mut self, lines: &[Vec<Cell<'_>>]) -> Result<()> {
        for line in lines {
            self.begin_row()?;
            if line.is_empty() {
                self.end_line();
                continue;
            }
            self.speller.column = self.speller.columns.len();
            for cell in line {
                self.general_cell(cell);
            }
            self.end_row()
                .map_err(|error| error.doing("write a line above or below the records"))?;
        }
        Ok(())
    }

    fn prepare_ending(&mut self, lines: &[Vec<Cell<'_>>]) -> Result<()> {
        let at_file_start = self.at_file_start;
        let start = self.out.len();
        self.write_extra_lines(lines)?;
        self.ending = self.out.split_off(start);
        self.at_file_start = at_file_start;
        Ok(())
    }

    /// Ends a row of any kind and in any encoding.
    #[inline(never)]
    fn end_general_row(&mut self) {
        self.stage.move_to(&mut self.out);
        if self.out.len() > self.row_start + 1 {
            self.out.pop();
        } else {
            // The row has one empty field or none, and readers would skip a blank line.
            self.out.truncate(self.row_start);
            self.out.extend([self.options.quote; 2]);
        }
        self.end_line();
        self.stage.set_open(self.allows_direct_way);
    }

    fn end_line(&mut self) {
        self.out.extend_from_slice(&self.line_end);
        if self.charset != Charset::Utf8 {
            self.charset.convert(&mut self.out, self.row_start);
        }
    }

    /// Makes the encoder go on in a file that has begun already. Its output begins with `start`.
    pub(super) fn continuing(self, mut start: Vec<u8>) -> Self {
        start.extend_from_slice(&self.out);
        Self { out: start, at_file_start: false, ..self }
    }

    #[inline(never)]
    fn general_cell(&mut self, cell: &Cell<'_>) {
        self.stage.move_to(&mut self.out);
        let in_utc = match *cell {
            Cell::DateTime(moment) => self.options.moved_to_utc(moment).map(Cell::DateTime),
            _ => None,
        };
        let outcome = self.general_field(in_utc.as_ref().unwrap_or(cell));
        self.out.push(self.options.delimiter);
        self.speller.end_cell(outcome);
    }

    fn general_field(&mut self, cell: &Cell<'_>) -> Result<()> {
        let Self { field, speller, charset, options, .. } = self;
        let kind = speller.spell(field, cell, options.time_separator())?;
        let never_quotes = matches!(options.quote_style, QuoteStyle::Never);
        let mimics_file_type = self.at_file_start && guard::looks_like_another_file_type(field);
        self.at_file_start = false;
        if options.decimal_comma && kind == SpeltFrom::Fraction {
            *field = field.replace('.', ",");
        }
        // A file that starts with `ID`, for example, is opened as SYLK. Quotes prevent that, and
        // without quotes the guard's prefix must.
        let is_formula = kind == SpeltFrom::Text && guard::looks_like_formula(field);
        let needs_guard = is_formula || (mimics_file_type && never_quotes);
        if needs_guard {
            speller.guard(field);
        }
        fit_to_charset(field, *charset, &mut speller.losses)?;
        if never_quotes {
            return self.push_unquoted();
        }
        let null_text = speller.current().notation.null_text.as_ref();
        let looks_null = kind != SpeltFrom::Null && null_text == Some(field);
        let must_hide_start = mimics_file_type && !needs_guard;
        if must_hide_start || looks_null || self.dialect.should_quote(field.as_bytes()) {
            push_quoted(&mut self.out, field.as_bytes(), options.quote);
        } else {
            self.out.extend_from_slice(field.as_bytes());
        }
        Ok(())
    }

    /// Writes the field for the quote style `Never`, in which a special byte is a loss.
    fn push_unquoted(&mut self) -> Result<()> {
        let Csv { quote, delimiter, .. } = self.options;
        let stand_in =
            [b' ', b'_', b'?', b'#'].into_iter().find(|&byte| !self.dialect.is_special_byte(byte));
        for (index, byte) in self.field.bytes().enumerate() {
            // A quote is harmless anywhere but at the start.
            if self.dialect.is_special_byte(byte) && (byte != quote || index == 0) {
                let name = if byte == delimiter { "the delimiter " } else { "" };
                self.speller.losses.accept(|| {
                    format!("it has {name}{:?}, and the quote style is `Never`", char::from(byte))
                })?;
                self.out.extend(stand_in);
            } else {
                self.out.push(byte);
            }
        }
        Ok(())
    }
}

/// Puts `?` in place of each character that the charset lacks, if changes are allowed.
fn fit_to_charset(field: &mut String, charset: Charset, losses: &mut Losses) -> Result<()> {
    if charset.holds(field) {
        return Ok(());
    }
    let lacks = |character: char| !charset.holds(character.encode_utf8(&mut [0; 4]));
    losses.accept(|| {
        let first = field.chars().find(|&character| lacks(character)).unwrap_or_default();
        format!("{} has no {first:?} (U+{:04X})", charset.name(), u32::from(first))
    })?;
    *field = field.replace(lacks, "?");
    Ok(())
}

fn dialect(options: &Csv) -> csv_core::Writer {
    let terminator = match options.terminator {
        Terminator::Any(byte) => csv_core::Terminator::Any(byte),
        _ => csv_core::Terminator::CRLF,
    };
    let quote_style = match options.quote_style {
        QuoteStyle::Always => csv_core::QuoteStyle::Always,
        QuoteStyle::NonNumeric => csv_core::QuoteStyle::NonNumeric,
        QuoteStyle::Never => csv_core::QuoteStyle::Never,
        _ => csv_core::QuoteStyle::Necessary,
    };
    let mut builder = csv_core::WriterBuilder::new();
    builder.delimiter(options.delimiter).quote(options.quote);
    builder.terminator(terminator).quote_style(quote_style).build()
}

#[inline(never)]
fn push_quoted(out: &mut Vec<u8>, field: &[u8], quote: u8) {
    let start = out.len() + 1;
    // The room is enough for every byte to be doubled. It is filled with quotes, so the first and
    // the last byte are the field's outer quotes already.
    out.resize(start + 2 * field.len() + 1, quote);
    let (_, _, written) = csv_core::quote(field, &mut out[start..], quote, quote, true);
    out.truncate(start + written + 1);
}

impl Encoder for CsvEncoder {
    #[inline]
    fn begin_row(&mut self) -> Result<()> {
        self.row_start = self.out.len() + self.stage.len();
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn end_row(&mut self) -> Result<()> {
        self.speller.end_row()?;
        if !self.end_direct_row() {
            self.end_general_row();
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<Summary> {
        self.stage.move_to(&mut self.out);
        self.out.append(&mut self.ending);
        Ok(self.speller.summary())
    }

    #[cfg(feature = "stream")]
    fn catch_up(&mut self) {
        self.stage.move_to(&mut self.out);
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.out)
    }
}
