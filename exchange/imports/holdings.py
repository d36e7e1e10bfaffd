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

Basis = AddressAllocation.Basis


class Holding(NamedTuple):
    start: date
    end: date | None
    airframe: Airframe
    mark: str
    erasure: str = ""  # for a quarantine, its record's status

    def bars(self, start: date, end: date | None) -> bool:
        if not self.erasure:
            return overlap(start, end, self.start, self.end)
        # Issuing an address again after a waiver takes a warning, which a file cannot acknowledge.
        lasts = self.erasure == "waived" or (self.end or date.max) > start
        return lasts and self.start <= (end or date.max)


class Holdings:
    """Every address's periods of use and of quarantine, to check a whole file against in memory."""

    def __init__(self, run: Run, airframes: Airframes, *, presume: bool) -> None:
        self.run, self.presume, self.reserved = run, presume, ReservedRange.in_force()
        self._held: dict[int, list[Holding]] = defaultdict(list)
        allocations, records = AddressAllocation.objects.live(), ErasureRecord.objects.live().exclude(allocation=None)
        common = ("aircraft_id", "registration__mark")
        for rows in (
            allocations.values_list("address", "valid_from", "valid_to", *common),
            records.values_list("allocation__address", "opened_on", "closed_on", *common, "status"),
        ):
            for address, start, end, aircraft_id, *rest in rows.iterator():
                self._held[address].append(Holding(start, end, airframes.by_pk[aircraft_id], *rest))
        # Each airframe's §6 addresses, by the day on which they ended, with the reason for that.
        self._old: dict[Airframe, dict[date | None, tuple[Claim, str]]] = defaultdict(dict)
        for a in allocations.filter(basis=Basis.LEGACY).select_related("registration"):
            if a.valid_to == a.registration.deregistered_on:
                ending = Claim(a.address, a.assigned_on, a.basis), a.registration.deregistration_reason
                self._old[airframes.by_pk[a.aircraft_id]][a.valid_to] = ending

    def give_all(self, placed: list[tuple[Listing, Airframe]]) -> dict[int, Claim | None]:
        """For each row, the address with its basis and first day filled in. `placed` is in order of time."""
        for listing, airframe in placed:
            stated = listing.claim or self._presumed(listing) if listing.awaits_erasure else None
            if stated and listing.end:
                self._held[stated.address].append(Holding(listing.end, None, airframe, listing.mark, "open"))
        # An address that the file states goes before one that is only presumed.
        ordered = sorted(placed, key=lambda pair: not pair[0].claim)
        return {listing.row: self._give(listing, airframe) for listing, airframe in ordered}

    def _give(self, listing: Listing, airframe: Airframe) -> Claim | None:
        claim = listing.claim or (self._surviving(listing, airframe) if airframe in self._old else None)
        given = (claim and self._interpreted(listing, airframe, claim)) or self._presumed(listing)
        if given and self._is_taken(listing, airframe, given):
            given = None
        counts = self.run.report.counts
        if given and given.valid_from and given.basis:
            self._held[given.address].append(Holding(given.valid_from, listing.end, airframe, listing.mark))
            if given.confirmed:
                counts[COUNTED_AS[given.basis]] += 1
            if given.basis == "legacy":
                ending = given._replace(valid_from=None), listing.texts.get("deregistration_reason", "")
                self._old[airframe][listing.end] = ending
        if not listing.end and not (given and given.confirmed):
            counts["presumed" if given else "without_address"] += 1
        return given

    def _surviving(self, listing: Listing, airframe: Airframe) -> Claim | None:
        """§6: an old address survives a change of mark, also one that arrives by file."""
        earlier = (end for start, end, _mark in airframe.periods if end and start < listing.start >= end)
        ended_on = max(earlier, default=date.min)
        claim, reason = self._old[airframe].get(ended_on, (None, ""))
        if not claim or not self.presume:
            return None
        if ended_on == listing.start or reason == Registration.Reason.CHANGE_OF_MARK:
            return claim
        message = _("This airframe had %(old)s from before 1 March 2003 (§6), and is not getting it back.")
        self.run.note(listing.row, listing.mark, message % {"old": to_hex(claim.address)})
        return None

    def _interpreted(self, listing: Listing, airframe: Airframe, claim: Claim) -> Claim | None:
        try:
            basis, first = interpret(
                claim, listing.mark, listing.start, listing.end, airframe.year_built, self.reserved
            )
        except Refusal as refusal:
            self.run.note(listing.row, listing.mark, str(refusal))
            self.run.report.counts["undecided"] += 1
            return None
        if basis == Basis.EXEMPTED:
            message = _("The address rests on an exemption that the file does not hold.")
            self.run.note(listing.row, listing.mark, message)
        assigned_on = claim.assigned_on if basis == Basis.LEGACY else None
        return Claim(claim.address, assigned_on, basis, claim.confirmed is not False, first)

    def _presumed(self, listing: Listing) -> Claim | None:
        if not self.presume or (listing.end and listing.end < LETTER_METHOD_START):
            return None
        address = address_of(listing.mark)
        return Claim(address, None, "derived", False, max(listing.start, LETTER_METHOD_START)) if address else None

    def _is_taken(self, listing: Listing, airframe: Airframe, given: Claim) -> bool:
        for held in self._held.get(given.address, ()):
            if held.airframe is not airframe and held.bars(given.valid_from or listing.start, listing.end):
                if held.erasure == "waived":
                    message = _("%(address)s was never erased from %(mark)s (§7), so it comes in without an address.")
                elif held.erasure:
                    message = _("%(address)s is in quarantine after %(mark)s (§7), so it comes in without an address.")
                else:
                    message = _("%(address)s is held by %(mark)s (§5), so it comes in without an address.")
                values = {"address": to_hex(given.address), "mark": held.mark}
                self.run.note(listing.row, listing.mark, message % values)
                return True
        return False
