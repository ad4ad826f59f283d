"""The tables that make up one comparison. They are found from the models, so that a new one cannot be forgotten."""

from typing import Any

from django.apps import apps
from django.db.models import Field, QuerySet

from kcportal.comparisons.models import Comparison, Event, Part

from .tables import Table, fields_of

PEOPLE = "people.json"


def comparison_tables() -> list[Table]:
    parts = [table for table in apps.get_models() if issubclass(table, Part)]
    pairs = [getattr(table, field.name).through for table in parts for field in table._meta.many_to_many]
    return [Comparison, Event, *parts, *pairs]


def rows_in(comparison: Comparison, table: Table) -> QuerySet[Any]:
    if table is Comparison:
        return Comparison.objects.filter(pk=comparison.pk)
    owner = f"{fields_of(table)[1].name}__" if table._meta.auto_created else ""
    return table._base_manager.filter(**{f"{owner}comparison": comparison})


def references(table: Table) -> list["Field[Any, Any]"]:
    return [field for field in fields_of(table) if field.is_relation]


def is_counted(table: Table) -> bool:
    """Its keys are a count of this site's rows, so they mean nothing on another and are left out."""
    return table is not Comparison and not issubclass(table, Part)
