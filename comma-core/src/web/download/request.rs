//! What a client asks of an export, checked against what the handler allows.

use std::borrow::Borrow;
use std::fmt;

use super::{Reply, accept, vary_header};
use crate::base::error::Error;
use crate::records::columns::{Comma, IntoColumns, ScopedColumns, Style};
use crate::writing::backend::{Backend, extension_for};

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
    ///
    /// ```
    /// # use comma_core::{DownloadRequest, prelude::*};
    /// let request = DownloadRequest::new("/books.tsv", "format=csv", "text/csv");
    /// assert_eq!(request.backend(&[&Csv::new(), &Csv::tsv()])?.extension(), "tsv");
    /// # Ok::<(), comma_core::Refusal>(())
    /// ```
    pub fn new(path: &str, query: &str, accept: &str) -> Self {
        let mut request = Self { accept: accept.into(), ..Self::default() };
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            if value.is_empty() {
                continue;
            }
            match &*name {
                "format" => request.format = Some(value.into()),
                "style" => request.style = Some(value.into()),
                "columns" => {
                    let keys = value.split(',').map(str::trim).filter(|key| !key.is_empty());
                    request.columns.extend(keys.map(Into::into));
                }
                _ => {}
            }
        }
        let file_name = path.rsplit('/').next().unwrap_or_default();
        if let Some((_, extension)) = file_name.rsplit_once('.') {
            request.format = Some(extension.into());
        }
        request
    }

    /// The backend that the path's extension asks for, or else the query's `format`, or else
    /// `Accept`. A client with no preference gets the first.
    ///
    /// ```
    /// # use comma_core::{DownloadRequest, prelude::*};
    /// let request = DownloadRequest::new("/books", "", "text/tab-separated-values");
    /// assert_eq!(request.backend(&[&Csv::new(), &Csv::tsv()])?.extension(), "tsv");
    /// assert_eq!(request.backend(&[&Csv::new()]).unwrap_err().status(), 406);
    /// # Ok::<(), comma_core::Refusal>(())
    /// ```
    ///
    /// # Errors
    /// 400 for an extension or format that is not allowed, and 406 if `Accept` rules out all.
    pub fn backend(&self, allowed: &[&dyn Backend]) -> Result<Box<dyn Backend>, Refusal> {
        let index = match &self.format {
            Some(format) => index_by_extension(format, allowed)?,
            None => index_by_accept(&self.accept, allowed)?,
        };
        Ok(allowed[index].boxed())
    }

    /// The style that the query's `style` names, or else the first.
    ///
    /// ```
    /// # use comma_core::{DownloadRequest, prelude::*};
    /// #[derive(Comma)]
    /// struct Book { #[comma(style = "brief")] name: String, pages: u32 }
    ///
    /// let request = DownloadRequest::new("/books", "style=brief", "");
    /// assert_eq!(request.style(&[Book::DEFAULT, Book::BRIEF])?.name(), "brief");
    /// assert!(request.style(&[Book::DEFAULT]).is_err());
    /// # Ok::<(), comma_core::Refusal>(())
    /// ```
    ///
    /// # Errors
    /// 400 if it is not allowed. The message does not tell whether such a style exists.
    pub fn style<T: Comma>(&self, allowed: &[Style<T>]) -> Result<Style<T>, Refusal> {
        let chosen = match &self.style {
            Some(name) => allowed.iter().find(|style| style.name() == name),
            None => allowed.first(),
        };
        chosen.copied().ok_or_else(|| {
            let what = format!("use the style {:?}", self.style.as_deref().unwrap_or_default());
            let names: Vec<&str> = allowed.iter().map(|style| style.name()).collect();
            Refusal::new(400, &what, "styles", &names)
        })
    }

    /// Those of the allowed columns that the query's `columns` lists, in its order, or else all.
    /// Keys are separated by commas, and the parameter may be repeated.
    ///
    /// ```
    /// # use comma_core::{DownloadRequest, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let request = DownloadRequest::new("/books", "columns=pages,name", "");
    /// let columns = request.columns(Book::DEFAULT)?;
    /// assert_eq!(books.to_comma(columns)?, "Pages,Name\n474,Emma\n");
    /// # Ok::<(), comma_core::Refusal>(())
    /// ```
    ///
    /// # Errors
    /// 400 for a key that is not allowed, or is listed twice.
    pub fn columns<'a, T: ?Sized>(
        &self,
        allowed: impl IntoColumns<'a, T, Record = T>,
    ) -> Result<ScopedColumns<'a, T>, Refusal> {
        let refuse = |error: Error| Refusal { status: 400, message: error.to_string() };
        let columns = allowed.into_columns().map_err(refuse)?;
        if self.columns.is_empty() {
            return Ok(columns);
        }
        columns.only(&self.columns).map_err(refuse)
    }
}

fn matches_format(extension: &str, format: &str) -> bool {
    extension.eq_ignore_ascii_case(format) || extension == extension_for(format)
}

fn index_by_extension(format: &str, allowed: &[&dyn Backend]) -> Result<usize, Refusal> {
    let extensions: Vec<&str> = allowed.iter().map(|backend| backend.extension()).collect();
    let index = extensions.iter().position(|known| matches_format(known, format));
    index.ok_or_else(|| Refusal::new(400, &format!("export as {format:?}"), "formats", &extensions))
}

fn index_by_accept(header: &str, allowed: &[&dyn Backend]) -> Result<usize, Refusal> {
    let offered: Vec<String> = allowed.iter().map(|backend| backend.content_type()).collect();
    accept::choose(header, &offered).ok_or_else(|| {
        let types: Vec<&str> = offered.iter().map(|offer| media_type(offer)).collect();
        Refusal::new(406, "satisfy the Accept header", "types", &types)
    })
}

/// Gives a content type without its parameters.
fn media_type(content_type: &str) -> &str {
    content_type.split(';').next().unwrap_or_default()
}

/// The response to a request that asks for a backend, style or column that is not allowed. Its text
/// lists the allowed choices.
///
/// An [`Error`] converts to a refusal too, so that a handler can use `?` throughout. Such a refusal
/// answers 500, and keeps the error's message out of the response.
///
/// ```
/// # use comma_core::{DownloadRequest, prelude::*};
/// let request = DownloadRequest::new("/books.pdf", "", "");
/// let refusal = request.backend(&[&Csv::new(), &Csv::tsv()]).unwrap_err();
/// assert_eq!(refusal.status(), 400);
/// assert_eq!(refusal.to_string(), r#"cannot export as "pdf": the formats are csv, tsv"#);
/// ```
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

    fn new(status: u16, what: &str, kind: &str, allowed: &[impl Borrow<str>]) -> Self {
        Self { status, message: format!("cannot {what}: the {kind} are {}", allowed.join(", ")) }
    }

    pub(super) fn to_reply(&self) -> Reply {
        if self.status == 500 {
            return Reply::failure();
        }
        let mut reply = Reply::text(self.status, self);
        if self.status == 406 {
            reply.headers.push(vary_header());
        }
        reply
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
