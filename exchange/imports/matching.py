"""Which registration on file a listing is, and whether the file is older than what is on file."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from exchange.imports.listings import Listing
from exchange.imports.provenance import Provenance
from registry.folding import fold, letters_of
from registry.models import Ownership, Registration


class OnFile(NamedTuple):
    pk: int
    mark: str
    start: date
    end: date | None
    voided: bool
    aircraft_id: int
    aircraft_type: str
    serial_number: str
    year_built: int | None


def registrations_on_file() -> dict[str, list[OnFile]]:
    columns = ("pk", "mark", "registered_on", "deregistered_on", "voided", "aircraft_id")
    details = ("aircraft__aircraft_type", "aircraft__serial_number", "aircraft__year_built")
    by_mark = defaultdict(list)
    for values in Registration.objects.order_by("voided", "pk").values_list(*columns, *details).iterator():
        by_mark[values[1]].append(OnFile(*values))
    return dict(by_mark)


def overlap(start: date, end: date | None, other_start: date, other_end: date | None) -> bool:
    return max(start, other_start) < min(end or date.max, other_end or date.max)


def same_type(listing: Listing, aircraft_type: str) -> bool:
    """Also where one spelling adds a variant to the other, as `DR1050 M1` does to `DR1050`."""
    one, other = letters_of(listing.airframe.get("aircraft_type", "")), letters_of(aircraft_type)
    return one.startswith(other) or other.startswith(one)


def same_serial(listing: Listing, serial_number: str) -> bool:
    """Also where a spreadsheet has dropped leading zeros."""
    texts = (listing.airframe.get("serial_number", ""), serial_number)
    one, other = (fold(text).replace(" ", "").lstrip("0") for text in texts)
    return one == other or not all(texts)


def has_serials(listing: Listing, known: OnFile) -> bool:
    """Without both, another date could be a correction or another airframe."""
    return bool(known.serial_number and listing.airframe.get("serial_number"))


def match(listings: list[Listing], on_file: dict[str, list[OnFile]]) -> Iterator[tuple[Listing, OnFile | None]]:
    """Pairs each listing with its registration: first by date and airframe, then allowing a corrected date."""
    taken: set[int] = set()
    for test in (_identical, _same_day, _corrected):
        unmatched = []
        for listing in listings:
            known = next((k for k in on_file.get(listing.mark, ()) if k.pk not in taken and test(listing, k)), None)
            if known:
                taken.add(known.pk)
                yield listing, known
            else:
                unmatched.append(listing)
        listings = unmatched
    yield from ((listing, None) for listing in listings)


def _identical(listing: Listing, known: OnFile) -> bool:
    return (listing.start, listing.end) == (known.start, known.end) and same_serial(listing, known.serial_number)


def _same_day(listing: Listing, known: OnFile) -> bool:
    alike = same_serial(listing, known.serial_number) or same_type(listing, known.aircraft_type)
    return listing.start == known.start and alike


def _corrected(listing: Listing, known: OnFile) -> bool:
    alike = same_serial(listing, known.serial_number) and same_type(listing, known.aircraft_type)
    return (
        alike
        and has_serials(listing, known)
        and not known.voided
        and overlap(listing.start, listing.end, known.start, known.end)
    )


def is_older(pairs: list[tuple[Listing, OnFile | None]], latest: date, mark_count: int, origin: Provenance) -> bool:
    """A file bears no date of its own. It is older if it lacks what an earlier import brought in.

    What it lacks must be dated after all that it holds. A missing registration counts only in a file
    with at least half the marks, so that a short list of corrections is not taken for an old file.
    """
    if latest >= origin.latest_date:
        return False
    listed = {known.pk: listing for listing, known in pairs if known}
    complete = 2 * len({listing.mark for listing, _ in pairs}) >= mark_count
    marks = {listing.mark for listing, _ in pairs}
    live = Registration.objects.live()
    for r in live.filter(registered_on__gt=latest):
        if r.pk not in listed and (complete or r.mark in marks) and not origin.set_by_staff(r, "mark"):
            return True
    for r in live.filter(deregistered_on__gt=latest):
        if r.pk in listed and not listed[r.pk].end and not origin.set_by_staff(r, "deregistered_on"):
            return True
    return any(
        o.registration_id in listed
        and any(party.since for party in listed[o.registration_id].parties)
        and o.valid_from != o.registration.registered_on
        and not origin.set_by_staff(o, "owner_id")
        for o in Ownership.objects.live().filter(valid_from__gt=latest).select_related("registration")
    )
