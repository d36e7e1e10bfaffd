"""Which airframe each new listing is. Doubtful ones stay apart and are reported."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from exchange.imports.listings import Listing
from exchange.imports.matching import overlap, registrations_on_file, same_serial, same_type
from exchange.imports.run import Run
from registry.folding import airframe_key
from registry.models import Aircraft


@dataclass(slots=True, eq=False)
class Airframe:
    aircraft_type: str
    serial_number: str
    year_built: int | None
    pk: int | None = None
    is_new: bool = False
    latest: Listing | None = None  # where a new listing is its latest registration
    periods: list[tuple[date, date | None, str]] = field(default_factory=list)

    def is_free(self, listing: Listing) -> bool:
        return not any(overlap(listing.start, listing.end, start, end) for start, end, _mark in self.periods)


class Airframes:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.by_pk: dict[int, Airframe] = {}
        self._by_key: dict[str, list[Airframe]] = defaultdict(list)
        self._by_mark: dict[str, list[Airframe]] = defaultdict(list)
        rows = Aircraft.objects.values_list("pk", "airframe_key", "aircraft_type", "serial_number", "year_built")
        for pk, key, aircraft_type, serial_number, year_built in rows.iterator():
            self.by_pk[pk] = Airframe(aircraft_type, serial_number, year_built, pk)
            self._by_key[key].append(self.by_pk[pk])
        for mark, registrations in registrations_on_file().items():
            for known in registrations:
                if not known.voided:
                    self.by_pk[known.aircraft_id].periods.append((known.start, known.end, mark))
                    self._by_mark[mark].append(self.by_pk[known.aircraft_id])

    def place(self, listing: Listing) -> Airframe:
        """Call it with the latest listings first, so that a new airframe takes its latest description."""
        aircraft_type, serial = (listing.airframe.get(name, "") for name in ("aircraft_type", "serial_number"))
        key = airframe_key(aircraft_type, serial)
        airframe = self._find(listing, key) if key else None
        if not airframe:
            airframe = Airframe(aircraft_type, serial, listing.airframe.get("year_built"), is_new=True)
            self._by_key[key].append(airframe)
        if all(start <= listing.start for start, _end, _mark in airframe.periods) and not airframe.latest:
            airframe.latest = listing
        airframe.periods.append((listing.start, listing.end, listing.mark))
        self._by_mark[listing.mark].append(airframe)
        return airframe

    def _find(self, listing: Listing, key: str) -> Airframe | None:
        namesakes, year = self._by_key.get(key, []), listing.airframe.get("year_built")
        # Under its own former mark, an airframe is known also by a type that has been reworded.
        former = [a for a in self._by_mark.get(listing.mark, ()) if a.serial_number and a.is_free(listing)]
        former = [a for a in former if a.aircraft_type and same_type(listing, a.aircraft_type)]
        returning = [a for a in former if same_serial(listing, a.serial_number)]
        found = list(dict.fromkeys(returning or [a for a in namesakes if a.is_free(listing)]))
        if len(found) == 1:
            return found[0]
        if found or namesakes:
            marks = ", ".join(sorted({mark for a in found or namesakes for _start, _end, mark in a.periods}))
            message = _("Same type and serial number as %(marks)s, but not clearly the same airframe. Kept apart.")
            self.run.note(listing.row, listing.mark, message % {"marks": marks or "–"})
        elif similar := next((a for a in former if year and a.year_built == year), None):
            message = _(
                "Same type and year as the mark’s other airframe, whose serial number is %(serial)s. Kept apart."
            )
            self.run.note(listing.row, listing.mark, message % {"serial": similar.serial_number})
        return None
