"""The frame of every import: permission, lock, log, and rolling back a dry run."""

import gc
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from audit.actors import Actor
from audit.locking import write_lock
from audit.log import Entry, append, head, log
from audit.progress import Progress
from exchange.imports.report import Line, Report
from registry.refusals import Refusal


@dataclass
class Run:
    actor: Actor
    file_name: str
    sha256: str
    progress: Progress
    report: Report = field(default_factory=Report)
    details: dict[str, Any] = field(default_factory=dict)

    def entry(self, action: str, subject: str, row: int) -> Entry:
        return Entry(f"import.{action}", subject, details={"file": self.file_name, "row": row})

    def note(self, row: int, mark: str, text: str) -> None:
        self.report.notes.append(Line(row, mark, text))

    @contextmanager
    def attempt(self, action: str, subject: str, row: int, mark: str) -> Iterator[Entry]:
        """One row's change to what is on file. A refusal undoes that alone, and becomes a note."""
        entry = self.entry(action, subject, row)
        try:
            with transaction.atomic():
                yield entry
                if entry.changes:
                    append(self.actor, entry)
        except Refusal as refusal:
            entry.changes.clear()
            self.note(row, mark, str(refusal))

    def did(self, count: str, row: int, mark: str, text: str) -> None:
        self.report.counts[count] += 1
        self.report.changes.append(Line(row, mark, text))


@contextmanager
def gc_paused() -> Iterator[None]:
    """An import builds a great many objects that all stay alive, and looking for garbage among them is slow."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@contextmanager
def importing(actor: Actor, kind: str, data: bytes, name: str, dry_run: bool, progress: Progress) -> Iterator[Run]:
    run = Run(actor, name.encode(errors="replace").decode(), hashlib.sha256(data).hexdigest(), progress)
    with write_lock():
        before = head()
        yield run
        run.report.notes.sort()
        run.report.changes.sort()
        run.report.changed = head() != before
        if dry_run:
            transaction.set_rollback(True)
        elif run.report.changed:
            details = {"file": run.file_name, "sha256": run.sha256, **run.details, **run.report.counts}
            log(actor, f"import.{kind}_file", "imports", **details)
