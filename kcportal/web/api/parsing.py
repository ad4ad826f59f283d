"""JSON read without loss: a number keeps its digits, and text that no database can hold is refused by name."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

# PostgreSQL refuses a NUL, and half a surrogate pair has no form in UTF-8.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
DEEPEST = 10  # levels; no request needs half as many


@dataclass(frozen=True)
class JSONNumber:
    """A number as it was written. A float would turn 0.920100 into 0.9201."""

    text: str

    def __str__(self) -> str:
        return self.text


class ExactJSONParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        # Reading through `body` keeps Django's limit on its size.
        body = parser_context["request"].body
        try:
            data = json.loads(
                body, parse_float=JSONNumber, parse_int=JSONNumber, parse_constant=_refuse, object_pairs_hook=_object
            )
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The request is not valid JSON: {error}.") from None
        if not isinstance(data, dict):
            raise ParseError("The request must be a JSON object.")
        _check_text(data, ())
        return data


class AlwaysJSON(DefaultContentNegotiation):
    """Each route has one form of answer, so a client that accepts only PDF still gets its file."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        return next(iter(renderers)), "application/json"


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f'{constant} is not a number in JSON. For infinite degrees of freedom send "inf"')


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Python would keep the last of two values under one name, and lose the other in silence."""
    for name, count in Counter(name for name, _ in pairs).items():
        if UNSTORABLE.search(name):
            raise ValueError(f"the name {name!a} holds a character that cannot be stored")
        if count > 1:
            raise ValueError(f"the name {name!r} is given twice in one object")
    return dict(pairs)


def _check_text(value: Any, path: tuple[object, ...]) -> None:
    if len(path) > DEEPEST:
        raise ParseError("The request is nested too deeply.")
    if isinstance(value, str) and UNSTORABLE.search(value):
        message = "The text holds a NUL character or half a surrogate pair, which cannot be stored."
        raise ValidationError({".".join(map(str, path)): [message]})
    if isinstance(value, dict):
        for name, inner in value.items():
            _check_text(inner, (*path, name))
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            _check_text(inner, (*path, index))
