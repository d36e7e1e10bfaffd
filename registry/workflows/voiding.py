"""Voiding a registration or deregistration that should never have been made."""

from collections.abc import Collection, Iterable

from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.log import Entry
from registry import roles
from registry.models import ErasureRecord, Registration
from registry.refusals import Caution, WrongState
from registry.workflows.availability import check_address, check_mark, check_reservation
from registry.workflows.base import correction, require_acknowledged
from registry.workflows.correction import ended_with_registration
from registry.workflows.release import undo_taking_back


def void_registration(
    actor: Actor, registration: Registration, reason: str, *, acknowledged: Collection[str] = ()
) -> Registration:
    """Voiding a registration that came from a change of mark gives the aircraft its old mark back."""
    with correction(actor, roles.VOID, "registration.voided", registration, reason) as entry:
        _require_latest(registration)
        if registration.predecessor and not registration.is_current:
            raise WrongState(_("This mark came from a change of mark. Void its deregistration first."))
        cautions = _void(entry, registration)
        if registration.predecessor:
            cautions += _reinstate(entry, registration.predecessor)
        require_acknowledged(cautions, acknowledged)
        return registration


def void_deregistration(
    actor: Actor, registration: Registration, reason: str, *, acknowledged: Collection[str] = ()
) -> Registration:
    """The registration and its addresses go on as if they had never ended."""
    with correction(actor, roles.VOID, "deregistration.voided", registration, reason) as entry:
        if registration.is_current:
            raise WrongState(_("%(mark)s is not deregistered.") % {"mark": registration})
        _require_latest(registration)
        require_acknowledged(_reinstate(entry, registration), acknowledged)
        return registration


def _require_latest(registration: Registration) -> None:
    latest = registration.aircraft.latest_registration()
    if latest != registration:
        message = _("The aircraft has since been registered as %(mark)s. Void that registration first.")
        raise WrongState(message % {"mark": latest}, obstacle=latest)


def _void(entry: Entry, registration: Registration) -> list[Caution]:
    allocations = list(registration.allocations.live())
    _void_records(entry, registration.erasure_records.live())
    for record in (*allocations, *registration.ownerships.live(), registration):
        entry.save(record, voided=True)
    for allocation in allocations:
        undo_taking_back(entry, allocation)
    kept = registration.predecessor.allocations.live() if registration.predecessor else []
    freed = {a.hex for a in allocations} - {a.hex for a in kept}
    message = _("This frees %(address)s with no erasure. Go on only if it was never put in any equipment.")
    return [Caution("never_programmed", message % {"address": ", ".join(sorted(freed))})] if freed else []


def _reinstate(entry: Entry, registration: Registration) -> list[Caution]:
    ended_on = registration.deregistered_on
    allocations = [a for a in registration.allocations.live() if ended_with_registration(a, ended_on)]
    records = list(registration.erasure_records.live().exclude(cause=ErasureRecord.Cause.CHANGE_OF_ADDRESS))
    erased = any(record.lines.live().exclude(outcome="").exists() for record in records)
    _void_records(entry, records)

    registration.deregistered_on = None
    check_mark(registration)
    owners = [ownership.owner for ownership in registration.ownerships.current()]
    check_reservation(registration.mark, owners)
    entry.save(
        registration,
        deregistration_reason="",
        exported_to="",
        deregistration_case_number="",
        erasure_not_recorded=False,
    )
    for allocation in allocations:
        allocation.valid_to = None
        check_address(allocation)
        entry.save(allocation)
        if allocation.is_second:  # a change of mark had moved its equipment on
            moved = registration.aircraft.equipment.on_board().filter(second_address__voided=True)
            for piece in moved.filter(second_address__address=allocation.address):
                entry.save(piece, second_address=allocation)
    message = _("Erasures are recorded. That equipment must be programmed again before the aircraft flies.")
    return [Caution("already_erased", message)] if erased else []


def _void_records(entry: Entry, records: Iterable[ErasureRecord]) -> None:
    for record in records:
        for part in (*record.lines.live(), record):
            entry.save(part, voided=True)
