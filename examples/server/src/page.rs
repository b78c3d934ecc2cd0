//! The page on which people pick a style, its columns and a file type, and send customers back.

use axum::response::Html;
use comma_core::{Problem, Style};

use crate::order::{Order, STYLES};

pub async fn picker() -> Html<String> {
    with_report("")
}

/// The page, with the HTML that reports on an upload.
pub fn with_report(report: &str) -> Html<String> {
    Html(format!(
        "<!doctype html><html lang=en><meta charset=utf-8><title>Orders and customers</title>\
         <meta name=viewport content='width=device-width'>\
         <style>body {{ font: 16px system-ui; max-width: 44rem; margin: 2rem auto }} \
         fieldset, p {{ margin: 1rem 0 }} label {{ display: inline-block; margin-right: 1rem }} \
         th, td {{ text-align: left; vertical-align: top; padding: 0.2rem 1rem 0.2rem 0 }}</style>\
         <h1>Edit customers</h1>\
         <p>Download them as <a href=/customers.xlsx>XLSX</a>, <a href=/customers.ods>ODS</a> or \
         <a href=/customers.csv>CSV</a>, change or add rows, and send the file back.\
         <form action=/customers method=post enctype=multipart/form-data>\
         <label>File <input type=file name=file required></label><button>Save</button></form>\
         <div role=status>{report}</div>\
         <h1>Export orders</h1>{}\
         <p>With a summary by city: <a href=/report.xlsx>XLSX</a> <a href=/report.ods>ODS</a></html>",
        STYLES.map(form).concat()
    ))
}

pub fn saved(count: usize, unknown_columns: &[String]) -> String {
    let mut report = format!("<p>Customers saved: {count}.");
    if !unknown_columns.is_empty() {
        report +=
            &format!(" These columns were not read: {}.", escaped(&unknown_columns.join(", ")));
    }
    report
}

pub fn not_saved(why: &str) -> String {
    format!("<p><strong>Nothing was saved.</strong> {}", escaped(why))
}

pub fn problems(problems: &[Problem]) -> String {
    let mut table = String::from("<table><tr><th>Sheet<th>Row<th>Column<th>Value<th>Problem");
    for problem in problems {
        let row = if problem.row() > 0 { problem.row().to_string() } else { String::new() };
        table.push_str("<tr>");
        for text in [problem.sheet(), &row, problem.header(), problem.value(), problem.message()] {
            table += &format!("<td>{}", escaped(text));
        }
    }
    not_saved("Correct these problems, and send the file again.") + &table + "</table>"
}

/// Whatever comes from an upload goes through this. It is for text between tags.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Every name on it is a constant of this program, so none needs escaping.
fn form(style: Style<Order>) -> String {
    let name = style.name();
    let columns = style.keys().into_iter().zip(style.headers()).map(|(key, header)| {
        format!("<label><input type=checkbox name=columns value='{key}' checked> {header}</label>")
    });
    let buttons = ["csv", "xlsx", "ods", "xml", "json", "jsonl", "md"]
        .map(|end| format!("<button formaction=/orders.{end}>{}</button>", end.to_uppercase()));
    format!(
        "<form><fieldset><legend>{name}</legend><input type=hidden name=style value={name}>{}\
         <p>{}</fieldset></form>",
        String::from_iter(columns),
        buttons.join(" ")
    )
}
