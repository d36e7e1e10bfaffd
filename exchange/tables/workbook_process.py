"""Reads a workbook on standard input and prints its sheets as JSON.

It runs as a process of its own with capped memory. The library lays a sheet out as a full grid, so a
tiny file with one cell in the far corner would otherwise take the server down.
"""

import json
import resource
import sys
from contextlib import suppress
from datetime import date
from io import BytesIO
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

MEMORY_LIMIT = 2 << 30


def cell(value: Any) -> Any:
    if isinstance(value, date):
        return {"date": value.isoformat()}
    return value if type(value) in (str, int, float) else str(value)


def main() -> None:
    with suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    sheets = {
        sheet.name: [list(map(cell, row)) for row in book.get_sheet_by_name(sheet.name).to_python(False)]
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible
    }
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main()
