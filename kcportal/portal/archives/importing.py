"""Adding a comparison from its archive, whole or not at all."""

import re
from functools import partial
from typing import IO

from django.core.exceptions import ValidationError
from django.core.validators import validate_slug
from django.db import transaction
from django.db.models import Q

from kcportal.accounts.models import User, normal_email
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Ballot, Comparison

from . import container, tables
from .container import Archive, DamagedArchiveError
from .tables import PEOPLE, DatabaseRow, ModelClass, comparison_tables, references

OWN_PAGE = re.compile(r"(/\w[\w.-]*)*/c/[\w/-]+")  # the other site may run under a path


def import_comparison(file: IO[bytes]) -> Comparison:
    with container.read(file, "comparison") as archive, transaction.atomic():
        key = _new_key(archive)
        people = _people(archive)
        tables.insert(archive, comparison_tables(), adapt=partial(_for_this_site, key, people))
        comparison = Comparison.objects.get(pk=key)
        tables.keep_files(archive, comparison.attachments.values_list("sha256", flat=True))
        text = "Imported the comparison from an archive."
        record(Actor.operator(comparison), "comparison.imported", text, Audience.MEMBERS)
    return comparison


def _new_key(archive: Archive) -> str:
    """The key of the archive's comparison, which this site must not have yet under any name."""
    name = tables.name_of(Comparison)
    with tables.blaming(name):
        [row] = tables.read_rows(archive, name)
        same = Q(pk=row["id"]) | Q(identifier__iexact=row["identifier"]) | Q(slug=row["slug"])
        known = Comparison.objects.filter(same).first()
    if known:
        raise ValidationError(f"This site has {known} already, and an import never overwrites. Nothing was changed.")
    return str(row["id"])


def _people(archive: Archive) -> dict[str, int]:
    """Whoever is new here gets an account with no password and no rights of its own."""
    people = {}
    with tables.blaming(PEOPLE):
        for row in tables.read_rows(archive, PEOPLE):
            details = {"name": row["name"], "is_active": row["is_active"]}
            user, _ = User.objects.get_or_create(email=normal_email(row["email"]), defaults=details)
            people[row["email"]] = user.pk
    return people


def _for_this_site(key: str, people: dict[str, int], table: ModelClass, row: DatabaseRow) -> DatabaseRow:
    """The row with this site's keys of people in place of their e-mail addresses."""
    # Otherwise a forged archive could add a member to a comparison that is here already.
    if row.get("comparison", key) != key:
        raise DamagedArchiveError(f"{tables.name_of(table)} has a row of another comparison")
    row = dict(row)
    # These two become addresses in the pages, and must lead nowhere else.
    if table is Comparison:
        validate_slug(row["slug"])
    if table is Ballot and not OWN_PAGE.fullmatch(row.get("subject_path", "")):
        row["subject_path"] = ""
    for field in references(table):
        if field.related_model is User and row.get(field.name):
            row[field.name] = people[row[field.name]]
    return row
