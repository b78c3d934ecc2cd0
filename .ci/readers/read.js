// `node read.js READER FILE` prints the rows of each sheet as JSON, as sheetjs or exceljs read them.
// A date, time or duration is printed as {"days": its serial number}.

const UNIX_SERIAL = 25569;
const MILLISECONDS_PER_DAY = 86400000;

async function sheetjs(path) {
  const XLSX = require("xlsx");
  const workbook = XLSX.readFile(path, { cellNF: true });
  return workbook.SheetNames.map((name) => {
    const sheet = workbook.Sheets[name];
    const rows = XLSX.utils.sheet_to_json(sheet, { header: 1, defval: null });
    return rows.map((row, r) =>
      row.map((value, c) => {
        const cell = sheet[XLSX.utils.encode_cell({ r, c })];
        return cell?.t === "n" && XLSX.SSF.is_date(cell.z ?? "") ? { days: cell.v } : value;
      }),
    );
  });
}

function exceljsValue(value) {
  if (value instanceof Date) {
    return { days: value.getTime() / MILLISECONDS_PER_DAY + UNIX_SERIAL };
  }
  // A formula has a result, and a link has a text.
  return value?.result ?? value?.text ?? value ?? null;
}

async function exceljs(path) {
  const { Workbook } = require("exceljs");
  const workbook = await new Workbook().xlsx.readFile(path);
  // Its rows and columns count from 1.
  return workbook.worksheets.map((sheet) =>
    Array.from(sheet.getSheetValues().slice(1), (row) => Array.from(row.slice(1), exceljsValue)),
  );
}

const [reader, path] = process.argv.slice(2);
({ sheetjs, exceljs })[reader](path).then((sheets) => console.log(JSON.stringify(sheets)));
