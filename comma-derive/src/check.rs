//! Resolves a record's styles to their columns, and finds the mistakes in them.

use proc_macro2::Span;
use syn::LitStr;
use syn::spanned::Spanned;

use crate::bounds::{holds, option_content};
use crate::errors::{Errors, list};
use crate::model::{Column, Entry, Field, Record, Source, Step, Style};
use crate::names::{self, DEFAULT_STYLE};
use crate::options::SHAPES;

/// A style as written: by a list, by tags, or by default.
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
    let mut styles: Vec<Style> = Vec::new();
    for declaration in &declarations {
        let Declaration { name, span, parts } = declaration;
        let Some(constant) = names::constant(name) else {
            errors.add(*span, "a style's name must start with a letter, to give a constant");
            continue;
        };
        if name.contains(',') {
            errors.add(*span, "this names one style; for several, repeat `style = \"…\"`");
        }
        if let Some(earlier) = styles.iter().find(|style| style.constant == constant) {
            let message = match earlier.name == *name {
                true => format!("the style `{name}` is declared twice; rename or remove one"),
                false => format!("this and `{}` both give `{constant}`; rename one", earlier.name),
            };
            errors.add(*span, message);
            continue;
        }
        if parts.is_empty() {
            let fix = "list some in `columns(…)`, or leave a field without `skip`";
            errors.add(*span, format!("the style `{name}` has no columns; {fix}"));
        }
        let columns = resolve(&declarations, &mut vec![declaration], errors);
        styles.push(Style { name: name.clone(), constant, columns });
    }
    if !errors.any() {
        styles.iter().try_for_each(|style| check_keys(style, errors));
        styles.iter().for_each(|style| check_recursion(style, record, errors));
    }
    styles
}

fn declarations(record: &Record, errors: &mut Errors) -> Vec<Declaration> {
    let all_fields = || record.fields.iter().filter(|field| !field.skip).map(field_part);
    let mut declarations = Vec::new();
    for list in &record.lists {
        let mut parts = Vec::new();
        for entry in &list.entries {
            match entry {
                Entry::Use(name) => parts.push(Part::Use(name.clone())),
                Entry::AllFields => parts.extend(all_fields()),
                Entry::Column(column) => parts.push(listed_part(column, record, errors)),
            }
        }
        declarations.push(Declaration { name: list.name.value(), span: list.name.span(), parts });
    }
    let first_tagged = declarations.len();
    for field in &record.fields {
        check_options(&field_column(field), errors);
        for (index, tag) in field.tags.iter().enumerate() {
            let name = tag.value();
            if field.skip {
                errors.add(tag.span(), "a skipped field is in no style; remove `skip` or `style`");
            } else if field.tags[..index].iter().any(|earlier| earlier.value() == name) {
                errors.add(tag.span(), format!("the field is in `{name}` already; remove one"));
            }
            let part = field_part(field);
            match declarations[first_tagged..].iter_mut().find(|style| style.name == name) {
                Some(style) => style.parts.push(part),
                None => {
                    declarations.push(Declaration { name, span: tag.span(), parts: vec![part] })
                }
            }
        }
    }
    if record.lists.is_empty() && declarations.iter().all(|style| style.name != DEFAULT_STYLE) {
        let (name, span) = (DEFAULT_STYLE.into(), record.name.span());
        declarations.insert(0, Declaration { name, span, parts: all_fields().collect() });
    }
    declarations
}

fn field_column(field: &Field) -> Column {
    let source = Source::Path(vec![Step::Field(field.member.clone())]);
    Column { cfgs: Vec::new(), source, options: field.options.clone(), span: field.ty.span() }
}

fn field_part(field: &Field) -> Part {
    Part::Column(Box::new(through_option(field_column(field), field)))
}

fn listed_part(column: &Column, record: &Record, errors: &mut Errors) -> Part {
    let mut column = column.clone();
    let has_own_options = !column.options.0.is_empty();
    if let Some(field) = column.whole_field().and_then(|member| record.field(member)) {
        column.options.inherit(&field.options);
        column = through_option(column, field);
    }
    if has_own_options {
        check_options(&column, errors);
    }
    check_source(&column, record, errors);
    Part::Column(Box::new(column))
}

/// `display`, `join` and `expand` on an `Option` field are meant for what is in it.
fn through_option(mut column: Column, field: &Field) -> Column {
    let options = &column.options;
    if let Source::Path(steps) = &mut column.source
        && steps.len() == 1
        && option_content(&field.ty).is_some()
        && !options.has("with")
        && ["display", "join", "expand"].iter().any(|shape| options.has(shape))
    {
        steps.push(Step::Optional(column.span));
    }
    column
}

fn check_source(column: &Column, record: &Record, errors: &mut Errors) {
    let is_named = ["header", "flatten", "expand"].iter().any(|name| column.options.has(name));
    match &column.source {
        Source::Closure(closure) if closure.inputs.len() != 1 => {
            errors.add(closure.span(), "a column's closure takes one argument, the record");
        }
        Source::Closure(closure) if !is_named => {
            errors.add(closure.span(), "a closure needs a header; add `=> \"Header\"` after it");
        }
        Source::Constant(_) if !is_named => {
            errors.add(column.span, "a constant needs a header; add `=> \"Header\"` after it");
        }
        Source::Blank => {
            let mut shapes = SHAPES.iter().chain(&["with"]);
            if let Some(setting) = shapes.find_map(|name| column.options.get(name)) {
                let name = &setting.name;
                errors.add(name.span(), format!("a blank column has no value; remove `{name}`"));
            }
        }
        // A field that is configured out is gone before the macro runs.
        Source::Path(steps) if column.cfgs.is_empty() => {
            if let Some(Step::Field(member)) = steps.first()
                && record.field(member).is_none()
            {
                let (ty, name) = (&record.name, names::member(member));
                let fields = list(record.fields.iter().map(|field| names::member(&field.member)));
                let fix = format!("its fields are {fields}, and a method is written `{name}()`");
                errors.add(member.span(), format!("`{ty}` has no field `{name}`; {fix}"));
            } else if let [Step::Field(outer), Step::Field(inner), ..] = &steps[..]
                && record.field(outer).is_some_and(|field| option_content(&field.ty).is_some())
            {
                let (span, outer, inner) =
                    (outer.span(), names::member(outer), names::member(inner));
                errors.add(span, format!("`{outer}` is an option; write `{outer}?.{inner}`"));
            }
        }
        _ => {}
    }
}

fn check_options(column: &Column, errors: &mut Errors) {
    let options = &column.options;
    let nesting = ["flatten", "expand"].into_iter().find(|name| options.has(name));
    for setting in &options.0 {
        let name = setting.name.to_string();
        let message = match (name.as_str(), nesting) {
            ("prefix", None) => "`prefix` goes with `flatten` or `expand`; use `header`".into(),
            ("key" | "with" | "prefix", _) | (_, None) => continue,
            (name, Some(nesting)) if name == nesting => continue,
            (name, Some(nesting)) if SHAPES.contains(&name) => {
                format!("`{name}` and `{nesting}` exclude each other; remove one")
            }
            ("header", Some("flatten")) => {
                "a flattened value brings its own headers; use `prefix` in place of a header".into()
            }
            (name, Some("flatten")) => {
                format!("`{name}` is for one column; set it in the flattened type's style")
            }
            _ => continue,
        };
        errors.add(setting.name.span(), message);
    }
}

/// The columns of the last style in `path`, which is the chain of `use`s that led to it.
fn resolve<'d>(
    all: &'d [Declaration],
    path: &mut Vec<&'d Declaration>,
    errors: &mut Errors,
) -> Vec<Column> {
    let mut columns = Vec::new();
    for part in &path[path.len() - 1].parts {
        let name = match part {
            Part::Column(column) => {
                columns.push((**column).clone());
                continue;
            }
            Part::Use(name) => name,
        };
        // `use end_user` finds "end-user".
        let constant = names::constant(&name.value());
        let position = |style: &Declaration| all.iter().position(|other| other.name == style.name);
        match all.iter().find(|style| names::constant(&style.name) == constant) {
            // Each style is resolved in turn, and reports only its own mistakes.
            None if path.len() == 1 => {
                let styles = list(all.iter().map(|style| &style.name));
                let message =
                    format!("no style `{}` to use; the styles are {styles}", name.value());
                errors.add(name.span(), message);
            }
            None => {}
            Some(used) if path.iter().any(|style| style.name == used.name) => {
                // The first of the circle to be declared speaks for it.
                let is_first = path.iter().all(|style| position(style) >= position(used));
                if is_first && used.name == path[0].name {
                    let names = path.iter().chain([&used]).map(|style| format!("`{}`", style.name));
                    let circle = Vec::from_iter(names).join(" uses ");
                    errors.add(name.span(), format!("circular `use`: {circle}; remove one"));
                }
            }
            Some(used) => {
                path.push(used);
                columns.extend(resolve(all, path, errors));
                path.pop();
            }
        }
    }
    columns
}

/// The compiler finds the circles that go through other types, though in its own words.
fn check_recursion(style: &Style, record: &Record, errors: &mut Errors) {
    for column in style.columns.iter().filter(|column| !column.options.has("with")) {
        if let Some((nested, span)) = column.nested_style()
            && nested == names::style_hash(&style.name)
            && let Some(field) = column.whole_field().and_then(|member| record.field(member))
            && holds(&field.ty, &record.name)
        {
            errors.add(
                span,
                format!("the style `{}` would contain itself; name another", style.name),
            );
        }
    }
}

/// Derived keys that collide are numbered at run time, but a chosen one must mean one column.
fn check_keys(style: &Style, errors: &mut Errors) -> Option<()> {
    let always = Vec::from_iter(style.columns.iter().filter(|column| column.cfgs.is_empty()));
    for column in &always {
        let Some(key) = column.options.literal("key") else { continue };
        let is_other = |other: &&&Column| match (other.whole_field(), column.whole_field()) {
            (Some(other), Some(this)) => names::member(other) != names::member(this),
            _ => !std::ptr::eq(**other, *column),
        };
        if always.iter().filter(is_other).any(|other| other.key() == key.value()) {
            let message = format!("another column of `{}` has this key; change one", style.name);
            errors.add(key.span(), message);
            return None;
        }
    }
    Some(())
}
