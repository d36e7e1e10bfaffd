import secrets
from datetime import date
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.chain import digest
from registry.folding import fold
from registry.models.base import DerivedField, PeriodQuerySet, Record, VoidableRecord, ordered_period
from registry.models.registration import Registration


def new_salt() -> str:
    return secrets.token_hex(16)


class Owner(Record):
    """An organisation or a private person.

    The log holds a salted digest in place of the name, postal address and source ID. It shows tampering, and
    says nothing once the salt is erased with them.
    """

    class Kind(models.TextChoices):
        ORGANISATION = "organisation", _("Organisation")
        PERSON = "person", _("Private person")

    kind = models.CharField(_("kind of owner"), max_length=20, choices=Kind.choices, default="organisation")
    name = models.CharField(_("name"), max_length=200)
    postal_address = models.CharField(_("postal address"), max_length=300, blank=True)
    source_id = models.CharField(_("ID in the imported register"), max_length=40, blank=True, db_index=True)
    erased = models.BooleanField(_("personal data erased"), default=False)
    salt = models.CharField(max_length=32, default=new_salt, editable=False)
    search_key = DerivedField(editable=False, db_index=True)

    unlogged = ("name", "postal_address", "source_id", "salt", "search_key")
    also_logged = ("personal_digest",)

    class Meta(Record.Meta):
        verbose_name = _("owner")
        verbose_name_plural = _("owners")

    def __str__(self) -> str:
        return gettext("Erased person %(number)s") % {"number": self.pk} if self.erased else self.name

    def get_absolute_url(self) -> str:
        return reverse("owner", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"owner:{self.pk}"

    @property
    def personal_digest(self) -> str:
        return digest([self.salt, self.name, self.postal_address, self.source_id])

    def derive_search_key(self) -> str:
        return fold(self.name)


class OwnershipQuerySet(PeriodQuerySet["Ownership"]):
    def of_registered_aircraft(self) -> Self:
        return self.current().filter(registration__deregistered_on=None)


class Ownership(VoidableRecord):
    """An owner of a registered aircraft for a period. Imported ones may begin before the registration.

    `valid_to` is set by a change of owner. Deregistration leaves it empty: that is the last owner.
    """

    registration = models.ForeignKey(
        Registration, models.PROTECT, related_name="ownerships", verbose_name=_("registration")
    )
    owner = models.ForeignKey(Owner, models.PROTECT, related_name="ownerships", verbose_name=_("owner"))
    part_owner = models.BooleanField(_("part-owner"), default=False)
    valid_from = models.DateField(_("from"))
    valid_to = models.DateField(_("ended on"), null=True, blank=True)

    objects = OwnershipQuerySet.as_manager()

    class Meta(VoidableRecord.Meta):
        verbose_name = _("ownership")
        verbose_name_plural = _("ownerships")
        constraints = [ordered_period("ownership_period_ordered")]

    def __str__(self) -> str:
        return f"{self.owner}, {self.registration}"

    def get_absolute_url(self) -> str:
        return self.registration.get_absolute_url()

    @property
    def subject(self) -> str:
        return self.registration.subject

    @property
    def ended_on(self) -> date | None:
        return self.valid_to or self.registration.deregistered_on
