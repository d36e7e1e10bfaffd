"""The ways in which a workflow says no. Each message names the cause and what to do next."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

if TYPE_CHECKING:
    from registry.models import Record


class Refusal(Exception):
    """`provision` is the § behind it, `field` the input to change, `obstacle` the record in the way."""

    def __init__(
        self, message: str, *, provision: int | None = None, field: str = "", obstacle: "Record | None" = None
    ) -> None:
        super().__init__(f"{_('§%(number)s') % {'number': provision}}: {message}" if provision else message)
        self.provision, self.field, self.obstacle = provision, field, obstacle


class NotPermitted(Refusal, PermissionDenied):
    pass


class InvalidInput(Refusal):
    pass


class WrongState(Refusal):
    """The record is not, or no longer, in a state that allows this."""


class MarkTaken(Refusal):
    pass


class AddressTaken(Refusal):
    pass


class InQuarantine(Refusal):
    pass


class ExemptionNeeded(Refusal):
    pass


@dataclass(frozen=True)
class Caution:
    """A warning that stops a workflow until its code is passed back in `acknowledged`."""

    code: str
    message: str


class Unacknowledged(Refusal):
    def __init__(self, cautions: list[Caution]) -> None:
        super().__init__(" ".join(caution.message for caution in cautions))
        self.cautions = cautions
