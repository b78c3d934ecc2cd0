//! The traits of axum.

use std::convert::Infallible;

use axum_core::extract::FromRequestParts;
use axum_core::response::{AppendHeaders, IntoResponse, Response};
use http::request::Parts;
use http::{StatusCode, header};

use super::{Body, Download, DownloadRequest, Refusal, Reply};

fn respond(Reply { status, mut headers, body }: Reply) -> Response {
    let body = match body {
        Body::Text(text) => text.into(),
        Body::File(chunks) => {
            headers.extend(chunks.length.map(|length| ("content-length", length.to_string())));
            axum_core::body::Body::from_stream(chunks)
        }
    };
    let status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    (status, AppendHeaders(headers), body).into_response()
}

impl IntoResponse for Download {
    fn into_response(self) -> Response {
        respond(self.into_reply())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        respond(self.to_reply())
    }
}

impl<S: Sync> FromRequestParts<S> for DownloadRequest {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        let lines = parts.headers.get_all(header::ACCEPT).iter();
        let accept: Vec<&str> = lines.filter_map(|line| line.to_str().ok()).collect();
        let query = parts.uri.query().unwrap_or_default();
        Ok(Self::new(parts.uri.path(), query, &accept.join(",")))
    }
}
