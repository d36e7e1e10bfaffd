"""What an import did, or would do."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

COUNTS = {
    "rows": gettext_lazy("rows read"),
    "registered": gettext_lazy("new registrations, current"),
    "ended": gettext_lazy("new registrations, already deregistered"),
    "presumed": gettext_lazy("addresses presumed for current registrations"),
    "without_address": gettext_lazy("current registrations left without an address"),
    "deregistered": gettext_lazy("deregistrations, each with an open erasure record"),
    "corrected": gettext_lazy("registrations or aircraft corrected"),
    "owners": gettext_lazy("changes of owner"),
    "owner_details": gettext_lazy("owners with a new name or postal address"),
    "confirmed": gettext_lazy("addresses confirmed"),
    "legacy": gettext_lazy("addresses recorded under §6"),
    "manual": gettext_lazy("manual addresses recorded"),
    "undecided": gettext_lazy("addresses reported for a decision"),
    "unchanged": gettext_lazy("unchanged"),
}


class Line(NamedTuple):
    row: int  # 0 for the file as a whole
    mark: str
    text: str

    def __str__(self) -> str:
        return _("Row %(row)s, %(mark)s: %(text)s") % self._asdict() if self.row else self.text


@dataclass
class Report:
    """`changes` are to what was already on file. `notes` are what a person should look at."""

    counts: Counter[str] = field(default_factory=Counter)
    changes: list[Line] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)
    changed: bool = False

    def summary(self) -> list[tuple[str, int]]:
        return [(str(label), self.counts[key]) for key, label in COUNTS.items() if self.counts[key]]

    def note_unused(self, headers: list[str]) -> None:
        if headers:
            self.notes.append(Line(0, "", _("Columns not used: %(columns)s") % {"columns": ", ".join(headers)}))
