"""How forms are drawn, and how a service's refusal becomes their errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from auction.errors import BadInput, Refusal


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class RefusalMixin(forms.BaseForm):
    def refuse(self, refusal: Refusal, *, field: str = "") -> None:
        """Show a refusal beside the field that it names, else beside `field`, else only in the summary."""
        name = next((name for name in (refusal.field, field) if name in self.fields), None)
        for fault in refusal.faults if isinstance(refusal, BadInput) else (refusal,):
            self.add_error(name, str(fault))

    @contextmanager
    def refusals(self, *, field: str = "") -> Iterator[None]:
        """Turn a refusal raised in the block into errors, and carry on after the block."""
        try:
            yield
        except Refusal as refusal:
            self.refuse(refusal, field=field)


class Form(RefusalMixin, forms.Form):
    """A form whose errors come from the server, and name their field when read in the summary."""

    use_required_attribute = False

    def full_clean(self) -> None:
        for name, field in self.fields.items():
            if field.error_messages["required"] == forms.Field.default_error_messages["required"]:
                messages: dict[str, Any] = {"required": f"“{self[name].label}” is required."}
                field.error_messages = {**field.error_messages, **messages}
        super().full_clean()
