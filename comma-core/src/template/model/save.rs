//! Writes a template out: changed parts anew, and every other as it came.

use std::collections::HashMap;
use std::io::Write;

use super::WorkbookModel;
use super::write_sheet::SheetPart;
use crate::base::error::{Error, Result};
use crate::reading::archive::names::part_key;
use crate::template::package::Package;
use crate::writing::export::{drain, flush};
use crate::writing::zip::{Compression, Zip};

/// One of the four file types that a template can be written as.
#[derive(Clone, Copy)]
pub(crate) struct FileKind {
    pub(crate) extension: &'static str,
    pub(crate) content_type: &'static str,
}

const WORKBOOK: FileKind = FileKind {
    extension: "xlsx",
    content_type: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};
const TEMPLATE: FileKind = FileKind {
    extension: "xltx",
    content_type: "application/vnd.openxmlformats-officedocument.spreadsheetml.template",
};
const WITH_MACROS: FileKind =
    FileKind { extension: "xlsm", content_type: "application/vnd.ms-excel.sheet.macroEnabled.12" };
const TEMPLATE_WITH_MACROS: FileKind = FileKind {
    extension: "xltm",
    content_type: "application/vnd.ms-excel.template.macroEnabled.12",
};

impl FileKind {
    /// The main part's content type. Excel refuses a file if that disagrees with its extension.
    fn main_content_type(self) -> String {
        format!("{}.main+xml", self.content_type.trim_end_matches(".12"))
    }
}

impl WorkbookModel {
    /// The file type that an extension asks for, or else the workbook's own.
    pub(crate) fn kind_for(&self, extension: Option<&str>) -> Result<FileKind> {
        let allows_macros = self.package.content_type(&self.part)?.contains("macroEnabled");
        let has_macros = !self.package.related(&self.part, "vbaProject")?.is_empty();
        let refuse = |why| Err(Error::option("save the template under this name", why));
        let Some(extension) = extension else {
            return Ok(if allows_macros { WITH_MACROS } else { WORKBOOK });
        };
        let is_named = |kind: &FileKind| kind.extension.eq_ignore_ascii_case(extension);
        if let Some(kind) = [WITH_MACROS, TEMPLATE_WITH_MACROS].into_iter().find(is_named) {
            return Ok(kind);
        }
        if has_macros {
            return refuse("it has macros, so end the name in .xlsm");
        }
        match [WORKBOOK, TEMPLATE].into_iter().find(is_named) {
            Some(kind) => Ok(kind),
            None => refuse("end the name in .xlsx, .xlsm or .xltx"),
        }
    }

    pub(crate) fn write(&self, kind: FileKind, out: &mut dyn Write) -> Result<()> {
        let model = self.without_outdated_results()?;
        let mut package = model.package.clone();
        package.set_content_type(&self.part, &kind.main_content_type())?;
        self.put_styles(&mut package)?;
        let mut sheets = HashMap::new();
        for sheet in model.sheets.loaded() {
            if sheet.is_changed {
                sheets.insert(part_key(&sheet.part), SheetPart::new(sheet, &mut package)?);
            }
        }
        let mut zip = Zip::new(Compression::default())?;
        for name in package.names() {
            match sheets.get(&part_key(name)) {
                Some(sheet) => sheet.write(name, &mut zip, out)?,
                None => package.write_part(name, &mut zip)?,
            }
            drain(Some(&mut zip.out), out)?;
        }
        zip.finish()?;
        flush(Some(&mut zip.out), out)
    }

    fn put_styles(&self, package: &mut Package) -> Result<()> {
        if !self.styles.is_changed {
            return Ok(());
        }
        let styles = self.styles.root.clone();
        match package.related(&self.part, "styles")?.first() {
            Some(part) => package.put(part, styles),
            None => _ = package.add(&self.part, "styles", "xl/styles.xml", styles)?,
        }
        Ok(())
    }
}
