"""The register export: one row per registration, with its airframe, owners and address."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db.models import F, QuerySet

from addresses.encoding import to_binary
from exchange.exports.dataset import Column, Dataset, Scope
from registry.models import AddressAllocation, ErasureRecord, Ownership, Registration

CHUNK = 2000
COLUMNS = [
    Column("mark", "string", "The registration mark."),
    Column("status", "string", "registered or deregistered."),
    Column("registered_on", "date", "First day of the registration."),
    Column("deregistered_on", "date", "First day on which it no longer applied."),
    Column("deregistration_reason", "string", "One of: " + ", ".join(Registration.Reason.values) + "."),
    Column("exported_to", "string", "ISO 3166 code, or the name of a country that has none today."),
    Column("aircraft_type", "string", "The airframe's type."),
    Column("serial_number", "string", "The airframe's serial number. It is text."),
    Column("year_built", "integer", "Year of manufacture."),
    Column("mtow_kg", "number", "Maximum take-off mass in kilograms."),
    Column("owners", "string", "The present or last owners that may be named, separated by semicolons."),
    Column("address_hex", "hex", "The present or last address."),
    Column("address_binary", "string", "The same address as 9+5+5+5 bits."),
    Column("address_basis", "string", "derived (§3), manual (§4), legacy (§6) or exempted (§8)."),
    Column("address_confirmed", "boolean", "false where the address is only presumed from the mark."),
    Column("erasure_status", "string", "open, completed, waived or not_recorded; empty where nothing is to be erased."),
    Column("address_from", "date", "First day of the address under this registration."),
    Column("address_assigned_on", "date", "When a §6 address was first assigned, where that is known."),
    Column("second_address_hex", "hex", "A second address under an exemption from §5."),
    Column("owners_amount", "integer", "How many owners there are, named or not."),
    Column("private_owners", "string", "Those in owners who are private persons."),
    Column("manufacturer", "string", "The airframe's manufacturer."),
    Column("category", "string", "The class of aircraft."),
    Column("previous_registration", "string", "The airframe's previous foreign registration."),
    Column("case_number", "string", "Case number of the registration."),
    Column("deregistration_case_number", "string", "Case number of the deregistration."),
    Column("registration_id", "integer", "The registration's number in the other files."),
    Column("aircraft_id", "integer", "The airframe's number in the other files."),
]
_AIRFRAME = (
    "aircraft_type",
    "serial_number",
    "year_built",
    "mtow_kg",
    "manufacturer",
    "category",
    "previous_registration",
)
_OWN = ("id", "mark", "registered_on", "deregistered_on", "deregistration_reason", "exported_to", "case_number",
        "deregistration_case_number", "erasure_not_recorded", "unnamed_owners", "aircraft_id")  # fmt: skip
_WORST_FIRST = ("open", "waived", "completed")


def _read(registrations: QuerySet[Registration], scope: Scope) -> Iterator[tuple[Any, ...]]:
    """With `as_of`, the rows are as they stood that day: what happened later is left out."""
    airframe = {name: F(f"aircraft__{name}") for name in _AIRFRAME}
    rows = (
        registrations.filter(voided=False)
        .annotate(**airframe)
        .values_list(*_OWN, *_AIRFRAME, named=True)
        .iterator(CHUNK)
    )
    while chunk := list(islice(rows, CHUNK)):
        ids = [row.id for row in chunk]
        addresses, owners, erasures = _addresses(ids, scope), _owners(ids, scope), _erasures(ids)
        for r in chunk:
            ended = None if scope.as_of else r.deregistered_on
            address, basis, confirmed, first_day, assigned_on, _to = addresses.get((r.id, False)) or (None,) * 6
            second = addresses.get((r.id, True))
            named = [(name, kind) for name, kind, erased in owners[r.id].values() if not erased]
            persons = [name for name, kind in named if kind == "person" and scope.personal]
            statuses = erasures[r.id]
            erasure = "not_recorded" if r.erasure_not_recorded else next((s for s in _WORST_FIRST if s in statuses), "")
            yield (
                r.mark,
                "deregistered" if ended else "registered",
                r.registered_on,
                ended,
                ended and r.deregistration_reason,
                ended and r.exported_to,
                r.aircraft_type,
                r.serial_number,
                r.year_built,
                r.mtow_kg,
                "; ".join(name for name, kind in named if scope.personal or kind != "person"),
                address,
                address and to_binary(address),
                basis,
                confirmed,
                ended and erasure,
                first_day,
                assigned_on,
                second[0] if second and (scope.as_of or second[-1] == ended) else None,
                len(owners[r.id]) + r.unnamed_owners,
                "; ".join(persons),
                r.manufacturer,
                r.category,
                r.previous_registration,
                r.case_number,
                ended and r.deregistration_case_number,
                r.id,
                r.aircraft_id,
            )


def _addresses(ids: list[int], scope: Scope) -> dict[tuple[Any, ...], tuple[Any, ...]]:
    allocations = AddressAllocation.objects.on(scope.as_of) if scope.as_of else AddressAllocation.objects.live()
    ordered = allocations.filter(registration__in=ids).earliest_first()
    columns = ("registration_id", "is_second", "address", "basis", "confirmed", "valid_from", "assigned_on", "valid_to")
    return {row[:2]: row[2:] for row in ordered.values_list(*columns)}  # the last one stands


def _owners(ids: list[int], scope: Scope) -> dict[int, dict[int, tuple[Any, ...]]]:
    ownerships = Ownership.objects.on(scope.as_of) if scope.as_of else Ownership.objects.current()
    columns = ("registration_id", "owner_id", "owner__name", "owner__kind", "owner__erased")
    owners: dict[int, dict[int, tuple[Any, ...]]] = defaultdict(dict)
    for row in ownerships.filter(registration__in=ids).order_by("pk").values_list(*columns):
        owners[row[0]][row[1]] = row[2:]
    return owners


def _erasures(ids: list[int]) -> dict[int, set[str]]:
    records = ErasureRecord.objects.live().filter(registration__in=ids)
    statuses = defaultdict(set)
    for pk, status in records.exclude(cause="change_of_address").values_list("registration_id", "status"):
        statuses[pk].add(status)
    return statuses


REGISTER = Dataset("registrations", "One row per registration that is not voided.", Registration, COLUMNS, _read)
