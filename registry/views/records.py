"""The pages of an aircraft, an owner, an erasure record and an exemption."""

from django.db.models import Prefetch, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from registry.history import timeline
from registry.models import AddressAllocation, Aircraft, ErasureRecord, Exemption, Owner, Ownership, Registration


def aircraft(request: HttpRequest, pk: int) -> HttpResponse:
    latest_first = Prefetch("registrations", Registration.objects.latest_first())
    aircraft = get_object_or_404(Aircraft.objects.prefetch_related(latest_first), pk=pk)
    registrations, latest = aircraft.registrations.all(), aircraft.latest_registration()
    allocations = aircraft.allocations.select_related("registration", "agreement")
    history = list(allocations.order_by("-valid_from", "-pk"))
    own = [a for a in history if not a.voided and a.registration == latest]
    ownerships = Ownership.objects.filter(registration__aircraft=aircraft).select_related("owner", "registration")
    records = aircraft.erasure_records.prefetch_related("registration", "allocation", "exemption")
    context = {
        "aircraft": aircraft,
        "registration": latest,
        "registrations": registrations,
        "allocation": next((a for a in own if not a.is_second), None),
        "second": next((a for a in own if a.is_second and a.is_current), None),
        "allocations": history,
        "equipment": aircraft.equipment.prefetch_related("second_address").order_by("voided", "pk"),
        "ownerships": ownerships.order_by("-valid_from", "-pk"),
        "records": records.order_by("-pk"),
        "exemptions": aircraft.exemptions.order_by("-pk"),
        "timeline": timeline(aircraft.subject),
    }
    return render(request, "registry/aircraft.html", context)


def owner(request: HttpRequest, pk: int) -> HttpResponse:
    owner = get_object_or_404(Owner, pk=pk)
    ownerships = owner.ownerships.live().select_related("registration__aircraft").order_by("registration__mark")
    context = {
        "owner": owner,
        "ownerships": sorted(ownerships, key=lambda ownership: ownership.ended_on is not None),
        "reservations": owner.reservations.select_related("applicant").order_by("-pk"),
        "timeline": timeline(owner.subject),
    }
    return render(request, "registry/owner.html", context)


def erasure(request: HttpRequest, pk: int) -> HttpResponse:
    records = ErasureRecord.objects.select_related("aircraft", "registration", "allocation", "exemption")
    record = get_object_or_404(records, pk=pk)
    context = {
        "record": record,
        "lines": record.lines.select_related("equipment").order_by("pk"),
        "timeline": timeline(record.subject),
    }
    return render(request, "registry/erasure.html", context)


def exemption(request: HttpRequest, pk: int) -> HttpResponse:
    exemption = get_object_or_404(Exemption.objects.select_related("aircraft"), pk=pk)
    allocations = AddressAllocation.objects.live().filter(Q(exemption=exemption) | Q(placement_exemption=exemption))
    records = exemption.aircraft.erasure_records.live().select_related("registration", "allocation", "exemption")
    waivable = Q(status="open") if exemption.effect == Exemption.Effect.WAIVER else Q(pk__in=[])
    context = {
        "exemption": exemption,
        "registration": exemption.aircraft.latest_registration(),
        "allocations": allocations.select_related("registration", "aircraft"),
        "records": records.filter(Q(exemption=exemption) | waivable),
        "timeline": timeline(exemption.subject),
    }
    return render(request, "registry/exemption.html", context)
