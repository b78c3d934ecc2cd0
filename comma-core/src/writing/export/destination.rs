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
/// Each of these fails if a setting is wrong, the source or the writer fails, or the file type
/// cannot hold a value unchanged. No record is pulled after that.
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
    pub fn write(self, backend: impl Backend, mut writer: impl Write) -> Result<Summary> {
        let (source, description, mut feed) = self.into_parts()?;
        let mut encoder = backend.encoder(description)?;
        feed.push_all(source, &mut *encoder, &mut writer)?;
        feed.finish(&mut *encoder, &mut writer)
    }

    /// The whole file, in memory.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let file = Export::new(&books, Book::DEFAULT).title("Books").to_bytes(Xlsx::new())?;
    /// assert!(file.starts_with(b"PK"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "to_vec", alias = "to_buffer", alias = "to_xlsx", alias = "to_ods")]
    pub fn to_bytes(self, backend: impl Backend) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(backend, &mut bytes)?;
        Ok(bytes)
    }

    /// The whole file as a string. A backend that writes no UTF-8 text is refused.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// assert_eq!(Export::new(&books, Book::DEFAULT).to_text(Csv::tsv())?, "Name\tPages\nEmma\t474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "to_csv", alias = "to_comma", alias = "to_string", alias = "to_xml")]
    pub fn to_text(self, backend: impl Backend) -> Result<String> {
        let content_type = backend.content_type();
        let is_text = match content_type.to_ascii_lowercase().split_once("charset=") {
            Some((_, charset)) => charset.starts_with("utf-8") || charset.starts_with("us-ascii"),
            None => !content_type.contains("spreadsheet"),
        };
        if !is_text {
            let why = format!("{content_type} is no UTF-8 text; use `to_bytes`");
            return Err(Error::option("make a string", why));
        }
        String::from_utf8(self.to_bytes(backend)?)
            .map_err(|error| Error::caused_by(ErrorKind::Value, "make a string", error))
    }
}

// Here the bound is on each method, since only then does the compiler show its note on streams.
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
    pub fn save_as(self, backend: impl Backend, path: impl AsRef<Path>) -> Result<Summary>
    where
        S: Records<T>,
    {
        file::replace(path.as_ref(), |file| self.write(backend, file))
    }
}

impl<T: ?Sized, S: Records<T>> Export<'_, T, S> {
    /// Adds the rows to a CSV file. The header is written only if the file is new or empty.
    ///
    /// The rows follow the file's delimiter, line ends and column order. A file with other headers
    /// is refused, unless [`headers`](Self::headers) is off. So is one in another encoding, or one
    /// that is cut off inside quotes, and to find that out each call reads the whole file.
    ///
    /// A failure takes the added rows back. Two appends to one file must not run at once.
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
