"""Which address each new listing comes in with."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from addresses.encoding import address_of, to_hex
from addresses.models import ReservedRange
from exchange.imports.airframes import Airframe, Airframes
from exchange.imports.claims import COUNTED_AS, interpret
from exchange.imports.listings import Claim, Listing
from exchange.imports.matching import overlap
from exchange.imports.run import Run
from registry.models import AddressAllocation, ErasureRecord, Registration
from registry.models.allocation import LETTER_METHOD_START
from registry.refusals import Refusal


class Holding(NamedTuple):
    start: date
    end: date | None
    airframe: Airframe
    mark: str
    quarantine: bool = False


class Holdings:
    """Every address's periods of use and of quarantine, to check a whole file against in memory."""

    def __init__(self, run: Run, airframes: Airframes, *, presume: bool) -> None:
        self.run, self.presume, self.reserved = run, presume, ReservedRange.in_force()
        self._held: dict[int, list[Holding]] = defaultdict(list)
        allocations, records = AddressAllocation.objects.live(), ErasureRecord.objects.live().exclude(allocation=None)
        common = ("aircraft_id", "registration__mark")
        for quarantine, rows in (
            (False, allocations.values_list("address", "valid_from", "valid_to", *common)),
            (True, records.values_list("allocation__address", "opened_on", "closed_on", *common)),
        ):
            for address, start, end, aircraft_id, mark in rows.iterator():
                self._held[address].append(Holding(start, end, airframes.by_pk[aircraft_id], mark, quarantine))
        # §6: an old address survives a change of mark, also one that arrives by file.
        changed = allocations.filter(
            basis="legacy", registration__deregistration_reason=Registration.Reason.CHANGE_OF_MARK
        )
        self._surviving = {(a.aircraft_id, a.valid_to): Claim(a.address, a.assigned_on, a.basis) for a in changed}

    def claim_of(self, listing: Listing, airframe: Airframe) -> Claim | None:
        return listing.claim or self._surviving.get((airframe.pk or 0, listing.start))

    def give(self, listing: Listing, airframe: Airframe) -> Claim | None:
        """The address with its basis and first day filled in, or None."""
        given = self._interpreted(listing, self.claim_of(listing, airframe)) or self._presumed(listing)
        if given and self._is_taken(listing, airframe, given):
            given = None
        counts = self.run.report.counts
        if given and given.valid_from and given.basis:
            self._held[given.address].append(Holding(given.valid_from, listing.end, airframe, listing.mark))
            if given.confirmed:
                counts[COUNTED_AS[given.basis]] += 1
        if not listing.end and not (given and given.confirmed):
            counts["presumed" if given else "without_address"] += 1
        return given

    def _interpreted(self, listing: Listing, claim: Claim | None) -> Claim | None:
        if not claim:
            return None
        try:
            basis, first = interpret(claim, listing.mark, listing.start, listing.end, self.reserved)
        except Refusal as refusal:
            self.run.note(listing.row, listing.mark, str(refusal))
            self.run.report.counts["undecided"] += 1
            return None
        if basis == AddressAllocation.Basis.EXEMPTED:
            self.run.note(
                listing.row, listing.mark, _("The address rests on an exemption that the file does not hold.")
            )
        assigned_on = claim.assigned_on if basis == AddressAllocation.Basis.LEGACY else None
        return Claim(claim.address, assigned_on, basis, claim.confirmed is not False, first)

    def _presumed(self, listing: Listing) -> Claim | None:
        address = address_of(listing.mark) if self.presume else None
        if not address or (listing.end and listing.end < LETTER_METHOD_START):
            return None
        return Claim(
            address, None, AddressAllocation.Basis.DERIVED.value, False, max(listing.start, LETTER_METHOD_START)
        )

    def _is_taken(self, listing: Listing, airframe: Airframe, given: Claim) -> bool:
        for held in self._held.get(given.address, ()):
            if held.airframe is not airframe and overlap(given.valid_from or listing.start, listing.end, *held[:2]):
                if held.quarantine:
                    message = _("%(address)s is in quarantine after %(mark)s (§7), so it comes in without an address.")
                else:
                    message = _("%(address)s is held by %(mark)s (§5), so it comes in without an address.")
                self.run.note(
                    listing.row, listing.mark, message % {"address": to_hex(given.address), "mark": held.mark}
                )
                return True
        return False
