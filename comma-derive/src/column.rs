//! One column with its options settled, which is all that code is generated from.

use heck::ToSnakeCase;
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, Ident, LitStr};

use crate::attribute::{Given, name_of, text_of};
use crate::errors::{Errors, list};
use crate::model::{Field, ListedColumn, Record, Source, Step};
use crate::names;
use crate::options::{ColumnOptions, ReadingOptions, Settings, ShapeOptions};
use crate::types::option_content;

#[derive(Clone)]
pub struct Column {
    pub cfgs: Vec<Attribute>,
    pub source: Source,
    /// The function that converts the value before it is shaped.
    pub with: Option<Expr>,
    pub shape: Shape,
    pub key: String,
    /// Where the user chose the key, unless it is derived.
    pub key_span: Option<Span>,
    pub header: String,
    pub settings: Settings,
    pub reading: ReadingOptions,
    /// The options for one column that were written beside `expand`. Only plain items can use them.
    pub beside_expand: Vec<Ident>,
    /// Where an error about the value's type belongs.
    pub span: Span,
}

/// How a value becomes cells.
#[derive(Clone)]
pub enum Shape {
    /// The value is one cell.
    Plain,
    /// The value's `Display` text is one cell.
    Display,
    /// The items of a collection share one cell, as cells or by their `Display` text.
    Join { separator: String, display: bool },
    /// The value gives the columns of one of its own styles.
    Flatten(Nested),
    /// Each item of a collection gives a row.
    Expand(Nested),
}

/// The style that a flattened or expanded value is written in.
#[derive(Clone)]
pub struct Nested {
    pub style_hash: u64,
    pub prefix: String,
    /// Where the style was asked for.
    pub span: Span,
}

impl Shape {
    /// Of options that exclude each other, which `check_options` reports, the first here wins.
    fn new(options: &ColumnOptions) -> Self {
        let ShapeOptions { display, join, flatten, expand } = &options.shape;
        let nested = |style: &Given<LitStr>| Nested {
            style_hash: names::style_hash(&style.value.value()),
            prefix: text_of(&options.prefix).unwrap_or_default(),
            span: style.value.span(),
        };
        if let Some(style) = flatten {
            Self::Flatten(nested(style))
        } else if let Some(style) = expand {
            Self::Expand(nested(style))
        } else if let Some(separator) = text_of(join) {
            Self::Join { separator, display: display.is_some() }
        } else if display.is_some() {
            Self::Display
        } else {
            Self::Plain
        }
    }

    pub fn nested(&self) -> Option<&Nested> {
        match self {
            Self::Flatten(nested) | Self::Expand(nested) => Some(nested),
            Self::Plain | Self::Display | Self::Join { .. } => None,
        }
    }

    /// Whether the shape takes an `Option` as it is. The others are meant for what is in it.
    fn takes_option(&self) -> bool {
        match self {
            Self::Plain | Self::Flatten(_) => true,
            Self::Display | Self::Join { .. } | Self::Expand(_) => false,
        }
    }
}

impl Column {
    /// The column of a field that no list names. The caller checks the field's options, once.
    pub fn of_field(field: &Field, record: &Record) -> Self {
        let source = Source::Path(vec![Step::Field(field.member.clone())]);
        Self::new(source, field.options.column.clone(), field.ty.span(), record)
    }

    /// The column of a list's entry, whose mistakes go to `errors`.
    pub fn of_entry(entry: &ListedColumn, record: &Record, errors: &mut Errors) -> Self {
        let mut options = entry.options.clone().unwrap_or_default();
        if let Some(field) = record.whole_field(&entry.source) {
            options = options.inherit(&field.options.column);
        }
        // Otherwise they are just the field's, which are checked with the field.
        if entry.options.is_some() {
            check_options(&options, errors);
        }
        check_source(entry, &options, record, errors);
        let mut column = Self::new(entry.source.clone(), options, entry.span, record);
        // Where it is the entry that expands, the field's options are there for other styles.
        if let Some(own) = &entry.options
            && own.shape.expand.is_some()
        {
            column.beside_expand = beside_expand(own);
        }
        Self { cfgs: entry.cfgs.clone(), ..column }
    }

    fn new(mut source: Source, options: ColumnOptions, span: Span, record: &Record) -> Self {
        let shape = Shape::new(&options);
        let derived_key = derived_key(&source, &options);
        let beside_expand = beside_expand(&options);
        let ColumnOptions { header, key, with, settings, reading, shape: _, prefix: _ } = options;

        let field = record.whole_field(&source);
        let is_option = field.is_some_and(|field| option_content(&field.ty).is_some());
        if is_option
            && with.is_none()
            && !shape.takes_option()
            && let Source::Path(steps) = &mut source
            && steps.len() == 1
        {
            steps.push(Step::Optional(span));
        }

        let derived_header = step_names(&source).last().map(|name| (record.header_rule)(name));
        Self {
            cfgs: Vec::new(),
            source,
            with: with.map(|with| with.value),
            shape,
            key: text_of(&key).unwrap_or(derived_key),
            key_span: key.map(|key| key.value.span()),
            header: text_of(&header).or(derived_header).unwrap_or_default(),
            settings,
            reading,
            beside_expand,
            span,
        }
    }
}

fn beside_expand(options: &ColumnOptions) -> Vec<Ident> {
    if options.shape.expand.is_none() {
        return Vec::new();
    }
    name_of(&options.header).into_iter().chain(options.settings.given_names()).cloned().collect()
}

fn derived_key(source: &Source, options: &ColumnOptions) -> String {
    if let Source::Path(_) = source {
        return step_names(source).join(".");
    }
    let words = text_of(&options.header).or(text_of(&options.prefix));
    let key = words.unwrap_or_default().to_snake_case();
    // A flattened value needs no key, since its columns have their own.
    if key.is_empty() && options.shape.flatten.is_none() { "column".into() } else { key }
}

/// The names of the fields and methods on a path.
fn step_names(source: &Source) -> Vec<String> {
    let Source::Path(steps) = source else { return Vec::new() };
    let name = |step: &Step| match step {
        Step::Field(field) => Some(names::member(field)),
        Step::Method(name, _) => Some(name.unraw().to_string()),
        Step::Optional(_) => None,
    };
    steps.iter().filter_map(name).collect()
}

/// Reports the options that do not go together.
pub fn check_options(options: &ColumnOptions, errors: &mut Errors) {
    let ColumnOptions { header, shape, prefix, settings, reading, key: _, with: _ } = options;
    match name_of(&shape.flatten).or(name_of(&shape.expand)) {
        Some(nesting) => check_only_shape(nesting, shape, errors),
        None => {
            if let Some(name) = name_of(prefix) {
                errors.add(name.span(), "`prefix` goes with `flatten` or `expand`; use `header`");
            }
        }
    }
    check_total(shape, settings, errors);
    if let Some(name) = reading.first_name()
        && shape.nests()
    {
        errors.add(
            name.span(),
            format!("`{name}` is for one column; set it in the inner type's style"),
        );
    }
    if shape.flatten.is_some() {
        if let Some(name) = name_of(header) {
            let fix = "use `prefix` in place of a header";
            errors.add(name.span(), format!("a flattened value brings its own headers; {fix}"));
        }
        for name in settings.given_names() {
            let fix = "set it in the flattened type's style";
            errors.add(name.span(), format!("`{name}` is for one column; {fix}"));
        }
    }
}

/// Reports a total that needs numbers on a column of text, where it would always be 0.
fn check_total(shape: &ShapeOptions, settings: &Settings, errors: &mut Errors) {
    let Some(total) = &settings.total else { return };
    if total.value == "Count" || shape.nests() {
        return;
    }
    let message = if shape.join.is_some() {
        "this total needs numbers, and `join` makes text; \
        use `expand` for a row for each item, or `with` to make one number of them"
    } else if shape.display.is_some() {
        "this total needs numbers, and `display` makes text; remove `display`, and if the type is \
        no cell, turn on its cargo feature or make a number or a `Decimal` of it by `with`"
    } else {
        return;
    };
    errors.add(total.name.span(), message);
}

fn check_only_shape(only: &Ident, shape: &ShapeOptions, errors: &mut Errors) {
    for name in shape.given_names() {
        if name != only {
            errors
                .add(name.span(), format!("`{name}` and `{only}` exclude each other; remove one"));
        }
    }
}

fn check_source(
    entry: &ListedColumn,
    options: &ColumnOptions,
    record: &Record,
    errors: &mut Errors,
) {
    const ADD_HEADER: &str = "add `=> \"Header\"` after it";
    if let Some(name) = name_of(&options.reading.parse_with)
        && entry.source.whole_field().is_none()
    {
        errors.add(
            name.span(),
            "an import fills only whole fields, and ignores this column; remove `parse_with`",
        );
    }
    let needs_header = options.header.is_none() && !options.shape.nests();
    match &entry.source {
        Source::Closure(closure) => {
            if closure.inputs.len() != 1 {
                errors.add(closure.span(), "a column's closure takes one argument, the record");
            } else if needs_header {
                errors.add(closure.span(), format!("a closure needs a header; {ADD_HEADER}"));
            }
        }
        Source::Constant(_) => {
            if needs_header {
                errors.add(entry.span, format!("a constant needs a header; {ADD_HEADER}"));
            }
        }
        Source::Blank => {
            if let Some(name) = options.shape.first_name().or(name_of(&options.with)) {
                errors.add(name.span(), format!("a blank column has no value; remove `{name}`"));
            }
        }
        Source::Path(steps) => {
            // A field that is configured out is gone before the macro runs.
            if entry.cfgs.is_empty() {
                check_path(steps, record, errors);
            }
        }
    }
}

/// Checks as much of a path as the macro can see, which is the record's own field.
fn check_path(steps: &[Step], record: &Record, errors: &mut Errors) {
    let [Step::Field(member), rest @ ..] = steps else { return };
    let name = names::member(member);
    let Some(field) = record.field(member) else {
        let fields = list(record.fields.iter().map(|field| names::member(&field.member)));
        let fix = format!("its fields are {fields}, and a method is written `{name}()`");
        errors.add(member.span(), format!("`{}` has no field `{name}`; {fix}", record.name));
        return;
    };
    if let [Step::Field(inner), ..] = rest
        && option_content(&field.ty).is_some()
    {
        let inner = names::member(inner);
        errors.add(member.span(), format!("`{name}` is an option; write `{name}?.{inner}`"));
    }
}
