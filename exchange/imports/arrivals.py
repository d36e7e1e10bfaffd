"""Adding the registrations that are not on file yet, in bulk."""

from datetime import date

from django.utils.translation import gettext as _

from audit.bulk import Batch
from audit.states import plain
from exchange.imports.airframes import Airframe, Airframes
from exchange.imports.holdings import Holdings
from exchange.imports.listings import Claim, Listing
from exchange.imports.report import Line
from exchange.imports.updates import Updater
from registry.models import AddressAllocation, Aircraft, ErasureRecord, MarkReservation, Ownership, Registration
from registry.workflows.release import take_back

BATCH_SIZE = 2000


def add_listings(updater: Updater, listings: list[Listing], *, presume: bool) -> None:
    run = updater.run
    listings = sorted(listings, key=lambda x: (x.start, x.end or date.max, x.mark))
    airframes = Airframes(run)
    placed = {x.row: airframes.place(x) for x in reversed(listings)}
    addresses = Holdings(run, airframes, presume=presume).give_all([(x, placed[x.row]) for x in listings])
    begun = {
        (placed[x.row], x.start, given.address) for x in listings if (given := addresses[x.row]) and given.confirmed
    }

    batch, returning = Batch(run.actor), []
    for done, listing in enumerate(listings):
        if done % BATCH_SIZE == 0:
            batch.flush()
            run.progress(f"Adding registrations: {done} of {len(listings)}")
        airframe, given = placed[listing.row], addresses[listing.row]
        kept = bool(given and (airframe, listing.end, given.address) in begun)
        registration_id = _add(updater, batch, listing, airframe, given, kept)
        if not airframe.is_new:
            returning.append((listing, registration_id))
    batch.finish()

    for listing, registration_id in returning:
        registration = Registration.objects.get(pk=registration_id)
        run.report.changes.append(
            Line(listing.row, listing.mark, _("Airframe on file: %(aircraft)s") % {"aircraft": registration.aircraft})
        )
        if placed[listing.row].latest is listing:
            updater.describe(listing, registration.aircraft)
        if allocation := registration.last_allocation:
            with run.attempt("address_taken_back", registration.subject, listing.row, listing.mark) as entry:
                take_back(entry, allocation)
    reserved = {reservation.mark: reservation for reservation in MarkReservation.objects.in_force()}
    for listing in listings:
        if not listing.end and listing.mark in reserved:
            message = _("The mark is reserved for %(applicant)s. Check the owner, and cancel the reservation.")
            run.note(listing.row, listing.mark, message % {"applicant": reserved[listing.mark].applicant})


def _add(updater: Updater, batch: Batch, listing: Listing, airframe: Airframe, given: Claim | None, kept: bool) -> int:
    """`kept` says that the address goes on under the airframe's next mark, and so is not released."""
    run = updater.run
    entry = batch.begin(run.entry("registered", "", listing.row))
    run.report.counts["ended" if listing.end else "registered"] += 1
    if not airframe.pk:
        airframe.pk = batch.add(Aircraft(**(airframe.latest or listing).airframe))
    entry.subject = f"aircraft:{airframe.pk}"
    if airframe.latest is not listing:  # the airframe as it was described then
        entry.details |= {name: plain(value) for name, value in listing.airframe.items()}
    registration_id = batch.add_values(
        Registration,
        aircraft_id=airframe.pk,
        mark=listing.mark,
        registered_on=listing.start,
        deregistered_on=listing.end,
        erasure_not_recorded=bool(listing.end) and not listing.awaits_erasure,
        unnamed_owners=listing.unnamed_owners,
        **listing.texts,
    )
    keys = {"aircraft_id": airframe.pk, "registration_id": registration_id}
    allocation_id = given and batch.add_values(AddressAllocation, valid_to=listing.end, **keys, **given._asdict())
    if listing.awaits_erasure:  # the file hands over that duty, and the quarantine with it
        cause = ErasureRecord.Cause.DEREGISTRATION.value
        batch.add_values(
            ErasureRecord, allocation_id=None if kept else allocation_id, opened_on=listing.end, cause=cause, **keys
        )
    for party in listing.parties:
        batch.add_values(
            Ownership,
            registration_id=registration_id,
            owner_id=updater.owners.find_or_add(party, batch.add).pk,
            part_owner=party.part_owner,
            valid_from=party.since or listing.start,
        )
    return registration_id
