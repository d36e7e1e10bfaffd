"""Finds the header in a file and gives the rows below it, by column."""

import csv
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from io import StringIO
from itertools import islice
from typing import TypeVar

from django.utils.translation import gettext as _

from addresses.encoding import EncodingError
from addresses.fields import explain
from exchange.errors import UnreadableFile
from exchange.formulas import unguard
from exchange.tables import limits, workbook
from exchange.tables.text import decode
from registry.folding import letters_of

T = TypeVar("T")
HEADER_WITHIN = 50
# The source of the register writes an unknown date as 0001-01-01.
BLANKS = {"0001-01-01", "0000-00-00", "-", "–", "—", "n/a", "#n/a", "na", "nan", "nat", "null", "none", "\\n"}
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


@dataclass(slots=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: list[str]


@dataclass
class Table:
    """`headers` gives each known column's header as the file spells it. `problems` grows with each bad cell."""

    headers: dict[str, str]
    positions: dict[str, int]
    unused: list[str]
    rows: list[Row] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def text(self, row: Row, column: str) -> str:
        return row.cells[self.positions[column]] if column in self.positions else ""

    def values(self, *columns: str) -> Iterator[str]:
        return (row.cells[self.positions[c]] for c in columns if c in self.positions for row in self.rows)

    def read(self, row: Row, column: str, parse: Callable[[str], T], *, required: bool = False) -> T | None:
        """The parsed cell. None where it is blank or bad; a bad one is added to `problems`."""
        if column not in self.positions:
            return None
        text = row.cells[self.positions[column]]
        if required and not text:
            self.complain(row, column, _("it is empty"))
        elif text and (required or text.lower() not in BLANKS):
            try:
                return parse(text)
            except EncodingError as error:
                self.complain(row, column, explain(error).rstrip("."))
            except ValueError as error:
                self.complain(row, column, str(error))
        return None

    def complain(self, row: Row, column: str, cause: str) -> None:
        values = {"row": row.number, "column": self.headers.get(column, column), "cause": cause}
        values["value"] = self.text(row, column)[:60]
        self.problems.append(_("Row %(row)s, column “%(column)s”, value “%(value)s”: %(cause)s.") % values)

    def require_clean(self) -> None:
        if self.problems:
            raise UnreadableFile(self.problems)


def read_table(data: bytes, columns: Mapping[str, Collection[str]], required: Collection[str]) -> Table:
    """`columns` gives the other headers that each column goes by."""
    if len(data) > limits.MAX_BYTES:
        raise limits.too_large(limits.MAX_BYTES)
    if not data.strip():
        raise UnreadableFile(_("The file is empty."))
    names = {letters_of(alias): name for name, aliases in columns.items() for alias in (name, *aliases)}
    is_workbook = workbook.is_workbook(data)
    candidates = _sheets(data) if is_workbook else _splittings(decode(data))
    found, best = [], set[str]()
    for name, make_rows in candidates.items():
        with suppress(UnreadableFile):  # the wrong separator makes nonsense of the quotes
            for number, cells in enumerate(islice(make_rows(), HEADER_WITHIN), 1):
                known = {names[key] for key in map(letters_of, cells) if key in names}
                best = max(best, known, key=len)
                if known.issuperset(required):
                    found.append((len(known), name, number))
                    break
    if not found:
        wanted = "; ".join(" / ".join([name, *list(columns[name])[:1]]) for name in required if name not in best)
        message = _("No header row with these columns was found in the first %(rows)s rows: %(columns)s.")
        raise UnreadableFile(message % {"rows": HEADER_WITHIN, "columns": wanted})
    if is_workbook and len(found) > 1:
        message = _("Several sheets hold such a table: %(sheets)s. Save the one to read as a file of its own.")
        raise UnreadableFile(message % {"sheets": ", ".join(name for _count, name, _number in found)})
    _count, name, number = max(found)
    table = _collect(islice(enumerate(candidates[name](), 1), number - 1, None), names, is_workbook)
    if not table.rows:
        raise UnreadableFile(_("The file has a header but no rows."))
    return table


def _sheets(data: bytes) -> dict[str, Callable[[], Iterable[list[str]]]]:
    return {name: rows.copy for name, rows in workbook.read_sheets(data).items()}


def _splittings(text: str) -> dict[str, Callable[[], Iterable[list[str]]]]:
    """The text's rows under each separator that it may have."""

    def rows(separator: str) -> Iterator[list[str]]:
        lines = StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        number, widths = 0, list[int]()
        if declared:
            number += 1
            lines.readline()
            yield []
        try:
            for cells in reader:
                number += 1
                widths = [*widths[-2:], len(cells)]
                yield cells
        except csv.Error as error:
            message = _("Row %(row)s cannot be split into cells. Look for a stray quotation mark (%(error)s).")
            raise UnreadableFile(message % {"row": number + 1, "error": error}) from error
        if len(widths) > 1 and 1 < widths[-1] < widths[-2] == widths[0] and text[-1] not in "\r\n":
            raise UnreadableFile(_("The file ends in the middle of row %(row)s. It was cut short.") % {"row": number})

    declared = re.match(r'"?sep=([^\w\r\n" ])', text, re.IGNORECASE)
    return {s: partial(rows, s) for s in (declared[1] if declared else ",;\t|")}


def _collect(numbered: Iterator[tuple[int, list[str]]], names: dict[str, str], is_workbook: bool) -> Table:
    header = [_tidy(cell) for cell in next(numbered)[1]]
    table = Table({}, {}, [])
    for position, text in enumerate(header):
        if not (name := names.get(letters_of(text))):
            table.unused += [text] if text else []
        elif name in table.positions:
            message = _("The columns “%(one)s” and “%(other)s” mean the same. Remove or rename one.")
            raise UnreadableFile(message % {"one": table.headers[name], "other": text})
        else:
            table.headers[name], table.positions[name] = text, position
    width, widths, overflowing = len(header), set(), []
    shared: dict[str, str] = {}  # most cells repeat, and a large file would hold each copy
    for number, raw in numbered:
        if is_workbook:
            cells = [_tidy(cell) if type(cell) is str else cell for cell in raw]
        else:
            cells = [shared[c] if c in shared else shared.setdefault(c, _tidy(unguard(c))) for c in raw]
        if not any(cells) or cells == header:
            continue
        widths.add(len(cells))
        if any(cells[width:]):
            overflowing.append(number)
        table.rows.append(Row(number, cells + [""] * (width - len(cells))))
        if len(table.rows) > limits.MAX_ROWS:
            raise UnreadableFile(_("The file has more than %(rows)s rows. Split it.") % {"rows": limits.MAX_ROWS})
    if len(widths) > 1:  # in every row it is an unnamed column; in some, a separator that shifts the rest
        message = _("Row %(row)s has more cells than the header. Put quotes round a value that holds the separator.")
        table.problems += [message % {"row": number} for number in overflowing]
    return table


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell))
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:  # a way to keep leading zeros
        cell = cell[2:-1]
    return " ".join(cell.split())
