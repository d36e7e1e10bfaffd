from django.db import models


class Submission(models.Model):
    """A form that has been acted on, so that sending it again leads to the first result."""

    nonce = models.CharField(max_length=32, primary_key=True)
    result_url = models.CharField(max_length=200)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.nonce
