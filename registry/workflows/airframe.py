"""Telling a new airframe from one that is already on file."""

from copy import copy

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from audit.log import Entry
from registry.models import Aircraft
from registry.refusals import InvalidInput

DETAILS = (
    "manufacturer",
    "aircraft_type",
    "serial_number",
    "year_built",
    "category",
    "mtow_kg",
    "previous_registration",
)


def file_airframe(entry: Entry, described: Aircraft, *, distinct: bool = False) -> Aircraft:
    """The airframe on file with this type and serial number, brought up to date, or else a new one.

    A saved airframe is taken as it is. `distinct` says that a match is a coincidence.
    """
    if described.pk:
        described.refresh_from_db()
        aircraft = described
    else:
        require_plausible_year(described.year_built)
        key = described.derive_airframe_key()
        matches = [] if distinct or not key else list(Aircraft.objects.filter(airframe_key=key)[:2])
        if len(matches) > 1:
            message = _("Several airframes have this type and serial number. Start from the right one’s page.")
            raise InvalidInput(message, field="serial_number", obstacle=matches[0])
        if matches:
            given = {name: getattr(described, name) for name in DETAILS if name not in DETAILS[1:3]}
            aircraft = entry.save(matches[0], **{k: v for k, v in given.items() if v not in ("", None)})
        else:
            aircraft = entry.save(copy(described))
    entry.subject = aircraft.subject
    return aircraft


def require_plausible_year(year: int | None) -> None:
    if year and year > localdate().year + 1:
        raise InvalidInput(_("The year %(year)s is in the future.") % {"year": year}, field="year_built")
