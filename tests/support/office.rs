//! Has LibreOffice open spreadsheets. A test that uses this is `#[ignore]`d, and CI runs it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use comma_core::Workbook;
use comma_core::prelude::*;

/// The cells of a sheet as a person sees them, row by row.
pub type Shown = Vec<Vec<String>>;

/// UTF-8, the values as they are shown, and a file for each sheet.
const AS_SHOWN: &str =
    "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true,false,false,-1";

/// Without these, LibreOffice shows the results that a file has stored.
const ALWAYS_RECALCULATE: &str = r#"<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop>
<prop oor:name="ODFRecalcMode"><value>0</value></prop>
</item></oor:items>"#;

/// A cell as it is shown, but a total as its plain number: "15" for "Avg 15.00".
pub fn figure(shown: &str) -> String {
    let number =
        ["Avg ", "Min ", "Max ", "Count "].iter().find_map(|word| shown.strip_prefix(word));
    number.map_or(shown.into(), |number| number.parse::<f64>().unwrap().to_string())
}

/// The same description as XLSX and as ODS.
pub fn both<'a>(describe: impl Fn() -> Workbook<'a>) -> [Vec<u8>; 2] {
    let (mut xlsx, mut ods) = (Vec::new(), Vec::new());
    describe().write(Xlsx::new(), &mut xlsx).unwrap();
    describe().write(Ods::new(), &mut ods).unwrap();
    [xlsx, ods]
}

/// The sheets of each file, after LibreOffice has calculated every formula anew.
///
/// It takes seconds to start, so give it all of a test's files at once.
pub fn recalculated(files: &[impl AsRef<[u8]>]) -> Vec<Vec<Shown>> {
    convert(files, true)
}

/// The sheets of each file as they open: only a formula with no stored result is calculated.
pub fn opened(files: &[impl AsRef<[u8]>]) -> Vec<Vec<Shown>> {
    convert(files, false)
}

fn convert(files: &[impl AsRef<[u8]>], recalculates: bool) -> Vec<Vec<Shown>> {
    let folder = tempfile::tempdir().unwrap();
    let profile = folder.path().join("profile");
    if recalculates {
        fs::create_dir_all(profile.join("user")).unwrap();
        fs::write(profile.join("user/registrymodifications.xcu"), ALWAYS_RECALCULATE).unwrap();
    }
    let output = run(folder.path(), files, AS_SHOWN);
    // It names each file that it writes, in the order of the sheets.
    let mut sheets = vec![Vec::new(); files.len()];
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        if let Some((_, path)) =
            line.strip_prefix("Writing sheet").and_then(|l| l.split_once("-> "))
        {
            let name = Path::new(path).file_name().unwrap().to_str().unwrap();
            let index: usize = name.split('-').next().unwrap().parse().unwrap();
            sheets[index].push(read_csv(Path::new(path)));
        }
    }
    assert!(sheets.iter().all(|file| !file.is_empty()), "LibreOffice could not open a file");
    sheets
}

/// Each file as LibreOffice saves it by an extension that may have a filter's options after it.
pub fn saved_as(filter: &str, files: &[impl AsRef<[u8]>]) -> Vec<Vec<u8>> {
    saved_in_locale("en-US", filter, files)
}

/// The same where people spell numbers and dates as in a locale such as `de-DE`.
pub fn saved_in_locale(locale: &str, filter: &str, files: &[impl AsRef<[u8]>]) -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let settings = format!(
        r#"<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale"><value>{locale}</value></prop>
</item></oor:items>"#
    );
    fs::create_dir_all(folder.path().join("profile/user")).unwrap();
    fs::write(folder.path().join("profile/user/registrymodifications.xcu"), settings).unwrap();
    run(folder.path(), files, filter);
    let extension = filter.split(':').next().unwrap();
    let read = |index| fs::read(folder.path().join(format!("out/{index}.{extension}"))).unwrap();
    (0..files.len()).map(read).collect()
}

/// Runs a script of `tests/libreoffice` on a list of jobs, and gives what it prints.
pub fn script(name: &str, list: &Path) -> String {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/libreoffice").join(name);
    // Debian installs `uno` for its own Python only.
    let output = Command::new("/usr/bin/python3").arg("-B").arg(script).arg(list).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Converts the files, which are named by their positions, into `out` in `folder`.
fn run(folder: &Path, files: &[impl AsRef<[u8]>], filter: &str) -> Output {
    let mut command = Command::new("soffice");
    command.arg(format!("-env:UserInstallation=file://{}", folder.join("profile").display()));
    command.args(["--headless", "--convert-to", filter, "--outdir"]).arg(folder.join("out"));
    for (index, file) in files.iter().enumerate() {
        let is_ods = file.as_ref()[30..].starts_with(b"mimetype");
        let path = folder.join(format!("{index}.{}", if is_ods { "ods" } else { "xlsx" }));
        fs::write(&path, file).unwrap();
        command.arg(path);
    }
    command.output().expect("LibreOffice's soffice is on the PATH")
}

fn read_csv(path: &Path) -> Shown {
    // The reader would skip an empty line, which is an empty row of a sheet with one column.
    let mut text = String::new();
    let mut is_in_quotes = false;
    for line in fs::read_to_string(path).unwrap().lines() {
        text += if line.is_empty() && !is_in_quotes { "\"\"" } else { line };
        text.push('\n');
        is_in_quotes ^= line.matches('"').count() % 2 == 1;
    }
    let mut builder = csv::ReaderBuilder::new();
    let rows = builder.has_headers(false).flexible(true).from_reader(text.as_bytes());
    rows.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}
