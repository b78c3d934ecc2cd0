//! What the attributes of a struct say, before they are checked.

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, ExprClosure, Ident, LitStr, Member, Path, Type};

use crate::names::{self, HeaderRule};
use crate::options::{ColumnOptions, FieldOptions};

/// The struct that derives `Comma`.
pub struct Record {
    pub name: Ident,
    /// The path of `comma_core`.
    pub krate: Path,
    pub header_rule: HeaderRule,
    pub sheet_name: Option<String>,
    pub fields: Vec<Field>,
    pub lists: Vec<List>,
}

impl Record {
    /// The field of this name or position.
    pub fn field(&self, member: &Member) -> Option<&Field> {
        let name = names::member(member);
        self.fields.iter().find(|field| names::member(&field.member) == name)
    }

    /// The field that `source` reads, if it reads one field and no more.
    pub fn whole_field(&self, source: &Source) -> Option<&Field> {
        self.field(source.whole_field()?)
    }
}

pub struct Field {
    pub member: Member,
    pub ty: Type,
    pub options: FieldOptions,
    /// Where serde is told to skip the field, if Comma is told nothing about it.
    pub hidden_from_serde: Option<Span>,
    /// Where serde is told not to deserialize the field.
    pub unread_by_serde: Option<Span>,
}

impl Field {
    /// Whether a style has the field only if it lists it.
    pub fn is_skipped(&self) -> bool {
        self.options.skip.is_some() || self.options.other_columns.is_some()
    }

    pub fn is_never_imported(&self) -> bool {
        self.options.import.as_ref().is_some_and(|import| !import.value)
    }
}

/// One `columns(…)`, with the name of its style.
pub struct List {
    pub name: LitStr,
    pub entries: Vec<Entry>,
}

/// What stands between two commas of a list.
pub enum Entry {
    /// `use brief`
    Use(LitStr),
    /// `..`
    AllFields,
    Column(Box<ListedColumn>),
}

/// A column as a list gives it.
pub struct ListedColumn {
    pub cfgs: Vec<Attribute>,
    pub source: Source,
    /// What follows `=>`, if anything does.
    pub options: Option<ColumnOptions>,
    /// Where an error about the value's type belongs.
    pub span: Span,
}

/// Where a column's value comes from.
#[derive(Clone)]
pub enum Source {
    /// `publisher?.address.city()`
    Path(Vec<Step>),
    Closure(Box<ExprClosure>),
    Constant(TokenStream),
    /// `_`
    Blank,
}

impl Source {
    /// The field, if the source is that field and no more, with or without a `?`.
    pub fn whole_field(&self) -> Option<&Member> {
        let Self::Path(steps) = self else { return None };
        match steps.as_slice() {
            [Step::Field(member)] | [Step::Field(member), Step::Optional(_)] => Some(member),
            _ => None,
        }
    }
}

/// One step of a path.
#[derive(Clone)]
pub enum Step {
    Field(Member),
    /// A method's name, and all that follows it: a turbofish and the arguments.
    Method(Ident, TokenStream),
    /// `?`
    Optional(Span),
}
