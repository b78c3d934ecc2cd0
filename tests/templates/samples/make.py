"""Writes the templates of the tests and the examples. Needs openpyxl, Pillow and LibreOffice.

Run it from the repository's root. The files are committed, so the tests need none of those.
"""

import datetime
import io
import shutil
import subprocess
import tempfile
from pathlib import Path

import PIL.Image
import PIL.ImageDraw
from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.table import Table, TableColumn, TableFormula, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

HEADERS = ["Day", "Item", "Units", "Price", "Amount"]


def keep_schema_order_of_fonts() -> None:
    """openpyxl orders a font's properties in a way that the Open XML SDK rejects."""
    order = (
        "b i strike condense extend outline shadow u vertAlign sz color name family charset scheme"
    )
    Font.__elements__ = tuple(order.split())


def logo() -> Image:
    picture = PIL.Image.new("RGB", (90, 30), "#1F3864")
    PIL.ImageDraw.Draw(picture).text((28, 9), "ACME", fill="white")
    data = io.BytesIO()
    picture.save(data, "PNG")
    return Image(data)


def add_table(sheet: Worksheet) -> None:
    for column, header in enumerate(HEADERS, 1):
        cell = sheet.cell(3, column, header)
        cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="1F3864")
    for row, item in ((4, "Sample"), (5, "Other sample")):
        values: list[datetime.date | str | float] = [
            datetime.date(2026, 1, row),
            item,
            row,
            9.5,
            f"=C{row}*D{row}",
        ]
        formats = ("dd.mm.yyyy", "General", "0", '#,##0.00 "€"', '#,##0.00 "€"')
        for column, (value, code) in enumerate(zip(values, formats, strict=True), 1):
            sheet.cell(row, column, value).number_format = code
    sheet["A6"], sheet["E6"] = "Total", "=SUBTOTAL(109,E4:E5)"
    sheet["E6"].number_format = '#,##0.00 "€"'
    sheet["A6"].font = sheet["E6"].font = Font(name="Calibri", size=11, bold=True)

    columns = [TableColumn(id=number, name=name) for number, name in enumerate(HEADERS, 1)]
    columns[0].totalsRowLabel, columns[4].totalsRowFunction = "Total", "sum"
    columns[4].calculatedColumnFormula = TableFormula(attr_text="C4*D4")
    sheet.add_table(
        Table(
            displayName="Sales",
            ref="A3:E6",
            totalsRowCount=1,
            tableColumns=columns,
            autoFilter=AutoFilter(ref="A3:E5"),
            tableStyleInfo=TableStyleInfo(name="TableStyleLight1", showRowStripes=True),
        )
    )


def form() -> Workbook:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Sales"
    sheet["A1"], sheet["B1"] = "Month", "…"
    sheet["B1"].font = Font(name="Calibri", size=14, bold=True, color="1F3864")
    sheet["G3"], sheet["G4"] = "Units sold", "=SUM(C:C)"
    for letter in "ABCDEG":
        sheet.column_dimensions[letter].width = 13
    add_table(sheet)
    sheet.add_image(logo(), "E1")
    chart = BarChart()
    chart.add_data(Reference(sheet, min_col=5, min_row=3, max_row=8), titles_from_data=True)
    chart.set_categories(Reference(sheet, min_col=2, min_row=4, max_row=8))
    chart.x_axis.delete = chart.y_axis.delete = False
    sheet.add_chart(chart, "G6")
    book.defined_names["Month"] = DefinedName("Month", attr_text="Sales!$B$1")
    book.defined_names["Rows"] = DefinedName("Rows", attr_text="Sales!$A$4:$D$5")
    notes = book.create_sheet("Notes")
    notes["A1"], notes["A2"] = "Keep me", "=Sales!G4*2"
    return book


def add_invoice_lines(sheet: Worksheet) -> None:
    euros = '#,##0.00 "€"'
    for column, header in enumerate(["Item", "Units", "Price", "Amount"], 1):
        cell = sheet.cell(9, column, header)
        cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="1F3864")
        cell.alignment = Alignment(horizontal="left" if column == 1 else "right")
    line = ["{{lines.item}}", "{{lines.units}}", "{{lines.price}}", "=B10*C10"]
    for column, value in enumerate(line, 1):
        sheet.cell(10, column, value).border = Border(bottom=Side("thin", color="D9D9D9"))
    sheet.row_dimensions[10].height = 18
    sheet["C11"], sheet["D11"] = "Net", "=SUM(D10:D10)"
    sheet["B12"], sheet["C12"], sheet["D12"] = "{{tax_rate}}", "Tax", "=ROUND(D11*B12,2)"
    sheet["C13"], sheet["D13"] = "To pay", "=D11+D12"
    sheet["B12"].number_format = "0%"
    sheet["C13"].font = sheet["D13"].font = Font(name="Calibri", size=11, bold=True)
    for place in ("C10", "D10", "D11", "D12", "D13"):
        sheet[place].number_format = euros
    for place in ("C11", "C12", "C13"):
        sheet[place].alignment = Alignment(horizontal="right")


def invoice() -> Workbook:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Invoice"
    sheet.sheet_view.showGridLines = False
    for letter, width in zip("ABCD", (30, 8, 12, 14), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.add_image(logo(), "D1")
    sheet["A1"] = "Invoice {{number}}"
    sheet["A1"].font = Font(name="Calibri", size=18, bold=True, color="1F3864")
    sheet["A4"], sheet["A5"] = "{{customer.name}}", "{{customer.town}}"
    sheet["D4"] = "{{date}}"
    sheet["D4"].number_format = "d mmm yyyy"
    sheet["A7"] = "Dear {{customer.name}}, thank you for your order."
    add_invoice_lines(sheet)
    sheet["A15"] = "Please pay within 30 days, and quote {{number}}."
    sheet.merge_cells("A15:D15")
    chart = BarChart()
    chart.add_data(Reference(sheet, min_col=4, min_row=10, max_row=10))
    chart.set_categories(Reference(sheet, min_col=1, min_row=10, max_row=10))
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.legend = None
    chart.varyColors = False
    chart.width = 13
    sheet.add_chart(chart, "A17")
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.print_area = "A1:D33"
    sheet.print_title_rows = "9:9"
    if sheet.oddFooter is not None:
        sheet.oddFooter.center.text = "Invoice {{number}}, page &P of &N"
    return book


def main() -> None:
    keep_schema_order_of_fonts()
    invoice().save("examples/data/invoice.xlsx")
    source = Path("examples/data/form.xlsx")
    form().save(source)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", folder, source],
            check=True,
        )
        shutil.copy(Path(folder, source.name), "tests/templates/samples/libreoffice.xlsx")


if __name__ == "__main__":
    main()
