//! Where an export can be written.

use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use super::{Export, Records, file};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::writing::backend::csv::{Csv, ForeignCsv};
use crate::writing::backend::{self, Backend};
use crate::writing::encoder::Encoder;

/// # Writing
///
/// An export stops at its first error, and pulls no record after that.
impl<T: ?Sized, S: Records<T>> Export<'_, T, S> {
    /// Writes to any writer, forward only and in large pieces, and flushes it.
    ///
    /// After a failure the writer may have the start of a file. XLSX and ODS then lack their
    /// directory, so that no reader takes them for complete.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(Csv::new(), &mut file)?;
    /// assert_eq!(file, b"Name,Pages\nEmma,474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is wrong, or the file type cannot hold a value unchanged or has no room for it.
    /// Also if the source, a column's closure or the writer fails, or [`progress`](Self::progress)
    /// cancels the export.
    pub fn write(self, backend: impl Backend, mut writer: impl Write) -> Result<Summary> {
        let (source, description, mut feed) = self.into_parts()?;
        let mut encoder = backend.encoder(description)?;
        feed.push_all(source, &mut *encoder, &mut writer)?;
        feed.finish(&mut *encoder, &mut writer)
    }

    /// The whole file, in memory.
    ///
    /// ```
    /// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
    /// # use comma_core::{Cell, read_back, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let file = Export::new(&books, Book::DEFAULT).to_bytes(Xlsx::new())?;
    /// assert_eq!(read_back(file)?[0].rows()[1], [Cell::from("Emma"), Cell::Integer(474)]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`write`](Self::write), except that there is no writer to fail.
    #[doc(alias = "to_vec", alias = "to_buffer", alias = "to_xlsx", alias = "to_ods")]
    pub fn to_bytes(self, backend: impl Backend) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(backend, &mut bytes)?;
        Ok(bytes)
    }

    /// The whole file as a string.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// assert_eq!(Export::new(&books, Book::DEFAULT).to_text(Csv::tsv())?, "Name\tPages\nEmma\t474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the backend does not write UTF-8 text, as with XLSX or CSV in a code page. Otherwise as
    /// [`write`](Self::write).
    #[doc(alias = "to_csv", alias = "to_comma", alias = "to_string", alias = "to_xml")]
    pub fn to_text(self, backend: impl Backend) -> Result<String> {
        check_is_text(&backend.content_type())?;
        into_text(self.to_bytes(backend)?)
    }
}

// Here the bound is on each method, since only then does the compiler show its note on streams.
/// # Saving to a file
impl<T: ?Sized, S> Export<'_, T, S> {
    /// Saves with the default backend for the path's extension, in any letter case: `csv`, `tsv`,
    /// `xlsx`, `ods`, `xml`, `json`, `jsonl` or `md`.
    ///
    /// A failure leaves an existing file as it was, and nothing else behind. The file keeps its
    /// permissions, owner and hard links, a symlink is followed, and a read-only file is refused.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let path = folder.join("books.tsv");
    /// Export::new(&books, Book::DEFAULT).save(&path)?;
    /// assert_eq!(std::fs::read_to_string(path)?, "Name\tPages\nEmma\t474\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the extension is missing, unknown or needs a cargo feature that is off. Otherwise as
    /// [`save_as`](Self::save_as).
    pub fn save(self, path: impl AsRef<Path>) -> Result<Summary>
    where
        S: Records<T>,
    {
        self.save_as(backend::for_path(path.as_ref(), backend::all())?, path)
    }

    /// As [`save`](Self::save), with this backend whatever the extension.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let path = folder.join("books.txt");
    /// Export::new(&books, Book::DEFAULT).save_as(Csv::new().delimiter(b'|'), &path)?;
    /// assert_eq!(std::fs::read_to_string(path)?, "Name|Pages\nEmma|474\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file is read-only, or cannot be created or replaced. Otherwise as
    /// [`write`](Self::write).
    pub fn save_as(self, backend: impl Backend, path: impl AsRef<Path>) -> Result<Summary>
    where
        S: Records<T>,
    {
        file::replace(path.as_ref(), |file| self.write(backend, file))
    }
}

/// # Adding to an existing file, writer or worksheet
impl<T: ?Sized, S: Records<T>> Export<'_, T, S> {
    /// Adds the rows to a CSV file. The header is written only if the file is new or empty.
    ///
    /// The rows follow the file's delimiter, line ends and column order. Each call reads the whole
    /// file to check it.
    ///
    /// After a failure, the added rows are removed again. Two appends to one file must not run at
    /// once.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let path = folder.join("books.csv");
    /// Export::new(&books, Book::DEFAULT).append(Csv::new(), &path)?;
    /// Export::new(&books, Book::DEFAULT).append(Csv::new(), &path)?;
    /// assert_eq!(std::fs::read_to_string(path)?, "Name,Pages\nEmma,474\nEmma,474\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read or written, is in another encoding, or ends inside a quoted
    /// field. Also if it has other headers, unless [`headers`](Self::headers) is off. Otherwise as
    /// [`write`](Self::write).
    pub fn append(self, backend: Csv, path: impl AsRef<Path>) -> Result<Summary> {
        let (source, description, mut feed) = self.into_parts()?;
        file::append(path.as_ref(), |file| {
            let mut encoder = backend.encoder_after(file, description)?;
            file.seek(SeekFrom::End(0)).map_err(Error::io)?;
            feed.push_all(source, &mut *encoder, file)?;
            feed.finish(&mut *encoder, file)
        })
    }

    /// Writes into your own `csv::Writer`, in its dialect, and flushes it.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str }
    /// let mut writer = comma_core::csv::Writer::from_writer(Vec::new());
    /// writer.write_record(["My books"])?;
    /// Export::new([Book { name: "Emma" }], Book::DEFAULT).write_to_csv_writer(&mut writer)?;
    /// assert_eq!(writer.get_ref(), b"My books\nName\nEmma\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the `csv::Writer` refuses a row, as it does when rows differ in length and it is not
    /// flexible. Otherwise as [`write`](Self::write).
    pub fn write_to_csv_writer(self, writer: &mut csv::Writer<impl Write>) -> Result<Summary> {
        let (source, description, mut feed) = self.into_parts()?;
        let encoder: &mut dyn Encoder = &mut ForeignCsv::new(writer, description)?;
        feed.push_all(source, encoder, &mut std::io::sink())?;
        feed.finish(encoder, &mut std::io::sink())
    }

    /// Writes into your own `rust_xlsxwriter::Worksheet`, from the cell `at`, so that you can add
    /// charts and images. That library holds the rows in memory, and the sheet keeps its name.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let mut workbook = comma_core::rust_xlsxwriter::Workbook::new();
    /// let books = Export::new([Book { name: "Emma", pages: 474 }], Book::DEFAULT);
    /// let placed = books.write_to_worksheet(workbook.add_worksheet(), "B2")?;
    /// assert_eq!(placed.column("pages")?.to_string(), "C3");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `at` is not a valid reference, the export does not fit on the one sheet, or
    /// `rust_xlsxwriter` refuses a cell or a setting. Otherwise as [`write`](Self::write).
    #[cfg(feature = "xlsx")]
    pub fn write_to_worksheet(
        self,
        worksheet: &mut rust_xlsxwriter::Worksheet,
        at: impl crate::spreadsheet::reference::IntoRange,
    ) -> Result<super::Placement> {
        let (source, mut description, feed) = self.into_parts()?;
        description.sheet_options.sheet_name = worksheet.name();
        let mut sheets = backend::xlsx::worksheet::converter(worksheet);
        feed.place(source, description, &mut sheets, at.to_range()?)
    }
}

fn check_is_text(content_type: &str) -> Result<()> {
    let is_text = match content_type.to_ascii_lowercase().split_once("charset=") {
        Some((_, charset)) => charset.starts_with("utf-8") || charset.starts_with("us-ascii"),
        None => !content_type.contains("spreadsheet"),
    };
    if !is_text {
        let why = format!("{content_type} is no UTF-8 text; use `to_bytes`");
        return Err(Error::option("make a string", why));
    }
    Ok(())
}

fn into_text(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes)
        .map_err(|error| Error::caused_by(ErrorKind::Value, "make a string", error))
}
