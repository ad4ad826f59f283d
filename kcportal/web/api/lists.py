"""Pages and filters, for querysets and for lists of rows alike."""

from typing import Any

from django.core.exceptions import ValidationError
from rest_framework.filters import BaseFilterBackend
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request


class Pagination(PageNumberPagination):
    page_size = 100
    max_page_size = 1000
    page_size_query_param = "page_size"
    page_query_description = "Which page, from 1."
    page_size_query_description = f"Items a page: {page_size} by default, and {max_page_size} at most."

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": ["string", "null"], "format": "uri"}
        properties = {"count": {"type": "integer"}, "next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}


class ExactFilters(BaseFilterBackend):
    """A view's `filters` map each parameter of the query to a lookup, or to a key of its rows."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        for name, lookup in _filters(view).items():
            if wanted := request.query_params.get(name):
                queryset = _narrow(queryset, name, lookup, wanted)
        return queryset

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return [
            {"name": name, "in": "query", "description": _describe(name, lookup), "schema": {"type": "string"}}
            for name, lookup in _filters(view).items()
        ]


def _filters(view: Any) -> dict[str, str]:
    return getattr(view, "filters", {})


def _narrow(items: Any, name: str, lookup: str, wanted: str) -> Any:
    if isinstance(items, list):
        return [row for row in items if str(row[lookup]) == wanted]
    try:
        return items.filter(**{lookup: wanted})
    except ValidationError as error:
        raise ValidationError({name: error.messages}) from None


def _describe(name: str, lookup: str) -> str:
    if lookup.endswith("_id"):
        return f"Only those of the {name} with this `id`."
    return f"Only those with this `{name}`."
