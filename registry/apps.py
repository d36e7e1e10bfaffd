from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from registry import constraints


class RegistryConfig(AppConfig):
    name = "registry"
    verbose_name = _("Aircraft register")

    def ready(self) -> None:
        post_migrate.connect(constraints.install, sender=self)
