"""The Open Glider Network's device database: what owners have entered, with no dates."""

import re
from collections.abc import Iterable

from exchange.observations.tally import Tally, heard, stated_mark

RECOGNISED = re.compile(r"\A\s*(#DEVICE_TYPE,|'[FIO]','[0-9A-Fa-f]{6}',)")
# ICAO has given no country the addresses that begin with these digits. FLARM's own IDs lie there, and
# owners enter them under type I too.
NO_COUNTRY = (0xB, 0xD, 0xF)


def read_ogn(lines: Iterable[str], tally: Tally) -> None:
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        try:
            # Quotes inside a value are not escaped, so a CSV reader would go astray.
            device_type, device_id, _model, registration, *_rest = line[1:-1].split("','")
            sighting = heard(device_id, None, tally.default_day)
        except ValueError:
            tally.reject(number)
            continue
        # Only type I claims an ICAO address. F and O are device IDs, which may look like one.
        if sighting and device_type == "I" and sighting.address >> 20 not in NO_COUNTRY:
            mark = stated_mark(registration)
            tally.add(sighting._replace(mark=mark, stated=bool(mark), listed=True))
        else:
            tally.add(None)
