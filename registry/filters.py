"""Each list's filters and sort orders. The pages and their exports share them."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.timezone import localdate
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter, DateFilter, FilterSet, OrderingFilter

from audit.models import Event
from registry import search
from registry.history import ACTIONS
from registry.models import AddressAllocation, ErasureRecord, Exemption, MarkReservation, Owner, Registration
from registry.models.allocation import LETTER_METHOD_START

Rows = QuerySet[Any]


def day(label: Any, **options: Any) -> DateFilter:
    widget = forms.DateInput({"placeholder": _("YYYY-MM-DD"), "autocomplete": "off"})
    return DateFilter(label=label, widget=widget, **options)


def date_range(field: str, label: Any) -> tuple[DateFilter, DateFilter]:
    return day(label, field_name=field, lookup_expr="gte"), day(_("Up to"), field_name=field, lookup_expr="lte")


class StateFilter(ChoiceFilter):
    """A choice between queries, each given as its label and a function of the rows."""

    def __init__(self, **states: tuple[Any, Callable[[Any], Rows]]) -> None:
        super().__init__(label=_("Status"), choices=[(name, label) for name, (label, _query) in states.items()])
        self.queries = {name: query for name, (_label, query) in states.items()}

    def filter(self, rows: Rows, value: str) -> Rows:
        return self.queries[value](rows) if value else rows


class Sorting(OrderingFilter):
    """Sorts by the given fields, under their own names or as `name="path"`. Ties keep one order across pages."""

    def __init__(self, *names: str, **paths: str) -> None:
        fields = {name: name for name in names} | {path: name for name, path in paths.items()}
        super().__init__(fields=fields, widget=forms.HiddenInput)

    def filter(self, rows: Rows, value: list[str] | None) -> Rows:
        order = [self.get_ordering_value(name) for name in value or () if name]
        return rows.order_by(*order, "pk") if order else rows


class ListFilter(FilterSet):
    rows: Rows
    mark_field, address_field = "registration__mark", ""

    q = CharFilter(label=_("Mark or address"), method="search", max_length=200)

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data, self.rows.all())

    def search(self, rows: Rows, name: str, text: str) -> Rows:
        address = search.as_address(text)
        if address is not None and self.address_field:
            return rows.filter(**{self.address_field: address})
        return rows.filter(search.mark_condition(text, self.mark_field))


class RegistrationFilter(ListFilter):
    rows = Registration.objects.live().order_by("mark", "registered_on", "pk")

    q = CharFilter(label=_("Mark, aircraft or owner"), method="search", max_length=200)
    state = StateFilter(
        registered=(_("Registered"), lambda rows: rows.current()),
        deregistered=(_("Deregistered"), lambda rows: rows.exclude(deregistered_on=None)),
        no_address=(_("Registered without an address"), lambda rows: rows.without_address()),
    )
    reason = ChoiceFilter("deregistration_reason", label=_("Reason"), choices=Registration.Reason.choices)
    date_from, date_to = date_range("registered_on", _("Registered from"))
    as_of = day(_("As it stood on"), method="in_force")
    sort = Sorting("mark", "registered_on", "deregistered_on", type="aircraft__aircraft_type")

    def search(self, rows: Rows, name: str, text: str) -> Rows:
        return rows.filter(search.registration_condition(text))

    def in_force(self, rows: Any, name: str, as_of: date) -> Rows:
        return rows.on(as_of)


class AllocationFilter(ListFilter):
    rows = AddressAllocation.objects.order_by("address", "valid_from", "pk")
    address_field = "address"

    state = StateFilter(
        current=(_("In use"), lambda rows: rows.current()),
        presumed=(_("Presumed, in use"), lambda rows: rows.presumed()),
        presumed_old=(
            _("Presumed, registered before March 2003"),
            lambda rows: rows.presumed().filter(valid_from__lte=LETTER_METHOD_START),  # a presumption begins then
        ),
        ended_exemption=(_("Rests on an ended exemption"), lambda rows: rows.resting_on_ended_exemption()),
        ended=(_("Released"), lambda rows: rows.live().exclude(valid_to=None)),
        voided=(_("Voided"), lambda rows: rows.filter(voided=True)),
    )
    basis = ChoiceFilter(label=_("Basis"), choices=AddressAllocation.Basis.choices)
    date_from, date_to = date_range("valid_from", _("Allocated from"))
    as_of = day(_("As it stood on"), method=lambda rows, _name, as_of: rows.on(as_of))
    sort = Sorting(
        "address", "valid_from", "valid_to", mark="registration__mark", registered_on="registration__registered_on"
    )


class ErasureFilter(ListFilter):
    rows = ErasureRecord.objects.order_by("opened_on", "pk")
    address_field = "allocation__address"

    state = StateFilter(
        open=(_("Open"), lambda rows: rows.open()),
        overdue=(_("Overdue"), lambda rows: rows.overdue()),
        completed=(_("Completed"), lambda rows: rows.live().filter(status="completed")),
        waived=(_("Waived"), lambda rows: rows.live().filter(status="waived")),
        ended_exemption=(_("Rests on an ended exemption"), lambda rows: rows.resting_on_ended_exemption()),
    )
    date_from, date_to = date_range("opened_on", _("Opened from"))
    sort = Sorting("opened_on", "closed_on", mark="registration__mark", address="allocation__address")


class ExemptionFilter(ListFilter):
    rows = Exemption.objects.order_by("-requested_on", "-pk")

    q = CharFilter(label=_("Case number, mark or aircraft"), method="search", max_length=200)
    state = StateFilter(
        requested=(_("Requested"), lambda rows: rows.to_decide()),
        in_force=(_("In force"), lambda rows: rows.in_force(localdate())),
        expiring=(_("About to expire"), lambda rows: rows.expiring()),
        ended=(_("Ended"), lambda rows: rows.ended()),
        refused=(_("Refused"), lambda rows: rows.live().filter(status="refused")),
    )
    effect = ChoiceFilter(label=_("Provision"), choices=Exemption.Effect.choices)
    date_from, date_to = date_range("requested_on", _("Requested from"))
    sort = Sorting("case_number", "requested_on", "valid_to")

    def search(self, rows: Rows, name: str, text: str) -> Rows:
        marked = Registration.objects.filter(search.mark_condition(text, "mark")).values("aircraft")
        described = search.words_condition(text, "aircraft__search_key")
        return rows.filter(Q(case_number__icontains=text) | Q(aircraft__in=marked) | described)


class OwnerFilter(ListFilter):
    rows = Owner.objects.order_by("search_key", "pk")

    q = CharFilter(label=_("Name"), method="search", max_length=200)
    kind = ChoiceFilter(label=_("Kind of owner"), choices=Owner.Kind.choices)
    sort = Sorting(name="search_key")

    def search(self, rows: Rows, name: str, text: str) -> Rows:
        return rows.filter(search.words_condition(text, "search_key"))


class ReservationFilter(ListFilter):
    rows = MarkReservation.objects.order_by("-last_day", "pk")
    mark_field = "mark"

    q = CharFilter(label=_("Mark"), method="search", max_length=200)
    state = StateFilter(in_force=(_("In force"), lambda rows: rows.in_force()))
    date_from, date_to = date_range("reserved_on", _("Reserved from"))
    sort = Sorting("mark", "last_day")


class EventFilter(ListFilter):
    rows = Event.objects.order_by("seq")

    q = CharFilter(label=_("Mark or user"), method="search", max_length=200)
    action = ChoiceFilter(label=_("Action"), choices=list(ACTIONS.items()))
    date_from, date_to = date_range("at__date", _("From"))
    sort = Sorting("seq")

    def search(self, rows: Rows, name: str, text: str) -> Rows:
        marked = Registration.objects.filter(mark=search.as_mark(text) or "")
        return rows.filter(Q(actor=text) | Q(subject__in=[text, *(registration.subject for registration in marked)]))
