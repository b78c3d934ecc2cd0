//! The names of parts, and the relationships that lead from one part to another (ECMA-376 part 2,
//! 6.5). The package itself is the part `""`.

/// Part names ignore case, and some writers put a slash before them or use backslashes.
pub(crate) fn part_key(name: &str) -> String {
    let name = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    name.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}

pub(crate) struct Relationship {
    pub(crate) id: String,
    /// The last step of its type, such as `worksheet`.
    pub(crate) kind: String,
    /// The name of the part that it leads to.
    pub(crate) part: String,
}

impl Relationship {
    /// Reads the attributes of a `<Relationship>`. A link to the web leads to no part, and gives `None`.
    pub(crate) fn read(source: &str, attribute: impl Fn(&str) -> Option<String>) -> Option<Self> {
        if attribute("TargetMode").as_deref() == Some("External") {
            return None;
        }
        Some(Self {
            id: attribute("Id")?,
            kind: attribute("Type")?.rsplit('/').next()?.into(),
            part: resolve(source, &attribute("Target")?),
        })
    }
}

/// The name of the part that lists the relationships from `source`.
pub(crate) fn relationships_of(source: &str) -> String {
    match source.rsplit_once('/') {
        Some((folder, file)) => format!("{folder}/_rels/{file}.rels"),
        None => format!("_rels/{source}.rels"),
    }
}

/// A target is absolute, or relative to the folder of its source.
fn resolve(source: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let mut steps = Vec::new();
    if !target.starts_with('/') {
        steps.extend(source.split('/'));
        steps.pop();
    }
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_absolute_or_start_at_the_folder_of_their_source() {
        let sheet = "xl/worksheets/sheet1.xml";
        assert_eq!(resolve(sheet, "../tables/t.xml"), "xl/tables/t.xml");
        assert_eq!(resolve(sheet, "/xl/t.xml"), "xl/t.xml");
        assert_eq!(resolve(sheet, r".\a\t.xml"), "xl/worksheets/a/t.xml");
        assert_eq!(resolve("", "../xl/workbook.xml"), "xl/workbook.xml");
        assert_eq!(relationships_of(""), "_rels/.rels");
    }
}
