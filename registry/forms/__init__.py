"""One form for each thing that staff can do. The desk and the admin show the same ones."""

from registry.forms import address, equipment, erasure, exemption, owner, registration, reservation  # noqa: F401
from registry.forms.base import DECISIONS, Decision, offered_for

__all__ = ["DECISIONS", "Decision", "offered_for"]
