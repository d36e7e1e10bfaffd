"""Steps that several workflows share: an address coming to an aircraft, and leaving it (§7)."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from audit.log import Entry
from registry.models import AddressAllocation, Equipment, ErasureLine, ErasureRecord, Exemption, Registration
from registry.workflows.address_rules import section_7_exemption
from registry.workflows.availability import check_address

Status = ErasureRecord.Status


def allocate(entry: Entry, allocation: AddressAllocation) -> AddressAllocation:
    take_back(entry, entry.save(allocation))
    return allocation


def take_back(entry: Entry, allocation: AddressAllocation) -> None:
    """An airframe that gets its own address back has nothing left to erase."""
    own = allocation.aircraft.erasure_records.open().filter(allocation__address=allocation.address)
    for record in own.filter(opened_on__lte=allocation.valid_from).exclude(allocation=allocation):
        entry.save(record, status=Status.TAKEN_BACK, closed_on=allocation.valid_from)
        waiting = [line.equipment for line in record.lines.live().filter(outcome="")]
        # An ELT coded with the old mark must still be recoded.
        if recode := [
            p for p in waiting if p.beacon and not p.beacon.fits(allocation.registration.mark, allocation.address)
        ]:
            cause = ErasureRecord.Cause.CHANGE_OF_MARK
            open_record(entry, record.registration, None, recode, record.opened_on, cause, record.case_number)


def taken_back_by(allocation: AddressAllocation) -> QuerySet[ErasureRecord]:
    own = allocation.aircraft.erasure_records.live().filter(allocation__address=allocation.address)
    return own.filter(status=Status.TAKEN_BACK, closed_on=allocation.valid_from).exclude(allocation=allocation)


def undo_taking_back(entry: Entry, allocation: AddressAllocation) -> None:
    """After voiding an allocation: the quarantine that it ended applies again."""
    for record in taken_back_by(allocation):
        entry.save(record, status=Status.OPEN, closed_on=None)
        if record.allocation:
            check_address(record.allocation)


def carriers(registration: Registration, allocation: AddressAllocation | None) -> list[Equipment]:
    """The equipment that carries the allocation's address, or with None the aircraft's own (§5)."""
    on_board = registration.aircraft.equipment.on_board().order_by("pk")
    if allocation and allocation.is_second:
        return list(on_board.filter(second_address=allocation))
    return list(on_board.exclude(second_address__in=registration.allocations.current()))


def release(entry: Entry, allocation: AddressAllocation, on: date, cause: str, case_number: str) -> ErasureRecord:
    """Ends the allocation and opens its erasure record."""
    equipment = carriers(allocation.registration, allocation)
    entry.save(allocation, valid_to=on)
    return open_record(entry, allocation.registration, allocation, equipment, on, cause, case_number)


def open_record(
    entry: Entry,
    registration: Registration,
    allocation: AddressAllocation | None,
    equipment: Iterable[Equipment],
    on: date,
    cause: str,
    case_number: str,
) -> ErasureRecord:
    record = ErasureRecord(
        aircraft=registration.aircraft,
        registration=registration,
        allocation=allocation,
        opened_on=on,
        cause=cause,
        case_number=case_number,
        exemption=section_7_exemption(registration, Exemption.Effect.MORE_TIME, on),
    )
    entry.save(record)
    for piece in equipment:
        entry.save(ErasureLine(record=record, equipment=piece))
    return record
