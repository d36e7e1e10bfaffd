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
    netstrings = [f"{len(value) if value.isascii() else len(value.encode())}:{value}," for value in values]
    return hashlib.sha256("".join(netstrings).encode()).hexdigest()
