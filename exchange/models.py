import secrets

from django.db import models


def new_key() -> str:
    return secrets.token_hex(16)


class Upload(models.Model):
    """A file between its preview and its confirmation. It is in the database so that any server has it."""

    key = models.CharField(max_length=32, primary_key=True, default=new_key)
    username = models.CharField(max_length=200)
    uploaded_at = models.DateTimeField(auto_now_add=True)
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
