"""A protocol that is sent as JSON.

Its shape is read off the `Protocol` struct, and its content goes through the editor's own forms, as if it had been
typed there. So the API has no list of fields and no rules of its own that could fall behind the editor's.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from msgspec import inspect
from rest_framework import serializers

from analysis import METHODS
from analysis.options import OPTIONS
from kcportal.record.words import plural_of
from kcportal.sheets.text import quoted, tidy
from kcportal.web.api.fields import Digits, Flag, KeyField, NumberField, Shape

from ..access import Actor
from ..actions.protocol import edit_protocol, working_version
from ..forms.protocol import STEPS
from ..forms.protocol.base import StepForm
from ..forms.protocol.lists import new_key, value_of
from ..guards import action, require
from ..link_table import NUMBERS, acronyms_in
from ..models import Comparison, ProtocolVersion
from ..protocol import Method, Protocol

ProtocolJson = dict[str, Any]  # a protocol or a part of it, as JSON
MOST_ROWS = 20_000


# The shape of the request


@cache
def shape_of(struct: type[msgspec.Struct]) -> type[Shape]:
    """The serializer for the protocol or one of its parts."""
    described = inspect.type_info(struct)
    assert isinstance(described, inspect.StructType)
    fields: dict[str, Any] = {}
    for field in described.fields:
        # The portal gives out the keys, and an artefact without points has one value.
        options: dict[str, Any] = {"required": field.required and field.name not in ("key", "points")}
        if struct is Method and field.name == "method":
            fields["method"] = serializers.ChoiceField(list(METHODS), **options)
            continue
        if struct is Method:
            options["help_text"] = OPTIONS[field.name].help
        fields[field.name] = _field(field.type, **options)
    return type(f"Sent{struct.__name__}Serializer", (Shape,), fields)


def _field(kind: inspect.Type, **options: Any) -> Any:
    match kind:
        case inspect.StructType():
            return shape_of(kind.cls)(**options)
        case inspect.VarTupleType():
            return serializers.ListField(child=_field(kind.item_type), max_length=MOST_ROWS, **options)
        case inspect.UnionType():
            [other] = [each for each in kind.types if not isinstance(each, inspect.NoneType)]
            return _field(other, allow_null=True, **options)
        case inspect.LiteralType():
            return serializers.ChoiceField(list(kind.values), **options)
    plain = {
        inspect.StrType: Digits,
        inspect.BoolType: Flag,
        inspect.IntType: serializers.IntegerField,
        inspect.FloatType: NumberField,
        inspect.UUIDType: KeyField,
    }
    return plain[type(kind)](**options)


# Saving it


@action
def write_protocol(actor: Actor, *, sent: ProtocolJson) -> ProtocolVersion:
    """Change what is sent, and keep the rest. Nothing is saved unless every step of the editor accepts its part."""
    require(actor.may_coordinate)
    comparison = actor.comparison
    saved = working_version(comparison).protocol
    protocol = _merged(saved, sent, comparison)

    steps = []
    errors: dict[str, list[Any]] = defaultdict(list)
    for step in STEPS.values():
        if all(getattr(protocol, name) == getattr(saved, name) for name in step.edits):
            continue
        steps.append(step)
        form = _as_if_typed(step, comparison, protocol)
        if form.is_valid():
            protocol = msgspec.structs.replace(protocol, **form.changes())
        for name, messages in form.errors.items():
            errors[_path(name, step, protocol)] += messages
    if errors:
        raise ValidationError(errors)

    # The method's form has a field for each option, so it cannot misread one. It only stores a default as null.
    typed = {name: value for name, value in sent.items() if name != "method"}
    misread = dict(_misread(msgspec.to_builtins(typed), msgspec.to_builtins(protocol), ()))
    if misread:
        raise ValidationError(misread)

    what = ", ".join(step.what for step in steps)
    try:
        return edit_protocol(actor, what=what, **msgspec.structs.asdict(protocol))
    except ValidationError as error:
        if not hasattr(error, "error_dict"):
            raise
        by_path = {_path(name, STEPS["method"], protocol): each for name, each in error.message_dict.items()}
        raise ValidationError(by_path) from None


def _merged(saved: Protocol, sent: ProtocolJson, comparison: Comparison) -> Protocol:
    """The saved protocol with what was sent laid over it. A list is replaced, and an object is changed in part."""
    before = msgspec.to_builtins(saved)
    content = before | sent
    for name, value in sent.items():
        if isinstance(value, dict):
            content[name] = before[name] | value
    for one, several in (("artefact", "artefacts"), ("point", "points")):
        # A new word must not keep the old one's plural.
        if content["words"][one] != before["words"][one] and several not in sent["words"]:
            content["words"][several] = plural_of(content["words"][one])

    content["conditions"] = _keyed(content["conditions"], before["conditions"], "name", "conditions")
    content["artefact_types"] = _keyed(content["artefact_types"], before["artefact_types"], "name", "artefact_types")
    saved_points = {kind["key"]: kind["points"] for kind in before["artefact_types"]}
    for index, kind in enumerate(content["artefact_types"]):
        points = kind.get("points") or [{"label": ""}]
        kind["points"] = _keyed(points, saved_points.get(kind["key"], ()), "label", f"artefact_types.{index}.points")

    _check_references(sent, content, comparison)
    content["links"] = [_with_numbers(link, f"links.{index}") for index, link in enumerate(content["links"])]
    return msgspec.convert(content, Protocol)


def _keyed(rows: list[ProtocolJson], saved_rows: list[ProtocolJson], name: str, path: str) -> list[ProtocolJson]:
    """Match each row with a saved one by its key, or else by its name. Any other is new, and gets a new key.

    A sender cannot choose a key, or what was kept for a removed artefact or point could attach itself to a new one.
    """
    free = {row["key"]: row for row in saved_rows}
    claimed = {row.get("key") for row in rows}
    key_by_name = {row[name]: row["key"] for row in saved_rows if row["key"] not in claimed}
    keyed = []
    for index, row in enumerate(rows):
        if row.get("key") and row["key"] not in free:
            advice = "This key is not in the saved protocol, or is given twice. Leave it out for something new."
            raise ValidationError({f"{path}.{index}.key": advice})
        key = row.get("key") or key_by_name.pop(row[name], None) or new_key()
        keyed.append(free.pop(key, {}) | row | {"key": key})
    return keyed


def _check_references(sent: ProtocolJson, content: ProtocolJson, comparison: Comparison) -> None:
    """Links and correlations name laboratories by their `id`, and artefacts and points by their `key`."""
    laboratories = acronyms_in(comparison)
    points = {}
    for artefact_type in content["artefact_types"]:
        points[artefact_type["key"]] = {point["key"] for point in artefact_type["points"]}
    errors = {}
    for table in ("links", "correlations"):
        for index, row in enumerate(sent.get(table, ())):
            for name in ("laboratory", "other"):
                if name in row and row[name] not in laboratories:
                    errors[f"{table}.{index}.{name}"] = "No laboratory of this comparison has this id."
            kind = row.get("artefact_type", "")
            is_for_all_artefacts = not kind and table == "correlations"
            if kind not in points and not is_for_all_artefacts:
                errors[f"{table}.{index}.artefact_type"] = "No artefact of the protocol has this key."
            elif row.get("point") and row["point"] not in points.get(kind, ()):
                errors[f"{table}.{index}.point"] = "No point of that artefact has this key."
    if errors:
        raise ValidationError(errors)


def _with_numbers(link: ProtocolJson, path: str) -> ProtocolJson:
    """The editor can write out a link table only if its cells are numbers."""
    numbers = {}
    for name in NUMBERS:
        try:
            number = value_of(link.get(name, "0"))
        except ValidationError as error:
            raise ValidationError({f"{path}.{name}": error.messages}) from None
        if number is None:
            raise ValidationError({f"{path}.{name}": "Send a number."})
        numbers[name] = str(number)
    return link | numbers


def _as_if_typed(step: type[StepForm], comparison: Comparison, protocol: Protocol) -> StepForm:
    """The step's form, sent back just as its page would show this protocol."""
    shown = step(comparison=comparison, protocol=protocol)
    return step(comparison=comparison, protocol=protocol, data={field.name: field.value() for field in shown})


def _path(field: str, step: type[StepForm], protocol: Protocol) -> str:
    """Where a field of the step's form is in the JSON, such as `conditions.0.lowest` for `lowest_1`."""
    for name in step.edits:
        if field in getattr(getattr(protocol, name), "__struct_fields__", ()):
            return f"{name}.{field}"
    if field in Protocol.__struct_fields__:
        return field
    if field == "table":
        return "links"
    if field.endswith("_word"):
        return f"words.{field.removesuffix('_word')}"
    for index, kind in enumerate(protocol.artefact_types):
        if field in ("points", f"points_{kind.key}"):
            return f"artefact_types.{index}.points"
    column, _, row = field.rpartition("_")
    if row.isdecimal():
        return f"{step.edits[0]}.{int(row) - 1}.{column}"
    return step.edits[0]


def _misread(sent: Any, read: Any, path: tuple[object, ...]) -> Iterator[tuple[str, str]]:
    """Where the editor would save something else than was sent. A person would see that on the page; a script not."""
    field = ".".join(map(str, path))
    if isinstance(sent, dict):
        for name, inner in sent.items():
            if name != "key":
                yield from _misread(inner, read[name], (*path, name))
    elif isinstance(sent, list | tuple):
        if sent and len(sent) != len(read):
            yield field, "An entry is empty, or holds a line break."
            return
        for index, inner in enumerate(sent):
            yield from _misread(inner, read[index], (*path, index))
    elif not _is_same(str(sent), str(read)):
        shown = quoted(read) if isinstance(read, str) else str(read).lower()
        yield field, f"With the rest of the protocol, this would be saved as {shown}. Send that, or leave it out."


def _is_same(sent: str, read: str) -> bool:
    with suppress(InvalidOperation):
        if Decimal(sent) == Decimal(read):
            return True
    return tidy(sent) == tidy(read)
