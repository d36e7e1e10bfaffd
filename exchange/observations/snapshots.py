"""JSON: `aircraft.json` of readsb and dump1090 in its variants, and OpenSky's states."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from exchange.errors import UnreadableFile
from exchange.observations.tally import Tally, day_of, heard
from exchange.tables import limits


def read_json(lines: Iterator[str], tally: Tally) -> None:
    """One document, or one on each line. The first lines tell which; the very first may be cut off."""
    head: list[str] = []
    for line in lines:
        head.append(line)
        if sum(map(bool, head)) == 2 or len(head) > 1000:
            break
    lines = chain(head, lines)
    if any(line.startswith("{") and _parse(line) is not None for line in head) and not head[0].rstrip().endswith("["):
        for number, line in enumerate(lines, 1):
            if line.strip():
                _read_document(_parse(line), tally, number)
        return
    text = bytearray()
    for line in lines:
        text += line.encode() + b"\n"
        if len(text) > limits.MAX_BYTES:
            raise limits.too_large(limits.MAX_BYTES)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise UnreadableFile(_("The file begins as JSON but is not valid: %(error)s.") % {"error": error}) from error
    _read_document(document, tally, 1)


def _parse(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _read_document(document: Any, tally: Tally, line: int) -> None:
    if isinstance(document, list):
        document = {"aircraft": document}
    if not isinstance(document, dict):
        tally.reject(line)
        return
    name = next((name for name in ("aircraft", "ac", "states") if name in document), None)
    entries = (document[name] or []) if name else [document]
    tally.format = "OpenSky states" if name == "states" else "aircraft.json"
    if not isinstance(entries, list):
        tally.reject(line)
        return
    for number, entry in enumerate(entries, 1):
        try:
            if name == "states":
                address, callsign, time, ago = entry[0], entry[1], entry[4] or document.get("time"), 0
            else:  # not `r`: it comes from a database, and was not transmitted
                address, callsign = entry["hex"], entry.get("flight")
                time, ago = entry.get("now", document.get("now")), entry.get("seen")
            sighting = heard(address, callsign, tally.default_day if time is None else day_of(time, ago))
        except (ValueError, TypeError, LookupError):
            tally.reject(number if name else line)
        else:
            tally.add(sighting)
