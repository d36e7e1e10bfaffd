"""The running count that every reader adds to. It grows with the aircraft and the days, not the lines."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any
from unicodedata import normalize

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from addresses.encoding import InvalidMark, parse_mark
from exchange.errors import UnreadableFile
from oversight.surveillance import Sighting

MAX_SIGHTINGS = 1_000_000
EXAMPLES = 10
_HEX = re.compile("~?[0-9A-Fa-f]{6}")
# An airline's callsign has three letters and a number, and so is longer than a mark.
_SWEDISH_CALLSIGN = re.compile("SE-?[A-Z0-9]{3}")


@dataclass
class Tally:
    default_day: date
    format: str = ""
    sha256: str = ""
    sightings: Counter[Sighting] = field(default_factory=Counter)
    read: int = 0
    unreadable: int = 0
    examples: list[str] = field(default_factory=list)

    def add(self, sighting: Sighting | None, count: int = 1) -> None:
        """None is a readable record that says nothing about an aircraft's address."""
        self.read += count
        if sighting:
            self.sightings[sighting] += count
            require_room(len(self.sightings))

    def reject(self, number: int, cause: str = "") -> None:
        self.unreadable += 1
        if len(self.examples) < EXAMPLES:
            self.examples.append(cause or _("Line or entry %(number)s cannot be read.") % {"number": number})

    def dumps(self) -> bytes:
        return json.dumps([self.sha256, [[count, *s] for s, count in self.sightings.items()]], default=str).encode()

    @staticmethod
    def loads(data: bytes) -> tuple[str, dict[Sighting, int]]:
        sha256, rows = json.loads(data)
        return sha256, {
            Sighting(address, mark, date.fromisoformat(day), stated, listed): count
            for count, address, mark, day, stated, listed in rows
        }


def require_room(count: int) -> None:
    if count > MAX_SIGHTINGS:
        message = _("The file has more than %(limit)s combinations of aircraft and day. Split it.")
        raise UnreadableFile(message % {"limit": MAX_SIGHTINGS})


def heard(hex_address: Any, callsign: Any, day: date) -> Sighting | None:
    """Raises ValueError where the address is not one. A leading `~` says that it is no ICAO address."""
    if not isinstance(hex_address, str) or not _HEX.fullmatch(hex_address := hex_address.strip()):
        raise ValueError(hex_address)
    return None if hex_address[0] == "~" else Sighting(int(hex_address, 16), mark_in(callsign), day)


def mark_in(callsign: Any) -> str:
    text = normalize("NFKC", callsign).strip(" @_.\0").upper() if isinstance(callsign, str) else ""
    return f"SE-{text[-3:]}" if _SWEDISH_CALLSIGN.fullmatch(text) else ""


def stated_mark(text: str) -> str:
    """A Swedish mark as the register writes it, a foreign one as it stands, or nothing."""
    text = normalize("NFKC", text).strip(" .").upper()
    if text.startswith("SE"):
        try:
            return parse_mark(text) if len(text) > 3 else ""
        except InvalidMark:
            return ""
    # With no hyphen it needs a digit, or words such as UNKNOWN would pass for marks.
    return text if re.fullmatch(r"[A-Z0-9]{1,2}-[A-Z0-9]{2,6}|[A-Z]{1,2}[0-9][A-Z0-9]{2,4}", text) else ""


def day_of(unix_time: Any, seconds_ago: Any = 0) -> date:
    """The Swedish date of a Unix time in seconds or milliseconds. Raises ValueError for anything else."""
    if isinstance(unix_time, str):
        unix_time = float(unix_time.replace(",", "."))
    if type(unix_time) not in (int, float) or not 1e8 < unix_time < 4e12:
        raise ValueError(unix_time)
    seconds = unix_time / 1000 if unix_time > 1e11 else unix_time
    ago = seconds_ago if type(seconds_ago) in (int, float) and 0 < seconds_ago < 1e7 else 0
    return localdate(datetime.fromtimestamp(seconds - ago, UTC))
