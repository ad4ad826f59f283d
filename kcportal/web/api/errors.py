"""One shape for every refusal: a sentence in `detail`, and the messages for each field in `errors`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import exceptions as django
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response

WHOLE = (django.NON_FIELD_ERRORS, "non_field_errors")
NOT_FOUND = "There is nothing at this address, or it is not for you to see. Addresses end with a slash."
NO_TOKEN = "Send the header 'Authorization: Bearer TOKEN'. You make a token on the page 'Your account'."


class ErrorSerializer(serializers.Serializer[Any]):
    detail = serializers.CharField(help_text="What went wrong.")


class InvalidSerializer(ErrorSerializer):
    def get_fields(self) -> dict[str, Any]:
        # A serializer has an attribute of this name already.
        about = "The messages for each field, under its path in the request, such as `results.3.value`."
        messages = serializers.ListField(child=serializers.CharField())
        return super().get_fields() | {"errors": serializers.DictField(child=messages, help_text=about)}


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    """Also for what the actions raise, which know nothing of the API."""
    # The framework's views import this module.
    from rest_framework.views import exception_handler

    match error:
        case django.ValidationError(code="stale"):
            return Response({"detail": f"{error.message} Read it again for its present version."}, 409)
        case django.ValidationError():
            return _invalid(error.message_dict if hasattr(error, "error_dict") else error.messages)
        case exceptions.ValidationError() | exceptions.ParseError():
            return _invalid(error.detail)
        case django.RequestDataTooBig():
            return Response({"detail": f"A request holds at most {settings.DATA_UPLOAD_MAX_MEMORY_SIZE} bytes."}, 413)
        case Http404():
            # The same words whether it is missing or hidden.
            return Response({"detail": NOT_FOUND}, 404)
        case exceptions.NotAuthenticated():
            return Response({"detail": NO_TOKEN}, 401, headers={"WWW-Authenticate": "Bearer"})
    return exception_handler(error, context)


def _invalid(found: Any) -> Response:
    errors = defaultdict(list)
    for field, message in _flatten(found, ()):
        errors[field].append(message)
    detail = " ".join(errors.pop("", [])) or f"Nothing was saved. Check {_some(list(errors))}."
    return Response({"detail": detail, "errors": errors}, 400)


def _flatten(found: Any, path: tuple[object, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(found, str):
        yield ".".join(str(part) for part in path if part not in WHOLE), str(found)
        return
    for key, inner in found.items() if isinstance(found, dict) else enumerate(found):
        is_message = isinstance(inner, str) and isinstance(found, list)
        yield from _flatten(inner, path if is_message else (*path, key))


def _some(fields: list[str]) -> str:
    return ", ".join(fields[:3]) + (f" and {len(fields) - 3} more" if len(fields) > 3 else "")
