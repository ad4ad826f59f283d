"""Pages and filters, for querysets and for lists of rows alike."""

from typing import Any

from django_filters import CharFilter, FilterSet, UUIDFilter
from django_filters.utils import translate_validation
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
        if not _filters(view):
            return queryset
        if isinstance(queryset, list):
            return _matching_rows(queryset, request, view)
        chosen = _filter_set(view)(request.query_params, queryset)
        if not chosen.is_valid():
            raise translate_validation(chosen.errors)
        return chosen.qs

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return [
            {"name": name, "in": "query", "description": _describe(name, lookup), "schema": {"type": "string"}}
            for name, lookup in _filters(view).items()
        ]


def _filters(view: Any) -> dict[str, str]:
    return getattr(view, "filters", {})


def _filter_set(view: Any) -> Any:
    """The view's filters as django-filter takes them. A value is matched as it is sent, with any spaces."""
    declared = {}
    for name, lookup in _filters(view).items():
        declared[name] = UUIDFilter(lookup) if lookup.endswith("_id") else CharFilter(lookup, strip=False)
    return type("Filters", (FilterSet,), declared)


def _matching_rows(rows: list[dict[str, Any]], request: Request, view: Any) -> list[dict[str, Any]]:
    """Results and evaluated numbers are worked out in Python, and django-filter takes only querysets."""
    for name, key in _filters(view).items():
        if wanted := request.query_params.get(name):
            rows = [row for row in rows if str(row[key]) == wanted]
    return rows


def _describe(name: str, lookup: str) -> str:
    if lookup.endswith("_id"):
        return f"Only those of the {name} with this `id`."
    return f"Only those with this `{name}`."
