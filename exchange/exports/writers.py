"""The three file formats. In each, users' text stays text."""

import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO
from itertools import chain, islice

import xlsxwriter
from django.utils.translation import gettext_lazy as _

from exchange.exports.dataset import Column
from exchange.formulas import guard

FORMATS = {"csv": _("CSV"), "excel-sv": _("CSV for Swedish Excel"), "xlsx": _("Excel workbook (XLSX)")}
BOM = "\ufeff"  # without it, Excel shows å as Ã¥
SHEET_ROWS = 1_048_576


def write(file_format: str, columns: Sequence[Column], rows: Iterable[list[str]]) -> Iterator[bytes]:
    if file_format == "xlsx":
        return write_xlsx(columns, rows)
    return chain([BOM.encode()], write_csv(columns, rows, swedish=file_format == "excel-sv"))


def write_csv(columns: Sequence[Column], rows: Iterable[list[str]], *, swedish: bool = False) -> Iterator[bytes]:
    texts = [at for at, column in enumerate(columns) if column.type == "string"]
    numbers = [at for at, column in enumerate(columns) if column.type == "number" and swedish]
    rows = chain([[column.name for column in columns]], rows)
    while chunk := list(islice(rows, 500)):
        for row in chunk:
            for at in texts:
                if row[at]:
                    row[at] = guard(row[at])
            for at in numbers:
                row[at] = row[at].replace(".", ",")
        buffer = StringIO()
        csv.writer(buffer, delimiter=";" if swedish else ",").writerows(chunk)
        yield buffer.getvalue().encode()


def write_xlsx(columns: Sequence[Column], rows: Iterable[list[str]]) -> Iterator[bytes]:
    """Every cell is text, since Excel would read the serial numbers 3E27 and 034 as numbers."""
    with tempfile.TemporaryFile() as file:
        with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
            text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
            rows, first = iter(rows), True
            while (head := list(islice(rows, 1))) or first:
                sheet, first = book.add_worksheet(), False
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(columns) - 1, 20, text)
                sheet.write_row(0, 0, [column.name for column in columns], bold)
                for number, row in enumerate(chain(head, islice(rows, SHEET_ROWS - 2)), 1):
                    for at, value in enumerate(row):
                        if value:
                            sheet.write_string(number, at, value, text)
        file.seek(0)
        while block := file.read(1 << 16):
            yield block
