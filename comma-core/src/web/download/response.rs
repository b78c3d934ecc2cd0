//! A file as a response.

use std::fmt;
use std::pin::Pin;

use bytes::Bytes;

use super::file_body::{ErrorCallback, FileBody};
use super::{Body, Reply, file_name, no_sniff_header, vary_header};
use crate::base::error::{Error, Result};
use crate::writing::backend::Backend;
use crate::writing::export::{Export, RecordStream};

/// A streamed file download: a response in axum and in actix-web.
///
/// A failure before the first chunk answers 500, and says nothing of its cause. A later one
/// aborts the connection, so that the client sees a failed download and not a short file.
///
/// | Of | Call | `.await` it |
/// |---|---|---|
/// | an [`Export`] | [`new`](Self::new) | yes |
/// | an `AsyncWorkbook` | `async_workbook` | yes |
/// | a `Workbook` | `workbook` | no |
/// | a `Template` | `template` | no |
/// | a file in memory | [`bytes`](Self::bytes) | no |
///
/// ```
/// use comma_core::{Download, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { name: String }
///
/// async fn books_csv() -> Download {
///     let books = vec![Book { name: "Emma".into() }];
///     Download::new(Export::new(books, Book::DEFAULT), Csv::excel(), "books").await
/// }
/// ```
#[must_use]
pub struct Download {
    name: String,
    /// The extension that the handler chose in place of the file type's own.
    extension: Option<String>,
    source: DownloadSource,
    on_error: Option<ErrorCallback>,
}

pub(super) enum DownloadSource {
    File(FileType, FileBody),
    /// A template is written last, since its extension goes into the file.
    #[cfg(feature = "template")]
    Template(Box<crate::template::Template>),
}

pub(super) struct FileType {
    pub(super) extension: &'static str,
    pub(super) content_type: String,
    /// Compressing an archive again costs time and saves nothing.
    pub(super) is_archive: bool,
}

impl FileType {
    pub(super) fn of(backend: &dyn Backend) -> Self {
        let extension = backend.extension();
        let is_archive = matches!(extension, "xlsx" | "ods");
        Self { extension, content_type: backend.content_type(), is_archive }
    }
}

impl Download {
    /// Starts the export, and waits for its first chunk so that an early failure answers 500.
    ///
    /// `name` may be any text. The backend's extension is added, unless the name has it already.
    ///
    /// | If the compiler says | Then |
    /// |---|---|
    /// | `Pin<Box<dyn Future<Output = Download>>>` is no response, or has no `on_error` | add `.await` after `Download::new(…)` |
    /// | `pool` does not live long enough, or is borrowed for `'static` | open the query in [`owning_stream`](crate::owning_stream) |
    #[must_use = "this is a future: `.await` it to get the `Download`"]
    pub fn new<T, S, B, N>(
        export: Export<'static, T, S>,
        backend: B,
        name: N,
    ) -> Pin<Box<dyn Future<Output = Self> + Send>>
    where
        T: ?Sized + 'static,
        // The compiler quotes the next line, with its comment, to one who lends a pool.
        S: RecordStream<T> + Send + 'static, // A query that borrows its pool needs `owning_stream`.
        B: Backend,
        N: AsRef<str>,
    {
        let file_type = FileType::of(&backend);
        let chunks = FileBody::read_ahead(Box::pin(export.into_stream(backend)));
        let name = name.as_ref().to_owned();
        Box::pin(async move { Self::of(DownloadSource::File(file_type, chunks.await), &name) })
    }

    /// A download of a file that is in memory. The backend gives its content type and extension.
    ///
    /// ```
    /// # use comma_core::{Download, prelude::*};
    /// async fn cached_report(bytes: Vec<u8>) -> Download {
    ///     Download::bytes(bytes, Csv::new(), "report")
    /// }
    /// ```
    pub fn bytes(bytes: impl Into<Bytes>, backend: impl Backend, name: impl AsRef<str>) -> Self {
        Self::of(
            DownloadSource::File(FileType::of(&backend), FileBody::whole(bytes.into())),
            name.as_ref(),
        )
    }

    /// The extension of the file's name, in place of the file type's own. One that is not 1 to 16
    /// ASCII letters and digits fails the download.
    ///
    /// ```
    /// # use comma_core::{Download, prelude::*};
    /// async fn payments(bytes: Vec<u8>) -> Download {
    ///     Download::bytes(bytes, Csv::tsv(), "payments").extension("txt")
    /// }
    /// ```
    pub fn extension(mut self, extension: &str) -> Self {
        self.extension = Some(extension.strip_prefix('.').unwrap_or(extension).to_owned());
        self
    }

    /// Calls `report` with the error if the export fails, whether before or after the first chunk.
    ///
    /// ```
    /// # use comma_core::{Download, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// async fn books_csv(books: Vec<Book>) -> Download {
    ///     let export = Export::new(books, Book::DEFAULT);
    ///     let download = Download::new(export, Csv::new(), "books").await;
    ///     download.on_error(|error| eprintln!("the download failed: {error}"))
    /// }
    /// ```
    pub fn on_error(mut self, report: impl FnOnce(&Error) + Send + 'static) -> Self {
        self.on_error = Some(Box::new(report));
        self
    }

    pub(super) fn of(source: DownloadSource, name: &str) -> Self {
        Self { name: name.to_owned(), extension: None, source, on_error: None }
    }

    pub(super) fn into_reply(self) -> Reply {
        let (file_type, mut chunks) = match self.source.open(self.extension.as_deref()) {
            Ok(opened) => opened,
            Err(error) => {
                if let Some(report) = self.on_error {
                    report(&error);
                }
                return Reply::failure();
            }
        };
        let extension = self.extension.as_deref().unwrap_or(file_type.extension);
        let mut headers = vec![
            ("content-type", file_type.content_type),
            ("content-disposition", file_name::content_disposition(&self.name, extension)),
            no_sniff_header(),
            vary_header(),
        ];
        if file_type.is_archive {
            headers.push(("cache-control", "no-transform".into()));
        }
        chunks.on_error = self.on_error;
        Reply { status: 200, headers, body: Body::File(chunks) }
    }
}

impl DownloadSource {
    /// Gives the file, or whatever went wrong before its first chunk.
    fn open(self, extension: Option<&str>) -> Result<(FileType, FileBody)> {
        if let Some(extension) = extension {
            file_name::check_extension(extension)?;
        }
        match self {
            Self::File(file_type, chunks) => Ok((file_type, chunks.fail_early()?)),
            #[cfg(feature = "template")]
            Self::Template(template) => super::workbooks::write_template(&template, extension),
        }
    }
}

impl fmt::Debug for Download {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Download").field("name", &self.name).finish_non_exhaustive()
    }
}
