//! Workbooks and templates as downloads.

use super::Download;
use super::file_body::FileBody;
use super::response::{DownloadSource, FileType};
#[cfg(feature = "template")]
use crate::base::error::Result;
#[cfg(feature = "template")]
use crate::template::Template;
use crate::web::stream::AsyncWorkbook;
use crate::writing::backend::Backend;
use crate::writing::workbook::Workbook;

impl Download {
    /// Starts a workbook and waits for its first chunk, as [`new`](Self::new) does for an export.
    /// A backend that has no sheets fails the download.
    ///
    /// ```
    /// # #[cfg(all(feature = "xlsx", feature = "ods"))] {
    /// # use comma_core::{AsyncWorkbook, Download, DownloadRequest, Refusal, Sheet, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str }
    /// async fn report(request: DownloadRequest) -> Result<Download, Refusal> {
    ///     let backend = request.backend(&[&Xlsx::new(), &Ods::new()])?;
    ///     let books = futures::stream::iter([Book { name: "Emma" }]);
    ///     let workbook = AsyncWorkbook::new()
    ///         .sheet(Sheet::new("Cover"))
    ///         .export(Export::from_stream(books, Book::DEFAULT));
    ///     Ok(Download::async_workbook(workbook, backend, "report").await)
    /// }
    /// # }
    /// ```
    #[must_use = "this is a future: `.await` it to get the `Download`"]
    pub fn async_workbook<B: Backend, N: AsRef<str>>(
        workbook: AsyncWorkbook<'static>,
        backend: B,
        name: N,
    ) -> impl Future<Output = Self> + Send + use<B, N> {
        let file_type = FileType::of(&backend);
        let chunks = FileBody::read_ahead(Box::pin(workbook.into_stream(backend)));
        let name = name.as_ref().to_owned();
        async move { Self::of(DownloadSource::File(file_type, chunks.await), &name) }
    }

    /// Writes a workbook now, so its records may be borrowed and need not be `Send`.
    ///
    /// The thread is busy until the file is complete, and past 1 MiB the file waits on disk. For a
    /// large one, call this inside `spawn_blocking`, or use [`async_workbook`](Self::async_workbook).
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Download, Sheet, Workbook, prelude::*};
    /// async fn notes() -> Download {
    ///     Download::workbook(Workbook::new().sheet(Sheet::new("Notes")), Xlsx::new(), "notes")
    /// }
    /// # }
    /// ```
    pub fn workbook(workbook: Workbook<'_>, backend: impl Backend, name: impl AsRef<str>) -> Self {
        let backend = backend.for_async();
        let chunks = FileBody::written(|file| {
            workbook.write(&backend, file)?;
            Ok(())
        });
        Self::of(DownloadSource::File(FileType::of(&backend), chunks), name.as_ref())
    }

    /// A download of a filled template, as `.xlsx`, or as `.xlsm` if it was opened from one.
    ///
    /// [`extension`](Self::extension) chooses another type, as the path does in
    /// [`Template::save`]. The whole file is written when the download becomes a response, on the
    /// handler's thread. For a large one, call [`Template::write`] inside `spawn_blocking`, and
    /// send the result with [`bytes`](Self::bytes).
    ///
    /// ```
    /// # use comma_core::{Download, Refusal, Template};
    /// async fn invoice() -> Result<Download, Refusal> {
    ///     let mut book = Template::open("invoice.xlsx")?;
    ///     book.set("Invoice", "B2", "Acme")?;
    ///     Ok(Download::template(book, "Invoice 17"))
    /// }
    /// ```
    #[cfg(feature = "template")]
    pub fn template(template: Template, name: impl AsRef<str>) -> Self {
        Self::of(DownloadSource::Template(Box::new(template)), name.as_ref())
    }
}

#[cfg(feature = "template")]
pub(super) fn write_template(
    template: &Template,
    extension: Option<&str>,
) -> Result<(FileType, FileBody)> {
    let kind = template.kind_for(extension)?;
    let chunks = FileBody::written(|file| template.write_as(kind, file)).fail_early()?;
    let content_type = kind.content_type.into();
    Ok((FileType { extension: kind.extension, content_type, is_archive: true }, chunks))
}
