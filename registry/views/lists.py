"""The register's lists."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Prefetch
from django.utils.html import format_html, format_html_join
from django.utils.timezone import localtime
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.models import Event
from registry import filters, roles
from registry.history import tell
from registry.models import AddressAllocation, Aircraft, Owner, Ownership, Registration
from registry.views import cells
from registry.views.listing import Column, ListPage


def _holding(records: list[Any], day: date | None) -> list[Any]:
    return [r for r in records if (r.valid_from <= day < (r.valid_to or date.max) if day else not r.valid_to)]


def _owners(registration: Any, day: date | None = None) -> str:
    owners = dict.fromkeys(ownership.owner for ownership in _holding(registration.live_ownerships, day))
    return format_html_join(", ", "{}", ([cells.link(owner)] for owner in owners))


def _address(registration: Any, day: date | None = None) -> str:
    """The one it had that day, or else its last."""
    allocations = _holding(registration.own_allocations, day) if day else registration.own_allocations
    return cells.address(allocations[-1]) if allocations else ""


class Registrations(ListPage):
    title, table, filterset, starts = _("Aircraft register"), "registrations", filters.RegistrationFilter, ["register"]
    related = ["aircraft"]
    prefetched = [
        Prefetch(
            "allocations", AddressAllocation.objects.live().filter(is_second=False).earliest_first(), "own_allocations"
        ),
        Prefetch("ownerships", Ownership.objects.live().select_related("owner").order_by("pk"), "live_ownerships"),
    ]
    columns = [
        Column(_("Mark"), cells.mark, "mark"),
        Column(_("Type"), lambda r: r.aircraft.aircraft_type, "type"),
        Column(_("Serial number"), lambda r: r.aircraft.serial_number),
        Column(_("Registered on"), lambda r: r.registered_on, "registered_on"),
        Column(_("Deregistered on"), lambda r: r.deregistered_on, "deregistered_on"),
        Column(_("Address"), _address),
        Column(_("Owner"), _owners),
    ]

    def shown_columns(self) -> Sequence[Column]:
        if not (day := self.filters.form.cleaned_data.get("as_of")):
            return self.columns
        then = [Column(_("Address"), lambda r: _address(r, day)), Column(_("Owner"), lambda r: _owners(r, day))]
        return [*self.columns[:4], *then]


def _tick_box(allocation: AddressAllocation) -> str:
    label = gettext("Select %(mark)s") % {"mark": allocation.registration}
    box = '<input class="form-check-input" type="checkbox" form="bulk" name="allocations" value="{}" aria-label="{}">'
    return format_html(box, allocation.pk, label)


def _evidence(allocation: AddressAllocation) -> str:
    if not (seen := getattr(allocation, "agreement", None)):
        return ""
    return gettext("Seen %(day)s, %(count)s× with the mark") % {"day": seen.last_seen, "count": seen.with_mark}


class Allocations(ListPage):
    title, table, filterset = _("Addresses"), "allocations", filters.AllocationFilter
    related = ["registration", "aircraft", "agreement"]
    template = "registry/allocations.html"
    columns = [
        Column(_("Address"), cells.address, "address"),
        Column(_("Mark"), lambda a: cells.mark(a.registration), "mark"),
        Column(_("Type"), lambda a: a.aircraft.aircraft_type),
        Column(_("Registered on"), lambda a: a.registration.registered_on, "registered_on"),
        Column(_("Basis"), lambda a: a.get_basis_display()),
        Column(_("From"), lambda a: a.valid_from, "valid_from"),
        Column(_("Ended on"), lambda a: a.valid_to, "valid_to"),
        Column(_("Status"), cells.status),
    ]

    def confirms(self) -> bool:
        return self.request.GET.get("state", "").startswith("presumed") and self.request.user.has_perm(roles.KEEP)

    def shown_columns(self) -> Sequence[Column]:
        if not self.confirms():
            return self.columns
        return [Column(_("Select"), _tick_box), *self.columns[:4], Column(_("Evidence"), _evidence)]


class Erasures(ListPage):
    title, table, filterset = _("Erasure records"), "erasure_records", filters.ErasureFilter
    related = ["registration", "aircraft", "allocation", "exemption"]
    columns = [
        Column(_("Record"), lambda r: cells.link(r, f"{r.registration} ({r.pk})"), "mark"),
        Column(_("Type"), lambda r: r.aircraft.aircraft_type),
        Column(_("Address"), lambda r: cells.address(r.allocation), "address"),
        Column(_("Opened on"), lambda r: r.opened_on, "opened_on"),
        Column(_("Due"), lambda r: r.due_on if r.is_open else None),
        Column(_("Closed on"), lambda r: r.closed_on, "closed_on"),
        Column(_("Status"), cells.status),
    ]


class Exemptions(ListPage):
    title, table, filterset, starts = _("Exemptions"), "exemptions", filters.ExemptionFilter, ["new_exemption"]
    related = ["aircraft"]
    columns = [
        Column(_("Case number"), lambda e: cells.link(e, e.case_number), "case_number"),
        Column(_("Aircraft"), lambda e: cells.link(e.aircraft)),
        Column(_("Provision and effect"), lambda e: e.get_effect_display()),
        Column(_("Requested on"), lambda e: e.requested_on, "requested_on"),
        Column(_("Ends on"), lambda e: e.revoked_on or e.valid_to, "valid_to"),
        Column(_("Status"), cells.status),
    ]


class Owners(ListPage):
    title, table, filterset = _("Owners"), "owners", filters.OwnerFilter
    columns = [
        Column(_("Name"), cells.link, "name"),
        Column(_("Kind of owner"), lambda o: o.get_kind_display()),
        Column(_("Postal address"), lambda o: o.postal_address),
    ]


class Reservations(ListPage):
    title, table, filterset, starts = (
        _("Mark reservations"),
        "reservations",
        filters.ReservationFilter,
        ["reserve_mark"],
    )
    related = ["applicant"]
    columns = [
        Column(_("Mark"), cells.link, "mark"),
        Column(_("Applicant"), lambda r: cells.link(r.applicant)),
        Column(_("Reserved up to and including"), lambda r: r.last_day, "last_day"),
        Column(_("Case number"), lambda r: r.case_number),
        Column(_("Status"), lambda r: r.standing),
    ]


def _story(event: Event) -> str:
    story = tell(event)
    changes = format_html_join("", "<li>{}</li>", ([line] for line in story.changes))
    return (
        format_html("<details><summary>{}</summary><ul>{}</ul></details>", story.action, changes)
        if changes
        else story.action
    )


class Events(ListPage):
    title, table, filterset, order = _("Event log"), "events", filters.EventFilter, "-seq"
    columns = [
        Column(_("Number"), lambda e: e.seq, "seq"),
        Column(_("Time"), lambda e: f"{localtime(e.at):%Y-%m-%d %H:%M}"),
        Column(_("Who"), lambda e: e.actor),
        Column(_("Action"), _story),
        Column(_("Subject"), lambda e: e.shown_subject),
        Column(_("Reason"), lambda e: e.reason),
    ]

    def load(self, keys: list[int]) -> list[Any]:
        """Names each event's aircraft by its latest mark, and each owner by name."""
        events = super().load(keys)

        def ids(kind: str) -> list[str]:
            return [key for e in events if (key := e.subject.removeprefix(f"{kind}:")).isdecimal()] or ["0"]

        registrations = Registration.objects.filter(aircraft__in=ids("aircraft")).order_by(
            "-voided", "registered_on", "pk"
        )
        records = [
            *Aircraft.objects.filter(pk__in=ids("aircraft")),
            *registrations,
            *Owner.objects.filter(pk__in=ids("owner")),
        ]
        links = {record.subject: cells.link(record) for record in records}
        for event in events:
            event.shown_subject = links.get(event.subject, event.subject[:24])
        return events
