"""Correcting mistaken values. The old ones stay in the history."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.log import Entry
from registry import roles
from registry.models import AddressAllocation, Aircraft, ErasureRecord, Registration
from registry.models.allocation import LETTER_METHOD_START
from registry.refusals import ExemptionNeeded, InvalidInput, WrongState
from registry.workflows.airframe import DETAILS, require_plausible_year
from registry.workflows.availability import check_address, check_mark
from registry.workflows.base import correction, require_date
from registry.workflows.deregistration import require_reason
from registry.workflows.release import taken_back_by

REGISTRATION_TEXTS = ("case_number", "deregistration_reason", "exported_to", "deregistration_case_number")


def correct_aircraft(actor: Actor, aircraft: Aircraft, reason: str, **details: Any) -> Aircraft:
    """`details` are any of `airframe.DETAILS`."""
    with correction(actor, roles.KEEP, "aircraft.corrected", aircraft, reason) as entry:
        changed = _changed(aircraft, details, DETAILS)
        require_plausible_year(changed.get("year_built"))
        return entry.save(aircraft, **changed)


def correct_registration(actor: Actor, registration: Registration, reason: str, **values: Any) -> Registration:
    """`values` are any of the two dates and `REGISTRATION_TEXTS`. A wrong mark is voided instead."""
    with correction(actor, roles.KEEP, "registration.corrected", registration, reason) as entry:
        changed = _changed(registration, values, ("registered_on", "deregistered_on", *REGISTRATION_TEXTS))
        start = changed.pop("registered_on", registration.registered_on)
        end = changed.pop("deregistered_on", registration.deregistered_on)
        if bool(end) == registration.is_current or (not end and set(changed) - {"case_number"}):
            raise InvalidInput(_("A correction cannot deregister an aircraft, nor undo a deregistration."))
        entry.save(registration, **changed)
        if {"deregistration_reason", "exported_to"} & set(changed):
            require_reason(registration.deregistration_reason, registration.exported_to)
        move_period(entry, registration, start, end)
        return registration


def move_period(entry: Entry, registration: Registration, start: date, end: date | None) -> None:
    """Gives the registration new dates, and with it what began or ended on the old ones."""
    old_start, old_end = registration.registered_on, registration.deregistered_on
    if (start, end) == (old_start, old_end):
        return
    require_date(start, "registered_on")
    if end:
        require_date(end, "deregistered_on", start)
    if (start != old_start and registration.predecessor_id) or (
        end != old_end and registration.successors.live().exists()
    ):
        raise WrongState(_("That is the day of a change of mark. Void the change, and make it again."))
    registration.registered_on, registration.deregistered_on = start, end
    check_mark(registration)
    entry.save(registration)
    for ownership in registration.ownerships.live().filter(valid_from=old_start):
        entry.save(ownership, valid_from=min(start, ownership.valid_to or start))
    if end and end != old_end:
        for record in registration.erasure_records.live().exclude(cause=ErasureRecord.Cause.CHANGE_OF_ADDRESS):
            if record.closed_on and record.closed_on < end:
                message = _("The erasure record was closed on %(day)s, so the deregistration cannot be later.")
                raise InvalidInput(message % {"day": record.closed_on}, field="deregistered_on", obstacle=record)
            entry.save(record, opened_on=end)

    allocations = list(registration.allocations.live().order_by("valid_from", "pk"))
    for allocation in allocations:
        new_from, new_to = allocation.valid_from, allocation.valid_to
        if allocation is allocations[0] and new_from == _first_day(allocation, old_start):
            new_from = _first_day(allocation, start)
        if new_to and ended_with_registration(allocation, old_end):
            new_to = end
        if new_from < start or (new_to and (new_to < new_from or (end and new_to > end))):
            message = _("%(address)s is on file from %(day)s, which these dates do not allow. Check them.")
            raise InvalidInput(message % {"address": allocation, "day": allocation.valid_from})
        if (new_from, new_to) != (allocation.valid_from, allocation.valid_to):
            _move_allocation(entry, allocation, new_from, new_to)


def ended_with_registration(allocation: AddressAllocation, deregistered_on: date | None) -> bool:
    replaced = allocation.erasure_records.live().filter(cause=ErasureRecord.Cause.CHANGE_OF_ADDRESS)
    return allocation.valid_to == deregistered_on and not replaced.exists()


def _first_day(allocation: AddressAllocation, registered_on: date) -> date:
    """The day on which an address that came with the registration begins."""
    if allocation.basis == AddressAllocation.Basis.DERIVED and allocation.valid_from >= LETTER_METHOD_START:
        return max(registered_on, LETTER_METHOD_START)
    return max(registered_on, allocation.assigned_on or registered_on)


def _move_allocation(entry: Entry, allocation: AddressAllocation, start: date, end: date | None) -> None:
    for exemption in filter(None, [allocation.exemption, allocation.placement_exemption]):
        if start < min(exemption.valid_from, allocation.valid_from):
            message = _("The address rests on an exemption that is valid only from %(day)s. Check the dates.")
            raise ExemptionNeeded(message % {"day": exemption.valid_from}, provision=8, obstacle=exemption)
    for record in taken_back_by(allocation):
        entry.save(record, closed_on=max(start, record.opened_on))
    allocation.valid_from, allocation.valid_to = start, end
    check_address(allocation)
    entry.save(allocation)


def _changed(record: object, values: dict[str, Any], allowed: tuple[str, ...]) -> dict[str, Any]:
    if unknown := set(values) - set(allowed):
        raise TypeError(f"cannot correct {', '.join(sorted(unknown))}")
    return {name: value for name, value in values.items() if value != getattr(record, name)}
