"""Giving, confirming and correcting the address of an aircraft that is already registered."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.locking import write_lock
from audit.log import Entry
from registry import roles
from registry.models import AddressAllocation, Equipment, ErasureLine, ErasureRecord, Exemption, Registration
from registry.refusals import Caution, ExemptionNeeded, InQuarantine, InvalidInput, WrongState
from registry.workflows.address_rules import (
    BY_MARK,
    AddressChoice,
    exemption_for,
    place_manually,
    plan_allocation,
    plan_replacement,
)
from registry.workflows.availability import check_address, check_new_address
from registry.workflows.base import (
    correction,
    decision,
    last_change,
    require_acknowledged,
    require_current,
    require_date,
    require_permission,
)
from registry.workflows.release import allocate, release, take_back, undo_taking_back

CHANGE = ErasureRecord.Cause.CHANGE_OF_ADDRESS


def assign_address(
    actor: Actor,
    registration: Registration,
    on: date,
    *,
    choice: AddressChoice = BY_MARK,
    case_number: str = "",
    acknowledged: Collection[str] = (),
) -> AddressAllocation:
    """Gives a registered aircraft an address, or another one. The old one must then be erased."""
    with decision(actor, roles.KEEP, "address.assigned", registration) as entry:
        require_current(registration)
        require_date(on, "on", last_change(registration))
        old = registration.allocations.current().filter(is_second=False).first()
        new = plan_replacement(old, registration, choice, on)
        new.case_number = case_number
        if old and old.address == new.address:
            message = _("The aircraft already has %(address)s. Choose another, or cancel.")
            raise InvalidInput(message % {"address": old}, field="address")
        require_acknowledged(check_new_address(new), acknowledged)
        if old:
            release(entry, old, on, CHANGE, case_number)
        return allocate(entry, new)


def assign_second_address(
    actor: Actor,
    registration: Registration,
    on: date,
    equipment: Sequence[Equipment],
    *,
    address: int | None = None,
    acknowledged: Collection[str] = (),
) -> AddressAllocation:
    with decision(actor, roles.KEEP, "address.second_assigned", registration) as entry:
        require_current(registration)
        require_date(on, "on", last_change(registration))
        aircraft = registration.aircraft
        exemption = exemption_for(aircraft, Exemption.Effect.SECOND_ADDRESS, on)
        if not exemption:
            message = _("An aircraft has one address. A second needs an exemption from §5 in force on %(day)s.")
            raise ExemptionNeeded(message % {"day": on}, provision=5)
        if registration.allocations.current().filter(is_second=True).exists():
            raise WrongState(_("The aircraft already has a second address. End that one first."), provision=5)
        named = list(aircraft.equipment.on_board().filter(pk__in=[piece.pk for piece in equipment]))
        if not named or len(named) != len(equipment):
            message = _("Choose the equipment on board that the exemption names. Add it first if it is missing.")
            raise InvalidInput(message, provision=5, field="equipment")
        second = AddressAllocation(
            aircraft=aircraft,
            registration=registration,
            valid_from=on,
            is_second=True,
            exemption=exemption,
            case_number=exemption.case_number,
        )
        place_manually(second, address)
        unerased = ErasureLine.objects.waiting().filter(record__allocation__address=second.address)
        if line := unerased.filter(record__aircraft=aircraft).exclude(equipment__in=named).first():
            message = _("%(address)s is still to be erased from %(equipment)s. Record that first, or choose another.")
            values = {"address": second, "equipment": line}
            raise InQuarantine(message % values, provision=7, field="address", obstacle=line.record)
        require_acknowledged(check_new_address(second), acknowledged)
        allocate(entry, second)
        for piece in named:
            entry.save(piece, second_address=second)
        return second


def end_second_address(actor: Actor, second: AddressAllocation, on: date, case_number: str = "") -> ErasureRecord:
    with decision(actor, roles.KEEP, "address.second_ended", second) as entry:
        if not (second.is_second and second.is_current):
            raise WrongState(_("This is not a second address in use."))
        require_date(on, "on", second.valid_from)
        return release(entry, second, on, CHANGE, case_number)


def confirm_addresses(actor: Actor, allocations: Iterable[AddressAllocation], evidence: str) -> None:
    """Confirms presumed addresses, all or none, with one event for each."""
    with write_lock():
        for allocation in allocations:
            with correction(actor, roles.KEEP, "address.confirmed", allocation, evidence) as entry:
                if allocation.confirmed:
                    message = _("%(address)s is already confirmed. Leave it out.")
                    raise WrongState(message % {"address": allocation}, obstacle=allocation)
                entry.save(allocation, confirmed=True)


def correct_address(
    actor: Actor,
    allocation: AddressAllocation,
    choice: AddressChoice,
    reason: str,
    *,
    acknowledged: Collection[str] = (),
) -> AddressAllocation:
    """Replaces an address that the aircraft never had: a wrong presumption, or a typing mistake."""
    with correction(actor, roles.KEEP, "address.corrected", allocation, reason) as entry:
        if allocation.confirmed:
            require_permission(actor, roles.VOID)
        if allocation.is_second:
            raise WrongState(_("End the second address, and then assign the right one."))
        parts = _across_marks(allocation)
        if len(parts) > 1 and choice.method != "legacy":
            message = _(
                "The address was kept through a change of mark. Give the right §6 address, or void that change."
            )
            raise WrongState(message, provision=6, field="method")
        cautions = []
        for part in parts:
            # A presumption reaches back only to March 2003, and an old address further.
            presumed = choice.method == "legacy" and not part.confirmed
            start = part.registration.registered_on if presumed else part.valid_from
            new = plan_allocation(part.registration, choice, start)
            cautions += replace_allocation(entry, part, new)
        if allocation.confirmed and allocation.address != new.address:
            message = _("This frees %(address)s with no erasure. Go on only if it was never put in any equipment.")
            cautions.append(Caution("never_programmed", message % {"address": allocation}))
        require_acknowledged(cautions, acknowledged)
        return new


def withdraw_presumption(actor: Actor, allocation: AddressAllocation, reason: str) -> AddressAllocation:
    """Voids a presumed address where the aircraft's real one is not known, as when another aircraft had it."""
    with correction(actor, roles.VOID, "address.withdrawn", allocation, reason) as entry:
        if allocation.confirmed or allocation.erasure_records.live().exists():
            raise WrongState(_("Only a presumed address with no erasure record can be withdrawn. Replace it instead."))
        entry.save(allocation, voided=True)
        undo_taking_back(entry, allocation)
        return allocation


def _across_marks(allocation: AddressAllocation) -> list[AddressAllocation]:
    """The allocation, with those in which its address was kept through changes of mark, earliest first."""
    same = allocation.aircraft.allocations.live().filter(address=allocation.address, is_second=False)
    runs: list[list[AddressAllocation]] = []
    for part in same.order_by("valid_from", "registration_id", "pk"):
        last = runs[-1][-1] if runs else None
        if last and part.registration.predecessor == last.registration and not last.erasure_records.live().exists():
            runs[-1].append(part)
        else:
            runs.append([part])
    return next(run for run in runs if allocation in run)


def replace_allocation(entry: Entry, old: AddressAllocation, new: AddressAllocation) -> list[Caution]:
    """Voids `old`, and puts `new` in its period and in its erasure records."""
    new.valid_to, new.case_number = old.valid_to, old.case_number
    if old.exemption and old.exemption.effect == Exemption.Effect.GIVE_UP_LEGACY:
        new.exemption = new.exemption or old.exemption
    if old.valid_to and new.valid_from > old.valid_to:
        message = _("The aircraft gave up its address on %(day)s, before this one was assigned. Check the date.")
        raise InvalidInput(message % {"day": old.valid_to}, field="assigned_on")
    own = old.aircraft.allocations.filter(is_second=False).exclude(pk=old.pk)
    if own.overlapping(new.valid_from, new.valid_to).exists():
        new.valid_from = old.valid_from
    cautions = check_new_address(new, replacing=old)
    entry.save(old, voided=True)
    if old.address != new.address:
        undo_taking_back(entry, old)
    entry.save(new)
    for record in old.erasure_records.live():
        entry.save(record, allocation=new)
        if record.status == ErasureRecord.Status.TAKEN_BACK and old.address != new.address:
            entry.save(record, status=ErasureRecord.Status.OPEN, closed_on=None)
    take_back(entry, new)
    if new.valid_to:  # the aircraft may have had the right address again since
        later = own.live().filter(address=new.address, valid_from__gte=new.valid_to).exclude(pk=new.pk)
        for again in later.order_by("valid_from"):
            take_back(entry, again)
        check_address(new)
    return cautions


def record_missing_allocation(entry: Entry, new: AddressAllocation) -> list[Caution]:
    """Files the address of a registration that has none, and puts it in that one's erasure record."""
    records = list(new.registration.erasure_records.live().filter(allocation=None))
    cautions = check_new_address(new)
    allocate(entry, new)
    for record in records:
        entry.save(record, allocation=new)
    check_address(new)  # again, now that its own quarantine counts
    return cautions
