//! Sets a template's document properties.

use crate::base::error::Result;
use crate::records::description::Properties;
use crate::template::package::{Package, XmlElement};

/// A part that holds properties, as a template that has none gets it.
struct PropertiesPart {
    name: &'static str,
    relationship: &'static str,
    content_type: &'static str,
    root: &'static str,
    namespace: &'static str,
}

const CORE: PropertiesPart = PropertiesPart {
    name: "docProps/core.xml",
    relationship: "http://schemas.openxmlformats.org/package/2006/relationships/metadata/core-properties",
    content_type: "application/vnd.openxmlformats-package.core-properties+xml",
    root: "coreProperties",
    namespace: "http://schemas.openxmlformats.org/package/2006/metadata/core-properties",
};
const EXTENDED: PropertiesPart = PropertiesPart {
    name: "docProps/app.xml",
    relationship: "http://schemas.openxmlformats.org/officeDocument/2006/relationships/extended-properties",
    content_type: "application/vnd.openxmlformats-officedocument.extended-properties+xml",
    root: "Properties",
    namespace: "http://schemas.openxmlformats.org/officeDocument/2006/extended-properties",
};
const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";

/// Writes the properties that are not empty. The others stay as the template has them.
pub(super) fn set_properties(package: &mut Package, properties: &Properties) -> Result<()> {
    properties.check()?;
    for (part, namespace, name, text) in [
        (&CORE, DUBLIN_CORE, "title", &properties.title),
        (&CORE, DUBLIN_CORE, "subject", &properties.subject),
        (&CORE, DUBLIN_CORE, "creator", &properties.author),
        (&CORE, DUBLIN_CORE, "description", &properties.comment),
        (&CORE, CORE.namespace, "keywords", &properties.keywords),
        (&EXTENDED, EXTENDED.namespace, "Company", &properties.company),
    ] {
        if text.is_empty() {
            continue;
        }
        let part = properties_part(package, part)?;
        package.edit(&part, |root| {
            root.remove(name);
            root.children.push(XmlElement::new(name).with("xmlns", namespace).with_text(text));
            Ok(())
        })?;
    }
    Ok(())
}

/// The name of the part, which is added if need be.
fn properties_part(package: &mut Package, part: &PropertiesPart) -> Result<String> {
    let kind = part.relationship.rsplit('/').next().unwrap_or_default();
    if let Some(name) = package.related("", kind)?.pop() {
        return Ok(name);
    }
    package.put(part.name, XmlElement::new(part.root).with("xmlns", part.namespace));
    package.set_content_type(part.name, part.content_type)?;
    package.relate("", part.relationship, part.name)?;
    Ok(part.name.into())
}
