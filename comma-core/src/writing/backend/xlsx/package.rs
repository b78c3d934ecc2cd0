//! The parts around the sheets. rust_xlsxwriter makes them, in a workbook of empty sheets.

use std::io::{Cursor, Read, Seek};

use rust_xlsxwriter::{ConditionalFormatBlank, DocProperties, ExcelDateTime, Workbook, XlsxError};
use zip::{CompressionMethod, ZipArchive};

use super::formats::WorkbookFormats;
use super::sheet::{RELATIONSHIP_TYPES, RELATIONSHIPS_NAMESPACE};
use super::text::Xstring;
use crate::base::error::{BoxError, Error, ErrorKind, Result};
use crate::base::text::markup::{DECLARATION, put};
use crate::records::description::Properties;
use crate::spreadsheet::formula::Sheets;
use crate::spreadsheet::reference::CellRange;
use crate::spreadsheet::sheet_note::NoteText;
use crate::writing::layout::Declarations;
use crate::writing::zip::{Packing, Zip};

const OFFICE: &str = "application/vnd.openxmlformats-officedocument";
const PACKAGE: &str = "application/vnd.openxmlformats-package";

const WORKBOOK: &str = "xl/workbook.xml";
const THEME: &str = "xl/theme/theme1.xml";

/// The starts of the names of the parts that we write ourselves.
const OWN_PARTS: [&str; 4] = ["xl/worksheets/", "xl/sharedStrings", "[Content_Types]", "_rels/"];

/// What the workbook says about one of its sheets.
pub(super) struct ListedSheet {
    pub(super) name: String,
    pub(super) filter: Option<CellRange>,
    pub(super) repeated_rows: u32,
    pub(super) is_hidden: bool,
}

/// Adds the two parts that stand before the first sheet.
///
/// libmagic and its like know an XLSX file by this order: `[Content_Types].xml` or `_rels/.rels`,
/// a small part, and a part in `xl/`.
pub(super) fn add_opening_parts(zip: &mut Zip, declarations: &Declarations) -> Result<()> {
    if !declarations.xlsx.open_ended {
        let sheets = declarations.xlsx.sheets + usize::from(!declarations.long_lists.is_empty());
        add_content_types(zip, sheets, 0)?;
        return add_root_relationships(zip);
    }
    // The content types must list every table, so they wait for the end. The theme is the same in
    // every workbook, so it need not.
    add_root_relationships(zip)?;
    let bytes = Workbook::new().save_to_buffer().map_err(failed)?;
    copy_parts(zip, &mut ZipArchive::new(Cursor::new(bytes)).map_err(failed)?, |name| name == THEME)
}

/// Adds `_rels/.rels`. With its size in its header, libmagic would jump over the next part.
fn add_root_relationships(zip: &mut Zip) -> Result<()> {
    let mut out = Vec::new();
    put!(out, r#"{DECLARATION}<Relationships xmlns="{RELATIONSHIPS_NAMESPACE}">"#);
    for (id, family, kind, part) in [
        (1, RELATIONSHIP_TYPES, "officeDocument", "xl/workbook"),
        (2, RELATIONSHIPS_NAMESPACE, "metadata/core-properties", "docProps/core"),
        (3, RELATIONSHIP_TYPES, "extended-properties", "docProps/app"),
        (4, RELATIONSHIP_TYPES, "custom-properties", "docProps/custom"),
    ] {
        put!(out, r#"<Relationship Id="rId{id}" Type="{family}/{kind}" Target="{part}.xml"/>"#);
    }
    put!(out, "</Relationships>");
    zip.add("_rels/.rels", out)
}

/// Adds `[Content_Types].xml`.
///
/// The default type is that of a sheet, which covers those that rolling over adds later.
pub(super) fn add_content_types(zip: &mut Zip, sheets: usize, tables: usize) -> Result<()> {
    let mut out = Vec::new();
    put!(out, "{DECLARATION}");
    put!(out, r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">"#);
    put!(out, r#"<Default Extension="rels" ContentType="{PACKAGE}.relationships+xml"/>"#);
    put!(out, r#"<Default Extension="xml" ContentType="{OFFICE}.spreadsheetml.worksheet+xml"/>"#);
    let mut list = |part: &str, family: &str, kind: &str| {
        put!(out, r#"<Override PartName="/{part}.xml" ContentType="{family}.{kind}+xml"/>"#);
    };
    list("docProps/app", OFFICE, "extended-properties");
    list("docProps/core", PACKAGE, "core-properties");
    list("docProps/custom", OFFICE, "custom-properties");
    list("xl/workbook", OFFICE, "spreadsheetml.sheet.main");
    list("xl/styles", OFFICE, "spreadsheetml.styles");
    list("xl/sharedStrings", OFFICE, "spreadsheetml.sharedStrings");
    list("xl/theme/theme1", OFFICE, "theme");
    for number in 1..=sheets {
        list(&format!("xl/worksheets/sheet{number}"), OFFICE, "spreadsheetml.worksheet");
    }
    for number in 1..=tables {
        list(&format!("xl/tables/table{number}"), OFFICE, "spreadsheetml.table");
    }
    put!(out, "</Types>");
    // With many sheets, libmagic finds the next part only by this one's size.
    zip.add_sized("[Content_Types].xml", out)
}

/// Adds the workbook, its formats, its theme and its properties.
pub(super) fn add_workbook(
    zip: &mut Zip,
    sheets: &[ListedSheet],
    formats: &WorkbookFormats,
    declarations: &Declarations,
) -> Result<()> {
    let properties = declarations.properties.clone().unwrap_or_default();
    let bytes = skeleton(sheets, formats, &properties).map_err(failed)?;
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(failed)?;
    check_format_indices(&mut archive, formats).map_err(failed)?;
    let workbook = text_of_part(&mut archive, WORKBOOK).map_err(failed)?;
    zip.add(WORKBOOK, with_defined_names(&workbook, sheets)?)?;
    copy_parts(zip, &mut archive, |name| {
        let is_added = name == WORKBOOK || (name == THEME && declarations.xlsx.open_ended);
        !is_added && !OWN_PARTS.iter().any(|start| name.starts_with(start))
    })
}

/// Adds the custom properties (ECMA-376 part 1, 22.3), whose ids start at 2.
pub(super) fn add_note(zip: &mut Zip, note: &NoteText) -> Result<()> {
    const SCHEMAS: &str = "http://schemas.openxmlformats.org/officeDocument/2006";
    const USER_DEFINED: &str = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}";
    let mut out = Vec::new();
    put!(out, r#"{DECLARATION}<Properties xmlns="{SCHEMAS}/custom-properties""#);
    put!(out, r#" xmlns:vt="{SCHEMAS}/docPropsVTypes">"#);
    for ((name, value), id) in note.properties().zip(2..) {
        put!(out, r#"<property fmtid="{USER_DEFINED}" pid="{id}" name="{name}">"#);
        put!(out, "<vt:lpwstr>{value}</vt:lpwstr></property>");
    }
    put!(out, "</Properties>");
    zip.add("docProps/custom.xml", out)
}

fn copy_parts(
    zip: &mut Zip,
    archive: &mut ZipArchive<impl Read + Seek>,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<()> {
    for index in 0..archive.len() {
        let (name, packing, data) = packed_part(archive, index).map_err(failed)?;
        if is_wanted(&name) {
            zip.add_packed(&name, packing, &data)?;
        }
    }
    Ok(())
}

/// Our cells are written already, with indices in order of first use. The probe cells of the
/// skeleton show whether rust_xlsxwriter gave the formats the same ones.
fn check_format_indices(
    archive: &mut ZipArchive<impl Read + Seek>,
    formats: &WorkbookFormats,
) -> Result<(), BoxError> {
    let probes = text_of_part(archive, "xl/worksheets/sheet1.xml")?;
    for (attribute, expected) in
        [(" s=\"", 1..formats.all().len()), (" dxfId=\"", 0..formats.highlights.len())]
    {
        let mut indices: Vec<usize> = Vec::new();
        for rest in probes.split(attribute).skip(1) {
            let digits = rest.split('"').next().unwrap_or_default();
            indices.push(digits.parse()?);
        }
        if indices != Vec::from_iter(expected) {
            return Err("rust_xlsxwriter numbered the cell formats in another order".into());
        }
    }
    Ok(())
}

fn text_of_part(
    archive: &mut ZipArchive<impl Read + Seek>,
    name: &str,
) -> Result<String, BoxError> {
    Ok(std::io::read_to_string(archive.by_name(name)?)?)
}

/// Reads a part of an archive without inflating it. Returns its name, its packing and its bytes.
fn packed_part(
    archive: &mut ZipArchive<impl Read + Seek>,
    index: usize,
) -> Result<(String, Packing, Vec<u8>), BoxError> {
    let mut part = archive.by_index_raw(index)?;
    let mut data = Vec::new();
    part.read_to_end(&mut data)?;
    let packing = Packing {
        deflated: part.compression() != CompressionMethod::Stored,
        crc: part.crc32(),
        size: part.size(),
        packed_size: data.len() as u64,
    };
    Ok((part.name()?.to_string(), packing, data))
}

/// A whole workbook that has all but our sheets' content.
fn skeleton(
    sheets: &[ListedSheet],
    formats: &WorkbookFormats,
    properties: &Properties,
) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // The fastest level will do, since most parts of this workbook are thrown away.
    workbook.set_zip_compression_level(1);
    // The row height and column width do not matter, since these sheets are thrown away.
    workbook.set_default_format(formats.get(0), 20, 64)?;
    // The date is fixed, so that the same records give the same bytes.
    workbook.set_properties(
        &DocProperties::new()
            .set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?)
            .set_title(&properties.title)
            .set_subject(&properties.subject)
            .set_author(&properties.author)
            .set_company(&properties.company)
            .set_keywords(&properties.keywords)
            .set_comment(&properties.comment),
    );
    let first_visible = sheets.iter().position(|sheet| !sheet.is_hidden);
    for (index, ListedSheet { name, is_hidden, .. }) in sheets.iter().enumerate() {
        let sheet = workbook.add_worksheet().set_name(name)?;
        sheet.set_hidden(*is_hidden).set_active(Some(index) == first_visible);
    }
    // rust_xlsxwriter writes only what is used. So a string makes it list the shared strings, and a
    // blank cell for each format makes it write that format.
    let probes = workbook.worksheet_from_index(0)?;
    probes.write_string(0, 0, "probe")?;
    for (format, row) in formats.all().iter().zip(0..).skip(1) {
        probes.write_blank(row, 0, format)?;
    }
    for format in &formats.highlights {
        probes.add_conditional_format(
            0,
            0,
            0,
            0,
            &ConditionalFormatBlank::new().set_format(format),
        )?;
    }
    workbook.save_to_buffer()
}

/// Adds the names that Excel keeps for each sheet's filter and print titles. rust_xlsxwriter would
/// leave the quotes off a sheet's name such as `Done✅`.
fn with_defined_names(workbook: &str, sheets: &[ListedSheet]) -> Result<String> {
    let mut names = String::new();
    for (index, sheet) in sheets.iter().enumerate() {
        let filter = sheet.filter.map(|range| ("_FilterDatabase", 1, range.absolute()));
        let rows = sheet.repeated_rows;
        let titles = (rows > 0).then(|| ("Print_Titles", 0, format!("$1:${rows}")));
        for (name, is_hidden, cells) in filter.into_iter().chain(titles) {
            let cells = format!("{}!{cells}", Sheets::new(&sheet.name, None));
            names += &format!(r#"<definedName name="_xlnm.{name}" localSheetId="{index}""#);
            names += &format!(r#" hidden="{is_hidden}">{}</definedName>"#, Xstring(&cells));
        }
    }
    if names.is_empty() {
        return Ok(workbook.to_owned());
    }
    // The schema has them next after the sheets, in a workbook with no links and no functions.
    let (before, after) =
        workbook.split_once("</sheets>").ok_or_else(|| failed("it lists no sheets"))?;
    Ok(format!("{before}</sheets><definedNames>{names}</definedNames>{after}"))
}

fn failed(source: impl Into<BoxError>) -> Error {
    Error::caused_by(ErrorKind::Io, "make the workbook", source)
}
