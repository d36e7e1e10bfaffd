"""The headers and coded values that imports know, in Swedish and English."""

from collections.abc import Callable, Mapping
from functools import cache

from django.utils import translation
from django.utils.translation import gettext as _
from django_countries import countries
from django_countries.data import COUNTRIES

from exchange.tables.reader import header_key
from registry.models import AddressAllocation, Aircraft, Registration

MARK = [
    "registreringsbeteckning", "code", "beteckning", "registration", "registration mark", "registrering",
    "reg", "regnr", "reg mark", "tail number",
]  # fmt: skip
ADDRESS = [
    "24-bitarsadress", "address_hex", "adress", "elektronisk adress", "24-bit address", "ICAO address",
    "ICAO-adress", "ICAO 24-bit address", "ICAO", "icao24", "hex", "hexadress", "hex address", "Mode S",
    "Mode S code", "Mode S-kod",
]  # fmt: skip
ASSIGNED_ON = ["tilldelad", "address_assigned_on", "assigned", "tilldelningsdatum", "tilldelad den"]
ADDRESS_COLUMNS = {"mark": MARK, "address": ADDRESS, "assigned_on": ASSIGNED_ON}
REGISTER_COLUMNS = ADDRESS_COLUMNS | {
    "registered_on": ["registreringsdatum", "registered", "registration date", "date of registration", "registrerad"],
    "deregistered_on": ["avregistrerad", "deregistered", "deregistration date", "avregistreringsdatum"],
    "status": [],
    "deregistration_reason": ["orsak", "reason", "avregistreringsorsak"],
    "exported_to": ["land", "country", "exporterad till"],
    "manufacturer": ["tillverkare"],
    "aircraft_type": ["luftfartygstyp", "type", "typ", "model", "modell"],
    "serial_number": ["tillverkningsnummer", "serial", "serienummer", "serial no", "msn"],
    "year_built": ["tillverkningsår", "year", "year of manufacture", "årsmodell"],
    "category": ["klass", "class", "kategori"],
    "mtow_kg": [
        "max startvikt (kg)", "max startvikt", "mtow", "mtom", "mtom kg", "maximum take-off mass (kg)",
        "max takeoff weight (kg)", "högsta startmassa (kg)",
    ],
    "previous_registration": ["tidigare registrering", "previous foreign registration"],
    "case_number": ["diarienummer"],
    "deregistration_case_number": [],
    "owners": [],
    "private_owners": [],
    "owners_amount": ["antal ägare"],
    "owner_type": ["ägartyp", "ägarroll"],
    "owner_id": ["ägar-id"],
    "owner_name": ["ägare", "owner", "ägarens namn", "ägarnamn"],
    "owner_address": ["ägarens adress", "ägaradress"],
    "owner_since": ["ägare sedan"],
    "address_basis": ["adressgrund"],
    "address_confirmed": ["adress bekräftad"],
    "address_from": [],
    "second_address_hex": [],
    "erasure_status": ["raderingsstatus"],
}  # fmt: skip

_REASONS = {
    "non-airworthy": "not_airworthy",
    "change of registration mark": "change_of_mark",
    "transfer to military registration": "military_register",
    "export": "exported",
    "skrotat": "scrapped",
    "exporterat": "exported",
    "förstört": "destroyed",
    "ej luftvärdig": "not_airworthy",
    "ägarens begäran": "owners_request",
}
_COUNTRIES = {
    "Czech Republic": "CZ", "Turkey": "TR", "Russian Federation": "RU", "Viet Nam": "VN", "Swaziland": "SZ",
    "Korea, Republic of": "KR", "Iran, Islamic Republic of": "IR", "Taiwan, Province of China": "TW",
    "Venezuela, Bolivarian Republic of": "VE", "Republic of North Macedonia": "MK", "USA": "US",
    "United States": "US", "UK": "GB",
}  # fmt: skip


def _in_both_languages(labels: Mapping[str, object]) -> dict[str, str]:
    known = {header_key(code): code for code in labels}
    for language in ("en", "sv"):
        with translation.override(language):
            known |= {header_key(str(label)): code for code, label in labels.items()}
    return known


@cache
def reasons() -> dict[str, str]:
    return _in_both_languages(dict(Registration.Reason.choices)) | {header_key(k): v for k, v in _REASONS.items()}


@cache
def _countries() -> dict[str, str]:
    official, common = _in_both_languages(COUNTRIES), _in_both_languages(countries.countries)
    return official | common | {header_key(name): code for name, code in _COUNTRIES.items()}


def country(text: str) -> str:
    """The ISO code or, for a country that has none today, the text itself."""
    return _countries().get(header_key(text), text)


def one_of(labels: Mapping[str, object]) -> Callable[[str], str]:
    known = _in_both_languages(labels)

    def parse(text: str) -> str:
        if header_key(text) not in known:
            raise ValueError(_("it must be one of: %(values)s") % {"values": ", ".join(labels)})
        return known[header_key(text)]

    return parse


def truth(text: str) -> bool:
    if (word := text.lower()) not in ("true", "sant", "yes", "ja", "1", "false", "falskt", "no", "nej", "0"):
        raise ValueError(_("it must be one of: %(values)s") % {"values": "true, false"})
    return word in ("true", "sant", "yes", "ja", "1")


BASES = dict(AddressAllocation.Basis.choices)
CATEGORIES = dict(Aircraft.Category.choices)
