"""Edits exports as people do, and saves each as XLSX and as ODS beside its file.

Usage: office_worker.py LIST, with a Python that has LibreOffice's `uno`. Each line of LIST is a
file and its edits, with tabs between. An edit is a word and its arguments, with bars between.
"""

import sys
from pathlib import Path
from typing import Any

from session import desktop, opened, setting, uno

FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8"}


def used_cells(sheet: Any) -> Any:
    cursor = sheet.createCursor()
    cursor.gotoStartOfUsedArea(False)
    cursor.gotoEndOfUsedArea(True)
    return cursor


def row_of(sheet: Any, text: str) -> int:
    return next(index for index, row in enumerate(used_cells(sheet).DataArray) if text in row)


def copy_row(sheet: Any, code: str, target: int) -> None:
    """Copies the row of a record to a new row below it."""
    cells = used_cells(sheet).RangeAddress
    cells.StartRow = cells.EndRow = row_of(sheet, code)
    sheet.Rows.insertByIndex(target, 1)
    sheet.copyRange(sheet.getCellByPosition(0, target).CellAddress, cells)


def replace_in_row(sheet: Any, row: int, old: str, new: str) -> None:
    column = used_cells(sheet).DataArray[row].index(old)
    sheet.getCellByPosition(column, row).String = new


def sort(sheet: Any) -> None:
    """Sorts all rows below the headers by their code, with whatever totals are among them."""
    cells = used_cells(sheet)
    top, end = row_of(sheet, "Code") + 1, cells.RangeAddress
    field = uno.createUnoStruct("com.sun.star.table.TableSortField")
    field.Field, field.IsAscending = cells.DataArray[top - 1].index("Code"), False
    fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
    rows = sheet.getCellRangeByPosition(0, top, end.EndColumn, end.EndRow)
    rows.sort((setting("SortFields", fields), setting("ContainsHeader", False)))


def copy_sheet(book: Any, sheet: Any) -> Any:
    """Names the copy as Excel does."""
    names = (f"{sheet.Name} ({number})" for number in range(2, 100))
    name = next(name for name in names if not book.Sheets.hasByName(name))
    book.Sheets.copyByName(sheet.Name, name, 1)
    return book.Sheets.getByName(name)


def edit(book: Any, action: str, *arguments: str) -> None:
    sheet = book.Sheets.getByIndex(0)
    if action == "copy_row":
        copy_row(sheet, arguments[0], row_of(sheet, arguments[0]) + 1)
    elif action in ("insert_row", "add_row"):
        is_at_end = action == "add_row"
        row = len(used_cells(sheet).DataArray) if is_at_end else row_of(sheet, arguments[0]) + 1
        copy_row(sheet, arguments[0], row)
        replace_in_row(sheet, row, *arguments)
    elif action == "sort":
        sort(sheet)
    elif action == "copy_sheet":
        sort(copy_sheet(book, sheet))
    elif action == "paste_values":
        for each in book.Sheets:
            cells = used_cells(each)
            cells.DataArray = cells.DataArray
    else:
        raise ValueError(action)


def main() -> None:
    with desktop() as office:
        for line in Path(sys.argv[1]).read_text().splitlines():
            path, *edits = line.split("\t")
            with opened(office, path) as book:
                for words in edits:
                    edit(book, *words.split("|"))
                for extension, name in FILTERS.items():
                    target = Path(f"{path}.{extension}").as_uri()
                    book.storeToURL(target, (setting("FilterName", name),))


if __name__ == "__main__":
    main()
