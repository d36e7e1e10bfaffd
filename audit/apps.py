from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from audit import guards


class AuditConfig(AppConfig):
    name = "audit"
    verbose_name = _("Event log")

    def ready(self) -> None:
        post_migrate.connect(guards.install, sender=self)
