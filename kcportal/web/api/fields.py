"""Fields of requests. They are strict, because a result that is misread is worse than one that is refused."""

import base64
from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from .parsing import JSONNumber

LONGEST_TEXT = 20_000  # characters


class Shape(serializers.Serializer[Any]):
    # It refuses a field that it does not know, so that a misspelt one is not lost in silence.
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            unknown = [name for name in data if name not in self.fields]
            if unknown:
                known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
                message = f"There is no such field. Use: {known}."
                raise serializers.ValidationError({name: [message] for name in unknown})
        return super().to_internal_value(data)


class OptionalText(serializers.CharField):
    """Optional text."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, "allow_blank": True, "max_length": LONGEST_TEXT, **options})


@extend_schema_field({"type": ["string", "number"]})
class Digits(OptionalText):
    """A number, or a name that may look like one. It is kept as text, however it arrives; null is empty."""

    default_error_messages = {"invalid": "Send a number, or text."}

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if data is None:
            data = ""
        elif isinstance(data, JSONNumber):
            data = data.text
        return super().run_validation(data)


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        # The framework would take true and false for the numbers 1 and 0.
        return super().to_internal_value(str(data))


class Flag(serializers.BooleanField):
    # The framework would also take "yes", "off" and the like.
    default_error_messages = {"invalid": "Send true or false."}

    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class KeyField(serializers.UUIDField):
    def to_internal_value(self, data: Any) -> UUID:
        # The framework would take true and false for the numbers 1 and 0.
        return super().to_internal_value(str(data))


@extend_schema_field({"type": "string", "contentEncoding": "base64"})
class Base64(serializers.Field[bytes, str, str, Any]):
    def to_internal_value(self, data: Any) -> bytes:
        try:
            return base64.b64decode("".join(data.split()), validate=True)
        except (AttributeError, ValueError):
            raise serializers.ValidationError("Send the file's bytes as text in Base64.") from None


class MessageSerializer(Shape):
    text = serializers.CharField(max_length=LONGEST_TEXT)


class PictureSerializer(Shape):
    """A PNG, JPEG or HEIC file."""

    name = serializers.CharField(max_length=200)
    content = Base64(help_text="Its bytes in Base64.")
