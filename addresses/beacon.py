"""IDs of 406 MHz beacons (Cospas-Sarsat C/S T.001, annex A), as far as they carry an address or a mark.

>>> decode("A1264 D3063 8CEE1").mark
'SE-ABC'
>>> beacon = decode("2126950886ffbff")
>>> beacon.protocol, beacon.country, to_hex(beacon.address)
('std-location-24bit', 265, '4A8443')
"""

import re
from dataclasses import dataclass

from addresses.encoding import EncodingError, InvalidMark, gettext_noop, parse_mark, to_hex

SWEDISH_COUNTRY_CODES = (265, 266)

# Modified Baudot. Six bits are two octal digits.
_BAUDOT = dict(
    zip(
        (
            int(code, 8)
            for code in (  # noqa: SIM905
                "70 63 56 62 60 66 53 45 54 72 76 51 47 46 43 55 75 52 64 41 74 57 71 67 65 61 "
                "44 30 27 15 35 31 20 12 01 25 34 14 03"
            ).split()
        ),
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ -/0123456789",
        strict=True,
    )
)
# Bit 26 and the bits from 37 on that select each protocol, and the first bit of its address.
_WITH_ADDRESS = {
    "serial-user-24bit": ("1011011", 44),
    "std-location-24bit": ("00011", 41),
    "eltdt-24bit": ("0100100", 43),
}


class InvalidBeaconId(EncodingError):
    pass


@dataclass(frozen=True)
class Beacon:
    id: str
    protocol: str
    country: int | None = None
    address: int | None = None
    mark: str | None = None

    @property
    def identity(self) -> str | None:
        """The address or mark that it holds; None for a coding that cannot be checked."""
        return self.mark if self.address is None else to_hex(self.address)

    @property
    def swedish_mark(self) -> str | None:
        """The mark as the register writes it, without a suffix such as `/1`."""
        text = (self.mark or "").partition("/")[0]
        if not text.startswith("SE") and self.country not in SWEDISH_COUNTRY_CODES:
            return None
        try:
            return parse_mark(text)
        except InvalidMark:
            return None

    def fits(self, mark: str, address: int | None) -> bool:
        """Whether it may sit in an aircraft with this mark and address."""
        if self.mark is not None:
            return self.swedish_mark == mark
        return self.address in (None, address)


def decode(text: str) -> Beacon:
    typed = re.sub(r"[\s-]", "", text)
    if not re.fullmatch("[0-9A-Fa-f]{15}|[0-9A-Fa-f]{23}", typed):
        message = gettext_noop("“%(value)s” is not a beacon ID. Write its 15 or 23 hex digits.")
        raise InvalidBeaconId(message, value=text.strip())
    hex_id = typed.upper()
    if len(hex_id) == 23:
        return Beacon(hex_id, "second-generation")
    bits = " " * 26 + format(int(hex_id, 16), "060b")  # so that bits[n] is the standard's bit n
    country, selector = int(bits[27:37], 2), bits[26] + bits[37:]
    if selector.startswith("1001"):
        characters = [_BAUDOT.get(int(bits[at : at + 6], 2), "?") for at in range(40, 82, 6)]
        if "?" in characters:
            message = gettext_noop("%(value)s should hold a mark, but reads “%(mark)s”. Check the digits.")
            raise InvalidBeaconId(message, value=hex_id, mark="".join(characters).strip())
        return Beacon(hex_id, "aviation-user", country, mark="".join(characters).strip())
    for protocol, (prefix, first) in _WITH_ADDRESS.items():
        if selector.startswith(prefix):
            address = int(bits[first : first + 24], 2)
            if protocol == "eltdt-24bit" and address in (0, 0xFFFFFF):
                return Beacon(hex_id, "eltdt-test", country)
            return Beacon(hex_id, protocol, country, address)
    return Beacon(hex_id, "other", country)
