//! The syntax of `#[comma(…)]` and `=> { … }`: names and values between commas.
//!
//! Which options there are is said in `options`.

use heck::ToUpperCamelCase;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, Ident, Lit, LitFloat, LitStr, Token};

use crate::errors::{Errors, list};
use crate::serde_options;

/// The options that one kind of item takes, as a struct with a typed field for each.
pub trait Options: Default {
    /// The options' names, in the order in which an error lists them.
    fn names() -> Vec<&'static str>;

    /// Reads one option's value into its field.
    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()>;

    /// Adds the options that are written in `tokens`.
    fn read_all(&mut self, tokens: TokenStream, errors: &mut Errors) {
        let known = Self::names();
        separated(tokens, errors, |input, _| self.read(&Reader::new(input, &known)?));
    }

    /// The options of all the `#[comma(…)]` among `attributes`.
    fn from_attributes(attributes: &[Attribute], errors: &mut Errors) -> Self {
        let mut options = Self::default();
        for tokens in contents(attributes, errors) {
            options.read_all(tokens, errors);
        }
        options
    }
}

/// An option as the user gave it.
#[derive(Clone)]
pub struct Given<T> {
    /// The option's name, at which errors about it point.
    pub name: Ident,
    pub value: T,
}

impl<T> Given<T> {
    /// Puts the option in its field, unless it is there already.
    pub fn store(self, field: &mut Option<Self>) -> syn::Result<()> {
        if field.is_some() {
            let message = format!("`{}` is given twice; remove one", self.name);
            return Err(syn::Error::new(self.name.span(), message));
        }
        *field = Some(self);
        Ok(())
    }
}

/// The name of an option, if it was given.
pub fn name_of<T>(option: &Option<Given<T>>) -> Option<&Ident> {
    option.as_ref().map(|given| &given.name)
}

/// The text of an option, if it was given.
pub fn text_of(option: &Option<Given<LitStr>>) -> Option<String> {
    option.as_ref().map(|given| given.value.value())
}

/// Stands before the value of one option. Each method reads one kind of value, or shows how to
/// write it.
pub struct Reader<'a> {
    input: ParseStream<'a>,
    known: &'a [&'static str],
    name: Ident,
    has_equals: bool,
    /// The value if there is one, and otherwise the name.
    span: Span,
}

impl<'a> Reader<'a> {
    fn new(input: ParseStream<'a>, known: &'a [&'static str]) -> syn::Result<Self> {
        let name = Ident::parse_any(input)?;
        let has_equals = input.parse::<Option<Token![=]>>()?.is_some();
        let span = if has_equals && !input.is_empty() { input.span() } else { name.span() };
        Ok(Self { input, known, name, has_equals, span })
    }

    pub fn name(&self) -> String {
        self.name.to_string()
    }

    /// The error for a name that is no option here.
    pub fn unknown(&self) -> syn::Error {
        if let Some(ours) = serde_options::counterpart(&self.name(), self.known) {
            let message = format!("`{}` is an option of serde; write {ours}", self.name);
            return syn::Error::new(self.name.span(), message);
        }
        let known = list(self.known);
        let message = format!("unknown option `{}`; the options here are {known}", self.name);
        syn::Error::new(self.name.span(), message)
    }

    /// Reads a bare name, such as `skip`.
    pub fn flag(&self) -> syn::Result<Given<()>> {
        if self.has_equals {
            return Err(self.misuse(&format!("`{}` with no value", self.name)));
        }
        Ok(self.given(()))
    }

    /// Reads `= true` or `= false`.
    pub fn bool(&self) -> syn::Result<Given<bool>> {
        match self.literal() {
            Some(Lit::Bool(word)) => Ok(self.given(word.value)),
            _ => Err(self.misuse(&format!("`{0} = true` or `{0} = false`", self.name))),
        }
    }

    /// Reads `= "text"`.
    pub fn text(&self) -> syn::Result<Given<LitStr>> {
        match self.literal() {
            Some(Lit::Str(text)) => Ok(self.given(text)),
            _ => Err(self.misuse(&format!("`{} = \"…\"`", self.name))),
        }
    }

    /// Reads `= "text"`, or gives `default` for a bare name.
    pub fn text_or(&self, default: &str) -> syn::Result<Given<LitStr>> {
        if self.has_equals {
            return self.text();
        }
        Ok(self.given(LitStr::new(default, self.name.span())))
    }

    /// Reads `= "word"` as the name of an enum's variant: `"sum"` gives `Sum`.
    pub fn variant(&self, words: &[&str]) -> syn::Result<Given<Ident>> {
        match self.literal() {
            Some(Lit::Str(word)) if words.contains(&word.value().as_str()) => {
                Ok(self.given(format_ident!("{}", word.value().to_upper_camel_case())))
            }
            _ => Err(self.misuse(&format!("`{} = \"…\"` with one of {}", self.name, list(words)))),
        }
    }

    /// Reads `= 12`.
    pub fn whole_number(&self) -> syn::Result<Given<u8>> {
        if self.input.peek(LitFloat) {
            return Err(self.no_number());
        }
        Ok(self.given(self.number()?.value as u8))
    }

    /// Reads `= 12` or `= 12.5`.
    pub fn number(&self) -> syn::Result<Given<f64>> {
        let number = match self.literal() {
            Some(Lit::Int(integer)) => integer.base10_parse().ok(),
            Some(Lit::Float(float)) => float.base10_parse().ok(),
            _ => None,
        };
        match number {
            Some(number @ 0.0..=255.0) => Ok(self.given(number)),
            _ => Err(self.no_number()),
        }
    }

    /// Reads `= expression`. A string alone is refused, since it is what serde would take here.
    pub fn expression(&self, example: &str) -> syn::Result<Given<Expr>> {
        let is_string = self.input.peek(LitStr) && !self.input.peek2(Token![.]);
        if !self.has_equals || is_string {
            return Err(self.misuse(example));
        }
        Ok(self.given(self.input.parse()?))
    }

    /// Reads `= expression`, or a bare name.
    pub fn expression_if_any(&self, example: &str) -> syn::Result<Given<Option<Expr>>> {
        let value = if self.has_equals { Some(self.expression(example)?.value) } else { None };
        Ok(self.given(value))
    }

    /// The value, if it is a string. It stays unread.
    pub fn peek_text(&self) -> Option<String> {
        self.input.fork().parse::<LitStr>().ok().map(|text| text.value())
    }

    /// Reads `(…)`.
    pub fn group(&self) -> syn::Result<Given<Group>> {
        if !self.has_equals
            && let Ok(group) = self.input.parse()
        {
            return Ok(self.given(group));
        }
        Err(self.misuse(&format!("`{}(…)`", self.name)))
    }

    fn literal(&self) -> Option<Lit> {
        if self.has_equals { self.input.parse().ok() } else { None }
    }

    fn given<T>(&self, value: T) -> Given<T> {
        Given { name: self.name.clone(), value }
    }

    fn no_number(&self) -> syn::Error {
        self.misuse(&format!("`{} = 12`, with a number from 0 to 255", self.name))
    }

    fn misuse(&self, example: &str) -> syn::Error {
        syn::Error::new(self.span, format!("write {example}"))
    }
}

/// What stands in the parentheses of each `#[comma(…)]` among `attributes`.
pub fn contents(attributes: &[Attribute], errors: &mut Errors) -> Vec<TokenStream> {
    let mut contents = Vec::new();
    for attribute in attributes {
        if attribute.path().is_ident("comma")
            && let Some(list) = errors.keep(attribute.meta.require_list())
        {
            contents.push(list.tokens.clone());
        }
    }
    contents
}

/// Parses items between commas. After a bad one, it goes on at the next comma.
pub fn separated<T>(
    tokens: TokenStream,
    errors: &mut Errors,
    mut parse_item: impl FnMut(ParseStream, &mut Errors) -> syn::Result<T>,
) -> Vec<T> {
    let parser = |input: ParseStream| {
        let mut items = Vec::new();
        while !input.is_empty() {
            match parse_item(input, errors) {
                Ok(item) if ends_item(input) => items.push(item),
                Ok(_) => errors.push(input.error("expected a comma")),
                Err(error) => errors.push(error),
            }
            while !ends_item(input) {
                input.parse::<TokenTree>()?;
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(items)
    };
    let items = parser.parse2(tokens);
    errors.keep(items).unwrap_or_default()
}

fn ends_item(input: ParseStream) -> bool {
    input.is_empty() || input.peek(Token![,])
}
