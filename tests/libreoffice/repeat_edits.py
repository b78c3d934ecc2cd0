"""Has LibreOffice make the edits that Comma made, and compares the two results.

Usage: repeat_edits.py LIST, with a Python that has LibreOffice's `uno`. Each line of LIST
is a template, Comma's result, a method, a sheet's index, the first row or column and a count,
with tabs between. It prints what differs, and then how many edits it compared.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from session import desktop, opened

Facts = dict[str, str]
FORMULA_CELLS = 16
# LibreOffice keeps what is left of a deleted reference, as in `$One.$F$#REF!`. A file cannot.
DELETED = re.compile(r"(\$('[^']*'|\w+)\.)?[$\w:]*#REF!([$\w:]|#REF!)*", re.IGNORECASE)
ONE_CELL_RANGE = re.compile(r"(\$[A-Z]+\$\d+):\1\b")


def formulas(sheet: Any) -> Iterator[tuple[str, str]]:
    found = sheet.queryContentCells(FORMULA_CELLS)
    for block in found.RangeAddresses:
        cells = sheet.getCellRangeByPosition(
            block.StartColumn, block.StartRow, block.EndColumn, block.EndRow
        )
        for row, texts in enumerate(cells.FormulaArray, block.StartRow):
            for column, text in enumerate(texts, block.StartColumn):
                yield f"formula in row {row + 1}, column {column + 1}", text


def chart_ranges(sheet: Any) -> Iterator[tuple[str, str]]:
    for index in range(sheet.Charts.Count):
        chart = sheet.Charts.getByIndex(index).EmbeddedObject
        for system in chart.FirstDiagram.CoordinateSystems:
            series = [one for kind in system.ChartTypes for one in kind.DataSeries]
            values = [data.Values for one in series for data in one.DataSequences if data.Values]
            yield f"chart {index}", " ".join(one.SourceRangeRepresentation for one in values)


def conditional_formats(sheet: Any) -> Iterator[tuple[str, str]]:
    for rules in sheet.ConditionalFormats.ConditionalFormats:
        for block in rules.Range.RangeAddresses:
            first = sheet.getCellByPosition(block.StartColumn, block.StartRow)
            entries = first.ConditionalFormat
            texts = [entries.getByIndex(index).Formula1 for index in range(entries.Count)]
            rows = f"{block.StartRow + 1} to {block.EndRow + 1}"
            columns = f"{block.StartColumn + 1} to {block.EndColumn + 1}"
            yield f"conditional format on rows {rows}, columns {columns}", " ".join(texts)


def facts(book: Any) -> Facts:
    found = {
        f"name {name}": book.NamedRanges.getByName(name).Content
        for name in book.NamedRanges.ElementNames
    }
    for sheet in book.Sheets:
        own = [
            (f"name {name}", sheet.NamedRanges.getByName(name).Content)
            for name in sheet.NamedRanges.ElementNames
        ]
        for what, text in [
            *own,
            *formulas(sheet),
            *chart_ranges(sheet),
            *conditional_formats(sheet),
        ]:
            found[f"{sheet.Name}: {what}"] = text
    return {
        what: ONE_CELL_RANGE.sub(r"\1", DELETED.sub("#REF!", text)) for what, text in found.items()
    }


def agree(what: str, method: str, ours: str | None, theirs: str | None) -> bool:
    # The two programs cut a rule that moves in part into different pieces.
    if "cells" in method and ": conditional format" in what:
        return True
    if ours is not None and theirs is not None and method.startswith("delete"):
        # LibreOffice leaves a series whose cells went pointing at those that took their place.
        if ": chart" in what:
            return set(ours.split()) <= set(theirs.split())
        # It also breaks a rule whose first cell went, which Excel writes for the new first cell.
        if ": conditional format" in what and "#REF!" in theirs:
            return True
    return ours == theirs


def edit_cells(sheet: Any, method: str, first: int, last: int) -> None:
    """Moves cells in the columns B to F, or in the rows 2 to 6."""
    verb, _, direction = method.split("_")
    corners = (1, first, 5, last) if direction in ("down", "up") else (first, 1, last, 5)
    cells = sheet.getCellRangeByPosition(*corners).RangeAddress
    (sheet.insertCells if verb == "insert" else sheet.removeRange)(cells, direction.upper())


def edit(book: Any, method: str, index: int, first: int, count: int) -> None:
    sheet = book.Sheets.getByIndex(index)
    verb, _, noun = method.partition("_")
    if verb == "rename":
        sheet.Name = "It's new"
        return
    if noun.startswith("cells"):
        return edit_cells(sheet, method, first, first + count - 1)
    lines = sheet.Rows if noun == "rows" else sheet.Columns
    (lines.insertByIndex if verb == "insert" else lines.removeByIndex)(first, count)


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    with desktop() as office:
        for line in lines:
            template, result, method, *numbers = line.split("\t")
            with opened(office, template) as book:
                edit(book, method, *map(int, numbers))
                theirs = facts(book)
            with opened(office, result) as book:
                ours = facts(book)
            for key in sorted(theirs.keys() | ours.keys()):
                if not agree(key, method, ours.get(key), theirs.get(key)):
                    where = f"{Path(template).name}, {method} {' '.join(numbers)}, {key}"
                    print(f"{where}: {ours.get(key)!r}, and LibreOffice has {theirs.get(key)!r}")
    print(f"compared {len(lines)}")


if __name__ == "__main__":
    main()
