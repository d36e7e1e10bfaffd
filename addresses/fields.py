"""Form and model fields for marks and addresses."""

from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext

from addresses import beacon, encoding


def explain(error: encoding.EncodingError) -> str:
    """The error's message in the user's language."""
    return gettext(error.template) % error.params


class CodeField(forms.CharField):
    """A typed code that `parse` turns into its stored form."""

    def parse(self, text: str) -> Any:
        raise NotImplementedError

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return self.parse(text) if text else self.empty_value
        except encoding.EncodingError as error:
            raise forms.ValidationError(explain(error), code="invalid") from error

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"spellcheck": "false", "class": "code-input"}


class MarkField(CodeField):
    def parse(self, text: str) -> str:
        return encoding.parse_mark(text)


class BeaconIdField(CodeField):
    def parse(self, text: str) -> str:
        return beacon.decode(text).id


class AddressField(CodeField):
    """A Swedish address, typed in any notation and shown in hex."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(empty_value=None, **kwargs)

    def parse(self, text: str) -> int:
        return encoding.parse_swedish_address(text)

    def prepare_value(self, value: Any) -> Any:
        return encoding.to_hex(value) if isinstance(value, int) else value


class AddressColumn(models.IntegerField):
    def formfield(self, **kwargs: Any) -> forms.Field:  # type: ignore[override]
        return AddressField(label=str(self.verbose_name).capitalize(), required=not self.blank)
