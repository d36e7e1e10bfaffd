"""Bringing a registration on file up to date with its listing."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from audit.states import plain
from exchange.imports.claims import apply_claim
from exchange.imports.listings import Listing
from exchange.imports.owners import Owners
from exchange.imports.provenance import Provenance
from exchange.imports.run import Run
from registry.models import Aircraft, Registration
from registry.workflows.base import last_change, require_date
from registry.workflows.correction import move_period
from registry.workflows.deregistration import end_registration


@dataclass
class Updater:
    run: Run
    origin: Provenance
    owners: Owners
    latest_date: date
    older: bool

    def update(self, listing: Listing, registration: Registration, *, describes_airframe: bool) -> None:
        """Only an airframe's latest listing describes it: earlier ones have the mass of their day."""
        report = self.run.report
        said = len(report.changes) + len(report.notes)
        self._correct(listing, registration)
        if describes_airframe:
            self.describe(listing, registration.aircraft)
        self._change_owners(listing, registration)
        if listing.end and registration.is_current:
            self._deregister(listing, registration)
        elif not listing.end and not registration.is_current:
            message = _("The file has it as registered, but it was deregistered on %(day)s. That is kept.")
            self.run.note(listing.row, listing.mark, message % {"day": registration.deregistered_on})
        if len(report.changes) + len(report.notes) > said:
            registration.refresh_from_db()
        if listing.claim:
            apply_claim(self.run, registration, listing.claim, listing.row)
        report.counts["unchanged"] += len(report.changes) + len(report.notes) == said

    def describe(self, listing: Listing, aircraft: Aircraft) -> None:
        given = dict(listing.airframe)
        serial = given.get("serial_number")
        if serial != aircraft.serial_number and serial == aircraft.serial_number.lstrip("0"):
            message = _("The serial number %(serial)s has lost its leading zeros in the file. It is kept.")
            self.run.note(listing.row, listing.mark, message % {"serial": aircraft.serial_number})
            del given["serial_number"]
        if values := self._accepted(listing, aircraft, given):
            text = _describe(aircraft, values)
            with self.run.attempt("corrected", aircraft.subject, listing.row, listing.mark) as entry:
                entry.save(aircraft, **values)
                self.run.did("corrected", listing.row, listing.mark, text)

    def _correct(self, listing: Listing, registration: Registration) -> None:
        given: dict[str, Any] = {"registered_on": listing.start}
        if listing.end and registration.deregistered_on:
            given |= {"deregistered_on": listing.end, **listing.texts}
        elif "case_number" in listing.texts:
            given["case_number"] = listing.texts["case_number"]
        if values := self._accepted(listing, registration, given):
            text = _describe(registration, values)
            with self.run.attempt("corrected", registration.subject, listing.row, listing.mark) as entry:
                start = values.pop("registered_on", registration.registered_on)
                move_period(entry, registration, start, values.pop("deregistered_on", registration.deregistered_on))
                entry.save(registration, **values)
                self.run.did("corrected", listing.row, listing.mark, text)
            registration.refresh_from_db()

    def _change_owners(self, listing: Listing, registration: Registration) -> None:
        erased = any(ownership.owner.erased for ownership in registration.ownerships.all())
        if erased or not self.owners.differ(listing, registration):  # no file brings an erased person back
            return
        by_staff = any(self.origin.set_by_staff(registration, name) for name in ("owners", "unnamed_owners"))
        if by_staff or self.older:
            self.run.note(listing.row, listing.mark, _("The file names other owners.") + " " + _why_kept(by_staff))
            return
        before = "; ".join(str(o.owner) for o in registration.ownerships.all() if not (o.voided or o.valid_to))
        with self.run.attempt("owners_changed", registration.subject, listing.row, listing.mark) as entry:
            self.owners.replace(entry, listing, registration, self.latest_date)
            if entry.changes:
                after = "; ".join(party.name for party in listing.parties)
                names = " → ".join(text or _("not named") for text in (before, after))
                self.run.did("owners", listing.row, listing.mark, _("Owners: %(names)s") % {"names": names})

    def _deregister(self, listing: Listing, registration: Registration) -> None:
        if self._accepted(listing, registration, {"deregistered_on": listing.end}) and listing.end:
            self.end(listing, registration, listing.end, listing.texts)

    def end(self, listing: Listing, registration: Registration, on: date, texts: dict[str, str]) -> bool:
        with self.run.attempt("deregistered", registration.subject, listing.row, listing.mark) as entry:
            require_date(on, "deregistered_on", last_change(registration))
            names = ("deregistration_reason", "exported_to", "deregistration_case_number")
            end_registration(entry, registration, on, *(texts.get(name, "") for name in names))
            self.run.did("deregistered", listing.row, listing.mark, _("Deregistered on %(day)s") % {"day": on})
        return bool(entry.changes)

    def _accepted(self, listing: Listing, record: Model, given: dict[str, Any]) -> dict[str, Any]:
        """The given values that differ from the record's and may replace them. The others are reported."""
        values = {}
        for name, value in given.items():
            if value == getattr(record, name):
                continue
            by_staff = self.origin.set_by_staff(record, name)
            if by_staff or self.older:
                message = _("The file would change %(change)s.") % {"change": _describe(record, {name: value})}
                self.run.note(listing.row, listing.mark, f"{message} {_why_kept(by_staff)}")
            else:
                values[name] = value
        return values


def _why_kept(by_staff: bool) -> str:
    return _("What staff have entered here is kept.") if by_staff else _("What a newer file gave is kept.")


def _describe(record: Model, values: dict[str, Any]) -> str:
    labels = {field.name: field.verbose_name for field in record._meta.fields}
    return ", ".join(
        f"{labels[name]}: {plain(getattr(record, name)) or '–'} → {plain(value)}" for name, value in values.items()
    )
