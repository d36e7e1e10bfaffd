"""The owners that a register file names."""

from collections.abc import Callable
from datetime import date

from django.utils.translation import gettext as _

from audit.log import Entry
from exchange.imports.listings import Listing, Party
from exchange.imports.provenance import Provenance
from exchange.imports.run import Run
from registry.models import Owner, Ownership, Registration


class Owners:
    """Finds a party by the source's ID or, where the file has none, by name."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, str], Owner] = {}
        for owner in Owner.objects.order_by("-pk"):
            self._remember(owner)

    def _remember(self, owner: Owner) -> None:
        self._known[owner.kind, _name(owner.name)] = owner
        if owner.source_id:
            self._known["id", owner.source_id] = owner

    def find(self, party: Party) -> Owner | None:
        by_name = self._known.get((party.kind, _name(party.name)))
        if party.source_id:
            return self._known.get(("id", party.source_id)) or (by_name if by_name and not by_name.source_id else None)
        return by_name

    def find_or_add(self, party: Party, save: Callable[[Owner], object]) -> Owner:
        if not (owner := self.find(party)):
            owner = Owner(
                kind=party.kind, name=party.name, postal_address=party.postal_address, source_id=party.source_id
            )
            save(owner)
            self._remember(owner)
        return owner

    def update_details(self, run: Run, listings: list[Listing], origin: Provenance, older: bool) -> None:
        """Takes new names and postal addresses for the owners that the file identifies."""
        named = {party.source_id: (party, x) for x in listings for party in x.parties if party.source_id}
        for party, listing in named.values():
            owner = self._known.get(("id", party.source_id))
            if not owner or owner.erased:
                continue
            values = {"name": party.name, "postal_address": party.postal_address or owner.postal_address}
            if values == {"name": owner.name, "postal_address": owner.postal_address}:
                continue
            if older or origin.set_by_staff(owner, "personal_digest"):
                message = _("The file has another name or postal address for %(owner)s. The one here is kept.")
                run.note(listing.row, listing.mark, message % {"owner": owner})
                continue
            with run.attempt("owner_updated", owner.subject, listing.row, listing.mark) as entry:
                entry.save(owner, **values)
                run.did("owner_details", listing.row, listing.mark, f"{owner}, {owner.postal_address}")

    def differ(self, listing: Listing, registration: Registration) -> bool:
        if listing.owner_count is None and not listing.parties:
            return False
        current = [o.owner for o in _current(registration)]
        if all(party.source_id for party in listing.parties):
            listed = {owner.pk if (owner := self.find(party)) else None for party in listing.parties}
            if listed == {owner.pk for owner in current}:
                return listing.owner_count is not None and listing.unnamed_owners != registration.unnamed_owners
        # An export gives names alone, and may count private persons without naming them.
        names = {_name(party.name) for party in listing.parties if not party.source_id}
        named = [owner for owner in set(current) if owner.kind != Owner.Kind.PERSON or _name(owner.name) in names]
        total = len(set(current)) + registration.unnamed_owners
        return (
            names != {_name(owner.name) for owner in named}
            or len(names) != len(listing.parties)
            or (listing.owner_count not in (None, total))
        )

    def replace(self, entry: Entry, listing: Listing, registration: Registration, latest: date) -> None:
        """Those who are gone end when the first newcomer begins, or else on the file's latest date."""
        listed = {(self.find_or_add(party, entry.save), party.part_owner): party for party in listing.parties}
        current = {(o.owner, o.part_owner): o for o in _current(registration)}
        arriving = {key: party.since or listing.end or latest for key, party in listed.items() if key not in current}
        day = min(arriving.values(), default=listing.end or latest)
        for key, ownership in current.items():
            if key not in listed:
                entry.save(ownership, valid_to=max(day, ownership.valid_from))
        for (owner, part_owner), since in arriving.items():
            entry.save(Ownership(registration=registration, owner=owner, part_owner=part_owner, valid_from=since))
        entry.save(registration, unnamed_owners=listing.unnamed_owners)


def _current(registration: Registration) -> list[Ownership]:
    return [o for o in registration.ownerships.all() if not o.voided and not o.valid_to]


def _name(text: str) -> str:
    return " ".join(text.casefold().split())
