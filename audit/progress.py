"""How long work tells a command how far it has come."""

from collections.abc import Callable

Progress = Callable[[str], None]


def silent(message: str) -> None:
    pass
