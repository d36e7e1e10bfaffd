"""Who acts: a signed-in user, or whoever runs a command on the server."""

import getpass
import os
from typing import Protocol


class Actor(Protocol):
    def get_username(self) -> str: ...

    def has_perm(self, perm: str) -> bool: ...


class CommandActor:
    """Whoever can run a command can also open the database, so every permission is theirs."""

    def get_username(self) -> str:
        try:
            account = getpass.getuser()
        except (KeyError, OSError):  # a container's user may have no name
            account = str(os.getuid())
        return f"command:{account}"  # no user name can hold a colon

    def has_perm(self, perm: str) -> bool:
        return True
