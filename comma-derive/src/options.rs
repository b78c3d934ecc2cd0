//! The options of `#[comma(…)]` and `=> { … }`, and the one parser for all of them.

use proc_macro2::{Span, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Attribute, Expr, Ident, Lit, LitInt, LitStr, Token};

use crate::errors::{Errors, list};

/// What follows an option's name.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    Text,
    OptionalText,
    OneOf(&'static [&'static str]),
    Number {
        whole: bool,
    },
    Expression,
    /// Tokens in parentheses.
    List,
}

pub type Known = (&'static str, Takes);

/// These decide how a value becomes cells, so a list's replace a field's as a whole.
pub const SHAPES: [&str; 4] = ["display", "join", "flatten", "expand"];

pub const COLUMN_OPTIONS: &[Known] = &[
    ("header", Takes::Text),
    ("key", Takes::Text),
    ("with", Takes::Expression),
    ("display", Takes::Nothing),
    ("join", Takes::OptionalText),
    ("flatten", Takes::OptionalText),
    ("expand", Takes::OptionalText),
    ("prefix", Takes::Text),
    ("format", Takes::Expression),
    ("number_format", Takes::Text),
    ("width", Takes::Number { whole: false }),
    ("total", Takes::OneOf(&["sum", "average", "count", "min", "max"])),
    ("date_pattern", Takes::Text),
    ("time_pattern", Takes::Text),
    ("date_time_pattern", Takes::Text),
    ("decimals", Takes::Number { whole: true }),
    ("true_text", Takes::Text),
    ("false_text", Takes::Text),
    ("null_text", Takes::Text),
    ("guard", Takes::OneOf(&["apostrophe", "tab", "off"])),
];

#[derive(Clone)]
pub struct Setting {
    pub name: Ident,
    pub value: Value,
}

#[derive(Clone)]
pub enum Value {
    Nothing,
    Text(LitStr),
    Number(f64),
    Expression(Box<Expr>),
    List(proc_macro2::Group),
}

#[derive(Clone, Default)]
pub struct Options(pub Vec<Setting>);

impl Options {
    pub fn get(&self, name: &str) -> Option<&Setting> {
        self.0.iter().find(|setting| setting.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn literal(&self, name: &str) -> Option<&LitStr> {
        match &self.get(name)?.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.literal(name).map(LitStr::value)
    }

    /// Refuses an option that is there already.
    pub fn add(&mut self, setting: Setting, errors: &mut Errors) {
        let name = &setting.name;
        if self.has(&name.to_string()) {
            errors.add(name.span(), format!("`{name}` is given twice; remove one"));
        } else {
            self.0.push(setting);
        }
    }

    pub fn from_settings(settings: impl IntoIterator<Item = Setting>, errors: &mut Errors) -> Self {
        let mut options = Self::default();
        settings.into_iter().for_each(|setting| options.add(setting, errors));
        options
    }

    /// Adds those of a field's options that a list's entry does not replace.
    pub fn inherit(&mut self, field: &Self) {
        let reshapes = SHAPES.iter().any(|shape| self.has(shape));
        let nests = self.has("flatten") || self.has("expand");
        for setting in &field.0 {
            let name = setting.name.to_string();
            let replaced = match name.as_str() {
                "key" | "with" => false,
                "prefix" => reshapes && !nests,
                name if SHAPES.contains(&name) => reshapes,
                _ => self.has("flatten"),
            };
            if !replaced && !self.has(&name) {
                self.0.push(setting.clone());
            }
        }
    }
}

/// The settings of each `#[comma(…)]` among `attributes`.
pub fn of_attributes(
    attributes: &[Attribute],
    known: &[Known],
    errors: &mut Errors,
) -> Vec<Vec<Setting>> {
    let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("comma"));
    let lists = Vec::from_iter(ours.filter_map(|ours| errors.keep(ours.meta.require_list())));
    lists.into_iter().map(|list| settings(list.tokens.clone(), known, errors)).collect()
}

pub fn settings(
    tokens: proc_macro2::TokenStream,
    known: &[Known],
    errors: &mut Errors,
) -> Vec<Setting> {
    separated(tokens, errors, |input, _| setting(input, known))
}

/// Parses items between commas. After a bad one, it goes on at the next comma.
pub fn separated<T>(
    tokens: proc_macro2::TokenStream,
    errors: &mut Errors,
    mut item: impl FnMut(ParseStream, &mut Errors) -> syn::Result<T>,
) -> Vec<T> {
    let parser = |input: ParseStream| {
        let mut items = Vec::new();
        while !input.is_empty() {
            let at_end = |input: ParseStream| input.is_empty() || input.peek(Token![,]);
            let parsed = item(input, errors).and_then(|parsed| match at_end(input) {
                true => Ok(parsed),
                false => Err(input.error("expected a comma")),
            });
            items.extend(errors.keep(parsed));
            while !at_end(input) {
                input.parse::<TokenTree>()?;
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(items)
    };
    let items = parser.parse2(tokens);
    errors.keep(items).unwrap_or_default()
}

fn setting(input: ParseStream, known: &[Known]) -> syn::Result<Setting> {
    let name = Ident::parse_any(input)?;
    let Some(&(_, takes)) = known.iter().find(|(known, _)| name == known) else {
        let message = match known {
            [] => format!("unknown option `{name}`; there are no options here"),
            _ => format!(
                "unknown option `{name}`; the options here are {}",
                list(known.iter().map(|(name, _)| name))
            ),
        };
        return Err(syn::Error::new(name.span(), message));
    };
    let equals: Option<Token![=]> = input.parse()?;
    let usage = |span: Span| {
        let example = match takes {
            Takes::Nothing => format!("`{name}` with no value"),
            Takes::Text | Takes::OptionalText => format!("`{name} = \"…\"`"),
            Takes::OneOf(words) => format!("`{name} = \"…\"` with one of {}", list(words)),
            Takes::Number { .. } => format!("`{name} = 12`, with a number from 0 to 255"),
            Takes::Expression if name == "format" => {
                "`format = …` with a `CellFormat`, or `number_format = \"…\"`".into()
            }
            Takes::Expression => format!("`{name} = …` with an expression, not a string"),
            Takes::List => format!("`{name}(…)`"),
        };
        syn::Error::new(span, format!("write {example}"))
    };
    let span = if equals.is_some() && !input.is_empty() { input.span() } else { name.span() };
    let value = match (takes, equals) {
        (Takes::Nothing | Takes::OptionalText, None) => Some(Value::Nothing),
        (Takes::List, None) => input.parse().ok().map(Value::List),
        (_, None) | (Takes::Nothing | Takes::List, _) => None,
        (Takes::Text | Takes::OptionalText, _) => input.parse().ok().map(Value::Text),
        (Takes::OneOf(words), _) => (input.parse().ok())
            .filter(|word: &LitStr| words.contains(&word.value().as_str()))
            .map(Value::Text),
        (Takes::Number { whole }, _) => number(input, whole).map(Value::Number),
        (Takes::Expression, _) if input.peek(LitStr) => None,
        (Takes::Expression, _) => Some(Value::Expression(input.parse()?)),
    };
    Ok(Setting { value: value.ok_or_else(|| usage(span))?, name })
}

fn number(input: ParseStream, whole: bool) -> Option<f64> {
    let number = match Lit::parse(input).ok()? {
        Lit::Int(integer) => LitInt::base10_parse(&integer).ok()?,
        Lit::Float(float) if !whole => float.base10_parse().ok()?,
        _ => return None,
    };
    (0.0..=255.0).contains(&number).then_some(number)
}

impl Setting {
    /// The value if there is one, and otherwise the name.
    pub fn span(&self) -> Span {
        match &self.value {
            Value::Text(text) => text.span(),
            Value::Expression(expression) => expression.span(),
            _ => self.name.span(),
        }
    }
}
