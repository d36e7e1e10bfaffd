"""Answers "what is the code for this mark?" and its reverse, with no database."""

from typing import TypedDict

from addresses import encoding


class Conversion(TypedDict):
    mark: str | None
    hex: str | None
    binary: str | None
    octal: str | None
    decimal: int | None


def convert(text: str) -> Conversion:
    """Reads a mark or an address. Raises the error of whichever the text looks more like."""
    mark: str | None
    try:
        mark = encoding.parse_mark(text)
        address = encoding.address_of(mark)
    except encoding.InvalidMark:
        if not text.strip()[:1].isdigit() and not _is_address(text):
            raise
        address = encoding.parse_address(text)
        mark = encoding.mark_of(address)
    if address is None:
        return Conversion(mark=mark, hex=None, binary=None, octal=None, decimal=None)
    return Conversion(
        mark=mark,
        hex=encoding.to_hex(address),
        binary=encoding.to_binary(address),
        octal=encoding.to_octal(address),
        decimal=address,
    )


def _is_address(text: str) -> bool:
    try:
        encoding.parse_address(text)
    except encoding.InvalidAddress:
        return False
    return True
