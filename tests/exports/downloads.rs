//! The same handlers in axum and in actix-web, asked by a real HTTP client on loopback.
#![cfg(feature = "all-tests")]

use std::io::Read;
use std::net::TcpListener;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{AsyncWorkbook, Download, DownloadRequest, Refusal, Sheet, Template, Workbook};
use futures::stream;
use ureq::Body;
use ureq::http::Response;

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Comma)]
#[comma(columns(use brief, text))]
#[comma(style = "brief", columns(id))]
#[comma(style = "internal", columns(use default, secret))]
struct Row {
    id: u64,
    text: String,
    secret: bool,
}

#[derive(Clone)]
struct Scenario {
    name: &'static str,
    rows: u64,
    then_fails: bool,
    extension: Arc<Mutex<Option<&'static str>>>,
    pulled: Arc<AtomicU64>,
    events: Sender<String>,
}

struct ReportsDrop(Sender<String>);

impl Drop for ReportsDrop {
    fn drop(&mut self) {
        // A test that has ended no longer listens.
        let _ = self.0.send("dropped".into());
    }
}

async fn handler(request: DownloadRequest, scenario: Scenario) -> Result<Download, Refusal> {
    let Scenario { name, rows, then_fails, extension, pulled, events } = scenario;
    let backend = match name {
        "async" | "workbook" | "bytes" => {
            request.backend(&[&Xlsx::new(), &Ods::new(), &Csv::new()])?
        }
        "markdown" => request.backend(&[&Csv::new(), &comma_core::Markdown::new()])?,
        _ => request.backend(&[&Csv::new(), &Xlsx::new(), &Xml::new()])?,
    };
    let columns = request.columns(request.style(&[Row::DEFAULT, Row::BRIEF])?)?;
    let columns = if name == "mistaken" { columns.rename("typo", "")? } else { columns };
    let guard = ReportsDrop(events.clone());
    let rows = (0..rows).map(move |id| {
        let _owned_by_the_source = &guard;
        pulled.fetch_add(1, Ordering::Relaxed);
        Ok(Row {
            id,
            text: format!("{:x}", id.wrapping_mul(0x9E37_79B9_7F4A_7C15)).repeat(8),
            secret: true,
        })
    });
    let rows = rows.chain(then_fails.then_some(Err("password=hunter2")));
    let mut download = match name {
        "async" => {
            let workbook = AsyncWorkbook::new().sheet(Sheet::new("Cover"));
            let export = async { Export::try_from_stream(stream::iter(rows), columns) }.await;
            Download::async_workbook(workbook.export(export), backend, name).await
        }
        "workbook" => {
            let workbook = Workbook::new().sheet(Sheet::new("Cover"));
            Download::workbook(workbook.export(Export::try_new(rows, columns)), backend, name)
        }
        "bytes" => {
            let workbook = Workbook::new().sheet(Sheet::new("Cover"));
            let workbook = workbook.export(Export::try_new(rows, columns));
            Download::bytes(workbook.to_bytes(Xlsx::new())?, backend, name)
        }
        "template" => {
            let mut book = Template::from_bytes(bytes(column([1]), Xlsx::new()))?;
            book.add_sheet(Export::try_new(rows, columns))?;
            Download::template(book, name)
        }
        _ => {
            Download::new(Export::try_from_stream(stream::iter(rows), columns), backend, name).await
        }
    };
    if let Some(extension) = *extension.lock().unwrap() {
        download = download.extension(extension);
    }
    Ok(download.on_error(move |error| events.send(error.to_string()).unwrap()))
}

fn serve_axum(listener: TcpListener, scenario: Scenario) {
    let route = axum::routing::get(move |request| handler(request, scenario));
    listener.set_nonblocking(true).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener).unwrap();
        axum::serve(listener, axum::Router::new().fallback(route)).await.unwrap();
    });
}

fn serve_actix(listener: TcpListener, scenario: Scenario) {
    let app = move || {
        let scenario = scenario.clone();
        actix_web::App::new()
            .default_service(actix_web::web::to(move |request| handler(request, scenario.clone())))
    };
    let server = async {
        actix_web::HttpServer::new(app).workers(1).disable_signals().listen(listener)?.run().await
    };
    actix_web::rt::System::new().block_on(server).unwrap();
}

struct Server {
    url: String,
    /// The extension that the handler chooses.
    extension: Arc<Mutex<Option<&'static str>>>,
    pulled: Arc<AtomicU64>,
    events: Receiver<String>,
}

/// One server of each framework. They end with the test process.
fn servers(name: &'static str, rows: u64, then_fails: bool) -> [Server; 2] {
    [serve_axum, serve_actix].map(|serve| {
        let (listener, (sender, events)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
        let server = Server {
            url: format!("http://{}", listener.local_addr().unwrap()),
            extension: Arc::default(),
            pulled: Arc::default(),
            events,
        };
        let scenario = Scenario {
            name,
            rows,
            then_fails,
            extension: server.extension.clone(),
            pulled: server.pulled.clone(),
            events: sender,
        };
        thread::spawn(move || serve(listener, scenario));
        server
    })
}

impl Server {
    fn try_get(&self, path: &str, accept: &str) -> Result<Response<Body>, ureq::Error> {
        let request = ureq::get(format!("{}{path}", self.url)).header("accept", accept).config();
        request
            .http_status_as_error(false)
            .proxy(None)
            .timeout_global(Some(PATIENCE))
            .build()
            .call()
    }

    fn get(&self, path: &str) -> Response<Body> {
        self.try_get(path, "*/*").unwrap()
    }

    fn get_as(&self, path: &str, extension: &'static str) -> Response<Body> {
        *self.extension.lock().unwrap() = Some(extension);
        self.get(path)
    }

    fn await_event(&self, wanted: &str) {
        while !self.events.recv_timeout(PATIENCE).unwrap().contains(wanted) {}
    }
}

fn header(response: &Response<Body>, name: &str) -> String {
    Vec::from_iter(response.headers().get_all(name).iter().map(|value| value.to_str().unwrap()))
        .join(" AND ")
}

fn answer(response: Response<Body>) -> (u16, String) {
    (response.status().as_u16(), response.into_body().read_to_string().unwrap())
}

#[test]
fn headers_describe_the_file_and_its_name_stays_harmless() {
    for server in servers("../Größe \"Q1\";\r\nX: 1.CSV", 3, false) {
        let csv = server.get("/rows.csv");
        assert_eq!(header(&csv, "content-type"), "text/csv; charset=utf-8");
        assert_eq!(header(&csv, "x-content-type-options"), "nosniff");
        assert_eq!(header(&csv, "cache-control"), "");
        assert_eq!(
            header(&csv, "content-disposition"),
            "attachment; filename=\"_Gr__e _Q1____X_ 1.csv\"; filename*=UTF-8''_Gr%C3%B6%C3%9Fe%20_Q1_%3B__X_%201.csv"
        );
        let xlsx = server.get("/rows.XLSX");
        assert_eq!(header(&xlsx, "cache-control"), "no-transform");
        assert!(header(&xlsx, "content-disposition").ends_with(".CSV.xlsx"));
        assert_eq!(lines(&xlsx.into_body().read_to_vec().unwrap(), 0).len(), 4);
    }
}

#[test]
fn a_format_is_named_by_its_name_or_its_extension() {
    for server in servers("markdown", 1, false) {
        for path in ["/rows?format=md", "/rows?format=Markdown"] {
            assert!(header(&server.get(path), "content-type").starts_with("text/markdown"));
        }
    }
}

#[test]
fn clients_choose_among_what_the_handler_allows() {
    for server in servers("rows", 1, false) {
        for (path, accept, expected) in [
            ("/rows", "*/*", "text/csv"),
            ("/rows?format=xml", "text/csv", "application/xml"),
            ("/rows.csv?format=xml", "application/xml", "text/csv"),
            ("/rows", "text/csv;q=0.5, application/XML", "application/xml"),
            ("/rows", "text/*;q=0, */*", "application/vnd"),
            ("/rows", "text/html, text/csv;q=0, */*", "application/vnd"),
            ("/rows", "text/csv;charset=utf-16, text/xml;q=0.1", "application/xml"),
            (
                "/rows",
                "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
                "text/csv",
            ),
        ] {
            assert_has(
                &header(&server.try_get(path, accept).unwrap(), "content-type"),
                &[expected],
            );
        }
        for (path, status, body) in [
            ("/rows?style=brief", 200, "Id\n0\n"),
            ("/rows?columns=text%2Cid", 200, "Text,Id\n00000000,0\n"),
            ("/rows?columns=text&columns=id&style=", 200, "Text,Id\n00000000,0\n"),
            ("/rows.ods", 400, "cannot export as \"ods\": the formats are csv, xlsx, xml\n"),
            (
                "/rows?style=internal",
                400,
                "cannot use the style \"internal\": the styles are default, brief\n",
            ),
            (
                "/rows?columns=secret",
                400,
                "cannot find the column \"secret\": the keys are id, text\n",
            ),
        ] {
            assert_eq!(answer(server.get(path)), (status, body.into()));
        }
        let refused = server.try_get("/rows", "application/pdf").unwrap();
        assert_eq!(header(&refused, "content-type"), "text/plain; charset=utf-8");
        assert_eq!(header(&refused, "vary"), "accept");
        let (status, body) = answer(refused);
        assert!(status == 406 && body.contains("the types are text/csv, "), "{status} {body}");
    }
}

#[test]
fn an_early_failure_is_a_500_that_tells_only_the_log() {
    for server in servers("rows", 2, true) {
        for path in ["/rows.csv", "/rows.xlsx"] {
            let response = server.get(path);
            assert_eq!(header(&response, "content-disposition"), "");
            assert_eq!(answer(response), (500, "The export failed.\n".into()));
            server.await_event("record 3: password=hunter2");
        }
    }
}

#[test]
fn a_handlers_own_mistake_is_a_500_too() {
    for server in servers("mistaken", 1, false) {
        assert_eq!(answer(server.get("/rows.csv")), (500, "The export failed.\n".into()));
    }
}

#[test]
fn a_late_failure_is_a_failed_download() {
    for server in servers("rows", 20_000, true) {
        for path in ["/rows.csv", "/rows.xlsx"] {
            let response = server.get(path);
            assert_eq!(response.status(), 200);
            assert!(response.into_body().into_reader().read_to_end(&mut Vec::new()).is_err());
            server.await_event("record 20001: password=hunter2");
        }
    }
}

#[test]
fn a_slow_reader_slows_the_source_and_a_disconnect_drops_it() {
    const ROWS: u64 = 2_000_000;
    for server in servers("rows", ROWS, false) {
        let mut reader = server.get("/rows.csv").into_body().into_reader();
        reader.read_exact(&mut [0; 1000]).unwrap();
        let pulled = || server.pulled.load(Ordering::Relaxed);
        // The source runs until the sockets' buffers are full.
        let mut stalled_at = 0;
        while std::mem::replace(&mut stalled_at, pulled()) != stalled_at {
            thread::sleep(Duration::from_millis(300));
        }
        assert!(
            stalled_at < ROWS / 4,
            "{stalled_at} rows were pulled for a client that reads none"
        );
        std::io::copy(&mut reader.by_ref().take((stalled_at + 1000) * 150), &mut std::io::sink())
            .unwrap();
        assert!(pulled() > stalled_at);
        drop(reader);
        server.await_event("dropped");
        assert!(pulled() < ROWS);
    }
}

#[test]
fn workbooks_templates_and_bytes_have_the_headers_of_an_export() {
    let [of_export, _] = servers("rows", 1, false).map(|server| server.get("/rows.xlsx"));
    for kind in ["async", "workbook", "template", "bytes"] {
        for server in servers(kind, 3, false) {
            let response = server.get("/rows.xlsx?style=brief");
            for name in ["content-type", "x-content-type-options", "vary", "cache-control"] {
                assert_eq!(header(&response, name), header(&of_export, name), "{kind}");
            }
            assert!(header(&response, "content-disposition").ends_with(&format!("'{kind}.xlsx")));
            let length = header(&response, "content-length");
            let file = response.into_body().read_to_vec().unwrap();
            assert_eq!(
                length,
                if kind == "async" { String::new() } else { file.len().to_string() }
            );
            assert_eq!(lines(&file, 1), ["Id", "0", "1", "2"], "{kind}");
        }
    }
}

#[test]
fn a_workbook_takes_the_backend_that_the_client_picked() {
    for kind in ["async", "workbook"] {
        for server in servers(kind, 5000, false) {
            let file = server.get("/rows.ods").into_body().read_to_vec().unwrap();
            assert_has(&part(&file, "mimetype"), &["opendocument"]);
            assert_eq!(lines(&file, 1).len(), 5001);
            assert_eq!(server.get("/rows.csv").status(), 500);
            server.await_event("cannot write a workbook as csv");
        }
    }
}

#[test]
fn a_workbook_fails_as_an_export_does() {
    for kind in ["async", "workbook"] {
        for server in servers(kind, 2, true) {
            assert_eq!(answer(server.get("/rows.xlsx")), (500, "The export failed.\n".into()));
            server.await_event("record 3: password=hunter2");
        }
    }
    for server in servers("async", 20_000, true) {
        let response = server.get("/rows.xlsx");
        assert_eq!(response.status(), 200);
        assert!(response.into_body().read_to_vec().is_err());
        server.await_event("record 20001: password=hunter2");
    }
}

#[test]
fn the_handler_may_choose_the_extension() {
    for server in servers("rows.TXT", 1, false) {
        let response = server.get_as("/rows.csv", ".txt");
        assert!(header(&response, "content-disposition").ends_with("''rows.txt"));
        assert_eq!(header(&response, "content-type"), "text/csv; charset=utf-8");
        assert_eq!(server.get_as("/rows.csv", "a\"b").status(), 500);
        server.await_event("cannot use the extension");
    }
}

#[test]
fn a_templates_extension_chooses_its_file_type() {
    for server in servers("template", 1, false) {
        let response = server.get_as("/rows", "xlsm");
        assert!(header(&response, "content-disposition").ends_with("''template.xlsm"));
        assert_eq!(
            header(&response, "content-type"),
            "application/vnd.ms-excel.sheet.macroEnabled.12"
        );
        let file = response.into_body().read_to_vec().unwrap();
        assert_has(&part(&file, "[Content_Types].xml"), &["sheet.macroEnabled.main+xml"]);
        assert_eq!(answer(server.get_as("/rows", "ods")), (500, "The export failed.\n".into()));
        server.await_event("end the name in .xlsx");
    }
}
