"""What a laboratory submits for one visit.

It is stored as JSON and signed by its hash, so a field may be added, with a default, but never renamed. Numbers are
text, which keeps their digits. A draft holds them as they were typed; a revision holds them as they were understood,
in a form that `Decimal` reads. Empty text means not given.
"""

import hashlib
import json
from typing import Any, Literal
from uuid import UUID

import msgspec
from msgspec import Struct

from kcportal.comparisons.protocol import Reporting


class Entry(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """The result at one point. Uncertainties are in the unit of the value, or in per cent if `Reporting.relative`.

    It has the fields that have a `line` in `record/fields.py`.
    """

    value: str = ""
    n: str = ""
    temperature: str = ""
    u_a: str = ""
    u_b: str = ""
    total: str = ""  # standard, or expanded with k if `Reporting.expanded`
    k: str = ""
    dof: str = ""
    dof_b: str = ""  # of the Type B budget
    u_correlated: str = ""  # for a result that comes without a budget to derive it from
    date: str = ""  # the middle of the measurement
    u_transfer: str = ""  # for the item's inhomogeneity or instability, where a table states it for each result


class BudgetRow(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """A row of the Type B budget."""

    name: str = ""
    u: dict[str, str] = {}  # standard uncertainties, by point key
    rho: str = ""  # the correlation between the rounds, from 0 to 1


class ArtefactTable(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """Table A.2 or A.3 of one artefact. If it was cleaned, `points` were measured afterwards."""

    points: dict[str, Entry] = {}  # by point key
    before_cleaning: dict[str, Entry] = {}
    counts: Literal["", "before", "after"] = ""  # which measurement counts, if it was cleaned
    budget: tuple[BudgetRow, ...] = ()
    corrections: dict[str, dict[str, dict[str, str]]] = {}  # by name, then point key: the correction's inputs

    @property
    def counted(self) -> dict[str, Entry]:
        return self.before_cleaning if self.counts == "before" else self.points

    @property
    def has_budget(self) -> bool:
        """It has more than total uncertainties: components, or Type A or Type B."""
        return bool(self.budget) or any(entry.u_a or entry.u_b for entry in self.counted.values())


class Variant(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """One of several results for a measurand, such as by two methods. See `variants.py`."""

    artefact: UUID
    point: str
    name: str = ""
    entry: Entry | None = None  # None for the result that stands in the artefact's table
    counts: bool = False  # the laboratory has named it, the one in the table, as the one that counts


class Facility(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """Form A.1. If it is `unchanged`, signing copies the answers, technique and diagram from the previous visit."""

    unchanged: bool = False
    answers: dict[str, str] = {}  # by the protocol's question
    technique: str = ""
    diagram: UUID | None = None  # an attachment
    conditions: dict[str, str] = {}  # numbers, by the key of the protocol's condition
    notes: str = ""  # on damage, contamination and cleaning
    has_marks: bool = False  # otherwise the technique prints just as it was typed
    pictures: list[UUID] = []  # the attachments that the technique shows, by their names

    @property
    def attachments(self) -> list[UUID]:
        return [self.diagram, *self.pictures] if self.diagram else self.pictures

    @property
    def is_described(self) -> bool:
        return bool(any(self.answers.values()) or self.technique or self.diagram)


class Content(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    artefacts: dict[UUID, ArtefactTable] = {}
    facility: Facility = Facility()
    reporting: Reporting | None = None  # the form of its uncertainties; saving or signing fills in the protocol's
    variants: tuple[Variant, ...] = ()

    @property
    def form(self) -> Reporting:
        return self.reporting or Reporting()

    def table(self, artefact: UUID) -> ArtefactTable:
        return self.artefacts.get(artefact) or ArtefactTable()

    def as_data(self) -> dict[str, Any]:
        data: dict[str, Any] = msgspec.to_builtins(self)
        return data

    def canonical(self) -> bytes:
        """JSON in UTF-8 with sorted keys, no spaces, and no field that is empty."""
        return json.dumps(self.as_data(), sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()

    def sha256(self) -> str:
        return hashlib.sha256(self.canonical()).hexdigest()
