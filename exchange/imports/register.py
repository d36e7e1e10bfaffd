"""`import_register`: loads a register file, or updates the register from a later one."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from audit.actors import Actor
from audit.progress import Progress, silent
from exchange.imports.arrivals import BATCH_SIZE, add_listings
from exchange.imports.listings import Listing, read_register
from exchange.imports.matching import OnFile, has_serials, is_older, match, overlap, registrations_on_file
from exchange.imports.owners import Owners
from exchange.imports.provenance import Provenance
from exchange.imports.report import Line, Report
from exchange.imports.run import gc_paused, importing
from exchange.imports.updates import Updater
from registry import roles
from registry.models import Registration
from registry.workflows.base import require_permission

MISSING_SHOWN = 200


@gc_paused()
def import_register(
    actor: Actor, data: bytes, name: str, *, dry_run: bool = False, progress: Progress = silent
) -> Report:
    require_permission(actor, roles.IMPORT)
    progress(f"Reading {name}")
    file = read_register(data)
    with importing(actor, "register", data, name, dry_run, progress) as run:
        on_file, origin, owners = registrations_on_file(), Provenance(), Owners()
        pairs = list(match(file.listings, on_file))
        latest = max(listing.latest_date for listing in file.listings)
        older = run.sha256 in origin.superseded or is_older(pairs, latest, len(on_file), origin)
        if older:
            run.note(0, "", _("This file is older than one imported before. It changes nothing that is on file."))
        updater = Updater(run, origin, owners, latest, older)

        owners.update_details(run, file.listings, origin, older)
        _update(updater, pairs, on_file)
        if new := list(_make_room(updater, [listing for listing, known in pairs if not known])):
            add_listings(updater, new, presume=not file.is_export)

        run.details = {"latest_date": latest.isoformat(), "older": older}
        run.report.counts["rows"] = file.row_count
        run.report.notes += [Line(*note) for note in file.notes] + _missing(file.listings, on_file)
        run.report.note_unused(file.unused)
    return run.report


def _update(updater: Updater, pairs: list[tuple[Listing, OnFile | None]], on_file: dict[str, list[OnFile]]) -> None:
    live = sorted(
        (k for known in on_file.values() for k in known if not k.voided),
        key=lambda k: (k.start, k.end or date.max, k.pk),
    )
    latest_of_airframe = {known.aircraft_id: known.pk for known in live}
    matched = [(listing, known) for listing, known in pairs if known]
    registrations = Registration.objects.select_related("aircraft").prefetch_related("ownerships__owner", "allocations")
    for done in range(0, len(matched), BATCH_SIZE):
        updater.run.progress(f"Comparing registrations: {done} of {len(matched)}")
        chunk = matched[done : done + BATCH_SIZE]
        loaded = registrations.in_bulk([known.pk for _listing, known in chunk])
        for listing, known in chunk:
            if known.voided:
                updater.run.note(listing.row, listing.mark, _("Staff have voided this registration. It is left out."))
            else:
                describes = latest_of_airframe[known.aircraft_id] == known.pk
                updater.update(listing, loaded[known.pk], describes_airframe=describes)


def _make_room(updater: Updater, listings: list[Listing]) -> Iterator[Listing]:
    """The listings whose mark is free, or can be freed because the file shows that it has moved on."""
    on_file = registrations_on_file() if listings else {}
    for listing in listings:
        known = on_file.get(listing.mark, [])
        clashes = [k for k in known if not k.voided and overlap(listing.start, listing.end, k.start, k.end)]
        if not clashes:
            yield listing
            continue
        holder = Registration.objects.get(pk=clashes[0].pk)
        values = {"aircraft": holder.aircraft, "day": listing.start}
        by_staff = any(updater.origin.set_by_staff(holder, name) for name in ("registered_on", "deregistered_on"))
        superseded = (
            len(clashes) == 1
            and has_serials(listing, clashes[0])
            and holder.is_current
            and holder.registered_on < listing.start
        )
        if superseded and not by_staff and not updater.older and updater.end(listing, holder, listing.start, {}):
            message = _(
                "The mark has gone to another airframe. The file does not say when %(aircraft)s left, so it is "
                "deregistered on %(day)s. Correct the date and give the reason."
            )
            known[known.index(clashes[0])] = clashes[0]._replace(end=listing.start)
            yield listing
        else:
            message = _("%(aircraft)s has the mark here during that time. The row is left out.")
        updater.run.note(listing.row, listing.mark, message % values)


def _missing(listings: list[Listing], on_file: dict[str, list[OnFile]]) -> list[Line]:
    listed = {listing.mark for listing in listings}
    live = {mark: [k for k in known if not k.voided] for mark, known in on_file.items() if mark not in listed}
    marks = sorted((mark for mark in live if live[mark]), key=lambda mark: (all(k.end for k in live[mark]), mark))
    names = ", ".join(marks[:MISSING_SHOWN]) + (" …" if len(marks) > MISSING_SHOWN else "")
    message = _("Marks missing from the file, and kept (%(count)s): %(marks)s")
    return [Line(0, "", message % {"count": len(marks), "marks": names})] if marks else []
