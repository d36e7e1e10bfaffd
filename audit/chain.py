"""The hash that chains events. docs/auditors.md specifies it; stored logs depend on it never changing."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime

GENESIS = "0" * 64
HASHED = ("previous_hash", "seq", "at", "actor", "action", "subject", "reason", "changes", "details")


def timestamp(at: datetime) -> str:
    return at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def digest(values: Iterable[str]) -> str:
    """SHA-256 over the values as netstrings, so that no text can move from one value to the next."""
    encoded = (value.encode() for value in values)
    return hashlib.sha256(b"".join(b"%d:%b," % (len(value), value) for value in encoded)).hexdigest()
