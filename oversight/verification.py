"""Verifying the event log against every table that it covers."""

from django.apps import apps

from addresses.models import ReservedRange
from audit.progress import Progress, silent
from audit.verification import Verdict, verify
from registry.models import Record


def verify_register(earlier_head: tuple[int, str] | None = None, progress: Progress = silent) -> Verdict:
    models = [model for model in apps.get_models() if issubclass(model, (Record, ReservedRange))]
    return verify(models, earlier_head, progress)
