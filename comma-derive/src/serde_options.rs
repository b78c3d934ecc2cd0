//! Answers those who write an option as they would for serde.

/// Options of serde, each with an option of ours that does its job and how that is written.
const COUNTERPARTS: [(&str, &str, &str); 9] = [
    (
        "rename",
        "header",
        "`header = \"…\"` for what people read, or `key = \"…\"` for what code names",
    ),
    ("rename", "label", "`label = \"…\"`"),
    ("rename", "sheet_name", "`sheet_name = \"…\"`"),
    (
        "rename_all",
        "headers",
        "`headers = \"…\"` with a rule such as `snake`, `lower_camel` or `kebab`",
    ),
    ("rename_all", "crate", "`#[comma(label = \"…\")]` on each variant"),
    ("skip_serializing", "skip", "`skip`"),
    ("skip_deserializing", "import", "`import = false`"),
    ("serialize_with", "with", "`with = function`, which returns the value"),
    (
        "deserialize_with",
        "parse_with",
        "`parse_with = function`, which takes `&str` and returns a `Result`",
    ),
];

/// What to write in place of serde's option `name`, in a place whose options are `known`.
pub fn counterpart(name: &str, known: &[&str]) -> Option<&'static str> {
    let found =
        COUNTERPARTS.iter().find(|(theirs, ours, _)| *theirs == name && known.contains(ours));
    found.map(|(_, _, spelling)| *spelling)
}
