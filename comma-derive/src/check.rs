//! Resolves a record's styles to their columns, and finds the mistakes in them.

use proc_macro2::Span;
use syn::{Ident, LitStr};

use crate::column::{Column, check_options};
use crate::errors::{Errors, list};
use crate::model::{Entry, Field, List, Record};
use crate::names::{self, DEFAULT_STYLE};
use crate::types::holds;

/// A style with every `use` and `..` replaced by its columns.
pub struct Style {
    pub name: String,
    pub constant: Ident,
    pub columns: Vec<Column>,
}

/// A style as it is written: by a list, by tags, or by default.
struct Declaration {
    name: String,
    span: Span,
    parts: Vec<Part>,
}

enum Part {
    Use(LitStr),
    Column(Box<Column>),
}

pub fn styles(record: &Record, errors: &mut Errors) -> Vec<Style> {
    // What could not be parsed was dropped, and would be reported again as missing.
    let mut ignored = Errors::default();
    let errors = if errors.any() { &mut ignored } else { errors };

    let declarations = declarations(record, errors);
    let mut styles = Vec::new();
    for declaration in &declarations {
        let Some(constant) = constant(declaration, &styles, errors) else { continue };
        let name = declaration.name.clone();
        if declaration.parts.is_empty() {
            let fix = "list some in `columns(…)`, or leave a field without `skip`";
            errors.add(declaration.span, format!("the style `{name}` has no columns; {fix}"));
        }
        let columns = Resolver::new(&declarations, errors).columns(declaration);
        styles.push(Style { name, constant, columns });
    }
    if errors.any() {
        return styles;
    }
    // Styles share columns, so the first clash is enough: others may be the same one.
    if let Some(error) = styles.iter().find_map(key_clash) {
        errors.push(error);
    }
    for style in &styles {
        check_recursion(style, record, errors);
    }
    styles
}

/// The name of a style's constant, unless it can have none or an earlier style has taken it.
fn constant(style: &Declaration, earlier: &[Style], errors: &mut Errors) -> Option<Ident> {
    let Declaration { name, span, .. } = style;
    let Some(constant) = names::constant(name) else {
        errors.add(*span, "a style's name must start with a letter, to give a constant");
        return None;
    };
    if name.contains(',') {
        errors.add(*span, "this names one style; for several, repeat `style = \"…\"`");
    }
    let Some(other) = earlier.iter().find(|other| other.constant == constant) else {
        return Some(constant);
    };
    if other.name == *name {
        errors.add(*span, format!("the style `{name}` is declared twice; rename or remove one"));
    } else {
        errors.add(*span, format!("this and `{}` both give `{constant}`; rename one", other.name));
    }
    None
}

fn declarations(record: &Record, errors: &mut Errors) -> Vec<Declaration> {
    let mut styles = Vec::new();
    for list in &record.lists {
        styles.push(listed_style(list, record, errors));
    }
    styles.extend(tagged_styles(record, errors));
    if record.lists.is_empty() && styles.iter().all(|style| style.name != DEFAULT_STYLE) {
        let parts = all_fields(record);
        styles
            .insert(0, Declaration { name: DEFAULT_STYLE.into(), span: record.name.span(), parts });
    }
    styles
}

fn listed_style(list: &List, record: &Record, errors: &mut Errors) -> Declaration {
    let mut parts = Vec::new();
    for entry in &list.entries {
        match entry {
            Entry::Use(name) => parts.push(Part::Use(name.clone())),
            Entry::AllFields => parts.extend(all_fields(record)),
            Entry::Column(column) => {
                parts.push(Part::Column(Box::new(Column::of_entry(column, record, errors))));
            }
        }
    }
    Declaration { name: list.name.value(), span: list.name.span(), parts }
}

fn tagged_styles(record: &Record, errors: &mut Errors) -> Vec<Declaration> {
    let mut styles: Vec<Declaration> = Vec::new();
    for field in &record.fields {
        check_field(field, errors);
        for tag in &field.options.styles {
            let name = tag.value();
            let part = field_part(field, record);
            match styles.iter_mut().find(|style| style.name == name) {
                Some(style) => style.parts.push(part),
                None => styles.push(Declaration { name, span: tag.span(), parts: vec![part] }),
            }
        }
    }
    styles
}

fn check_field(field: &Field, errors: &mut Errors) {
    check_options(&field.options.column, errors);
    let tags = &field.options.styles;
    if let Some(option) = &field.options.other_columns
        && (!tags.is_empty() || field.is_never_imported())
    {
        let fix = "remove its `style` or `import = false`; `spread_map` exports it";
        errors.add(
            option.name.span(),
            format!("this field is only for imports, and is in no style; {fix}"),
        );
    }
    for (index, tag) in tags.iter().enumerate() {
        let name = tag.value();
        if field.options.skip.is_some() {
            errors.add(tag.span(), "a skipped field is in no style; remove `skip` or `style`");
        } else if tags[..index].iter().any(|earlier| earlier.value() == name) {
            errors.add(tag.span(), format!("the field is in `{name}` already; remove one"));
        }
    }
}

fn all_fields(record: &Record) -> Vec<Part> {
    let fields = record.fields.iter().filter(|field| !field.is_skipped());
    fields.map(|field| field_part(field, record)).collect()
}

fn field_part(field: &Field, record: &Record) -> Part {
    Part::Column(Box::new(Column::of_field(field, record)))
}

/// Follows the `use`s of one style. Each style is resolved in turn, and reports only its own
/// mistakes.
struct Resolver<'a> {
    styles: &'a [Declaration],
    /// The style that is being resolved, and the chain of those that it has led to.
    path: Vec<&'a Declaration>,
    errors: &'a mut Errors,
}

impl<'a> Resolver<'a> {
    fn new(styles: &'a [Declaration], errors: &'a mut Errors) -> Self {
        Self { styles, path: Vec::new(), errors }
    }

    fn columns(&mut self, style: &'a Declaration) -> Vec<Column> {
        self.path.push(style);
        let mut columns = Vec::new();
        for part in &style.parts {
            match part {
                Part::Column(column) => columns.push(Column::clone(column)),
                Part::Use(name) => columns.extend(self.used_columns(name)),
            }
        }
        self.path.pop();
        columns
    }

    fn used_columns(&mut self, name: &LitStr) -> Vec<Column> {
        // Constants are compared, so that `use end_user` finds "end-user".
        let constant = names::constant(&name.value());
        let used = self.styles.iter().find(|style| names::constant(&style.name) == constant);
        let Some(used) = used else {
            self.report_unknown(name);
            return Vec::new();
        };
        if self.path.iter().any(|style| style.name == used.name) {
            self.report_circle(used, name.span());
            return Vec::new();
        }
        self.columns(used)
    }

    fn report_unknown(&mut self, name: &LitStr) {
        if self.path.len() == 1 {
            let styles = list(self.styles.iter().map(|style| &style.name));
            let message = format!("no style `{}` to use; the styles are {styles}", name.value());
            self.errors.add(name.span(), message);
        }
    }

    /// Every style of a circle finds it, and the first to be declared speaks for them.
    fn report_circle(&mut self, used: &Declaration, span: Span) {
        let is_first = self.path.iter().all(|style| self.position(style) >= self.position(used));
        if is_first && used.name == self.path[0].name {
            let mut circle = String::new();
            for style in &self.path {
                circle += &format!("`{}` uses ", style.name);
            }
            self.errors.add(span, format!("circular `use`: {circle}`{}`; remove one", used.name));
        }
    }

    fn position(&self, style: &Declaration) -> Option<usize> {
        self.styles.iter().position(|other| other.name == style.name)
    }
}

/// Reports a style that flattens or expands itself. The compiler finds the circles that go through
/// other types, though in its own words.
fn check_recursion(style: &Style, record: &Record, errors: &mut Errors) {
    for column in &style.columns {
        if column.with.is_none()
            && let Some(nested) = column.shape.nested()
            && nested.style_hash == names::style_hash(&style.name)
            && let Some(field) = record.whole_field(&column.source)
            && holds(&field.ty, &record.name)
        {
            let message = format!("the style `{}` would contain itself; name another", style.name);
            errors.add(nested.span, message);
        }
    }
}

/// Finds a chosen key that two columns have. Derived keys that collide are numbered at run time.
fn key_clash(style: &Style) -> Option<syn::Error> {
    let columns = Vec::from_iter(style.columns.iter().filter(|column| column.cfgs.is_empty()));
    for column in &columns {
        let Some(span) = column.key_span else { continue };
        if columns.iter().any(|other| other.key == column.key && !is_same(column, other)) {
            let message = format!("another column of `{}` has this key; change one", style.name);
            return Some(syn::Error::new(span, message));
        }
    }
    None
}

/// A field that is listed twice counts as one column.
fn is_same(one: &Column, other: &Column) -> bool {
    match (one.source.whole_field(), other.source.whole_field()) {
        (Some(one), Some(other)) => names::member(one) == names::member(other),
        _ => std::ptr::eq(one, other),
    }
}
