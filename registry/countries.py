"""Countries by ISO 3166 code, with their names from the Unicode CLDR."""

from functools import cache

from babel import Locale
from django.utils.translation import get_language

from registry.folding import fold

# Territories of the CLDR that have no country code in ISO 3166.
_NOT_COUNTRIES = {"AC", "CP", "CQ", "DG", "EA", "EU", "EZ", "IC", "QO", "TA", "UN", "XA", "XB", "ZZ"}
_AFTER_Z = str.maketrans({"å": "{", "ä": "|", "ö": "}"})


@cache
def names_in(language: str) -> dict[str, str]:
    """In that language's alphabetical order."""
    names = {code: name for code, name in Locale(language).territories.items() if code.isalpha()}
    order = _AFTER_Z if language == "sv" else {}
    codes = sorted(set(names) - _NOT_COUNTRIES, key=lambda code: fold(names[code].lower().translate(order)))
    return {code: names[code] for code in codes}


def country_names() -> dict[str, str]:
    return names_in("sv" if get_language() == "sv" else "en")
