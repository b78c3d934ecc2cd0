//! The Markdown backend, read back by pulldown-cmark.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Columns, Markdown};
use pulldown_cmark::{Alignment, Event, Options, Parser, Tag, TagEnd};

/// The alignments and the text of each cell. Any markup but a line break fails the test.
fn rendered(markdown: &str) -> (Vec<Alignment>, Vec<String>) {
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH;
    let mut alignments = Vec::new();
    let mut cells: Vec<String> = Vec::new();
    for event in Parser::new_ext(markdown, options | Options::ENABLE_FOOTNOTES) {
        match event {
            Event::Start(Tag::Table(given)) => alignments = given,
            Event::Start(Tag::TableCell) => cells.push(String::new()),
            Event::Text(text) => cells.last_mut().unwrap().push_str(&text),
            Event::InlineHtml(html) if &*html == "<br>" => cells.last_mut().unwrap().push('\n'),
            Event::Start(Tag::TableHead | Tag::TableRow)
            | Event::End(
                TagEnd::Table | TagEnd::TableHead | TagEnd::TableRow | TagEnd::TableCell,
            ) => {}
            markup => panic!("{markup:?} in {markdown:?}"),
        }
    }
    (alignments, cells)
}

#[test]
fn any_three_pieces_of_markup_stay_text() {
    let pieces = [
        "|", "\\", "\n", "*", "_", "`", "<br>", "&amp;", "[a](b)", "~~", "$", " ", "\t", "a",
        "www.", "http://a", "\u{1b}", "#",
    ];
    let mut values = Vec::new();
    for (first, second) in pieces.iter().flat_map(|first| pieces.map(|second| (first, second))) {
        values.extend(pieces.map(|third| format!("{first}{second}{third}")));
    }
    for is_padded in [false, true] {
        let markdown = text(column(&values), Markdown::new().padded(is_padded));
        assert_eq!(rendered(&markdown).1[1..], values);
    }
}

#[test]
fn numbers_are_aligned_right_and_wide_letters_count_twice() {
    let rows = [("名前", None, "1"), ("a", Some(12.5), "x")];
    let export = || Export::new(rows, Columns::for_lists(["N|", "Price", "C"]));
    let padded = "| N\\|  | Price | C   |\n| ---- | ----: | --- |\n| 名前 |       | 1   |\n| a    |  12.5 | x   |\n";
    assert_eq!(text(export(), Markdown::new().padded(true)), padded);
    let (alignments, cells) = rendered(&text(export().headers(false), Markdown::new()));
    assert_eq!(alignments, [Alignment::None, Alignment::Right, Alignment::None]);
    assert_eq!(cells[..4], ["", "", "", "名前"]);
    assert_eq!(text(column([0; 0]), Markdown::new()), "| Value |\n| --- |\n");
}

#[test]
fn a_character_that_parsers_replace_is_refused() {
    assert_has(
        &failure(column(["a", "\0"]), Markdown::new()),
        &["U+0000", "\"value\"", "record 2"],
    );
}
