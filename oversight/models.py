"""What is kept of surveillance files: cases, and sightings that agree with a presumed address."""

from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from addresses.encoding import to_hex
from registry.models import AddressAllocation, Aircraft, Record

_CIRCUMSTANCES = {
    "erased": _("Its erasure is recorded as done."),
    "new_holder": _("The address now belongs to %(other)s."),
    "held_by_other": _("That address belongs to %(other)s."),
    "erasure_open": _("Its erasure record is still open."),
    "not_recorded": _("No erasure was recorded when it left the register."),
    "one_bit": _("It differs from the right one by one bit."),
    "two_bits": _("It differs from the right one by two bits."),
    "former": _("It is the aircraft’s former address."),
    "presumed": _("The address on file is only presumed."),
    "listed": _("The source lists this; it was not heard."),
}


class CaseQuerySet(models.QuerySet["Case"]):
    def open(self) -> Self:
        return self.filter(status="open")


class Case(Record):
    """One fault, however often it was seen. Unsaved, it is a finding."""

    class Kind(models.TextChoices):
        RELEASED = "released_address_in_use", _("Released address still in use (§7)")
        FOREIGN = "foreign_address", _("Swedish mark with a foreign address (§3)")
        WRONG = "wrong_address", _("Mark with another Swedish address (§3, §5)")
        UNASSIGNED = "unassigned_address", _("Swedish address that nobody holds")
        POSSIBLE_LEGACY = "possible_legacy_address", _("Possibly an address from before March 2003 (§6)")

    class Severity(models.TextChoices):
        CRITICAL = "critical", _("Critical")
        WARNING = "warning", _("Warning")

    class Status(models.TextChoices):
        OPEN = "open", _("Open case")
        FIXED = "fixed", _("Fixed")
        DISMISSED = "dismissed", _("Dismissed")

    kind = models.CharField(_("kind"), max_length=30, choices=Kind.choices)
    severity = models.CharField(_("severity"), max_length=10, choices=Severity.choices, default="warning")
    address = models.IntegerField(_("observed address"), db_index=True)  # may be foreign
    mark = models.CharField(_("mark"), max_length=20, blank=True)
    aircraft = models.ForeignKey(
        Aircraft, models.PROTECT, null=True, blank=True, related_name="cases", verbose_name=_("aircraft")
    )
    expected_address = models.IntegerField(_("address on file"), null=True, blank=True)
    other_mark = models.CharField(_("other mark involved"), max_length=20, blank=True)
    circumstances = models.CharField(_("circumstances"), max_length=200, blank=True)  # keys, space-separated
    first_seen = models.DateField(_("first seen"))
    last_seen = models.DateField(_("last seen"))
    count = models.BigIntegerField(_("sightings"))
    status = models.CharField(_("status"), max_length=10, choices=Status.choices, default="open", db_index=True)
    closed_on = models.DateField(_("closed on"), null=True, blank=True)
    closed_by = models.CharField(_("closed by"), max_length=200, blank=True)
    closing_reason = models.TextField(_("reason"), blank=True)

    objects = CaseQuerySet.as_manager()

    class Meta(Record.Meta):
        verbose_name = _("case")
        verbose_name_plural = _("cases")

    def __str__(self) -> str:
        return f"{self.hex} {self.mark}".strip()

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"aircraft:{self.aircraft_id}" if self.aircraft_id else f"address:{self.hex}"

    @property
    def hex(self) -> str:
        return to_hex(self.address)

    @property
    def expected_hex(self) -> str | None:
        return to_hex(self.expected_address) if self.expected_address else None

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def message(self) -> str:
        if self.kind == self.Kind.RELEASED:
            text = _("%(address)s is in use although %(mark)s has released it.")
        elif self.kind == self.Kind.UNASSIGNED:
            text = _("%(address)s is in use, but no aircraft holds it.")
        elif self.expected_address:
            text = _("%(mark)s was seen with %(address)s, but has %(expected)s on file.")
        else:
            text = _("%(mark)s was seen with %(address)s, which is not on file for it.")
        values = {"address": self.hex, "mark": self.mark, "expected": self.expected_hex, "other": self.other_mark}
        return " ".join(str(part) % values for part in [text, *(_CIRCUMSTANCES[c] for c in self.circumstances.split())])

    def absorb(self, other: "Case") -> None:
        """Adds more sightings of the same fault. The worst, and then the latest, describe it."""
        if (other.severity == "critical", other.last_seen) >= (self.severity == "critical", self.last_seen):
            for name in ("severity", "circumstances", "expected_address", "other_mark"):
                setattr(self, name, getattr(other, name))
        self.first_seen, self.last_seen = min(self.first_seen, other.first_seen), max(self.last_seen, other.last_seen)
        self.count += other.count


class Agreement(Record):
    """Sightings of a presumed address. They are evidence for confirming it, and confirm nothing."""

    allocation = models.OneToOneField(
        AddressAllocation, models.PROTECT, related_name="agreement", verbose_name=_("address")
    )
    last_seen = models.DateField(_("last seen"))
    count = models.BigIntegerField(_("sightings"), default=0)
    with_mark = models.BigIntegerField(_("sightings together with the mark"), default=0)

    class Meta(Record.Meta):
        verbose_name = _("agreeing sighting")
        verbose_name_plural = _("agreeing sightings")

    def __str__(self) -> str:
        return str(self.allocation)

    def get_absolute_url(self) -> str:
        return self.allocation.get_absolute_url()

    @property
    def subject(self) -> str:
        return self.allocation.subject
