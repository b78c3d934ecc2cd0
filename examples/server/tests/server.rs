//! Runs the real server on loopback: on SQLite, or on the empty PostgreSQL database that
//! `TEST_DATABASE_URL` names.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use comma_core::{Cell, read_back};

const ORDERS: usize = 3000;

struct Server {
    process: Child,
    url: String,
}

impl Server {
    fn start() -> Self {
        let mut process = Command::new(env!("CARGO_BIN_EXE_example-server"))
            .arg("127.0.0.1:0")
            .env("DATABASE_URL", std::env::var("TEST_DATABASE_URL").unwrap_or_default())
            .env("ORDERS", ORDERS.to_string())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        Self { url: line.trim().strip_prefix("listening on ").unwrap().into(), process }
    }

    fn request(&self, path: &str) -> ureq::http::Response<ureq::Body> {
        let request = ureq::get(format!("{}{path}", self.url));
        request.config().http_status_as_error(false).proxy(None).build().call().unwrap()
    }

    /// Sends a file as a browser's form does, and gives the status and the page.
    fn upload(&self, file: &[u8]) -> (u16, String) {
        let (status, page) = self.post("/customers", file, &[]);
        (status, String::from_utf8(page).unwrap())
    }

    fn post(&self, path: &str, file: &[u8], fields: &[(&str, &str)]) -> (u16, Vec<u8>) {
        let start =
            |name| format!("--cut-here\r\nContent-Disposition: form-data; name={name}\r\n\r\n");
        let fields =
            String::from_iter(fields.iter().map(|(name, value)| start(*name) + value + "\r\n"));
        let body = [(fields + &start("file")).as_bytes(), file, b"\r\n--cut-here--\r\n"].concat();
        let request = ureq::post(format!("{}{path}", self.url))
            .content_type("multipart/form-data; boundary=cut-here");
        let response =
            request.config().http_status_as_error(false).proxy(None).build().send(body).unwrap();
        (response.status().as_u16(), response.into_body().read_to_vec().unwrap())
    }

    fn bytes(&self, path: &str) -> Vec<u8> {
        self.request(path).into_body().read_to_vec().unwrap()
    }

    fn text(&self, path: &str) -> String {
        String::from_utf8(self.bytes(path)).unwrap().replace('\u{feff}', "")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

// One test, since two servers must not seed one PostgreSQL database at once.
#[test]
fn serves_orders() {
    let server = Server::start();
    shows_each_kind_of_relation(&server);
    gives_every_file_type(&server);
    reports_from_two_queries(&server);
    lets_clients_choose(&server);
    saves_all_customers_or_none(&server);
    maps_columns_and_marks_problems(&server);
    survives_clients_that_leave(&server);
}

fn shows_each_kind_of_relation(server: &Server) {
    let csv = server.text("/orders.csv");
    let lines = Vec::from_iter(csv.lines());
    assert_eq!(lines.len(), ORDERS + 1);
    assert_eq!(
        lines[0],
        "Order,Placed on,Customer,Total,City,Invoice Number,Invoice Paid,Items,Products,Tags"
    );
    assert_eq!(
        lines[6],
        r#"6,2025-01-07,Customer 43,1055.50,Leeds,INV-6,false,2,"Desk, Chair","express, gift""#
    );
    assert_eq!(lines[20], r#"20,2025-01-21,Customer 141,0.00,Łódź,,,0,,"express, wholesale""#);
    let items = server.text("/orders.csv?style=lines");
    let expected = ["2,2025-01-03,Desk,4,240.00", "2,2025-01-03,Chair,1,95.50"];
    assert_eq!(Vec::from_iter(items.lines().skip(2).take(2)), expected);
}

fn gives_every_file_type(server: &Server) {
    for (end, start) in [("json", "[\n{"), ("jsonl", "{"), ("md", "| ")] {
        let text = server.request(&format!("/orders.{end}")).into_body().read_to_string().unwrap();
        assert!(text.starts_with(start), "{end}");
    }
    for end in ["xlsx", "ods", "xml"] {
        let sheets = read_back(server.bytes(&format!("/orders.{end}?style=brief"))).unwrap();
        assert_eq!(sheets[0].rows().len(), ORDERS + 1, "{end}");
        assert_eq!(sheets[0].rows()[1][2], Cell::from("Customer 8"), "{end}");
    }
}

fn reports_from_two_queries(server: &Server) {
    let cents = |cell: &Cell<'_>| (cell.to_string().parse::<f64>().unwrap() * 100.0).round() as i64;
    for end in ["xlsx", "ods"] {
        let sheets = read_back(server.bytes(&format!("/report.{end}"))).unwrap();
        let [summary, orders] = &sheets[..] else { panic!("{} sheets", sheets.len()) };
        assert_eq!([summary.name(), orders.name()], ["Summary", "Orders"]);
        assert_eq!(orders.rows().len(), ORDERS + 1);
        // The title, the header and four cities come before the totals.
        let totals = &summary.rows()[6];
        assert_eq!(totals[1], Cell::Integer(ORDERS as i128));
        let revenue: i64 = orders.rows()[1..].iter().map(|order| cents(&order[3])).sum();
        assert_eq!(cents(&totals[2]), revenue);
    }
    assert_eq!(server.request("/report.csv").status(), 400);
}

fn lets_clients_choose(server: &Server) {
    assert!(
        server.text("/orders.csv?columns=tags,id").starts_with("Tags,Order\r\n,1\r\nexpress,2\r\n")
    );
    assert!(server.text("/").contains("name=columns value='invoice.number'"));
    for path in ["/orders.pdf", "/orders.csv?style=secret", "/orders.csv?style=brief&columns=tags"]
    {
        assert_eq!(server.request(path).status(), 400, "{path}");
    }
}

fn saves_all_customers_or_none(server: &Server) {
    let before = server.text("/customers.csv");
    for end in ["xlsx", "ods", "csv"] {
        let (status, page) = server.upload(&server.bytes(&format!("/customers.{end}")));
        assert!(status == 200 && page.contains("Customers saved: 500."), "{page}");
    }
    let (status, page) = server.upload(b"id;name;town\n1;Ada;York\n<script>;Bo;Hull\n1;;Bath\n");
    assert_eq!(status, 422);
    assert!(page.contains("<td>3<td>id<td>&lt;script&gt;<td>this is not a number"), "{page}");
    assert_eq!(page.matches("<tr><td><td>4<td>").count(), 2, "{page}");
    assert_eq!(server.text("/customers.csv"), before);

    let (_, page) = server.upload(b"id;name;town;<b>\n1;Ada;York;x\n501;Bo;Hull;y\n");
    assert!(page.contains("were not saved: &lt;b&gt;."), "{page}");
    let expected = before.replace("\n1,Customer 1,Łódź", "\n1,Ada,York") + "501,Bo,Hull\r\n";
    assert_eq!(server.text("/customers.csv"), expected);
}

fn survives_clients_that_leave(server: &Server) {
    // More of them than the pool has connections.
    for _ in 0..45 {
        server.request("/orders.xml").into_body().into_reader().read_exact(&mut [0; 10]).unwrap();
    }
    assert_eq!(server.text("/orders.csv?columns=id").lines().count(), ORDERS + 1);
}

fn maps_columns_and_marks_problems(server: &Server) {
    let file = b"Kunden\nNr;Firma;\"<Ort>\"\n0;M\xFCller;K\xF6ln\n";
    let (status, page) = server.upload(file);
    assert!(
        status == 422
            && page.contains("<td>Müller")
            && page.contains("<option value=\"&lt;Ort&gt;\""),
        "{page}"
    );
    let headers = [("id", "Nr"), ("name", "Firma"), ("city", "<Ort>")];
    let page = String::from_utf8(server.post("/customers", file, &headers).1).unwrap();
    assert!(
        page.contains("a whole number from 1 on") && page.contains("/customers/marked"),
        "{page}"
    );
    let sheets = read_back(server.post("/customers/marked", file, &headers).1).unwrap();
    let expected = ["0", "Müller", "Köln", "Nr: enter a whole number from 1 on"];
    assert_eq!(sheets[0].rows()[2], expected.map(Cell::from));
}
