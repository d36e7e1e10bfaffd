"""Deregistration: the registration and its addresses end, and the duty to erase begins (§7)."""

from collections.abc import Collection
from datetime import date

from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.log import Entry
from registry import roles
from registry.models import ErasureRecord, Registration
from registry.refusals import Caution, InvalidInput
from registry.workflows.base import decision, last_change, require_acknowledged, require_current, require_date
from registry.workflows.release import carriers, open_record, release

Reason = Registration.Reason


def deregister_aircraft(
    actor: Actor,
    registration: Registration,
    on: date,
    reason: str,
    *,
    exported_to: str = "",
    case_number: str = "",
    acknowledged: Collection[str] = (),
) -> ErasureRecord:
    """Returns the erasure record of the aircraft's own address. A second address gets one of its own."""
    with decision(actor, roles.KEEP, "aircraft.deregistered", registration) as entry:
        require_current(registration)
        require_date(on, "on", last_change(registration))
        require_reason(reason, exported_to)
        if reason == Reason.CHANGE_OF_MARK:
            message = _("This issues no new mark and keeps no §6 address. “Change mark” does both in one step.")
            require_acknowledged([Caution("change_of_mark", message)], acknowledged)
        return end_registration(entry, registration, on, reason, exported_to, case_number)


def end_registration(
    entry: Entry, registration: Registration, on: date, reason: str, exported_to: str, case_number: str
) -> ErasureRecord:
    cause = ErasureRecord.Cause.DEREGISTRATION
    entry.save(
        registration,
        deregistered_on=on,
        deregistration_reason=reason,
        exported_to=exported_to,
        deregistration_case_number=case_number,
    )
    current = registration.allocations.current()
    if own := current.filter(is_second=False).first():
        record = release(entry, own, on, cause, case_number)
    else:
        # The equipment may carry an address although the register knows none.
        record = open_record(entry, registration, None, carriers(registration, None), on, cause, case_number)
    for second in current.filter(is_second=True):
        release(entry, second, on, cause, case_number)
    return record


def require_reason(reason: str, exported_to: str) -> None:
    if reason not in Reason.values:
        raise InvalidInput(_("Choose a reason for the deregistration."), field="deregistration_reason")
    if reason == Reason.EXPORTED and not exported_to:
        raise InvalidInput(_("Choose the country that the aircraft is exported to."), field="exported_to")
    if reason != Reason.EXPORTED and exported_to:
        raise InvalidInput(
            _("A country goes only with an export. Clear it, or change the reason."), field="exported_to"
        )
