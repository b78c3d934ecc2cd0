//! What a client asks of an export, checked against what the handler allows.

use std::fmt;

use super::{Reply, accept};
use crate::backend::Backend;
use crate::columns::{Comma, IntoColumns, ScopedColumns, Style};
use crate::error::Error;

/// A client's choice of backend, style and columns: an extractor in axum and in actix-web.
///
/// ```
/// use comma_core::{Download, DownloadRequest, Refusal, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { #[comma(style = "brief")] name: String, pages: u32 }
///
/// // GET /books.tsv?style=default&columns=pages,name
/// async fn books(request: DownloadRequest) -> Result<Download, Refusal> {
///     let backend = request.backend(&[&Csv::excel(), &Csv::tsv()])?;
///     let columns = request.columns(request.style(&[Book::BRIEF, Book::DEFAULT])?)?;
///     let books = vec![Book { name: "Emma".into(), pages: 474 }];
///     Ok(Download::new(Export::new(books, columns), backend, "books").await)
/// }
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DownloadRequest {
    format: Option<String>,
    style: Option<String>,
    columns: Vec<String>,
    accept: String,
}

impl DownloadRequest {
    /// Reads a URL's path and query (without the `?`), and an `Accept` header. Any may be empty.
    ///
    /// What follows the last dot of the path counts as an extension. If the path ends in a name
    /// that may have a dot of its own, pass `""` in its place.
    pub fn new(path: &str, query: &str, accept: &str) -> Self {
        let file = path.rsplit('/').next().unwrap_or_default();
        let extension = file.rsplit_once('.').map(|(_, extension)| extension.to_owned());
        let mut request = Self { accept: accept.into(), ..Self::default() };
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            match &*name {
                _ if value.is_empty() => {}
                "format" => request.format = Some(value.into()),
                "style" => request.style = Some(value.into()),
                "columns" => {
                    let keys = value.split(',').map(str::trim).filter(|key| !key.is_empty());
                    request.columns.extend(keys.map(Into::into));
                }
                _ => {}
            }
        }
        Self { format: extension.or(request.format), ..request }
    }

    /// The backend that the path's extension asks for, or else the query's `format`, or else
    /// `Accept`. A client with no preference gets the first.
    ///
    /// # Errors
    /// 400 for an extension or format that is not allowed, and 406 if `Accept` rules out all.
    pub fn backend(&self, allowed: &[&dyn Backend]) -> Result<Box<dyn Backend>, Refusal> {
        let index = if let Some(format) = &self.format {
            let extensions = Vec::from_iter(allowed.iter().map(|backend| backend.extension()));
            let index = extensions.iter().position(|known| known.eq_ignore_ascii_case(format));
            index.ok_or_else(|| {
                Refusal::new(400, format!("export as {format:?}"), "formats", &extensions)
            })?
        } else {
            let bare = |backend: &&dyn Backend| backend.content_type().split(';').take(1).collect();
            let types: Vec<String> = allowed.iter().map(bare).collect();
            let index = accept::choose(&self.accept, &types);
            index.ok_or_else(|| {
                Refusal::new(406, "satisfy the Accept header".into(), "types", &types)
            })?
        };
        Ok(allowed[index].boxed())
    }

    /// The style that the query's `style` names, or else the first.
    ///
    /// # Errors
    /// 400 if it is not allowed. The message does not tell whether such a style exists.
    pub fn style<T: Comma>(&self, allowed: &[Style<T>]) -> Result<Style<T>, Refusal> {
        let is_chosen =
            |style: &Style<T>| self.style.as_ref().is_none_or(|name| name == style.name());
        allowed.iter().copied().find(is_chosen).ok_or_else(|| {
            let what = format!("use the style {:?}", self.style.as_deref().unwrap_or_default());
            Refusal::new(
                400,
                what,
                "styles",
                &Vec::from_iter(allowed.iter().map(|style| style.name())),
            )
        })
    }

    /// Those of the allowed columns that the query's `columns` lists, in its order, or else all.
    /// Keys are separated by commas, and the parameter may be repeated.
    ///
    /// # Errors
    /// 400 for a key that is not allowed, or is listed twice.
    pub fn columns<'a, T: ?Sized>(
        &self,
        allowed: impl IntoColumns<'a, T, Record = T>,
    ) -> Result<ScopedColumns<'a, T>, Refusal> {
        let chosen = allowed.into_columns().and_then(|columns| match self.columns[..] {
            [] => Ok(columns),
            _ => columns.only(&self.columns),
        });
        chosen.map_err(|error| Refusal { status: 400, message: error.to_string() })
    }
}

/// The answer to a choice that is not allowed: a response whose text lists those that are.
///
/// So that a handler can use `?` throughout, an [`Error`] converts to one too. That answers 500,
/// and keeps its words out of the response.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    status: u16,
    message: String,
}

impl Refusal {
    /// The HTTP status: 400, 406 or 500.
    pub fn status(&self) -> u16 {
        self.status
    }

    fn new(
        status: u16,
        what: String,
        kind: &str,
        allowed: &[impl std::borrow::Borrow<str>],
    ) -> Self {
        Self { status, message: format!("cannot {what}: the {kind} are {}", allowed.join(", ")) }
    }

    pub(super) fn to_reply(&self) -> Reply {
        if self.status == 500 { Reply::failure() } else { Reply::text(self.status, self) }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { status: 500, message: error.to_string() }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
