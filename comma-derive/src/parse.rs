//! Reads a struct and its attributes into the model.

use proc_macro2::{Delimiter, Group, Span};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{
    AngleBracketedGenericArguments, Attribute, Data, DeriveInput, Expr, Fields, Ident, Lit, LitInt,
    LitStr, Member, Path, Token, parse_quote, token,
};

use crate::attribute::{self, Given, Options, text_of};
use crate::errors::{Errors, list};
use crate::model::{Entry, Field, List, ListedColumn, Record, Source, Step};
use crate::names::{self, DEFAULT_STYLE, HEADER_RULES, HeaderRule};
use crate::options::{ColumnOptions, FieldOptions, StructOptions};
use crate::serde;

pub fn record(input: &DeriveInput, errors: &mut Errors) -> Record {
    let fields = fields(input, errors);
    let mut options = StructOptions::default();
    let mut lists = Vec::new();
    for tokens in attribute::contents(&input.attrs, errors) {
        options.read_all(tokens, errors);
        // These two belong to their attribute, and the next one may have its own.
        let style = options.style.take();
        let columns = options.columns.take();
        lists.extend(column_list(style, columns, &fields, errors));
    }
    Record {
        name: input.ident.clone(),
        header_rule: header_rule(&options.headers, errors),
        krate: crate_path(&options.krate, errors),
        sheet_name: text_of(&options.sheet_name),
        fields,
        lists,
    }
}

fn header_rule(option: &Option<Given<LitStr>>, errors: &mut Errors) -> HeaderRule {
    let Some(Given { value: chosen, .. }) = option else { return names::humanize };
    for (name, rule) in HEADER_RULES {
        if chosen.value() == name {
            return rule;
        }
    }
    let rules = list(HEADER_RULES.map(|(name, _)| name));
    errors.add(chosen.span(), format!("unknown header rule; the rules are {rules}"));
    names::humanize
}

/// The path by which generated code names `comma_core`.
pub fn crate_path(option: &Option<Given<LitStr>>, errors: &mut Errors) -> Path {
    let chosen = option.as_ref().and_then(|path| errors.keep(path.value.parse()));
    chosen.unwrap_or_else(|| parse_quote!(::comma_core))
}

fn fields(input: &DeriveInput, errors: &mut Errors) -> Vec<Field> {
    let fields = match &input.data {
        Data::Struct(data) => &data.fields,
        Data::Enum(data) => {
            let fix = "for an enum in one cell, use `#[derive(ToCell)]`";
            errors.add(data.enum_token.span, format!("`Comma` needs a struct; {fix}"));
            &Fields::Unit
        }
        Data::Union(data) => {
            let fix = "wrap the union in one whose methods read it";
            errors.add(data.union_token.span, format!("`Comma` needs a struct; {fix}"));
            &Fields::Unit
        }
    };
    let mut parsed = Vec::new();
    for (field, member) in fields.iter().zip(fields.members()) {
        let options = FieldOptions::from_attributes(&field.attrs, errors);
        let hidden_from_serde = serde::hidden_at(&field.attrs);
        let unread_by_serde = serde::unread_at(&field.attrs);
        parsed.push(Field {
            member,
            ty: field.ty.clone(),
            options,
            hidden_from_serde,
            unread_by_serde,
        });
    }
    parsed
}

/// The list that one attribute declares. A `style` alone gives an empty one, which `check` reports.
fn column_list(
    style: Option<Given<LitStr>>,
    columns: Option<Given<Group>>,
    fields: &[Field],
    errors: &mut Errors,
) -> Option<List> {
    let Some(columns) = columns else {
        return Some(List { name: style?.value, entries: Vec::new() });
    };
    let name = match style {
        Some(style) => style.value,
        None => LitStr::new(DEFAULT_STYLE, columns.name.span()),
    };
    let tokens = columns.value.stream();
    let entries =
        attribute::separated(tokens, errors, |input, errors| entry(input, fields, errors));
    Some(List { name, entries })
}

fn entry(input: ParseStream, fields: &[Field], errors: &mut Errors) -> syn::Result<Entry> {
    let cfgs = Attribute::parse_outer(input)?;
    let is_column = !input.peek(Token![use]) && !input.peek(Token![..]);
    if let Some(other) = cfgs.iter().find(|cfg| !is_column || !cfg.path().is_ident("cfg")) {
        let message = "only `#[cfg(…)]` goes here, and only before a column";
        return Err(syn::Error::new_spanned(other, message));
    }
    if input.parse::<Option<Token![..]>>()?.is_some() {
        return Ok(Entry::AllFields);
    }
    if input.parse::<Option<Token![use]>>()?.is_some() {
        if input.peek(LitStr) {
            return input.parse().map(Entry::Use);
        }
        let name = Ident::parse_any(input)?;
        return Ok(Entry::Use(LitStr::new(&name.unraw().to_string(), name.span())));
    }
    let start = input.span();
    let source = source(input, fields)?;
    let span = match &source {
        Source::Path(steps) => steps.iter().rev().find_map(name_span).unwrap_or(start),
        Source::Closure(closure) => closure.body.span(),
        Source::Constant(_) | Source::Blank => start,
    };
    let options = column_options(input, errors)?;
    Ok(Entry::Column(Box::new(ListedColumn { cfgs, source, options, span })))
}

fn name_span(step: &Step) -> Option<Span> {
    match step {
        Step::Field(member) => Some(member.span()),
        Step::Method(name, _) => Some(name.span()),
        Step::Optional(_) => None,
    }
}

fn source(input: ParseStream, fields: &[Field]) -> syn::Result<Source> {
    if input.parse::<Option<Token![_]>>()?.is_some() {
        return Ok(Source::Blank);
    }
    if input.peek(Token![|]) || input.peek(Token![move]) {
        return input.parse().map(Source::Closure);
    }
    if is_constant(input, fields) {
        return Ok(Source::Constant(input.parse::<Expr>()?.into_token_stream()));
    }
    if !input.peek(Ident) && !input.peek(LitInt) {
        let message = "expected a field, a method, a closure, a constant, `_`, `..` or `use`";
        return Err(input.error(message));
    }
    let mut steps = vec![step(input)?];
    loop {
        if let Some(mark) = input.parse::<Option<Token![?]>>()? {
            steps.push(Step::Optional(mark.span));
        } else if input.parse::<Option<Token![.]>>()?.is_some() {
            steps.push(step(input)?);
        } else if input.is_empty() || input.peek(Token![,]) || input.peek(Token![=>]) {
            return Ok(Source::Path(steps));
        } else {
            let fix = "to compute a value, write a closure: `|record| … => \"Header\"`";
            return Err(input.error(format!("expected `.`, `?`, `=>` or a comma; {fix}")));
        }
    }
}

/// Whether a constant comes next: a literal, a path with `::`, a macro or a name in capitals,
/// unless a field is called that.
fn is_constant(input: ParseStream, fields: &[Field]) -> bool {
    let first = input.fork().parse::<Member>().ok().map(|member| names::member(&member));
    let is_field = fields.iter().any(|field| first == Some(names::member(&field.member)));
    if is_field || is_generic_method(input) {
        return false;
    }
    input.peek(Lit)
        || input.peek(Token![-])
        || input.peek(Token![::])
        || input.peek2(Token![::])
        || input.peek2(Token![!])
        || first.is_some_and(|name| name.starts_with(char::is_uppercase))
}

/// Whether `name::<` comes next.
fn is_generic_method(input: ParseStream) -> bool {
    let ahead = input.fork();
    Ident::parse_any(&ahead).is_ok() && ahead.parse::<Token![::]>().is_ok() && ahead.peek(Token![<])
}

fn step(input: ParseStream) -> syn::Result<Step> {
    match input.parse()? {
        Member::Named(name) if input.peek(token::Paren) || input.peek(Token![::]) => {
            let mut turbofish = None;
            if input.peek(Token![::]) {
                turbofish = Some(AngleBracketedGenericArguments::parse_turbofish(input)?);
            }
            let arguments: Group = input.parse()?;
            Ok(Step::Method(name, quote!(#turbofish #arguments)))
        }
        member => Ok(Step::Field(member)),
    }
}

/// Reads what follows a column: nothing, `=> "Header"` or `=> { … }`.
fn column_options(input: ParseStream, errors: &mut Errors) -> syn::Result<Option<ColumnOptions>> {
    if input.parse::<Option<Token![=>]>>()?.is_none() {
        return Ok(None);
    }
    let mut options = ColumnOptions::default();
    if input.peek(LitStr) {
        let header: LitStr = input.parse()?;
        options.header = Some(Given { name: Ident::new("header", header.span()), value: header });
        return Ok(Some(options));
    }
    let misuse = input.error("expected a header in quotes, or options in braces");
    match input.parse::<Group>() {
        Ok(group) if group.delimiter() == Delimiter::Brace => {
            options.read_all(group.stream(), errors)
        }
        _ => return Err(misuse),
    }
    Ok(Some(options))
}
