"""Makes `{{ form }}` and `{{ form.name.as_field_group }}` draw any Django form in the portal's look."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString

# What a required field says when it is left empty. The first kind that fits counts.
WHEN_EMPTY = {
    forms.BooleanField: "Tick this box to go on.",
    forms.ChoiceField: "Choose an answer.",
    forms.FileField: "Choose a file.",
    forms.Field: "Fill in this field.",
}


class PortalBoundField(forms.BoundField):
    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        has_djangos_words = field.error_messages["required"] is forms.Field.default_error_messages["required"]
        if has_djangos_words:
            fitting = [text for kind, text in WHEN_EMPTY.items() if isinstance(field, kind)]
            field.error_messages["required"] = fitting[0]

    def as_widget(
        self, widget: forms.Widget | None = None, attrs: Any = None, only_initial: bool = False
    ) -> SafeString:
        # With maxlength, the browser would silently cut off a long pasted text.
        attrs = {"maxlength": False, **(attrs or {})}
        return super().as_widget(widget or _suited(self.field.widget), attrs, only_initial)

    @property
    def lost_its_file(self) -> bool:
        """Browsers empty a file input when a form comes back."""
        if getattr(self.field.widget, "keeps_files", False):
            return False
        return self.html_name in self.form.files and bool(self.form.errors) and not self.errors

    @property
    def is_optional(self) -> bool:
        """Whether to say so. A field that appears only after some answer is usually needed then."""
        field = self.field
        if "data-one-of-several" in field.widget.attrs:  # its label says what else will do
            return False
        return not (field.required or field.disabled or "data-shown-when" in field.widget.attrs)

    @property
    def first_input_id(self) -> str:
        """Where the summary of errors links to. A group of radio buttons has no input of its own."""
        return f"{self.auto_id}_0" if self.use_fieldset else self.id_for_label

    @property
    def error_prefix(self) -> str:
        """The label, as it stands before the field's message in the summary of errors."""
        label = str(self.label)
        return label if label.endswith(("?", ".", ":")) else f"{label}:"


def _suited(widget: forms.Widget) -> forms.Widget:
    """Numbers go in text inputs, which neither round nor change on a scroll; dates get the browser's calendar."""
    if isinstance(widget, forms.NumberInput):
        attrs = {name: value for name, value in widget.attrs.items() if name not in {"min", "max", "step"}}
        return forms.TextInput({"class": "short", **attrs})
    if isinstance(widget, forms.DateInput):
        return forms.DateInput({**widget.attrs, "type": "date"}, format="%Y-%m-%d")
    return widget


class PortalRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = PortalBoundField
