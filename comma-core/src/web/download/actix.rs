//! The traits of actix-web.

use std::convert::Infallible;
use std::future::{Ready, ready};

use actix_web::body::{BoxBody, SizedStream};
use actix_web::dev::Payload;
use actix_web::http::{StatusCode, header};
use actix_web::{FromRequest, HttpRequest, HttpResponse, Responder, ResponseError};

use super::{Body, Download, DownloadRequest, Refusal, Reply};

fn status_code(status: u16) -> StatusCode {
    StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

fn respond(Reply { status, headers, body }: Reply) -> HttpResponse {
    let mut response = HttpResponse::build(status_code(status));
    for header in headers {
        response.append_header(header);
    }
    match body {
        Body::Text(text) => response.body(text),
        Body::File(chunks) => match chunks.length {
            Some(length) => response.body(SizedStream::new(length, chunks)),
            None => response.streaming(chunks),
        },
    }
}

impl Responder for Download {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        respond(self.into_reply())
    }
}

impl ResponseError for Refusal {
    fn status_code(&self) -> StatusCode {
        status_code(self.status())
    }

    fn error_response(&self) -> HttpResponse {
        respond(self.to_reply())
    }
}

impl FromRequest for DownloadRequest {
    type Error = Infallible;
    type Future = Ready<Result<Self, Infallible>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let lines = request.headers().get_all(header::ACCEPT);
        let accept: Vec<&str> = lines.filter_map(|line| line.to_str().ok()).collect();
        ready(Ok(Self::new(request.path(), request.query_string(), &accept.join(","))))
    }
}
