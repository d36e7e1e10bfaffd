"""Parts of the block that are kept from manual assignment (§4)."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from addresses.encoding import BLOCK, to_hex
from addresses.fields import AddressColumn

# The reasons of the ranges that a new register starts with. Any other is in the words of whoever wrote it.
_FIRST_REASONS = (
    gettext_noop("Public data shows old civil and military aircraft in this range."),
    gettext_noop("Public data shows military aircraft and towers between 4AEBD3 and 4AFC4C."),
)


class ReservedRange(models.Model):
    first = AddressColumn(_("first address"))
    last = AddressColumn(_("last address"))
    reason = models.CharField(_("reason"), max_length=300)
    lifted = models.BooleanField(_("lifted"), default=False)

    subject = "ranges"  # all ranges share one history

    class Meta:
        verbose_name = _("reserved range")
        verbose_name_plural = _("reserved ranges")
        default_permissions = ()
        ordering = ["first"]
        constraints = [
            models.CheckConstraint(
                name="reserved_range_in_block",
                condition=models.Q(first__gte=BLOCK[0], first__lte=models.F("last"), last__lte=BLOCK[-1]),
            )
        ]

    def __str__(self) -> str:
        return f"{to_hex(self.first)}–{to_hex(self.last)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:addresses_reservedrange_change", args=[self.pk])

    def __contains__(self, address: int) -> bool:
        return self.first <= address <= self.last

    @property
    def explanation(self) -> str:
        return (gettext(self.reason) if self.reason in _FIRST_REASONS else self.reason).rstrip(".")

    @classmethod
    def in_force(cls) -> list["ReservedRange"]:
        return list(cls.objects.filter(lifted=False))
