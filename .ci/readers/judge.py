"""Has other programs read the files of tests/exports/readers.rs, and checks docs/readers.md.

Usage: judge.py FOLDER. It fails if a cell of the table promises too much, or too little.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from itertools import zip_longest
from pathlib import Path

import openpyxl
import pandas  # type: ignore[import-untyped]

HERE = Path(__file__).parent
PAGE = HERE.parent.parent / "docs" / "readers.md"
# Each column of the table, and the name that its files have.
BACKENDS = {"`Xlsx::new()`": "new", "`Xlsx::fast()`": "fast", "`Ods::new()`": "ods"}
MEDIA_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".ods": "application/vnd.oasis.opendocument.spreadsheet",
}
DAY_ZERO = datetime(1899, 12, 30)
MOMENT = datetime(2024, 3, 9, 14, 30, 5)
FRACTION = MOMENT.replace(microsecond=250_000)

Sheets = list[list[list[object]]]


def sample(number: int) -> dict[str, object]:
    """The record that tests/exports/readers.rs calls `sample`, by header."""
    return {
        "Id": number,
        "Text": 'Zoë & <漢> "😀"',
        "Spaces": " a  b ",
        "Lines": "one\ntwo",
        "Digits": "007",
        "Empty": None,
        "Long integer": -123_456_789_012_345,
        "Float": number / 8,
        "Decimal": 12.5,
        "Amount": 1234.567,
        "Flag": number % 2 == 0,
        "Date": datetime(2024, 3, 9),
        "Time": MOMENT.time(),
        "Date time": MOMENT,
        "Duration": timedelta(minutes=90),
        "Link": "Home",
        "Formula": 42,
    }


def sheet(first: int, last: int) -> list[list[object]]:
    records = [list(sample(number).values()) for number in range(first, last + 1)]
    return [list(sample(first)), *records]


# A reader that gets one of these files wrong gets a "no".
USUAL_CASES: dict[str, Sheets] = {
    "small": [sheet(1, 3)],
    "large": [sheet(1, 1100)],
    "table": [sheet(1, 300)],
    "groups": [sheet(1, 249), sheet(250, 300)],
}
# Each of these has a file to itself, and words by which the table names it as an exception.
RARE_CASES: dict[str, tuple[str, Sheets]] = {
    "fractions": ("fractions of a second", [[["A", "B"], [FRACTION.time(), FRACTION]]]),
    "days": ("durations of a day or more", [[["Value"], [timedelta(seconds=90_061)]]]),
}


@dataclass(frozen=True)
class Typed:
    """A value in a form that is the same for every reader, and in which 1 is not true."""

    kind: str
    value: object


def typed(value: object) -> Typed:
    match value:
        case None | "":
            return Typed("empty", None)
        case bool() | str():
            return Typed(type(value).__name__, value)
        case int() | float():
            return Typed("number", value)
        case {"days": int(days) | float(days)}:
            return typed(timedelta(days=days))
        case datetime():
            return typed(value - DAY_ZERO)
        case time():
            return typed(datetime.combine(DAY_ZERO, value))
        case timedelta():
            return Typed("milliseconds", round(value / timedelta(milliseconds=1)))
    return Typed("unknown", value)


def run(*command: str | Path) -> str:
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    if process.returncode != 0:
        raise RuntimeError(process.stderr.strip()[:400])
    return process.stdout


def read_with_pandas(path: Path) -> Sheets:
    # The engine is its own choice. The options keep it from guessing types and missing values.
    frames = pandas.read_excel(path, sheet_name=None, header=None, dtype=object, na_filter=False)
    return [frame.values.tolist() for frame in frames.values()]


def read_with_node(reader: str, path: Path) -> Sheets:
    sheets: Sheets = json.loads(run("node", HERE / "read.js", reader, path))
    return sheets


def read_with_gnumeric(path: Path) -> Sheets:
    # It saves what it has read, in a file type that keeps the types.
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "saved.xlsx")
        run("ssconvert", path, saved)
        warnings.filterwarnings("ignore", "Workbook contains no default style")
        workbook = openpyxl.load_workbook(saved, data_only=True)
    return [[list(row) for row in each.values] for each in workbook.worksheets]


def value_fault(read: Callable[[Path], Sheets], path: Path, expected: Sheets) -> str | None:
    try:
        sheets = read(path)
    except (RuntimeError, ValueError) as error:
        return f"it fails: {error}"
    for rows, expected_rows in zip_longest(sheets, expected):
        pairs = zip_longest(rows or [], expected_rows or [])
        for number, (row, expected_row) in enumerate(pairs, 1):
            for value, wanted in zip_longest(row or [], expected_row or []):
                if typed(value) != typed(wanted):
                    return f"row {number} has {value!r} for {wanted!r}"
    return None


def type_fault(path: Path, _: Sheets) -> str | None:
    found = run("file", "--brief", "--mime-type", path).strip()
    return None if found == MEDIA_TYPES[path.suffix] else f"it is taken for {found}"


# Each row of the table, by the first word of its first cell.
READERS: dict[str, Callable[[Path, Sheets], str | None]] = {
    "pandas": partial(value_fault, read_with_pandas),
    "SheetJS": partial(value_fault, partial(read_with_node, "sheetjs")),
    "exceljs": partial(value_fault, partial(read_with_node, "exceljs")),
    "Gnumeric": partial(value_fault, read_with_gnumeric),
    "libmagic": type_fault,
}


@dataclass
class Verdict:
    cell: str
    """What the table must say."""
    faults: list[str]


def judge(folder: Path, reader: str, backend: str) -> Verdict:
    def fault(case: str, expected: Sheets) -> str | None:
        (path,) = folder.glob(f"readers-{BACKENDS[backend]}-{case}.*")
        return READERS[reader](path, expected)

    for case, expected in USUAL_CASES.items():
        if found := fault(case, expected):
            return Verdict("no", [f"{case}: {found}"])
    exceptions = []
    faults = []
    for case, (words, expected) in RARE_CASES.items():
        if found := fault(case, expected):
            exceptions.append(words)
            faults.append(f"{case}: {found}")
    return Verdict(f"all but {' and '.join(exceptions)}" if exceptions else "yes", faults)


def promises() -> dict[tuple[str, str], str]:
    """Each cell of the page's table, by reader and backend."""
    lines = [line for line in PAGE.read_text().splitlines() if line.startswith("|")]
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    cells = {}
    for row in rows:
        for backend, cell in zip(header[1:], row[1:], strict=True):
            cells[row[0].split()[0], backend] = cell
    return cells


def main() -> int:
    folder = Path(sys.argv[1])
    promised = promises()
    pairs = [(reader, backend) for reader in READERS for backend in BACKENDS]
    if set(promised) != set(pairs):
        sys.exit(f"{PAGE.name} must have the rows {list(READERS)} and columns {list(BACKENDS)}")
    with ProcessPoolExecutor() as pool:
        verdicts = {pair: pool.submit(judge, folder, *pair) for pair in pairs}
    status = 0
    for (reader, backend), future in verdicts.items():
        verdict = future.result()
        print(f"{reader}, {backend}: {verdict.cell}")
        if verdict.cell != promised[reader, backend]:
            status = 1
            print(f"  WRONG: {PAGE.name} says {promised[reader, backend]!r}")
            for fault in verdict.faults:
                print(f"  {fault}")
    return status


if __name__ == "__main__":
    sys.exit(main())
