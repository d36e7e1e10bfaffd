"""Owners, and who owns which aircraft."""

from collections.abc import Sequence
from copy import copy
from datetime import date

from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.log import Entry
from registry import roles
from registry.folding import fold, same_name
from registry.models import Owner, Ownership, Registration
from registry.refusals import InvalidInput, WrongState
from registry.workflows.base import correction, decision, require_current, require_date


def change_owners(
    actor: Actor,
    registration: Registration,
    owners: Sequence[Owner],
    on: date,
    *,
    keep_unnamed: bool = False,
    case_number: str = "",
) -> Registration:
    """`owners` are all who own the aircraft from `on`, those who remain included."""
    with decision(actor, roles.KEEP, "aircraft.owners_changed", registration) as entry:
        require_current(registration)
        current = list(registration.ownerships.current())
        require_date(on, "on", max([registration.registered_on, *(o.valid_from for o in current)]))
        owners = file_owners(entry, owners)
        unnamed = registration.unnamed_owners if keep_unnamed else 0
        if not owners and not unnamed:
            raise InvalidInput(_("Name at least one owner."))
        shared = len(owners) + unnamed > 1
        staying = [o for o in current if o.owner in owners and o.part_owner == shared]
        if set(owners) == {o.owner for o in current} and unnamed == registration.unnamed_owners:
            raise InvalidInput(_("These are already the owners. Change them, or cancel."))
        for ownership in current:
            if ownership not in staying:
                entry.save(ownership, valid_to=on)
        arriving = [owner for owner in owners if owner not in {o.owner for o in staying}]
        add_ownerships(entry, registration, arriving, on, shared=shared)
        entry.details = {"case_number": case_number}
        return entry.save(registration, unnamed_owners=unnamed)


def correct_owner(actor: Actor, owner: Owner, reason: str, *, kind: str, name: str, postal_address: str) -> Owner:
    with correction(actor, roles.KEEP, "owner.corrected", owner, reason) as entry:
        _require_not_erased(owner)
        return entry.save(owner, kind=kind, name=name, postal_address=postal_address)


def void_ownership(actor: Actor, ownership: Ownership, reason: str) -> Ownership:
    with correction(actor, roles.VOID, "ownership.voided", ownership, reason) as entry:
        return entry.save(ownership, voided=True)


def erase_personal_data(actor: Actor, owner: Owner, reason: str) -> Owner:
    """Removes a private person's name and postal address for good. The log never held them."""
    with correction(actor, roles.ERASE_PERSONAL, "owner.erased", owner, reason) as entry:
        _require_not_erased(owner)
        if owner.kind != Owner.Kind.PERSON:
            raise WrongState(_("Only a private person’s data can be erased."))
        owned = owner.ownerships.of_registered_aircraft().first()
        if obstacle := (owned.registration if owned else owner.reservations.in_force().first()):
            message = _("The person still owns or has reserved %(mark)s. Change that first.")
            raise WrongState(message % {"mark": obstacle}, obstacle=obstacle)
        return entry.save(owner, name="-", postal_address="", source_id="", salt="-", erased=True)


def file_owners(entry: Entry, described: Sequence[Owner]) -> list[Owner]:
    """Each owner as found on file, or else newly filed.

    An organisation is known by its name, unless two addresses differ. A person is known by name and
    postal address, since many share a name.
    """
    owners = []
    for owner in described:
        if owner.pk:
            owner.refresh_from_db()
            _require_not_erased(owner)
            owners.append(owner)
            continue
        namesakes = Owner.objects.filter(kind=owner.kind, erased=False, search_key=fold(owner.name))
        known = [o for o in namesakes.order_by("pk") if same_name(o.name, owner.name)]
        exact = [o for o in known if same_name(o.postal_address, owner.postal_address)]
        if not exact and owner.kind == Owner.Kind.ORGANISATION:
            exact = [o for o in known if not (o.postal_address and owner.postal_address)]
        if exact and owner.postal_address and not exact[0].postal_address:
            entry.save(exact[0], postal_address=owner.postal_address)
        owners.append(exact[0] if exact else entry.save(copy(owner)))
    return list(dict.fromkeys(owners))


def add_ownerships(
    entry: Entry, registration: Registration, owners: Sequence[Owner], on: date, *, shared: bool
) -> None:
    for owner in owners:
        entry.save(Ownership(registration=registration, owner=owner, part_owner=shared, valid_from=on))


def _require_not_erased(owner: Owner) -> None:
    if owner.erased:
        raise WrongState(_("This person’s data has been erased. Enter them as a new owner."))
