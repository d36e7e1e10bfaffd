from django.conf import settings
from django.db import models


class Identity(models.Model):
    """Whom an OpenID Connect provider's subject is here."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT)
    issuer = models.CharField(max_length=255)
    subject = models.CharField(max_length=255)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_per_subject")]

    def __str__(self) -> str:
        return self.subject
