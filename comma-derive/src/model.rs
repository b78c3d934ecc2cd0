//! What the attributes of a struct say.

use heck::ToSnakeCase;
use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::{Attribute, ExprClosure, Ident, LitStr, Member, Path, Type};

use crate::names::{self, DEFAULT_STYLE, HeaderRule};
use crate::options::Options;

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
    pub fn header(&self, rule: HeaderRule) -> String {
        let derived = || self.step_names().last().map(|name| rule(name));
        self.options.text("header").or_else(derived).unwrap_or_default()
    }

    pub fn key(&self) -> String {
        let options = &self.options;
        let derived = match &self.source {
            Source::Path(_) => self.step_names().join("."),
            _ => options
                .text("header")
                .or(options.text("prefix"))
                .unwrap_or_default()
                .to_snake_case(),
        };
        match options.text("key") {
            Some(key) => key,
            None if derived.is_empty() && !options.has("flatten") => "column".into(),
            None => derived,
        }
    }

    fn step_names(&self) -> Vec<String> {
        let Source::Path(steps) = &self.source else { return Vec::new() };
        let name = |step: &Step| match step {
            Step::Field(field) => Some(names::member(field)),
            Step::Method(name, _) => Some(name.unraw().to_string()),
            Step::Optional(_) => None,
        };
        steps.iter().filter_map(name).collect()
    }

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
