//! Headers, keys and constants from identifiers.

use heck::{
    ToKebabCase, ToLowerCamelCase, ToShoutyKebabCase, ToShoutySnakeCase, ToSnakeCase, ToTitleCase,
    ToTrainCase, ToUpperCamelCase,
};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Ident, Member};

pub const DEFAULT_STYLE: &str = "default";

/// Makes a header of a field's or method's name.
pub type HeaderRule = fn(&str) -> String;

pub const HEADER_RULES: [(&str, HeaderRule); 10] = [
    ("humanize", humanize),
    ("sentence", sentence),
    ("title", str::to_title_case),
    ("snake", str::to_snake_case),
    ("kebab", str::to_kebab_case),
    ("lower_camel", str::to_lower_camel_case),
    ("upper_camel", str::to_upper_camel_case),
    ("shouty_snake", str::to_shouty_snake_case),
    ("shouty_kebab", str::to_shouty_kebab_case),
    ("train", str::to_train_case),
];

/// The rule of Ruby's comma: a sentence without a final "id".
pub fn humanize(name: &str) -> String {
    let sentence = sentence(name);
    sentence.strip_suffix(" id").unwrap_or(&sentence).to_owned()
}

/// Turns `page_count` and `PageCount` into "Page count".
pub fn sentence(name: &str) -> String {
    // heck splits words at combining marks, so it gets only names with capitals to split at.
    let has_capitals = name.chars().any(char::is_uppercase);
    let snake = if has_capitals { name.to_snake_case() } else { name.to_owned() };
    let words = Vec::from_iter(snake.split('_').filter(|word| !word.is_empty())).join(" ");
    let mut letters = words.chars();
    match letters.next() {
        Some(first) => format!("{}{}", first.to_uppercase(), letters.as_str()),
        None => String::new(),
    }
}

/// The name of a field without `r#`, or its position in a tuple struct.
pub fn member(member: &Member) -> String {
    match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(index) => index.index.to_string(),
    }
}

/// The name of a style's constant, such as `END_USER` for "end-user", if that is an identifier.
pub fn constant(style: &str) -> Option<Ident> {
    let name = style.to_shouty_snake_case();
    syn::parse_str::<Ident>(&name).is_ok().then(|| Ident::new(&name, Span::call_site()))
}

/// A style's name as a const generic argument, which cannot be a string: its FNV-1a hash.
pub fn style_hash(style: &str) -> u64 {
    // `comma_core` knows the default style by this number.
    if style == DEFAULT_STYLE {
        return 0;
    }
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in style.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    }
    hash
}
