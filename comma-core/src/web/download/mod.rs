//! Downloads for axum and actix-web.

mod accept;
#[cfg(feature = "actix")]
mod actix;
#[cfg(feature = "axum")]
mod axum;
mod file_body;
mod file_name;
mod request;
mod response;
#[cfg(any(feature = "xlsx", feature = "ods"))]
mod spooled;
#[cfg(any(feature = "xlsx", feature = "ods"))]
mod workbooks;

pub use request::{DownloadRequest, Refusal};
pub use response::Download;

/// A response, in terms that either framework can take.
struct Reply {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Body,
}

enum Body {
    Text(String),
    File(file_body::FileBody),
}

/// This header keeps a browser from taking users' text for a page.
fn no_sniff_header() -> (&'static str, String) {
    ("x-content-type-options", "nosniff".into())
}

/// This header keeps a cache from giving the answer to a client that accepts other types.
fn vary_header() -> (&'static str, String) {
    ("vary", "accept".into())
}

impl Reply {
    /// The answer to a failed export. It omits the cause, which may quote a database.
    fn failure() -> Self {
        Self::text(500, "The export failed.")
    }

    fn text(status: u16, text: impl std::fmt::Display) -> Self {
        let headers = vec![("content-type", "text/plain; charset=utf-8".into()), no_sniff_header()];
        Self { status, headers, body: Body::Text(format!("{text}\n")) }
    }
}
