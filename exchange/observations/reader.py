"""Unpacks a surveillance file, and recognises its format from its content."""

import codecs
import gzip
import hashlib
import zlib
from collections.abc import Iterator
from datetime import date
from itertools import chain
from typing import IO

from django.utils.translation import gettext as _

from audit.progress import Progress, silent
from exchange.errors import UnreadableFile
from exchange.observations import ogn, sbs
from exchange.observations.plain_table import read_plain_table
from exchange.observations.snapshots import read_json
from exchange.observations.tally import Tally
from exchange.tables import limits
from exchange.tables.text import unicode_encoding

MAX_STREAMED_BYTES = 2048 * limits.MB
BLOCK_SIZE = limits.MB // 4


def read_observations(file: IO[bytes], default_day: date, progress: Progress = silent) -> Tally:
    """`file` must be seekable. `default_day` dates what the file does not."""
    tally, digest = Tally(default_day), hashlib.sha256()
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    source = gzip.GzipFile(fileobj=file) if packed else file

    def blocks() -> Iterator[bytes]:
        size = 0
        while block := source.read(BLOCK_SIZE):
            size += len(block)
            if size > MAX_STREAMED_BYTES:
                raise limits.too_large(MAX_STREAMED_BYTES)
            if size % (64 * limits.MB) == 0:
                progress(f"Read {size // limits.MB} MB")
            digest.update(block)
            yield block

    try:
        _read(blocks(), tally)
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise UnreadableFile(_("The gzip file is damaged or cut short: %(error)s.") % {"error": error}) from error
    if not tally.read:
        raise UnreadableFile([_("The file holds no readable observation."), *tally.examples])
    tally.sha256 = digest.hexdigest()
    return tally


def _read(blocks: Iterator[bytes], tally: Tally) -> None:
    first = next(blocks, b"")
    encoding = unicode_encoding(first) or "utf-8"
    head, blocks = first[:16384].decode(encoding, "replace"), chain([first], blocks)
    lines = chain.from_iterable(_lines(blocks, encoding))
    if sbs.RECOGNISED.search(head):
        tally.format = "SBS"
        sbs.read_sbs(lines, tally)
    elif head.lstrip().startswith(("{", "[")):
        read_json(lines, tally)
    elif ogn.RECOGNISED.match(head):
        tally.format = _("OGN device database")
        ogn.read_ogn(lines, tally)
    else:
        tally.format, data = _("table"), bytearray()
        for block in blocks:
            data += block
            if len(data) > limits.MAX_BYTES:
                raise limits.too_large(limits.MAX_BYTES)
        try:
            read_plain_table(bytes(data), tally)
        except UnreadableFile as error:
            formats = _("The file is not aircraft.json, SBS, OpenSky or OGN, and cannot be read as a table:")
            raise UnreadableFile([formats, *error.problems]) from error


def _lines(blocks: Iterator[bytes], encoding: str) -> Iterator[list[str]]:
    decoder, rest = codecs.getincrementaldecoder(encoding)("replace"), ""
    for block in blocks:
        text = rest + decoder.decode(block)
        *lines, rest = text.split("\n" if "\n" in text or "\r" not in text[:-1] else "\r")
        if len(rest) > limits.MAX_BYTES:
            raise limits.too_large(limits.MAX_BYTES)
        yield lines
    yield [rest]
