"""What the log says about where the values on file came from."""

import json
from collections import defaultdict
from datetime import date

from django.db.models import Model

from audit.models import Event
from registry.models import Ownership, Registration


class Provenance:
    def __init__(self) -> None:
        self._by_staff: dict[tuple[str, int], set[str]] = defaultdict(set)
        events = Event.objects.exclude(action__startswith="import.").exclude(changes="[]")
        for changes in events.values_list("changes", flat=True).iterator():
            for change in json.loads(changes):
                before, after = change["before"] or {}, change["after"]
                touched = {name for name, value in after.items() if (value or None) != (before.get(name) or None)}
                self._by_staff[change["table"], change["id"]] |= touched
                if change["table"] == Ownership._meta.db_table:
                    self._by_staff[Registration._meta.db_table, after["registration_id"]].add("owners")
        files = Event.objects.filter(action="import.register_file").order_by("seq")
        earlier = [json.loads(details) for details in files.values_list("details", flat=True)]
        self.latest_date = max((date.fromisoformat(file["latest_date"]) for file in earlier), default=date.min)
        # Files that a later import has changed something since.
        newest = [file["sha256"] for file in earlier if not file["older"]][-1:]
        self.superseded = {file["sha256"] for file in earlier} - set(newest)

    def set_by_staff(self, record: Model, name: str) -> bool:
        return name in self._by_staff.get((record._meta.db_table, record.pk), ())
