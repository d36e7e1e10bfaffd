"""A table with an address, and optionally a mark or a callsign and a time."""

import re
from datetime import date

from addresses.encoding import parse_address
from exchange.imports.vocabulary import ADDRESS, MARK
from exchange.observations.tally import Tally, day_of, mark_in, stated_mark
from exchange.tables.dates import DateReader
from exchange.tables.reader import read_table
from oversight.surveillance import Sighting

COLUMNS = {
    "address": ADDRESS,
    "mark": MARK,
    "callsign": ["anropssignal", "flight"],
    "time": ["tid", "timestamp", "datetime", "tidpunkt", "seen", "seen at", "last seen", "observed at"],
    "date": ["datum", "day"],
}
_UNIX_TIME = re.compile(r"[0-9]{9,13}([.,][0-9]+)?")


def read_plain_table(data: bytes, tally: Tally) -> None:
    table = read_table(data, COLUMNS, required=["address"])
    table.require_clean()
    when = "date" if "date" in table.positions else "time"
    read_date = DateReader(text for text in table.values(when) if not _UNIX_TIME.fullmatch(text))

    def parse_day(text: str) -> date:
        return day_of(text) if _UNIX_TIME.fullmatch(text) else read_date(text)

    for row in table.rows:
        if table.text(row, "address").startswith("~"):
            tally.add(None)
            continue
        address, day = table.read(row, "address", parse_address, required=True), table.read(row, when, parse_day)
        if table.problems or address is None:
            tally.reject(row.number, " ".join(table.problems))
            table.problems.clear()
            continue
        mark = stated_mark(table.text(row, "mark"))
        callsign = mark_in(table.text(row, "callsign"))
        tally.add(Sighting(address, mark or callsign, day or tally.default_day, stated=bool(mark)))
