"""What to make of an address that a file gives for a registration."""

from datetime import date

from django.utils.translation import gettext as _

from addresses import encoding
from addresses.models import ReservedRange
from exchange.imports.listings import Claim
from exchange.imports.run import Run
from registry.models import AddressAllocation, Registration
from registry.models.allocation import LETTER_METHOD_START
from registry.refusals import ExemptionNeeded, WrongState
from registry.workflows.address_rules import require_old_enough
from registry.workflows.allocation import record_missing_allocation, replace_allocation
from registry.workflows.base import require_acknowledged

Basis = AddressAllocation.Basis
COUNTED_AS = {"derived": "confirmed", "legacy": "legacy", "manual": "manual", "exempted": "manual"}


def interpret(
    claim: Claim, mark: str, start: date, end: date | None, year_built: int | None, reserved: list[ReservedRange]
) -> tuple[str, date]:
    """The address's basis and first day. Refuses an address that needs a decision by staff."""
    derived = encoding.address_of(mark)
    # §6: what counts is the date of assignment. The registration stands in where the file has none.
    old = (claim.assigned_on or start) < LETTER_METHOD_START
    free = not encoding.mark_of(claim.address) and not any(claim.address in r for r in reserved)
    first = claim.valid_from or claim.assigned_on or start
    if claim.basis == Basis.EXEMPTED or (claim.basis == Basis.LEGACY and (old or not claim.assigned_on)):
        basis = str(claim.basis)
    elif claim.address == derived:
        basis = Basis.LEGACY.value if old and claim.assigned_on else Basis.DERIVED.value
        if not (claim.valid_from or claim.assigned_on) and (end or date.max) >= LETTER_METHOD_START:
            first = LETTER_METHOD_START
    elif not derived and ((claim.basis == Basis.MANUAL and not encoding.mark_of(claim.address)) or (free and not old)):
        basis = Basis.MANUAL.value
    elif old:
        basis = Basis.LEGACY.value
    else:
        message = _(
            "%(address)s is not what the rules give this mark, and nothing shows that it was assigned before "
            "1 March 2003. Decide on the aircraft’s page, or give the date in a column assigned_on."
        )
        raise ExemptionNeeded(message % {"address": encoding.to_hex(claim.address)}, provision=3 if derived else 4)
    if basis == Basis.LEGACY:
        require_old_enough(year_built)
    if end and first > end:
        message = _("The address is dated after the deregistration on %(day)s. Check the date.")
        raise WrongState(message % {"day": end})
    return basis, max(first, start)


def apply_claim(run: Run, registration: Registration, claim: Claim, row: int) -> bool:
    """Confirms or replaces a presumed address, or records a missing one. False where it was refused."""
    old = registration.last_allocation
    if old and old.address == claim.address and (old.confirmed or claim.confirmed is False):
        return True
    with run.attempt("address", registration.subject, row, registration.mark) as entry:
        if old and old.confirmed:
            message = _("The file gives %(address)s, but %(old)s is confirmed here and is kept.")
            raise WrongState(message % {"address": encoding.to_hex(claim.address), "old": old})
        facts = registration.mark, registration.registered_on, registration.deregistered_on
        # A basis that the file states is no reason to depart from the rules for what is already on file.
        judged = claim._replace(basis=None, valid_from=None)
        basis, first = interpret(judged, *facts, registration.aircraft.year_built, ReservedRange.in_force())
        if basis == Basis.LEGACY and (successor := registration.successors.live().first()):
            message = _("The address would have followed the aircraft to %(mark)s. Decide on the aircraft’s page.")
            raise WrongState(message % {"mark": successor}, provision=6)
        if old and (old.address, old.basis) == (claim.address, basis):
            new = entry.save(old, confirmed=True)
        else:
            new = AddressAllocation(
                aircraft=registration.aircraft,
                registration=registration,
                address=claim.address,
                basis=basis,
                confirmed=claim.confirmed is not False,
                valid_from=first,
                valid_to=registration.deregistered_on,
                assigned_on=claim.assigned_on if basis == Basis.LEGACY else None,
            )
            cautions = replace_allocation(entry, old, new) if old else record_missing_allocation(entry, new)
            require_acknowledged(cautions, ["not_recorded", "reserved"])
        run.did(COUNTED_AS[basis], row, registration.mark, f"{new}: {new.get_basis_display()}")
    return bool(entry.changes)
