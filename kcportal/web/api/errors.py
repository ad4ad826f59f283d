"""One shape for every refusal: a sentence in `detail`, and the messages for each field in `errors`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import exceptions as django
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response

MOST_NAMED = 3  # fields in `detail`
# The keys under which Django and the REST framework put a message about the whole.
NO_FIELD = (django.NON_FIELD_ERRORS, "non_field_errors")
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


class StaleSerializer(ErrorSerializer):
    saved = serializers.DictField(help_text="What is saved now, and would have been overwritten.")


class StaleWriteError(Exception):
    """A write's `If-Match` names a version that has been replaced since."""

    def __init__(self, saved: dict[str, Any]) -> None:
        self.saved = saved


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    """Also for what the actions raise, which know nothing of the API."""
    # The framework's views import this module.
    from rest_framework.views import exception_handler

    match error:
        case StaleWriteError():
            detail = "This has changed since you read it, so nothing was saved. Read it again for its present ETag."
            return Response({"detail": detail, "saved": error.saved}, 412)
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
    """The answer 400 for messages that are nested in lists and dictionaries as the request was."""
    errors = defaultdict(list)
    for field, message in _flatten(found, ()):
        errors[field].append(message)
    detail = " ".join(errors.pop("", []))  # the messages that name no field
    if not detail:
        fields = list(errors)
        named = ", ".join(fields[:MOST_NAMED])
        if len(fields) > MOST_NAMED:
            named += f" and {len(fields) - MOST_NAMED} more"
        detail = f"Nothing was saved. Check {named}."
    return Response({"detail": detail, "errors": errors}, 400)


def _flatten(found: Any, path: tuple[object, ...]) -> Iterator[tuple[str, str]]:
    """Each message with the path of its field, such as `results.3.value`."""
    if isinstance(found, str):
        field = ".".join(str(part) for part in path if part not in NO_FIELD)
        yield field, str(found)
    elif isinstance(found, dict):
        for name, inner in found.items():
            yield from _flatten(inner, (*path, name))
    else:
        for index, inner in enumerate(found):
            # A list holds either one field's messages, or the errors of each item of a list in the request.
            if isinstance(inner, str):
                yield from _flatten(inner, path)
            else:
                yield from _flatten(inner, (*path, index))
