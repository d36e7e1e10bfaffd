from typing import IO

from django.utils.translation import gettext as _

from exchange.errors import UnreadableFile

MB = 1024 * 1024
MAX_BYTES = 64 * MB
MAX_UNPACKED_BYTES = 256 * MB
MAX_ROWS = 250_000


def read_limited(file: IO[bytes]) -> bytes:
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise too_large(MAX_BYTES)
    return data


def too_large(limit: int) -> UnreadableFile:
    return UnreadableFile(_("The file holds more than the limit of %(size)s MB. Split it.") % {"size": limit // MB})
