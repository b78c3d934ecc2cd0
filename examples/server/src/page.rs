//! The page on which people pick a style, its columns and a file type, and send customers back.

use std::collections::{BTreeMap, BTreeSet};

use axum::response::Html;
use comma_core::{Problem, Style};

use crate::customers::Customer;
use crate::order::{Order, STYLES};

const SCRIPT: &str = include_str!("upload.js");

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
         <form id=upload action=/customers method=post enctype=multipart/form-data>\
         <label>File <input type=file name=file required></label><button>Save</button>\
         <div id=report role=status>{report}</div></form><script>{SCRIPT}</script>\
         <h1>Export orders</h1>{}\
         <p>With a summary by city: <a href=/report.xlsx>XLSX</a> <a href=/report.ods>ODS</a></html>",
        STYLES.map(form).concat()
    ))
}

pub fn saved(count: usize, other_columns: &BTreeSet<&String>) -> String {
    let mut report = format!("<p>Customers saved: {count}.");
    if !other_columns.is_empty() {
        let headers = Vec::from_iter(other_columns.iter().map(|header| escaped(header)));
        report += &format!(" These columns were not saved: {}.", headers.join(", "));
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

/// The button carries the headers that were matched, since the marking reads the file again.
pub fn offer_of_marked_file(headers: &BTreeMap<String, String>) -> String {
    let hidden = |(key, header): (&String, &String)| {
        format!("<input type=hidden name={key} value=\"{}\">", escaped(header))
    };
    String::from_iter(headers.iter().map(hidden))
        + "<p><button formaction=/customers/marked>Download the file with its problems marked</button>"
}

/// Shows a file's first rows, and asks which column is which.
pub fn mapping(rows: &[Vec<String>], chosen: &BTreeMap<String, String>) -> String {
    let mut html = not_saved("Say which of the file's columns is which.") + "<table>";
    for row in rows {
        html += "<tr>";
        html.extend(row.iter().map(|text| format!("<td>{}", escaped(text))));
    }
    html += "</table><p>";
    // A title has fewer cells than the headers. Of equal rows, `max_by_key` gives the last.
    let filled = |row: &&Vec<String>| row.iter().filter(|text| !text.is_empty()).count();
    let headers = rows.iter().rev().max_by_key(filled).map_or(&[][..], Vec::as_slice);
    for (key, label) in Customer::DEFAULT.keys().iter().zip(Customer::DEFAULT.headers()) {
        html += &format!("<label>{label} <select name={key} required><option>");
        for header in headers.iter().filter(|header| !header.is_empty()) {
            let is_chosen = chosen.get(key).unwrap_or(&label).eq_ignore_ascii_case(header);
            let selected = if is_chosen { " selected" } else { "" };
            html += &format!("<option value=\"{0}\"{selected}>{0}", escaped(header));
        }
        html += "</select></label>";
    }
    html + "<button>Save with these columns</button>"
}

/// Whatever comes from an upload goes through this. It is for text between tags or in double quotes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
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
