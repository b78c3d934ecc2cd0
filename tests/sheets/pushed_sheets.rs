//! Records that are pushed into one sheet of a workbook after another.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Result, Sheet, SpreadsheetBackend, Workbook};

#[derive(Comma)]
struct Author {
    name: String,
}

#[derive(Comma)]
struct Book {
    #[comma(total = "sum")]
    pages: u32,
}

#[test]
fn pushed_sheets_give_the_file_that_pulled_ones_do() -> Result<()> {
    let author = Author { name: "Austen".into() };
    let books = [Book { pages: 474 }, Book { pages: 368 }];
    let backends: [&dyn SpreadsheetBackend; 2] = [&Xlsx::new(), &Ods::new()];
    for backend in backends {
        let mut workbook = Workbook::new().sheet(Sheet::new("Cover"));
        let mut first = workbook.pushed(Export::pushed(Author::DEFAULT).table(true))?;
        workbook.pushed(Export::pushed(Author::DEFAULT).sheet_name("None"))?;
        let mut workbook = workbook.export(column([1]));
        let mut last =
            workbook.pushed(Export::pushed(Book::DEFAULT).column_width("pages", 71.5))?;
        let mut file = Vec::new();
        let mut writer = workbook.sheet(Sheet::new("Notes")).writer(backend, &mut file)?;
        writer.write(&mut first, &author)?;
        for book in &books {
            writer.write(&mut last, book)?;
        }
        let summary = writer.finish()?;
        assert_eq!(summary.sheets(), ["Cover", "Author", "None", "Sheet1", "Book", "Notes"]);
        assert_eq!(summary.records(), 4);
        assert_eq!(lines(&file, 2), ["Name"]);
        assert_eq!(lines(&file, 4), ["Pages", "474", "368", "842"]);

        let pulled = Workbook::new()
            .sheet(Sheet::new("Cover"))
            .export(Export::new([&author], Author::DEFAULT).table(true))
            .export(Export::new(Vec::<Author>::new(), Author::DEFAULT).sheet_name("None"))
            .export(column([1]))
            .export(Export::new(&books, Book::DEFAULT).column_width("pages", 71.5))
            .sheet(Sheet::new("Notes"));
        assert!(file == pulled.to_bytes(backend)?);
    }
    Ok(())
}

#[test]
fn a_sheet_that_is_passed_or_foreign_fails_the_file() -> Result<()> {
    for is_foreign in [false, true] {
        let mut workbook = Workbook::new();
        let mut wrong = workbook.pushed(Export::pushed(Author::DEFAULT))?;
        let mut books = workbook.pushed(Export::pushed(Book::DEFAULT))?;
        let mut writer = workbook.writer(Xlsx::new(), Vec::new())?;
        if is_foreign {
            wrong = Workbook::new().pushed(Export::pushed(Author::DEFAULT))?;
        } else {
            writer.write(&mut books, &Book { pages: 1 })?;
        }
        let error = writer.write(&mut wrong, &Author { name: "Late".into() }).unwrap_err();
        assert_has(&error.to_string(), &["the sheet \"Author\": a later sheet has begun"]);
        assert_has(&writer.finish().unwrap_err().to_string(), &["an earlier record failed"]);
    }
    Ok(())
}
