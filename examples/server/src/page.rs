//! The page on which people pick a style, its columns and a file type.

use axum::response::Html;
use comma_core::Style;

use crate::order::{Order, STYLES};

/// Every name on it is a constant of this program, so none needs escaping.
pub async fn picker() -> Html<String> {
    Html(format!(
        "<!doctype html><html lang=en><meta charset=utf-8><title>Export orders</title>\
         <meta name=viewport content='width=device-width'>\
         <style>body {{ font: 16px system-ui; max-width: 44rem; margin: 2rem auto }} \
         fieldset, p {{ margin: 1rem 0 }} label {{ display: inline-block; margin-right: 1rem }}</style>\
         <h1>Export orders</h1>{}\
         <p>With a summary by city: <a href=/report.xlsx>XLSX</a> <a href=/report.ods>ODS</a></html>",
        STYLES.map(form).concat()
    ))
}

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
