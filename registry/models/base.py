"""What all records of the register share."""

from collections.abc import Callable
from datetime import date
from typing import Any, ClassVar, Self, TypeVar

from django.db import models
from django.db.models import F, Q
from django.db.models.lookups import Contains
from django.utils.translation import gettext_lazy as _

M = TypeVar("M", bound=models.Model)


class Record(models.Model):
    """A record whose every state is in the event log. `verify_audit` checks each subclass."""

    unlogged: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True
        default_permissions = ()

    @property
    def subject(self) -> str:
        """Whose history the record's events join: for most, their aircraft's."""
        return f"aircraft:{self.aircraft_id}"  # type: ignore[attr-defined]


class VoidableRecord(Record):
    voided = models.BooleanField(_("voided"), default=False)

    class Meta(Record.Meta):
        abstract = True


class LiveQuerySet(models.QuerySet[M]):
    def live(self) -> Self:
        return self.filter(voided=False)


class PeriodQuerySet(LiveQuerySet[M]):
    """Queries on half-open periods, `[start, end)`. Voided records are in none of them."""

    start, end = "valid_from", "valid_to"

    def current(self) -> Self:
        return self.live().filter(**{self.end: None})

    def on(self, day: date) -> Self:
        return self.ending_after(day).filter(**{f"{self.start}__lte": day})

    def ending_after(self, day: date) -> Self:
        return self.live().filter(Q(**{self.end: None}) | Q(**{f"{self.end}__gt": day}))

    def overlapping(self, start: date, end: date | None) -> Self:
        if start == end:
            return self.none()
        found = self.ending_after(start).exclude(**{self.end: F(self.start)})
        return found.filter(**{f"{self.start}__lt": end}) if end else found


def ordered_period(name: str, start: str = "valid_from", end: str = "valid_to") -> models.CheckConstraint:
    return models.CheckConstraint(name=name, condition=Q(**{end: None}) | Q(**{f"{end}__gte": F(start)}))


class DerivedField(models.TextField):
    """Text for searching, computed on every write by the model's `derive_<field name>` method."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        derive: Callable[[], str] = getattr(model_instance, f"derive_{self.name}")
        setattr(model_instance, self.attname, value := derive())
        return value


@DerivedField.register_lookup
class Holds(Contains):
    """`contains`, as each database does it fastest. PostgreSQL has trigram indexes for LIKE."""

    lookup_name = "holds"

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, params = compiler.compile(self.lhs)
        return f"INSTR({column}, %s) > 0", [*params, self.rhs]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return Contains(self.lhs, self.rhs).as_sql(compiler, connection)
