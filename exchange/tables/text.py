"""From bytes to text."""

import codecs
import re

from django.utils.translation import gettext as _

from exchange.errors import UnreadableFile

_MARKED = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# What Excel calls CSV, CSV (Macintosh) and CSV (MS-DOS) in Sweden. They put å, ä and ö at different bytes.
_CODE_PAGES = ["cp1252", "mac_roman", "cp850"]
_SWEDISH = "åäöÅÄÖéü"
_SWEDISH_IN_UTF8 = re.compile(b"|".join(letter.encode() for letter in _SWEDISH))
_DAMAGE = re.compile("|".join(["[\x00-\x08\ufffd]", *(letter.encode().decode("cp1252") for letter in _SWEDISH)]))


def unicode_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, give away."""
    for mark, encoding in _MARKED:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1:200:2]), ("utf-16-be", head[0:200:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def decode(data: bytes) -> str:
    declared = unicode_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeDecodeError:
        if declared or _SWEDISH_IN_UTF8.search(data):
            text = data.decode(declared or "utf-8", "replace")
        else:
            readings = [data.decode(code_page, "replace") for code_page in _CODE_PAGES]
            text = max(readings, key=lambda reading: sum(map(reading.count, _SWEDISH)))
    if damage := _DAMAGE.search(text):
        message = _(
            "Line %(line)s holds %(text)s, so the file is not text, or its letters were damaged when it was "
            "saved. Save it again from the original as UTF-8 CSV, XLSX or ODS."
        )
        raise UnreadableFile(message % {"line": text.count("\n", 0, damage.start()) + 1, "text": repr(damage[0])})
    return text.replace("\ufeff", "").rstrip("\x1a")
