//! Each way to write the records: Comma's, and the peers' as a careful user would write them.

use std::io::{self, Seek, SeekFrom, Write};

use chrono::{Datelike, NaiveDate, NaiveDateTime, Timelike};
use comma_core::prelude::*;
use comma_core::{Backend, CellFormat, Json, Style, Template, Total};
use excel_rs::sheet::CellType;
use rust_xlsxwriter::{Format, Workbook};

use crate::Outcome;
use crate::workloads::{Field, Workload};

/// Counts bytes and keeps none, so that neither a disk nor a growing buffer is measured.
#[derive(Default)]
pub struct Counter {
    position: u64,
    pub length: u64,
}

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.position += std::hint::black_box(bytes).len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Counter {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

pub fn write<W: Workload>(writer: &str, records: &[W], out: &mut Counter) -> Outcome {
    let style = W::style("default")?;
    let backend: Box<dyn Backend> = match writer {
        "Csv::new()" => Box::new(Csv::new()),
        "Xlsx::new()" => Box::new(Xlsx::new()),
        "Xlsx::fast()" => Box::new(Xlsx::fast()),
        "Xlsx::fast().threads(2)" => Box::new(Xlsx::fast().threads(2)),
        "Xlsx::new().threads(2)" => Box::new(Xlsx::new().threads(2)),
        "Ods::new()" => Box::new(Ods::new()),
        "Csv::new(), columns left out" => {
            // One short column goes, so that nearly as much is written as in the plain style.
            Export::new(records, style.except(&style.keys()[1..2])?).write(Csv::new(), out)?;
            return Ok(());
        }
        "Json::lines()" => Box::new(Json::lines()),
        "Csv::new(), columns reversed" => {
            Export::new(records, style.only(style.keys().iter().rev())?).write(Csv::new(), out)?;
            return Ok(());
        }
        "Xlsx::new(), formatted" => return formatted(records, style, Xlsx::new(), out),
        "Ods::new(), formatted" => return formatted(records, style, Ods::new(), out),
        "Template::fill" => {
            let mut book = Template::from_bytes(include_bytes!("../../examples/data/form.xlsx"))?;
            book.fill("Notes", "A4", Export::new(records, style))?;
            return Ok(book.write(out)?);
        }
        "Template::insert" => {
            let mut book =
                Template::from_bytes(include_bytes!("../../examples/data/invoice.xlsx"))?;
            book.insert("Invoice", "A10", Export::new(records, style).headers(false))?;
            return Ok(book.write(out)?);
        }
        "csv with serde" => return with_serde(records, out),
        "serde_json" => return with_serde_json(records, out),
        "simd-csv" => return with_simd_csv(records, style, out),
        "rust_xlsxwriter, default" | "rust_xlsxwriter, tuned" => {
            return with_rust_xlsxwriter(records, style, out);
        }
        "excel-rs" => return with_excel_rs(records, style, out),
        "spreadsheet-ods" => return with_spreadsheet_ods(records, style, out),
        other => return Err(format!("no writer {other:?}").into()),
    };
    Export::new(records, style).write(backend, out)?;
    Ok(())
}

/// A report with bands, two number formats, a total, and about a tenth of its rows highlighted.
fn formatted<W: Workload>(
    records: &[W],
    style: Style<W>,
    backend: impl Backend,
    out: &mut Counter,
) -> Outcome {
    let [integer, float] = W::FORMATTED_KEYS;
    Export::new(records, style)
        .band_format(CellFormat::new().fill(0xF2F2F2))
        .column_format(integer, CellFormat::thousands())
        .column_format(float, CellFormat::new().number_format("#,##0.00"))
        .total(float, Total::Sum)
        .row_format(|record| record.stands_out().then(|| CellFormat::new().fill(0xFFC7CE)))
        .write(backend, out)?;
    Ok(())
}

fn with_serde(records: &[impl Workload], out: &mut Counter) -> Outcome {
    let mut writer = csv::Writer::from_writer(out);
    records.iter().try_for_each(|record| writer.serialize(record))?;
    Ok(writer.flush()?)
}

fn with_serde_json(records: &[impl Workload], out: &mut Counter) -> Outcome {
    let mut writer = io::BufWriter::with_capacity(64 * 1024, out);
    for record in records {
        serde_json::to_writer(&mut writer, record)?;
        writer.write_all(b"\n")?;
    }
    Ok(writer.flush()?)
}

/// The text of a field, with the digits of dates written by hand.
#[inline(always)]
fn push_text(out: &mut Vec<u8>, field: &Field<'_>) {
    fn pairs<const N: usize>(out: &mut Vec<u8>, pairs: [(&str, u32); N]) {
        for (before, pair) in pairs {
            out.extend_from_slice(before.as_bytes());
            out.extend([b'0' + (pair / 10) as u8, b'0' + (pair % 10) as u8]);
        }
    }
    let date = |out: &mut Vec<u8>, date: NaiveDate| {
        let year = date.year() as u32;
        pairs(out, [("", year / 100), ("", year % 100), ("-", date.month()), ("-", date.day())]);
    };
    out.clear();
    match *field {
        Field::Empty => {}
        Field::Text(text) => out.extend_from_slice(text.as_bytes()),
        Field::Integer(value) => {
            out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes())
        }
        Field::Float(value) => out.extend_from_slice(zmij::Buffer::new().format(value).as_bytes()),
        Field::Date(day) => date(out, day),
        Field::DateTime(moment) => {
            date(out, moment.date());
            pairs(out, [(" ", moment.hour()), (":", moment.minute()), (":", moment.second())]);
        }
    }
}

fn with_simd_csv<W: Workload>(records: &[W], style: Style<W>, out: &mut Counter) -> Outcome {
    let (mut writer, mut row, mut text) =
        (simd_csv::Writer::from_writer(out), simd_csv::ByteRecord::new(), Vec::new());
    writer.write_record(style.headers())?;
    for record in records {
        row.clear();
        record.visit(|field| match field {
            Field::Text(text) => row.push_field(text.as_bytes()),
            other => {
                push_text(&mut text, &other);
                row.push_field(&text);
            }
        });
        writer.write_byte_record(&row)?;
    }
    Ok(writer.flush()?)
}

fn with_rust_xlsxwriter<W: Workload>(records: &[W], style: Style<W>, out: &mut Counter) -> Outcome {
    let mut workbook = Workbook::new();
    #[cfg(feature = "tuned-peer")]
    let sheet = workbook.set_zip_compression_level(2).add_worksheet_with_constant_memory()?;
    #[cfg(not(feature = "tuned-peer"))]
    let sheet = workbook.add_worksheet();
    let date = Format::new().set_num_format("yyyy-mm-dd");
    let date_time = Format::new().set_num_format("yyyy-mm-dd hh:mm:ss");
    sheet.write_row(0, 0, style.headers())?;
    for (record, row) in records.iter().zip(1..) {
        let mut column = 0;
        record.visit(|field| {
            let written = match field {
                Field::Empty => Ok(&mut *sheet),
                Field::Text(text) => sheet.write_string(row, column, text),
                Field::Integer(value) => sheet.write_number(row, column, value as f64),
                Field::Float(value) => sheet.write_number(row, column, value),
                Field::Date(value) => sheet.write_datetime_with_format(row, column, value, &date),
                Field::DateTime(value) => {
                    sheet.write_datetime_with_format(row, column, value, &date_time)
                }
            };
            written.expect("the cell is on the grid");
            column += 1;
        });
    }
    Ok(workbook.save_to_writer(out)?)
}

fn with_excel_rs<W: Workload>(records: &[W], style: Style<W>, out: &mut Counter) -> Outcome {
    let serial = |moment: NaiveDateTime| 25_569.0 + moment.and_utc().timestamp() as f64 / 86_400.0;
    let mut workbook = excel_rs::WorkBook::new(out);
    let mut sheet = workbook.new_worksheet("Sheet1".into())?;
    let headers = style.headers();
    sheet.write_row(headers.iter().map(String::as_bytes), None)?;
    let (mut texts, mut types) = (vec![Vec::new(); headers.len()], Vec::new());
    for record in records {
        types.clear();
        record.visit(|field| {
            let (field, kind) = match field {
                Field::Date(day) => (Field::Integer(serial(day.into()) as i64), CellType::Date),
                Field::DateTime(moment) => (Field::Float(serial(moment)), CellType::Date),
                Field::Text(_) | Field::Empty => (field, CellType::String),
                number => (number, CellType::Number),
            };
            push_text(&mut texts[types.len()], &field);
            types.push(kind);
        });
        sheet.write_row(texts.iter().map(Vec::as_slice), Some(&types))?;
    }
    sheet.close()?;
    workbook.finish()?;
    Ok(())
}

fn with_spreadsheet_ods<W: Workload>(records: &[W], style: Style<W>, out: &mut Counter) -> Outcome {
    let mut sheet = spreadsheet_ods::Sheet::new("Sheet1");
    style.headers().iter().zip(0..).for_each(|(header, column)| sheet.set_value(0, column, header));
    for (record, row) in records.iter().zip(1..) {
        let mut column = 0;
        record.visit(|field| {
            match field {
                Field::Empty => {}
                Field::Text(text) => sheet.set_value(row, column, text),
                Field::Integer(value) => sheet.set_value(row, column, value),
                Field::Float(value) => sheet.set_value(row, column, value),
                Field::Date(value) => sheet.set_value(row, column, value),
                Field::DateTime(value) => sheet.set_value(row, column, value),
            }
            column += 1;
        });
    }
    let mut workbook = spreadsheet_ods::WorkBook::new_empty();
    workbook.push_sheet(sheet);
    Ok(spreadsheet_ods::write_ods_to(&mut workbook, out)?)
}
