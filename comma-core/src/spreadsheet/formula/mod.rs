//! Formulas in Excel's notation: their parsed form, their functions, and how their references move.
//!
//! Nothing here knows a file type. A backend writes an [`Expression`] in its own notation.
//!
//! The `lexer` makes the tokens, and `check` refuses what Excel would not read. `moves` makes
//! references follow their cells, with `edits` and `resize` for the changes to a template.

#[cfg(any(feature = "xlsx", feature = "ods"))]
mod check;
#[cfg(feature = "template")]
mod edits;
mod functions;
mod lexer;
mod moves;
#[cfg(feature = "import")]
mod open_formula;
mod operand;
mod origin;
#[cfg(feature = "template")]
mod resize;
#[cfg(any(feature = "xlsx", feature = "ods"))]
mod result;
#[cfg(feature = "template")]
mod row_pattern;
mod sheets;
mod table_part;
#[cfg(feature = "template")]
mod uses;

use std::fmt;

use crate::spreadsheet::reference::Area;
#[cfg(feature = "template")]
pub(crate) use edits::Edit;
pub(crate) use functions::Function;
pub(crate) use moves::Move;
#[cfg(feature = "template")]
pub(crate) use origin::Holder;
pub(crate) use origin::Origin;
#[cfg(feature = "template")]
pub(crate) use resize::{RecordCells, Resize};
#[cfg(feature = "template")]
pub(crate) use row_pattern::RowPattern;
pub(crate) use sheets::Sheets;
pub(crate) use table_part::TablePart;
#[cfg(feature = "template")]
pub(crate) use uses::{Reference, Use};

/// A formula without its `=`, split into tokens.
///
/// Any text parses, and displays as it was but for the case of its references. So a formula of a
/// template is kept whole even where Comma does not understand it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expression {
    pub(crate) tokens: Vec<Token>,
}

/// Each `String` is the token as it was written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    /// Cells or a defined name, on the formula's own sheet unless `sheets` says otherwise.
    Reference {
        sheets: Option<Sheets>,
        target: Target,
    },
    /// A part of a table, such as `Sales[Amount]`. The table's name may be empty.
    TablePart {
        table: String,
        brackets: String,
    },
    /// The name of a function. Its `(` is the next token.
    Function(String),
    Number(String),
    /// A string, with its quotes.
    Text(String),
    /// `TRUE` or `FALSE`.
    Bool(String),
    /// An error value, such as `#N/A`.
    Error(String),
    Space(String),
    /// The space in `A1:B2 B1:C2`. The lexer gives a `Space`, and `Expression::check` marks it.
    Intersection,
    /// The comma in `(A1,C1)`. The lexer gives a `Sign`, and `Expression::check` marks it.
    Union,
    /// One character of an operator, a bracket or a separator, or one that is out of place.
    Sign(char),
}

/// What a reference leads to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Area(Area),
    Name(String),
    /// `#REF!`, where cells were deleted.
    Deleted,
}

impl Expression {
    pub(crate) fn parse(text: &str) -> Self {
        Self { tokens: lexer::tokens(text) }
    }

    /// Whether the formula calls `function`, whose name is given in capitals and with no prefix.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn calls(&self, function: &str) -> bool {
        self.tokens.iter().any(|token| match token {
            Token::Function(name) => {
                name.to_ascii_uppercase().trim_start_matches("_XLFN.") == function
            }
            _ => false,
        })
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens.iter().try_for_each(|token| token.fmt(f))
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference { sheets: Some(sheets), target } => write!(f, "{sheets}!{target}"),
            Self::Reference { sheets: None, target } => target.fmt(f),
            Self::TablePart { table, brackets } => write!(f, "{table}{brackets}"),
            Self::Function(text)
            | Self::Number(text)
            | Self::Text(text)
            | Self::Bool(text)
            | Self::Error(text)
            | Self::Space(text) => f.write_str(text),
            Self::Intersection => f.write_str(" "),
            Self::Union => f.write_str(","),
            Self::Sign(sign) => sign.fmt(f),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Area(area) => area.fmt(f),
            Self::Name(name) => f.write_str(name),
            Self::Deleted => f.write_str("#REF!"),
        }
    }
}

/// What a reference to deleted cells becomes. The sheet's name goes too, since LibreOffice cannot
/// read `Data!#REF!`.
#[cfg(feature = "template")]
fn deleted_reference() -> Token {
    Token::Error(Target::Deleted.to_string())
}
