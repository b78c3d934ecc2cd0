//! What the attributes of a struct say.

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, ExprClosure, Ident, LitStr, Member, Path, Type};

use crate::names::{self, HeaderRule};
use crate::options::Options;

pub const DEFAULT_STYLE: &str = "default";

pub struct Record {
    pub name: Ident,
    pub krate: Path,
    pub header_rule: HeaderRule,
    pub sheet_name: Option<LitStr>,
    pub fields: Vec<Field>,
    pub lists: Vec<List>,
}

impl Record {
    pub fn field(&self, member: &Member) -> Option<&Field> {
        let name = names::member(member);
        self.fields.iter().find(|field| names::member(&field.member) == name)
    }
}

pub struct Field {
    pub member: Member,
    pub ty: Type,
    pub tags: Vec<LitStr>,
    pub skip: bool,
    pub options: Options,
}

/// One `columns(…)`.
pub struct List {
    pub name: LitStr,
    pub entries: Vec<Entry>,
}

pub enum Entry {
    /// `use brief`
    Use(LitStr),
    /// `..`
    AllFields,
    Column(Box<Column>),
}

#[derive(Clone)]
pub struct Column {
    pub cfgs: Vec<Attribute>,
    pub source: Source,
    pub options: Options,
    /// Where an error about the value's type belongs.
    pub span: Span,
}

#[derive(Clone)]
pub enum Source {
    Path(Vec<Step>),
    Closure(Box<ExprClosure>),
    Constant(TokenStream),
    Blank,
}

#[derive(Clone)]
pub enum Step {
    Field(Member),
    /// The name, and all that follows it: a turbofish and the arguments.
    Method(Ident, TokenStream),
    Optional(Span),
}

impl Column {
    /// The hash of the style that the column flattens or expands, and where that was said.
    pub fn nested_style(&self) -> Option<(u64, Span)> {
        let setting = self.options.get("flatten").or(self.options.get("expand"))?;
        let name = self.options.text(&setting.name.to_string());
        Some((names::style_hash(name.as_deref().unwrap_or(DEFAULT_STYLE)), setting.span()))
    }

    /// The field, if the column is that field and no more.
    pub fn whole_field(&self) -> Option<&Member> {
        match &self.source {
            Source::Path(steps) => match steps.as_slice() {
                [Step::Field(member)] | [Step::Field(member), Step::Optional(_)] => Some(member),
                _ => None,
            },
            _ => None,
        }
    }
}

/// A style with every `use` and `..` replaced by its columns.
pub struct Style {
    pub name: String,
    pub constant: Ident,
    pub columns: Vec<Column>,
}
