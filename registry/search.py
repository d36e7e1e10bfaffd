"""Reading what is typed in the search box, and finding the records that it fits."""

import re
from contextlib import suppress

from django.db.models import Q
from django.db.models.functions import Substr
from django.db.models.lookups import Contains

from addresses import beacon, encoding
from registry.folding import fold
from registry.models import AddressAllocation, Aircraft, Owner, Ownership

MAX_WORDS = 8


def as_mark(text: str) -> str | None:
    with suppress(encoding.InvalidMark):
        return encoding.parse_mark(text)
    return None


def as_address(text: str) -> int | None:
    with suppress(encoding.InvalidAddress):
        return encoding.parse_address(text)
    return None


def as_beacon(text: str) -> beacon.Beacon | None:
    with suppress(beacon.InvalidBeaconId):
        return beacon.decode(text)
    return None


def mark_condition(text: str, field: str) -> Q:
    """The whole mark, its beginning (`SE-L`), or one or two of its characters (`LF`)."""
    if mark := as_mark(text):
        return Q(**{field: mark})
    if part := re.fullmatch(r"(SE[\W_]*)?([A-Z0-9]{0,2})", fold(text).upper()):
        if part[1]:
            return Q(**{f"{field}__startswith": f"SE-{part[2]}"})
        return Q(Contains(Substr(field, 4), part[2]))
    return Q(pk__in=[])


def words_condition(text: str, field: str) -> Q:
    return Q(*((f"{field}__contains", word) for word in fold(text).split()[:MAX_WORDS]))


def registration_condition(text: str) -> Q:
    owned = Ownership.objects.live().filter(owner__in=Owner.objects.filter(words_condition(text, "search_key")))
    described = Aircraft.objects.filter(words_condition(text, "search_key"))
    condition = mark_condition(text, "mark") | Q(aircraft__in=described) | Q(pk__in=owned.values("registration"))
    if (address := as_address(text)) is not None:
        condition |= Q(pk__in=AddressAllocation.objects.live().filter(address=address).values("registration"))
    return condition
