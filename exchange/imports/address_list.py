"""`import_addresses`: a list of marks and addresses confirms or replaces what was presumed."""

from django.utils.translation import gettext as _

from addresses.encoding import BLOCK, parse_address, parse_mark, to_hex
from audit.actors import Actor
from audit.progress import Progress, silent
from exchange.imports.claims import apply_claim
from exchange.imports.listings import Claim, past_dates
from exchange.imports.report import Report
from exchange.imports.run import Run, importing
from exchange.imports.vocabulary import ADDRESS_COLUMNS
from exchange.tables.reader import Table, read_table
from registry import roles
from registry.models import Registration
from registry.workflows.base import require_permission

Item = tuple[int, str, Claim]


def import_addresses(
    actor: Actor, data: bytes, name: str, *, dry_run: bool = False, progress: Progress = silent
) -> Report:
    require_permission(actor, roles.IMPORT)
    table = read_table(data, ADDRESS_COLUMNS, required=["mark", "address"])
    items = _read_items(table)
    with importing(actor, "address", data, name, dry_run, progress) as run:
        report = run.report
        # One row may free the address that an earlier row wants, so the refused ones are tried again.
        waiting, tried = items, 0
        while len(waiting) != tried:
            tried = len(waiting)
            report.notes.clear()
            refused = []
            for done, item in enumerate(waiting):
                if done % 500 == 0:
                    progress(f"Checking addresses: {done} of {tried}")
                if not _apply(run, *item):
                    refused.append(item)
            waiting = refused
        unchanged = len(items) - len(waiting) - len(report.changes)
        report.counts.update(rows=len(table.rows), undecided=len(waiting), unchanged=unchanged)
        report.note_unused(table.unused)
    return report


def _read_items(table: Table) -> list[Item]:
    parse_date = past_dates(table, "assigned_on")
    items: dict[str, Item] = {}
    for row in table.rows:
        mark = table.read(row, "mark", parse_mark, required=True)
        address = table.read(row, "address", parse_address, required=True)
        assigned_on = table.read(row, "assigned_on", parse_date)
        if mark and address is not None:
            first = items.setdefault(mark, (row.number, mark, Claim(address, assigned_on)))
            if first[2] != Claim(address, assigned_on):
                message = _("Rows %(one)s and %(other)s say different things about %(mark)s for the same time.")
                table.problems.append(message % {"one": first[0], "other": row.number, "mark": mark})
    table.require_clean()
    return list(items.values())


def _apply(run: Run, row: int, mark: str, claim: Claim) -> bool:
    registrations = Registration.objects.live().filter(mark=mark).latest_first()
    registration = registrations.first()
    if claim.address not in BLOCK:
        run.note(
            row, mark, _("%(value)s lies outside Sweden’s block, 4A8000–4AFFFF.") % {"value": to_hex(claim.address)}
        )
        return False
    if not registration:
        run.note(row, mark, _("The mark is not in the register. Import the register file first."))
        return False
    # The date may show that the row is about an earlier airframe with the mark.
    then = registrations.on(claim.assigned_on).first() if claim.assigned_on else None
    return apply_claim(run, then if then and then.aircraft_id != registration.aircraft_id else registration, claim, row)
