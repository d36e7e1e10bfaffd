"""A record's state as the log holds it.

A model may name fields to leave out in `unlogged`, and properties to add in `also_logged`.
"""

from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.db.models import Model

State = dict[str, Any]
_NOT_JSON = {date, Decimal}


@cache
def logged_names(model: type[Model]) -> tuple[str, ...]:
    unlogged = getattr(model, "unlogged", ())
    fields = (f.attname for f in model._meta.fields if not f.primary_key and f.name not in unlogged)
    return (*fields, *getattr(model, "also_logged", ()))


def state_of(record: Model) -> State:
    return plain_state({name: getattr(record, name) for name in logged_names(type(record))})


def plain_state(values: dict[str, Any]) -> State:
    return {name: plain(value) if type(value) in _NOT_JSON else value for name, value in values.items()}


def plain(value: Any) -> Any:
    """The value as JSON holds it, the same whether it was just set or read from either database."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return format(value.normalize(), "f")
    return value
