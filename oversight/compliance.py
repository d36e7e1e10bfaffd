"""Findings under §3 to §8, recomputed from the records.

Nothing here calls the workflows' own checks, so that a fault in those cannot hide itself.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from addresses.encoding import address_of, mark_of, to_hex
from addresses.models import ReservedRange
from audit.locking import snapshot
from registry.models import AddressAllocation, Equipment, ErasureLine, ErasureRecord, Exemption, Registration
from registry.models.allocation import LETTER_METHOD_START

BREACH, TO_DO = "breach", "to_do"


class Hit(NamedTuple):
    aircraft_id: int
    mark: str
    address: int | None = None


@dataclass(frozen=True)
class Check:
    name: str
    provision: int
    severity: str
    message: Promise
    find: Callable[[], Iterable[Hit]]


@dataclass(frozen=True)
class Finding:
    provision: int
    check: str
    severity: str
    aircraft_id: int
    mark: str
    address: str | None
    message: str


CHECKS: list[Check] = []


def check_register() -> list[Finding]:
    with snapshot():
        return [
            Finding(c.provision, c.name, c.severity, pk, mark, to_hex(address) if address else None, str(c.message))
            for c in CHECKS
            for pk, mark, address in sorted(
                set(c.find()), key=lambda hit: (hit.mark, hit.aircraft_id, hit.address or 0)
            )
        ]


def _check(provision: int, severity: str, message: Any) -> Callable[[Callable[[], Iterable[Hit]]], None]:
    return lambda find: CHECKS.append(Check(find.__name__, provision, severity, message, find))


def _allocations(*conditions: Any, **filters: Any) -> QuerySet[AddressAllocation]:
    return AddressAllocation.objects.live().filter(*conditions, **filters)


def _hits(rows: QuerySet[Any], address: str = "address") -> Iterator[Hit]:
    return (Hit(*values) for values in rows.values_list("aircraft_id", "registration__mark", address).iterator())


def _record_hits(records: QuerySet[ErasureRecord]) -> Iterator[Hit]:
    return _hits(records, "allocation__address")


def _overlaps(rows: QuerySet[Any], key: tuple[str, ...], start: str, end: str, *hit: str) -> Iterator[Hit]:
    """Every row whose period overlaps that of another row with the same key."""
    ordered = rows.order_by(*key, start).values_list(start, end, *hit, *key).iterator()
    for _key, group in groupby(ordered, lambda row: row[2 + len(hit) :]):
        reach, reaching = date.min, None
        for first, last, *values in group:
            if first != last:
                this = Hit(*values[: len(hit)])
                if reaching and first < reach:
                    yield from (reaching, this)
                if (last or date.max) > reach:
                    reach, reaching = last or date.max, this


_ALLOCATION = ("valid_from", "valid_to", "aircraft_id", "registration__mark", "address")
_REGISTRATION = ("registered_on", "deregistered_on", "aircraft_id", "mark")


@_check(3, BREACH, _("A letter mark has another address than the letter method’s, with no exemption from §3."))
def not_the_letter_method() -> Iterator[Hit]:
    rows = _allocations(is_second=False).exclude(basis="legacy").exclude(exemption__effect="manual_address")
    return (hit for hit in _hits(rows) if address_of(hit.mark) not in (None, hit.address))


@_check(3, TO_DO, _("A registered aircraft has no address."))
def no_address() -> Iterator[Hit]:
    return (Hit(*values) for values in Registration.objects.without_address().values_list("aircraft_id", "mark"))


@_check(4, BREACH, _("A manual address belongs to a letter mark, with no exemption from §4."))
def manual_in_letter_space() -> Iterator[Hit]:
    rows = _allocations(placement_exemption=None).exclude(basis="legacy")
    return (hit for hit in _hits(rows) if mark_of(hit.address or 0) not in (None, hit.mark))


@_check(4, TO_DO, _("A manual address lies in a reserved range, with no exemption from §4."))
def manual_in_reserved_range() -> Iterator[Hit]:
    rows = _allocations(placement_exemption=None, valid_to=None, basis__in=["manual", "exempted"])
    return (hit for r in ReservedRange.in_force() for hit in _hits(rows.filter(address__range=(r.first, r.last))))


@_check(5, BREACH, _("One address is on two aircraft at the same time."))
def address_on_two_aircraft() -> Iterator[Hit]:
    return _overlaps(_allocations(), ("address",), *_ALLOCATION)


@_check(5, BREACH, _("One aircraft has two addresses at the same time, with no exemption from §5."))
def two_addresses_on_one_aircraft() -> Iterator[Hit]:
    yield from _overlaps(_allocations(), ("aircraft_id", "is_second"), *_ALLOCATION)
    yield from _hits(_allocations(is_second=True).exclude(exemption__effect="second_address"))


@_check(5, BREACH, _("One mark is on two aircraft, or one aircraft has two marks, at the same time."))
def overlapping_registrations() -> Iterator[Hit]:
    for key in ("mark", "aircraft_id"):
        yield from _overlaps(Registration.objects.live(), (key,), *_REGISTRATION)


@_check(5, BREACH, _("An ELT is coded with another address or mark than its aircraft’s."))
def elt_miscoded() -> Iterator[Hit]:
    awaiting = ErasureLine.objects.waiting().values("equipment")
    elts = Equipment.objects.on_board().exclude(beacon_id="").exclude(pk__in=awaiting)
    current = _allocations(valid_to=None, aircraft__in=elts.values("aircraft"))
    own = {hit.aircraft_id: hit for hit in _hits(current.filter(is_second=False))}
    second = dict(current.filter(is_second=True).values_list("pk", "address"))
    for elt in elts:
        if (hit := own.get(elt.aircraft_id)) and elt.beacon:  # noqa: SIM102
            if not elt.beacon.fits(hit.mark, second.get(elt.second_address_id or 0, hit.address)):
                yield hit


@_check(6, BREACH, _("An address is recorded under §6 but cannot have been assigned before 1 March 2003."))
def not_an_old_address() -> Iterator[Hit]:
    late = Q(assigned_on__gte=LETTER_METHOD_START) | Q(aircraft__year_built__gt=LETTER_METHOD_START.year)
    return _hits(_allocations(late, basis="legacy"))


@_check(6, BREACH, _("An address from before 1 March 2003 was given up with no exemption from §6."))
def old_address_given_up() -> Iterator[Hit]:
    later_in_same = Q(registration=OuterRef("registration"), pk__gt=OuterRef("pk"))
    under_next_mark = Q(registration__predecessor=OuterRef("registration"))
    following = _allocations(later_in_same | under_next_mark, is_second=False, valid_from=OuterRef("valid_to"))
    lawful = following.filter(Q(address=OuterRef("address")) | Q(exemption__effect="give_up_legacy"))
    return _hits(_allocations(Exists(following), ~Exists(lawful), basis="legacy"))


@_check(7, BREACH, _("An address is allocated outside its aircraft’s registration."))
def address_outside_registration() -> Iterator[Hit]:
    end = "registration__deregistered_on"
    late = Q(**{f"{end}__isnull": False}) & (Q(valid_to=None) | Q(valid_to__gt=F(end)))
    early = Q(valid_from__lt=F("registration__registered_on"))
    astray = Q(registration__voided=True) | ~Q(aircraft=F("registration__aircraft"))
    return _hits(_allocations(late | early | astray))


@_check(7, BREACH, _("An address was released with no erasure record."))
def no_erasure_record() -> Iterator[Hit]:
    recorded = ErasureRecord.objects.live().filter(allocation=OuterRef("pk"))
    kept = _allocations(
        address=OuterRef("address"), valid_from=OuterRef("valid_to"), registration__predecessor=OuterRef("registration")
    )
    ended = _allocations(valid_to__isnull=False, registration__erasure_not_recorded=False)
    return _hits(ended.filter(~Exists(recorded), ~Exists(kept)))


@_check(7, BREACH, _("An erasure record was closed without erasure, a statement or an exemption from §7."))
def closed_without_erasure() -> Iterator[Hit]:
    records, lines = ErasureRecord.objects.live(), ErasureLine.objects.live().filter(record=OuterRef("pk"))
    unfounded = Exists(lines.filter(outcome="")) | (~Exists(lines) & Q(no_equipment_statement=""))
    yield from _record_hits(records.filter(unfounded, status="completed"))
    yield from _record_hits(records.filter(status="waived").exclude(exemption__effect="waiver"))


@_check(7, BREACH, _("Another aircraft holds an address that is not yet erased from this one."))
def quarantine_broken() -> Iterator[Hit]:
    others = _allocations(address=OuterRef("allocation__address")).exclude(aircraft=OuterRef("aircraft"))
    since = others.filter(Q(valid_to=None) | Q(valid_to__gt=OuterRef("opened_on")))
    return _record_hits(ErasureRecord.objects.open().filter(Exists(since)))


@_check(7, TO_DO, _("An erasure is overdue."))
def erasure_overdue() -> Iterator[Hit]:
    return _record_hits(ErasureRecord.objects.overdue())


@_check(8, BREACH, _("A record rests on an exemption that is missing, was never granted, or is another aircraft’s."))
def no_valid_exemption() -> Iterator[Hit]:
    yield from _hits(_allocations(basis="exempted", exemption=None, placement_exemption=None))
    ungranted = Exemption.objects.exclude(status__in=["granted", "revoked"])

    def invalid(field: str) -> Q:
        foreign = ~Q(**{f"{field}__aircraft": F("aircraft")})
        return Q(**{f"{field}__isnull": False}) & (Q(**{f"{field}__in": ungranted}) | foreign)

    yield from _hits(_allocations(invalid("exemption") | invalid("placement_exemption")))
    yield from _record_hits(ErasureRecord.objects.live().filter(invalid("exemption")))


@_check(8, TO_DO, _("A record rests on an exemption that has ended."))
def exemption_ended() -> Iterator[Hit]:
    yield from _hits(AddressAllocation.objects.resting_on_ended_exemption())
    yield from _record_hits(ErasureRecord.objects.resting_on_ended_exemption())
