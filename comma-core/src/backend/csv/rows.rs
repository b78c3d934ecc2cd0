//! Finds the fields and rows of CSV text, and where the text ends among them.

/// The characters that give CSV text its structure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marks {
    pub(crate) delimiter: u8,
    pub(crate) quote: u8,
    /// What ends a row, unless that is any of CR, LF and CRLF.
    pub(crate) terminator: Option<u8>,
}

impl Marks {
    pub(crate) fn has(self, byte: u8) -> bool {
        byte == self.delimiter || byte == self.quote || Some(byte) == self.terminator
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    RowStart,
    FieldStart,
    Unquoted,
    Quoted,
    /// A quote in a quoted field has ended the field, unless another follows.
    AfterQuote,
}

/// What a byte is to the text that it stands in.
#[derive(PartialEq)]
enum Role {
    Content,
    FieldEnd,
    RowEnd,
    /// A quote around a field, the LF of a CRLF, or a blank line.
    Skipped,
}

/// A scanner follows text of any length. Unlike `csv-core`, it tells whether a quote is left open.
pub(super) struct Scanner {
    marks: Marks,
    state: State,
    line: u64,
    /// The line on which the last quoted field began.
    quote_line: u64,
}

impl Scanner {
    pub(super) fn new(marks: Marks) -> Self {
        Self { marks, state: State::RowStart, line: 1, quote_line: 1 }
    }

    pub(super) fn push(&mut self, text: &str) {
        for byte in text.bytes() {
            self.step(byte);
        }
    }

    pub(super) fn is_between_rows(&self) -> bool {
        self.state == State::RowStart
    }

    /// The line of the quote that is still open, if there is one.
    pub(super) fn open_quote_line(&self) -> Option<u64> {
        (self.state == State::Quoted).then_some(self.quote_line)
    }

    fn step(&mut self, byte: u8) -> Role {
        self.line += u64::from(byte == b'\n');
        let is_quote = byte == self.marks.quote;
        let ends_row = match self.marks.terminator {
            Some(terminator) => byte == terminator,
            None => byte == b'\r' || byte == b'\n',
        };
        let (state, role) = match self.state {
            State::Quoted if is_quote => (State::AfterQuote, Role::Skipped),
            State::Quoted => (State::Quoted, Role::Content),
            State::AfterQuote if is_quote => (State::Quoted, Role::Content),
            State::RowStart | State::FieldStart if is_quote => {
                self.quote_line = self.line;
                (State::Quoted, Role::Skipped)
            }
            State::RowStart if ends_row => (State::RowStart, Role::Skipped),
            _ if ends_row => (State::RowStart, Role::RowEnd),
            _ if byte == self.marks.delimiter => (State::FieldStart, Role::FieldEnd),
            _ => (State::Unquoted, Role::Content),
        };
        self.state = state;
        role
    }
}

/// One row of a text.
#[derive(Default)]
pub(super) struct Row {
    pub(super) fields: Vec<String>,
    /// Where the row's line end starts in the text, if it has one.
    pub(super) end: Option<usize>,
}

/// Splits text into its rows. Blank lines are none.
pub(super) fn split(text: &str, marks: Marks) -> Vec<Row> {
    let mut scanner = Scanner::new(marks);
    let mut rows = Vec::new();
    let mut fields = Vec::new();
    let mut field = Vec::new();
    for (index, byte) in text.bytes().enumerate() {
        let role = scanner.step(byte);
        match role {
            Role::Content => field.push(byte),
            Role::FieldEnd | Role::RowEnd => fields.push(take_text(&mut field)),
            Role::Skipped => {}
        }
        if role == Role::RowEnd {
            rows.push(Row { fields: std::mem::take(&mut fields), end: Some(index) });
        }
    }
    if !scanner.is_between_rows() {
        fields.push(take_text(&mut field));
        rows.push(Row { fields, end: None });
    }
    rows
}

/// The marks are ASCII, so a field is whole characters and nothing is lost.
fn take_text(field: &mut Vec<u8>) -> String {
    String::from_utf8_lossy(&std::mem::take(field)).into_owned()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const MARKS: Marks = Marks { delimiter: b',', quote: b'"', terminator: None };

    #[test]
    fn only_a_quote_at_the_start_of_a_field_opens() {
        for (text, line) in [("a\n\"b\n", Some(2)), ("\"a\"\"", Some(1)), ("5\" nail\n", None)] {
            let mut scanner = Scanner::new(MARKS);
            scanner.push(text);
            assert_eq!(scanner.open_quote_line(), line, "{text:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::property::seeded(1000))]

        #[test]
        fn the_rows_are_those_of_the_csv_crate(text in "[aé,\"\r\n]{0,12}") {
            let mut builder = csv::ReaderBuilder::new();
            let reader = builder.has_headers(false).flexible(true).from_reader(text.as_bytes());
            let expected = Vec::from_iter(reader.into_records().map(Result::unwrap));
            let rows = Vec::from_iter(split(&text, MARKS).into_iter().map(|row| row.fields));
            prop_assert_eq!(expected, rows);
        }
    }
}
