//! The options of each kind of item, as they were written. `column` judges their combinations.
//!
//! A new option needs a field, its name in `names` and an arm in `read`. The compiler then shows
//! where else it must be handled, because the code that uses these structs names every field.
//! The exception is an option of imports, which `from_comma` has to be told to read.

use proc_macro2::Group;
use syn::{Expr, Ident, LitStr};

use crate::attribute::{Given, Options, Reader, name_of};
use crate::names::DEFAULT_STYLE;

/// The options on a struct that derives `Comma`.
#[derive(Default)]
pub struct StructOptions {
    pub columns: Option<Given<Group>>,
    pub style: Option<Given<LitStr>>,
    pub headers: Option<Given<LitStr>>,
    pub sheet_name: Option<Given<LitStr>>,
    pub krate: Option<Given<LitStr>>,
}

impl Options for StructOptions {
    fn names() -> Vec<&'static str> {
        vec!["columns", "style", "headers", "sheet_name", "crate"]
    }

    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()> {
        match option.name().as_str() {
            "columns" => option.group()?.store(&mut self.columns),
            "style" => option.text()?.store(&mut self.style),
            "headers" => option.text()?.store(&mut self.headers),
            "sheet_name" => option.text()?.store(&mut self.sheet_name),
            "crate" => option.text()?.store(&mut self.krate),
            _ => Err(option.unknown()),
        }
    }
}

/// The options on a field.
#[derive(Default)]
pub struct FieldOptions {
    /// The styles that the field is tagged with.
    pub styles: Vec<LitStr>,
    pub skip: Option<Given<()>>,
    /// What an import gives the field when no column does. With no expression, it is the type's.
    pub default: Option<Given<Option<Expr>>>,
    /// Whether an import may fill the field. Either value shows that this was thought of.
    pub import: Option<Given<bool>>,
    /// Whether the field is a map that takes the columns which no other field reads.
    pub other_columns: Option<Given<()>>,
    pub column: ColumnOptions,
}

impl Options for FieldOptions {
    fn names() -> Vec<&'static str> {
        [vec!["style", "skip", "default", "import", "other_columns"], ColumnOptions::names()]
            .concat()
    }

    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()> {
        const DEFAULT: &str = "`default`, or `default = …` with an expression; for text, that is `default = \"EUR\".into()`";
        match option.name().as_str() {
            "style" => {
                self.styles.push(option.text()?.value);
                Ok(())
            }
            "default" => option.expression_if_any(DEFAULT)?.store(&mut self.default),
            "import" => option.bool()?.store(&mut self.import),
            "other_columns" => option.flag()?.store(&mut self.other_columns),
            "skip" => option.flag()?.store(&mut self.skip),
            _ => self.column.read(option),
        }
    }
}

/// The options of a column, on a field or after `=>`.
#[derive(Clone, Default)]
pub struct ColumnOptions {
    pub header: Option<Given<LitStr>>,
    pub key: Option<Given<LitStr>>,
    pub with: Option<Given<Expr>>,
    pub shape: ShapeOptions,
    pub prefix: Option<Given<LitStr>>,
    pub settings: Settings,
    pub reading: ReadingOptions,
}

impl Options for ColumnOptions {
    fn names() -> Vec<&'static str> {
        let own = vec!["header", "key", "with", "display", "join", "flatten", "expand", "prefix"];
        [own, Settings::names(), vec!["alias", "parse_with"]].concat()
    }

    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()> {
        const WITH: &str = "`with = …` with an expression, not a string";
        match option.name().as_str() {
            "header" => option.text()?.store(&mut self.header),
            "key" => option.text()?.store(&mut self.key),
            "with" => option.expression(WITH)?.store(&mut self.with),
            "display" => option.flag()?.store(&mut self.shape.display),
            "join" => option.text_or(", ")?.store(&mut self.shape.join),
            "flatten" => option.text_or(DEFAULT_STYLE)?.store(&mut self.shape.flatten),
            "expand" => option.text_or(DEFAULT_STYLE)?.store(&mut self.shape.expand),
            "prefix" => option.text()?.store(&mut self.prefix),
            "alias" => {
                self.reading.aliases.push(option.text()?);
                Ok(())
            }
            "parse_with" => option
                .expression("`parse_with = …` with an expression, not a string")?
                .store(&mut self.reading.parse_with),
            _ => self.settings.read(option),
        }
    }
}

impl ColumnOptions {
    /// These options of a list's entry, with those of its field that they do not replace.
    pub fn inherit(self, field: &Self) -> Self {
        let mut field = field.clone();
        if self.shape.flatten.is_some() {
            // These are for one column, and the entry makes several.
            field.header = None;
            field.settings = Settings::default();
            field.reading = ReadingOptions::default();
        }
        if self.shape.first_name().is_some() {
            if !self.shape.nests() {
                field.prefix = None;
            }
            field.shape = self.shape;
        }
        if self.with.is_some() {
            // The field's function undoes the field's own conversion.
            field.reading.parse_with = None;
        }
        Self {
            reading: ReadingOptions {
                aliases: [self.reading.aliases, field.reading.aliases].concat(),
                parse_with: self.reading.parse_with.or(field.reading.parse_with),
            },
            header: self.header.or(field.header),
            key: self.key.or(field.key),
            with: self.with.or(field.with),
            shape: field.shape,
            prefix: self.prefix.or(field.prefix),
            settings: self.settings.inherit(field.settings),
        }
    }
}

/// The options that say how an import finds and reads one column.
#[derive(Clone, Default)]
pub struct ReadingOptions {
    pub aliases: Vec<Given<LitStr>>,
    pub parse_with: Option<Given<Expr>>,
}

impl ReadingOptions {
    /// The name of one of the options that were given.
    pub fn first_name(&self) -> Option<&Ident> {
        let Self { aliases, parse_with } = self;
        aliases.first().map(|alias| &alias.name).or(name_of(parse_with))
    }
}

/// The options that decide how a value becomes cells. An entry's replace a field's as a whole.
#[derive(Clone, Default)]
pub struct ShapeOptions {
    pub display: Option<Given<()>>,
    /// The value is the separator.
    pub join: Option<Given<LitStr>>,
    /// The value is the name of a style, as is that of `expand`.
    pub flatten: Option<Given<LitStr>>,
    pub expand: Option<Given<LitStr>>,
}

impl ShapeOptions {
    /// The names of the options that were given.
    pub fn given_names(&self) -> Vec<&Ident> {
        let Self { display, join, flatten, expand } = self;
        let names = [name_of(display), name_of(join), name_of(flatten), name_of(expand)];
        names.into_iter().flatten().collect()
    }

    /// The name of one of the options that were given.
    pub fn first_name(&self) -> Option<&Ident> {
        self.given_names().first().copied()
    }

    /// Whether the value brings columns of its own.
    pub fn nests(&self) -> bool {
        self.flatten.is_some() || self.expand.is_some()
    }
}

/// The options that say how one column looks in a sheet, or is spelt in text.
#[derive(Clone, Default)]
pub struct Settings {
    pub format: Option<Given<Expr>>,
    pub number_format: Option<Given<LitStr>>,
    pub width: Option<Given<f64>>,
    /// The value is a variant of `Total`.
    pub total: Option<Given<Ident>>,
    pub input: Option<Given<Expr>>,
    /// The value is a `Highlight`, or an array of them.
    pub highlight: Option<Given<Expr>>,
    pub date_pattern: Option<Given<LitStr>>,
    pub time_pattern: Option<Given<LitStr>>,
    pub date_time_pattern: Option<Given<LitStr>>,
    pub decimals: Option<Given<u8>>,
    pub true_text: Option<Given<LitStr>>,
    pub false_text: Option<Given<LitStr>>,
    pub null_text: Option<Given<LitStr>>,
    /// The value is a variant of `Guard`.
    pub guard: Option<Given<Ident>>,
}

impl Options for Settings {
    fn names() -> Vec<&'static str> {
        vec![
            "format",
            "number_format",
            "width",
            "total",
            "input",
            "highlight",
            "date_pattern",
            "time_pattern",
            "date_time_pattern",
            "decimals",
            "true_text",
            "false_text",
            "null_text",
            "guard",
        ]
    }

    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()> {
        const TOTALS: &[&str] = &["sum", "average", "count", "min", "max"];
        const GUARDS: &[&str] = &["apostrophe", "tab", "off"];
        match option.name().as_str() {
            "format" => option.expression(&format_advice(option))?.store(&mut self.format),
            "number_format" => option.text()?.store(&mut self.number_format),
            "width" => option.number()?.store(&mut self.width),
            "total" => option.variant(TOTALS)?.store(&mut self.total),
            "input" => option.expression("`input = …` with an `Input`")?.store(&mut self.input),
            "highlight" => {
                option.expression("`highlight = …` with a `Highlight`")?.store(&mut self.highlight)
            }
            "date_pattern" => option.text()?.store(&mut self.date_pattern),
            "time_pattern" => option.text()?.store(&mut self.time_pattern),
            "date_time_pattern" => option.text()?.store(&mut self.date_time_pattern),
            "decimals" => option.whole_number()?.store(&mut self.decimals),
            "true_text" => option.text()?.store(&mut self.true_text),
            "false_text" => option.text()?.store(&mut self.false_text),
            "null_text" => option.text()?.store(&mut self.null_text),
            "guard" => option.variant(GUARDS)?.store(&mut self.guard),
            _ => Err(option.unknown()),
        }
    }
}

/// What to write in place of a `format` that has no expression.
fn format_advice(option: &Reader<'_>) -> String {
    let text = option.peek_text().unwrap_or_default();
    let mut has_date = false;
    let mut has_time = false;
    for field in text.split('%').skip(1) {
        let field = field.trim_start_matches(['-', '.', ':', '3', '6', '9']);
        has_date |= field.starts_with(|letter| "YymdejbBaAFz".contains(letter));
        has_time |= field.starts_with(|letter| "HIMSpTfz".contains(letter));
    }
    let (pattern, code) = match (has_date, has_time) {
        (true, true) => ("date_time_pattern", "yyyy-mm-dd hh:mm"),
        (true, false) => ("date_pattern", "yyyy-mm-dd"),
        (false, true) => ("time_pattern", "hh:mm"),
        (false, false) => {
            return "`format = …` with a `CellFormat`, or `number_format = \"…\"`".into();
        }
    };
    format!(
        "`{pattern} = {text:?}` for CSV and XML; a sheet takes Excel's codes, as in `number_format = {code:?}`"
    )
}

impl Settings {
    /// The names of the options that were given.
    pub fn given_names(&self) -> Vec<&Ident> {
        let Self {
            format,
            number_format,
            width,
            total,
            input,
            highlight,
            date_pattern,
            time_pattern,
            date_time_pattern,
            decimals,
            true_text,
            false_text,
            null_text,
            guard,
        } = self;
        let names = [
            name_of(format),
            name_of(number_format),
            name_of(width),
            name_of(total),
            name_of(input),
            name_of(highlight),
            name_of(date_pattern),
            name_of(time_pattern),
            name_of(date_time_pattern),
            name_of(decimals),
            name_of(true_text),
            name_of(false_text),
            name_of(null_text),
            name_of(guard),
        ];
        names.into_iter().flatten().collect()
    }

    fn inherit(self, field: Self) -> Self {
        Self {
            format: self.format.or(field.format),
            number_format: self.number_format.or(field.number_format),
            width: self.width.or(field.width),
            total: self.total.or(field.total),
            input: self.input.or(field.input),
            highlight: self.highlight.or(field.highlight),
            date_pattern: self.date_pattern.or(field.date_pattern),
            time_pattern: self.time_pattern.or(field.time_pattern),
            date_time_pattern: self.date_time_pattern.or(field.date_time_pattern),
            decimals: self.decimals.or(field.decimals),
            true_text: self.true_text.or(field.true_text),
            false_text: self.false_text.or(field.false_text),
            null_text: self.null_text.or(field.null_text),
            guard: self.guard.or(field.guard),
        }
    }
}
