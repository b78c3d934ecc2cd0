//! Writes a template out: changed parts anew, and every other as it came.

use std::collections::HashMap;
use std::io::Write;

use super::WorkbookModel;
use super::write_sheet::SheetPart;
use crate::error::{Error, Result};
use crate::export::{drain, flush};
use crate::template::package::{Package, part_key};
use crate::zip::{Compression, Zip};

const WORKBOOK: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";
const TEMPLATE: &str =
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml";
const WITH_MACROS: &str = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
const TEMPLATE_WITH_MACROS: &str = "application/vnd.ms-excel.template.macroEnabled.main+xml";

impl WorkbookModel {
    /// The main part's content type. Excel refuses a file if that disagrees with its extension.
    pub(crate) fn content_type_for(&self, extension: Option<&str>) -> Result<&'static str> {
        let allows_macros = self.package.content_type(&self.part)?.contains("macroEnabled");
        let has_macros = !self.package.related(&self.part, "vbaProject")?.is_empty();
        let refuse = |why| Err(Error::option("save the template under this name", why));
        match extension {
            None if allows_macros => Ok(WITH_MACROS),
            None => Ok(WORKBOOK),
            Some("xlsm") => Ok(WITH_MACROS),
            Some("xltm") => Ok(TEMPLATE_WITH_MACROS),
            Some(_) if has_macros => refuse("it has macros, so end the name in .xlsm"),
            Some("xlsx") => Ok(WORKBOOK),
            Some("xltx") => Ok(TEMPLATE),
            Some(_) => refuse("end the name in .xlsx, .xlsm or .xltx"),
        }
    }

    pub(crate) fn write(&self, content_type: &str, out: &mut dyn Write) -> Result<()> {
        let model = self.ready_to_calculate()?;
        let mut package = model.package.clone();
        package.set_content_type(&self.part, content_type)?;
        self.put_styles(&mut package)?;
        let mut sheets = HashMap::new();
        for sheet in model.sheets.iter().filter_map(|entry| entry.loaded.get()) {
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
