"""SBS (BaseStation) lines, as from port 30003. They have no time zone, so their date is taken as Swedish."""

import re
from collections.abc import Iterable
from datetime import date

from exchange.observations.tally import Tally, heard, require_room
from oversight.surveillance import Sighting

RECOGNISED = re.compile(r"^MSG,\d,", re.MULTILINE)
_OTHER_KINDS = {"SEL", "ID", "AIR", "STA", "CLK"}


def read_sbs(lines: Iterable[str], tally: Tally) -> None:
    # A line is parsed in full only when its address, date and callsign are new together.
    counts: dict[tuple[str, str, str], int] = {}
    parsed: dict[tuple[str, str, str], Sighting | None] = {}
    for number, line in enumerate(lines, 1):
        fields = line.split(",", 11)
        if len(fields) == 12 and fields[0] == "MSG":
            # Only type 1 is the aircraft's own identification: types 5 and 6 can carry a neighbour's.
            key = (fields[4], fields[6], fields[10] if fields[1] == "1" else "")
            if key in counts:
                counts[key] += 1
                continue
            try:
                day = date.fromisoformat(key[1].replace("/", "-")) if key[1] else tally.default_day
                parsed[key], counts[key] = heard(key[0], key[2], day), 1
            except ValueError:
                tally.reject(number)
            require_room(len(counts))
        elif line.strip() and fields[0] not in _OTHER_KINDS:
            tally.reject(number)
    for key, count in counts.items():
        tally.add(parsed[key], count)
