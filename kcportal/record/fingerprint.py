"""The hash that tells whether an evaluation or a draft is out of date.

A fingerprint covers the inputs that were given, and not the shape of the structs that hold them: a field at its default
adds nothing. So a struct can gain a field, with a default, while a ballot is open. Never change a field's default.

Sites have stored fingerprints that cover every field of the first release, even at its default. `always_hashed` lists
those fields above each such struct. Never add to these lists, and give a new struct none.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

StructType = TypeVar("StructType", bound=type[Struct])

_ALWAYS_HASHED: dict[type, list[str]] = {}


def always_hashed(names: str) -> Callable[[StructType], StructType]:
    """Mark the fields that stored fingerprints cover even at their defaults, in the order in which they do."""

    def mark(struct: StructType) -> StructType:
        _ALWAYS_HASHED[struct] = names.split()
        return struct

    return mark


def fingerprint(data: object, *, sort_keys: bool = False) -> str:
    """The SHA-256 of structs, lists, dicts and plain values. With `sort_keys`, the order of a dict does not count.

    >>> class Before(Struct):
    ...     value: float
    >>> class After(Struct):
    ...     value: float
    ...     date: str = ""
    >>> fingerprint(Before(1.5)) == fingerprint(After(1.5)) != fingerprint(After(1.5, "2024-05-01"))
    True
    """
    return hashlib.sha256(msgspec.json.encode(_given(data, sort_keys))).hexdigest()


def given_fields(struct: Struct) -> dict[str, Any]:
    """The fields that are not at their defaults, by name, without those that are always hashed."""
    given = {}
    for name, default in _other_fields(type(struct)):
        value = getattr(struct, name)
        if value != default:
            given[name] = value
    return given


def _given(data: object, sort_keys: bool) -> object:
    """The same data with each struct as a dict of the fields that count."""
    if isinstance(data, (str, float, int)):
        return data
    if isinstance(data, Struct):
        fields = {name: getattr(data, name) for name in _ALWAYS_HASHED.get(type(data), ())}
        fields.update(given_fields(data))
        return {name: _given(value, sort_keys) for name, value in fields.items()}
    if isinstance(data, dict):
        keys = sorted(data) if sort_keys else data
        return {key: _given(data[key], sort_keys) for key in keys}
    if isinstance(data, (list, tuple)):
        return [_given(each, sort_keys) for each in data]
    return data


@cache
def _other_fields(struct: type[Struct]) -> list[tuple[str, object]]:
    """Name and default of the fields that are not always hashed: by name, so that their order in the code is free."""
    defaults = {}
    for field in msgspec.structs.fields(struct):
        if field.name in _ALWAYS_HASHED.get(struct, ()):
            continue
        has_factory = field.default_factory is not msgspec.NODEFAULT
        defaults[field.name] = field.default_factory() if has_factory else field.default
    return sorted(defaults.items())
