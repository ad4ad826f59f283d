"""The OpenAPI schema, and the same as a page. Neither tells anything about a site, so both are open to all."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator

from kcportal.web.api.schema import REFUSALS

SchemaPart = dict[str, Any]

COMPARISON = settings.SITE_PATH + "api/v1/comparisons/{slug}/"
FORMATS = {"uri": "link", "date": "date", "date-time": "time", "uuid": "UUID", "binary": "file"}
TYPES = {"string": "text", "boolean": "true or false", "integer": "whole number"}


@cache
def openapi() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))  # type: ignore[no-untyped-call]


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi())


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html", {"title": "API reference", **_outline(openapi())})


def _outline(schema: SchemaPart) -> SchemaPart:
    """The schema in the order and the words in which the page shows it."""
    shapes = schema["components"]["schemas"]
    topics = defaultdict(list)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            topics[operation["tags"][0]].append(_operation(path, method, operation, shapes))
    described = []
    for name, shape in shapes.items():
        if not name.startswith("Paginated"):
            about = _prose(shape.get("description", ""))
            described.append({"name": name, "about": about, "fields": list(_fields(shape))})
    refusals = {code: _prose(why) for code, why in REFUSALS.items()}
    return {"topics": dict(topics), "refusals": refusals, "shapes": described}


def _operation(path: str, method: str, operation: SchemaPart, shapes: SchemaPart) -> SchemaPart:
    """One method at one path. Refusals and paging are the same everywhere, so they are left out here."""
    answers = []
    for code, response in sorted(operation["responses"].items()):
        if code not in REFUSALS:
            answers.append((code, _body(response, shapes)))
    query = []
    for parameter in operation.get("parameters", ()):
        if parameter["in"] == "query" and parameter["name"] not in ("page", "page_size"):
            query.append(parameter["name"])
    if path != COMPARISON:
        path = path.replace(COMPARISON, "…/")
    return {
        "id": operation["operationId"],
        "method": method.upper(),
        "path": path,
        "about": _prose(operation.get("description", "")),
        "query": query,
        "send": _body(operation.get("requestBody", {}), shapes),
        "answers": answers,
    }


def _body(message: SchemaPart, shapes: SchemaPart) -> SafeString | None:
    for content in message.get("content", {}).values():
        name = _name(content["schema"])
        if name.startswith("Paginated"):
            return format_html("pages of {}", _kind(shapes[name]["properties"]["results"]["items"]))
        return _kind(content["schema"])
    return None


def _fields(shape: SchemaPart) -> Iterator[SchemaPart]:
    for name, field in shape["properties"].items():
        if field.get("readOnly"):
            note = "read only"
        elif field.get("writeOnly"):
            note = "write only"
        else:
            note = "" if name in shape.get("required", ()) else "optional"
        about = _prose(field.get("description", ""))
        if name == "actions":
            about = format_html("{} {}", about, _codes(field["properties"]))
        yield {"name": name, "kind": _kind(field), "note": note, "about": about}


def _kind(node: SchemaPart) -> SafeString:
    """A field's type in words, such as "list of text", with a link where it is one of the named shapes."""
    if name := _name(node):
        return format_html('<a href="#shape-{0}">{0}</a>', name)
    if choices := node.get("oneOf") or node.get("allOf"):
        return format_html_join(" or ", "{}", ((_kind(each),) for each in choices))
    if "enum" in node:
        return _codes(node["enum"])
    if "items" in node:
        return format_html("list of {}", _kind(node["items"]))
    if node.get("additionalProperties"):
        return format_html("object of {}", _kind(node["additionalProperties"]))
    types = node["type"] if isinstance(node["type"], list) else [node["type"]]
    words = TYPES | {"string": FORMATS.get(node.get("format", ""), "text")}
    return format_html_join(" or ", "{}", ((words.get(each, each),) for each in types))


def _name(node: SchemaPart) -> str:
    """The name of the shape that the node refers to, or nothing."""
    return str(node.get("$ref", "")).rpartition("/")[2]


def _codes(names: Any) -> SafeString:
    return format_html_join(", ", "<code>{}</code>", ((name,) for name in names))


def _prose(text: str) -> SafeString:
    """Text between backticks is code."""
    html = SafeString()
    for number, run in enumerate(text.split("`")):
        is_code = number % 2 == 1
        html += format_html("<code>{}</code>" if is_code else "{}", run)
    return html
