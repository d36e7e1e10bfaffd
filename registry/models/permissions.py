from django.db import models
from django.utils.translation import gettext_lazy as _


class RegisterPermissions(models.Model):  # noqa: DJ008
    """Has no table. Django ties each permission to a model, and these span the register."""

    class Meta:
        managed = False
        verbose_name = _("register")
        default_permissions = ()
        permissions = [
            ("read_register", "Read the register"),
            ("keep_register", "Register, deregister, record erasures and request exemptions"),
            ("decide_exemptions", "Grant, refuse and revoke exemptions"),
            ("void_entries", "Void mistaken entries"),
            ("export_register", "Export the register"),
            ("export_personal_data", "Export private owners' names and addresses"),
            ("import_files", "Import register files and address lists"),
            ("reserve_ranges", "Edit reserved ranges"),
            ("erase_personal_data", "Erase a private owner's personal data"),
        ]
