"""Numbers as people write them. Whether `1,200` is a thousand times `1.2`, the column must settle."""

import re
from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from exchange.tables.workbook import NumberCell

_FORMS = {
    mark: re.compile(rf"([0-9]+|[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+)(\{mark}[0-9]*)?")
    for mark, group in ((",", "."), (".", ","))
}


class DecimalReader:
    """Reads the numbers of one column, having seen them all."""

    def __init__(self, values: Iterable[str]) -> None:
        self._marks = set(_FORMS)
        for text in {value for value in values if not isinstance(value, NumberCell)}:
            self._marks &= set(_readings(text) or _FORMS)

    def __call__(self, text: str) -> Decimal:
        readings = _readings(text)
        if not readings:
            raise ValueError(_("it is not a number of zero or more"))
        marks = {"."} if isinstance(text, NumberCell) else self._marks
        numbers = {number for mark, number in readings.items() if mark in marks} or set(readings.values())
        if len(numbers) > 1:
            message = _("it can be %(numbers)s. Write it without a thousands separator")
            raise ValueError(message % {"numbers": " / ".join(map(str, sorted(numbers)))})
        return numbers.pop()


def whole_number(text: str) -> int:
    """Reads `1991`, `1991.0`, `1 991` and `1,991` alike, since only one reading of each is whole."""
    numbers = {number for number in _readings(text).values() if number == int(number)}
    if len(numbers) == 2:
        return int(max(numbers))  # 2,000
    if not numbers:
        raise ValueError(_("it is not a whole number of zero or more"))
    return int(numbers.pop())


def _readings(text: str) -> dict[str, Decimal]:
    """The number with a comma, and with a point, as its decimal mark."""
    bare = re.sub(r"[ '’]|^\+|kg$", "", text.lower())[:40]
    return {
        mark: Decimal(bare.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(bare)
    }
