//! An export as a response.

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::Stream;

use super::{Body, Reply, file_name, no_sniff, vary};
use crate::backend::Backend;
use crate::error::{Error, Result};
use crate::export::{Export, RecordStream};

/// A streamed file download: a response in axum and in actix-web.
///
/// A failure before the first chunk answers 500, and says nothing of its cause. A later one
/// aborts the connection, so that the client sees a failed download and not a short file.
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
    headers: Vec<(&'static str, String)>,
    chunks: Chunks,
}

type Report = Box<dyn FnOnce(&Error) + Send>;

/// The body of a download.
pub(super) struct Chunks {
    /// The first chunk is read ahead, to learn the status.
    first: Option<Result<Bytes>>,
    rest: Pin<Box<dyn Stream<Item = Result<Bytes>> + Send>>,
    on_error: Option<Report>,
}

impl Download {
    /// Starts the export, and waits for its first chunk so that the status can tell the truth.
    ///
    /// `name` may be any text. It gets the backend's extension unless it ends in it.
    pub fn new<T, S, B, N>(
        export: Export<'static, T, S>,
        backend: B,
        name: N,
    ) -> Pin<Box<dyn Future<Output = Self> + Send>>
    where
        T: ?Sized + 'static,
        S: RecordStream<T> + Send + 'static,
        B: Backend,
        N: AsRef<str>,
    {
        let extension = backend.extension();
        let mut headers = vec![
            ("content-type", backend.content_type()),
            ("content-disposition", file_name::content_disposition(name.as_ref(), extension)),
            no_sniff(),
            vary(),
        ];
        if matches!(extension, "xlsx" | "ods") {
            // Compressing an archive again costs time and saves nothing.
            headers.push(("cache-control", "no-transform".into()));
        }
        let mut rest: Pin<Box<dyn Stream<Item = _> + Send>> = Box::pin(export.into_stream(backend));
        Box::pin(async move {
            let first = poll_fn(|context| rest.as_mut().poll_next(context)).await;
            Self { headers, chunks: Chunks { first, rest, on_error: None } }
        })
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
        self.chunks.on_error = Some(Box::new(report));
        self
    }

    pub(super) fn into_reply(mut self) -> Reply {
        if let Some(Err(error)) = self.chunks.first.take_if(|first| first.is_err()) {
            self.chunks.report(&error);
            return Reply::failure();
        }
        Reply { status: 200, headers: self.headers, body: Body::Chunks(self.chunks) }
    }
}

impl Chunks {
    fn report(&mut self, error: &Error) {
        if let Some(report) = self.on_error.take() {
            report(error);
        }
    }
}

impl Stream for Chunks {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let chunk = match self.first.take() {
            Some(first) => Some(first),
            None => ready!(self.rest.as_mut().poll_next(context)),
        };
        if let Some(Err(error)) = &chunk {
            self.report(error);
        }
        Poll::Ready(chunk)
    }
}

impl fmt::Debug for Download {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Download").field("headers", &self.headers).finish_non_exhaustive()
    }
}
