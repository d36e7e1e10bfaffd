"""Working through an erasure record (§7). Closing it ends the address's quarantine."""

from collections.abc import Collection
from datetime import date

from django.utils.translation import gettext as _

from addresses.beacon import decode
from audit.actors import Actor
from audit.log import Entry
from registry import roles
from registry.models import (
    AddressAllocation,
    Equipment,
    ErasureLine,
    ErasureRecord,
    Exemption,
    Outcome,
    Registration,
)
from registry.refusals import Caution, ExemptionNeeded, InvalidInput, WrongState
from registry.workflows.address_rules import section_7_exemption
from registry.workflows.base import correction, decision, require_acknowledged, require_date, require_text
from registry.workflows.equipment import checked_beacon_id, require_outcome
from registry.workflows.release import open_record

Status = ErasureRecord.Status


def record_erasure(
    actor: Actor,
    line: ErasureLine,
    outcome: str,
    on: date,
    done_by: str,
    reference: str,
    *,
    beacon_id: str = "",
    acknowledged: Collection[str] = (),
) -> ErasureLine:
    """`beacon_id` is a reprogrammed ELT's new ID, where it is known."""
    with decision(actor, roles.KEEP, "erasure.recorded", line) as entry:
        record, piece = line.record, line.equipment
        _require_open(record)
        if line.outcome:
            raise WrongState(_("This erasure is already recorded. If it is wrong, void it first."))
        require_outcome(outcome)
        # The work may precede the deregistration, as before a ferry flight or in an accident.
        require_date(
            on,
            "on",
            (record.allocation and record.allocation.valid_from) or record.registration.registered_on,
        )
        require_text(done_by, "done_by", _("Say who did the work."))
        require_text(reference, "reference", _("Give a reference, such as the work order’s number."))
        if beacon_id and outcome != Outcome.REPROGRAMMED:
            raise InvalidInput(_("Only a reprogrammed ELT has a new beacon ID."), field="beacon_id")
        if outcome == Outcome.DESTROYED:
            entry.save(piece, removed_on=piece.removed_on or on, removal_outcome=outcome)
        elif beacon_id and piece.beacon and piece.beacon.identity and decode(beacon_id).id == piece.beacon_id:
            raise InvalidInput(_("This is the ID that was to be erased. Give the new one."), field="beacon_id")
        elif beacon_id or (piece.beacon and piece.beacon.identity):
            entry.save(piece, beacon_id=checked_beacon_id(piece, beacon_id, acknowledged))
        return entry.save(line, outcome=outcome, done_on=on, done_by=done_by, reference=reference)


def close_erasure_record(
    actor: Actor, record: ErasureRecord, on: date, *, no_equipment_statement: str = ""
) -> ErasureRecord:
    with decision(actor, roles.KEEP, "erasure.closed", record) as entry:
        _require_open(record)
        lines = list(record.lines.live())
        if waiting := [str(line) for line in lines if not line.outcome]:
            message = _("Not erased yet: %(equipment)s. Record each erasure, or request an exemption from §7.")
            raise WrongState(message % {"equipment": ", ".join(waiting)}, provision=7)
        if not lines and not no_equipment_statement.strip():
            message = _("No equipment is on file. Add it, or state how you know that none carried the address.")
            raise InvalidInput(message, provision=7, field="no_equipment_statement")
        require_date(on, "on", max([record.opened_on, *(line.done_on for line in lines if line.done_on)]))
        return entry.save(
            record,
            status=Status.COMPLETED,
            closed_on=on,
            closed_by=actor.get_username(),
            no_equipment_statement="" if lines else no_equipment_statement,
        )


def waive_erasure(actor: Actor, record: ErasureRecord, on: date) -> ErasureRecord:
    """Closes the record without erasure, under an exemption from §7."""
    with decision(actor, roles.KEEP, "erasure.waived", record) as entry:
        _require_open(record)
        require_date(on, "on", record.opened_on)
        waiver = section_7_exemption(record.registration, Exemption.Effect.WAIVER, on)
        if not waiver:
            message = _("Closing without erasure needs an exemption from §7 in force on %(day)s. Request one.")
            raise ExemptionNeeded(message % {"day": on}, provision=7)
        return entry.save(record, status=Status.WAIVED, closed_on=on, closed_by=actor.get_username(), exemption=waiver)


def add_found_equipment(
    actor: Actor,
    record: ErasureRecord,
    kind: str,
    *,
    model: str = "",
    serial_number: str = "",
    acknowledged: Collection[str] = (),
) -> ErasureLine:
    """Adds equipment that was not on file. A closed record opens again."""
    with decision(actor, roles.KEEP, "erasure.equipment_found", record) as entry:
        if not record.is_open:
            _reopen(entry, record, acknowledged)
        piece = entry.save(Equipment(aircraft=record.aircraft, kind=kind, model=model, serial_number=serial_number))
        return entry.save(ErasureLine(record=record, equipment=piece))


def void_erasure(actor: Actor, line: ErasureLine, reason: str, *, acknowledged: Collection[str] = ()) -> ErasureLine:
    """Takes back a mistaken erasure. The line, and its record, are open again."""
    with correction(actor, roles.VOID, "erasure.voided", line, reason) as entry:
        if not line.outcome:
            raise WrongState(_("No erasure is recorded on this line."))
        if not line.record.is_open:
            _reopen(entry, line.record, acknowledged)
        if line.outcome == Outcome.DESTROYED:
            entry.save(line.equipment, removed_on=None, removal_outcome="")
        return entry.save(line, outcome="", done_on=None, done_by="", reference="")


def reopen_erasure_record(
    actor: Actor, record: ErasureRecord, reason: str, *, acknowledged: Collection[str] = ()
) -> ErasureRecord:
    with correction(actor, roles.KEEP, "erasure.reopened", record, reason) as entry:
        if record.is_open:
            raise WrongState(_("The erasure record is already open."))
        _reopen(entry, record, acknowledged)
        return record


def open_erasure_record(
    actor: Actor, registration: Registration, reason: str, *, acknowledged: Collection[str] = ()
) -> ErasureRecord:
    """Follows up a registration that had ended before it was imported."""
    with correction(actor, roles.KEEP, "erasure.opened", registration, reason) as entry:
        if not (registration.erasure_not_recorded and registration.deregistered_on):
            raise WrongState(_("This registration’s erasure is already followed up."))
        allocation = registration.last_allocation
        _require_erasable(allocation, acknowledged)
        entry.save(registration, erasure_not_recorded=False)
        cause = ErasureRecord.Cause.DEREGISTRATION
        return open_record(entry, registration, allocation, [], registration.deregistered_on, cause, "")


def _require_open(record: ErasureRecord) -> None:
    if not record.is_open:
        raise WrongState(_("The erasure record was closed on %(day)s.") % {"day": record.closed_on})


def _reopen(entry: Entry, record: ErasureRecord, acknowledged: Collection[str]) -> None:
    _require_erasable(record.allocation, acknowledged)
    entry.save(record, status=Status.OPEN, closed_on=None, closed_by="", no_equipment_statement="", exemption=None)


def _require_erasable(released: AddressAllocation | None, acknowledged: Collection[str]) -> None:
    if not released:
        return
    since = AddressAllocation.objects.live().filter(address=released.address, valid_from__gte=released.valid_to)
    for holder in since.exclude(pk=released.pk).order_by("-valid_from"):
        values = {"address": holder, "mark": holder.registration, "aircraft": holder.aircraft}
        if holder.aircraft_id == released.aircraft_id:
            message = _("The aircraft has had %(address)s again since. Use the erasure record of that time, if any.")
            raise WrongState(message % values)
        # The register must be able to record the truth, also when it is the worst case.
        message = _("%(address)s has since gone to %(mark)s, %(aircraft)s. Two aircraft may be transmitting it.")
        require_acknowledged([Caution("reissued", message % values)], acknowledged)
