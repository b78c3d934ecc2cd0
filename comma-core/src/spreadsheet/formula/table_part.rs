//! What stands in the brackets of a table reference, such as `[@Price]` or `[[#Totals],[Qty]]`.

use std::fmt;

const THIS_ROW: &str = "#This Row";

#[derive(Debug, Default, PartialEq)]
pub(crate) struct TablePart {
    /// Such as `#Totals`. With none, the part is the table's data.
    rows: Vec<String>,
    /// None for all columns, or one, or the first and the last.
    pub(crate) columns: Vec<String>,
}

impl TablePart {
    /// Reads the form that people type and the one that files have. The brackets are balanced.
    pub(crate) fn parse(brackets: &str) -> Self {
        let mut part = Self::default();
        let mut inside = brackets[1..brackets.len() - 1].trim_start();
        if let Some(after) = inside.strip_prefix('@') {
            part.rows.push(THIS_ROW.into());
            inside = after;
        }
        // Without inner brackets there is one item, in which a comma or a colon is text.
        let has_list = inside.starts_with('[');
        while !inside.is_empty() {
            let (item, rest) = take_item(inside.strip_prefix('[').unwrap_or(inside));
            let is_rows = inside.trim_start_matches('[').starts_with('#');
            if is_rows { &mut part.rows } else { &mut part.columns }.push(item);
            inside = if has_list { rest.trim_start_matches([',', ':', ' ']) } else { "" };
        }
        part
    }

    /// Whether the part is on the row of the formula.
    pub(crate) fn is_this_row(&self) -> bool {
        self.rows.iter().any(|rows| rows.eq_ignore_ascii_case(THIS_ROW))
    }

    /// Whether the part has cells of records, and not only the header or the totals.
    pub(crate) fn has_records(&self) -> bool {
        self.rows.is_empty()
            || self.is_this_row()
            || self.rows.iter().any(|rows| is_any_of(rows, ["#Data", "#All"]))
    }

    /// Whether the part is on one row, which is the formula's, the header or the totals.
    pub(super) fn is_one_row(&self) -> bool {
        self.is_this_row()
            || matches!(&self.rows[..], [rows] if is_any_of(rows, ["#Headers", "#Totals"]))
    }
}

fn is_any_of(rows: &str, specifiers: [&str; 2]) -> bool {
    specifiers.iter().any(|specifier| specifier.eq_ignore_ascii_case(rows))
}

/// The text up to the next `]`, and what follows that. An apostrophe escapes the next character.
fn take_item(text: &str) -> (String, &str) {
    let mut item = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            ']' => break,
            '\'' => item.extend(characters.next()),
            _ => item.push(character),
        }
    }
    (item, characters.as_str())
}

/// Writes the form that files have, which has no `@`.
impl fmt::Display for TablePart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = Vec::from_iter(self.rows.iter().map(|rows| format!("[{rows}]")));
        let columns =
            Vec::from_iter(self.columns.iter().map(|name| format!("[{}]", escaped(name))));
        if !columns.is_empty() {
            items.push(columns.join(":"));
        }
        match self.rows.len() + self.columns.len() {
            1 => f.write_str(&items[0]),
            _ => write!(f, "[{}]", items.join(",")),
        }
    }
}

fn escaped(name: &str) -> String {
    let mut escaped = String::new();
    for character in name.chars() {
        if "[]#'@".contains(character) {
            escaped.push('\'');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_forms_become_those_of_files() {
        for (typed, stored) in [
            ("[@Qty]", "[[#This Row],[Qty]]"),
            ("[@[Price, net]]", "[[#This Row],[Price, net]]"),
            ("[@Unit price]", "[[#This Row],[Unit price]]"),
            ("[@[A]:[B]]", "[[#This Row],[A]:[B]]"),
            ("[@]", "[#This Row]"),
            ("[[#This Row],Count]", "[[#This Row],[Count]]"),
            ("[[#Headers], [#Data],[a']'#]]", "[[#Headers],[#Data],[a']'#]]"),
            ("['#1]", "['#1]"),
            ("['@home]", "['@home]"),
            ("[]", "[]"),
        ] {
            assert_eq!(TablePart::parse(typed).to_string(), stored);
        }
        assert_eq!(TablePart::parse("[@['#1]]").columns, ["#1"]);
    }
}
