//! From a struct's attributes to the model.

use proc_macro2::{Delimiter, Group, Span};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{
    AngleBracketedGenericArguments, Attribute, Data, DeriveInput, Expr, Fields, Ident, Lit, LitInt,
    LitStr, Member, Path, Token, parse_quote, token,
};

use crate::errors::{Errors, list};
use crate::model::{Column, Entry, Field, List, Record, Source, Step};
use crate::names::{self, DEFAULT_STYLE, HEADER_RULES};
use crate::options::{self, COLUMN_OPTIONS, Known, Options, Setting, Takes, Value};

const STRUCT_OPTIONS: &[Known] = &[
    ("columns", Takes::List),
    ("style", Takes::Text),
    ("headers", Takes::Text),
    ("sheet_name", Takes::Text),
    ("crate", Takes::Text),
];

pub fn record(input: &DeriveInput, errors: &mut Errors) -> Record {
    let fields = fields(input, errors);
    let (mut shared, mut lists) = (Options::default(), Vec::new());
    for settings in options::of_attributes(&input.attrs, STRUCT_OPTIONS, errors) {
        let (of_style, of_struct): (Vec<_>, Vec<_>) = (settings.into_iter())
            .partition(|setting| setting.name == "style" || setting.name == "columns");
        of_struct.into_iter().for_each(|setting| shared.add(setting, errors));
        lists.extend(style(&Options::from_settings(of_style, errors), &fields, errors));
    }
    let header_rule = shared.literal("headers").and_then(|name| {
        let rule = HEADER_RULES.iter().find(|(known, _)| name.value() == *known);
        if rule.is_none() {
            let rules = list(HEADER_RULES.map(|(name, _)| name));
            errors.add(name.span(), format!("unknown header rule; the rules are {rules}"));
        }
        rule
    });
    Record {
        name: input.ident.clone(),
        krate: crate_path(&shared, errors),
        header_rule: header_rule.map_or(names::humanize, |(_, rule)| *rule),
        sheet_name: shared.literal("sheet_name").cloned(),
        fields,
        lists,
    }
}

pub fn crate_path(options: &Options, errors: &mut Errors) -> Path {
    let chosen = options.literal("crate").and_then(|path| errors.keep(path.parse()));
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
    let known = [&[("style", Takes::Text), ("skip", Takes::Nothing)], COLUMN_OPTIONS].concat();
    let parse = |(field, member): (&syn::Field, Member)| {
        let (mut tags, mut options) = (Vec::new(), Options::default());
        for setting in options::of_attributes(&field.attrs, &known, errors).into_iter().flatten() {
            match setting.value {
                Value::Text(style) if setting.name == "style" => tags.push(style),
                _ => options.add(setting, errors),
            }
        }
        let skip = options.has("skip");
        options.0.retain(|setting| setting.name != "skip");
        Field { member, ty: field.ty.clone(), tags, skip, options }
    };
    fields.iter().zip(fields.members()).map(parse).collect()
}

fn style(options: &Options, fields: &[Field], errors: &mut Errors) -> Option<List> {
    let name = options.literal("style").cloned();
    let Some(Setting { name: keyword, value: Value::List(group) }) = options.get("columns") else {
        return name.map(|name| List { name, entries: Vec::new() });
    };
    let entries =
        options::separated(group.stream(), errors, |input, errors| entry(input, fields, errors));
    Some(List { name: name.unwrap_or(LitStr::new(DEFAULT_STYLE, keyword.span())), entries })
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
        _ => start,
    };
    let options = column_options(input, errors)?;
    Ok(Entry::Column(Box::new(Column { cfgs, source, options, span })))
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

/// A literal, a path with `::`, a macro or a name in capitals, unless a field is called that.
fn is_constant(input: ParseStream, fields: &[Field]) -> bool {
    let first = input.fork().parse::<Member>().ok().map(|member| names::member(&member));
    let is_turbofish = input.peek2(Token![::]) && {
        let after = input.fork();
        Ident::parse_any(&after).is_ok()
            && after.parse::<Token![::]>().is_ok()
            && after.peek(Token![<])
    };
    if is_turbofish || fields.iter().any(|field| first == Some(names::member(&field.member))) {
        return false;
    }
    input.peek(Lit)
        || input.peek(Token![-])
        || input.peek(Token![::])
        || input.peek2(Token![::])
        || input.peek2(Token![!])
        || first.is_some_and(|name| name.starts_with(char::is_uppercase))
}

fn step(input: ParseStream) -> syn::Result<Step> {
    match input.parse()? {
        Member::Named(name) if input.peek(token::Paren) || input.peek(Token![::]) => {
            let turbofish = (input.peek(Token![::]))
                .then(|| AngleBracketedGenericArguments::parse_turbofish(input))
                .transpose()?;
            let arguments: Group = input.parse()?;
            Ok(Step::Method(name, quote!(#turbofish #arguments)))
        }
        member => Ok(Step::Field(member)),
    }
}

/// Nothing, `=> "Header"` or `=> { … }`.
fn column_options(input: ParseStream, errors: &mut Errors) -> syn::Result<Options> {
    if input.parse::<Option<Token![=>]>>()?.is_none() {
        return Ok(Options::default());
    }
    if input.peek(LitStr) {
        let header: LitStr = input.parse()?;
        let name = Ident::new("header", header.span());
        return Ok(Options(vec![Setting { name, value: Value::Text(header) }]));
    }
    let misuse = input.error("expected a header in quotes, or options in braces");
    let group = input.parse::<Group>().ok().filter(|group| group.delimiter() == Delimiter::Brace);
    let settings = options::settings(group.ok_or(misuse)?.stream(), COLUMN_OPTIONS, errors);
    Ok(Options::from_settings(settings, errors))
}
