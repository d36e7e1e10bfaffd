from django.db import models
from django.utils.translation import gettext_lazy as _

from audit import chain


class Event(models.Model):
    """One decision or other act: who, when, what, why, and each record before and after."""

    seq = models.IntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"))
    actor = models.CharField(_("who"), max_length=200)
    action = models.CharField(_("action"), max_length=60, db_index=True)
    subject = models.CharField(_("subject"), max_length=60, blank=True)
    reason = models.TextField(_("reason"), blank=True)
    # JSON, kept as text because the hash covers these exact characters.
    changes = models.TextField(_("changes"))
    details = models.TextField(_("details"))
    previous_hash = models.CharField(_("previous hash"), max_length=64)
    hash = models.CharField(_("hash"), max_length=64)

    class Meta:
        verbose_name = _("event")
        verbose_name_plural = _("events")
        default_permissions = ()
        indexes = [models.Index(fields=["subject", "seq"], name="event_by_subject")]

    def __str__(self) -> str:
        return f"#{self.seq} {self.action}"

    def compute_hash(self) -> str:
        return chain.digest(
            chain.timestamp(self.at) if name == "at" else str(getattr(self, name)) for name in chain.HASHED
        )
