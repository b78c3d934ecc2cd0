//! Compiles and runs every Rust block of the README and of the pages under docs/.
#![cfg(all(doctest, feature = "all-tests"))]

macro_rules! pages {
    ($($name:ident: $path:literal,)+) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )+};
}

pages! {
    readme: "README.md",
    architecture: "docs/architecture.md",
    attributes: "docs/attributes.md",
    backends: "docs/backends.md",
    coming_from: "docs/coming-from.md",
    compile_errors: "docs/compile-errors.md",
    forms: "docs/forms.md",
    formulas: "docs/formulas.md",
    guide: "docs/guide.md",
    highlights: "docs/highlights.md",
    importing: "docs/importing.md",
    paper: "docs/paper.md",
    performance: "docs/performance.md",
    readers: "docs/readers.md",
    recipes: "docs/recipes.md",
    shaping: "docs/shaping.md",
    spreadsheets: "docs/spreadsheets.md",
    streaming: "docs/streaming.md",
    templates: "docs/templates.md",
    testing: "docs/testing.md",
    trees: "docs/trees.md",
    uploads: "docs/uploads.md",
    values: "docs/values.md",
    web: "docs/web.md",
}
