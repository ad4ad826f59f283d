"""Telling a new name from a new result.

A version's fingerprints cover laboratories and measurands by name. So before the record is compared with an earlier
version, it is given the names that this version printed. What still differs then has really changed.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from msgspec import Struct, structs

from kcportal.evaluation.inputs import Inputs
from kcportal.record.measurand import Measurand

from .material.structs import Material
from .models import Version

Data = TypeVar("Data")

# The fields of the inputs and of the material that hold an acronym, or several.
ACRONYM_FIELDS = ("lab", "other", "undated_laboratories", "pilot", "host", "acronym", "acronyms", "on_behalf")
# Those that name a visit, as in "Set 1, step 2 at ALPHA".
VISIT_FIELDS = ("what", "drops")


@dataclass(frozen=True)
class Renaming:
    """What was renamed since a version was made. Each dict leads from the present name to the one that it printed."""

    laboratories: dict[str, str]
    measurands: dict[Measurand, Measurand]

    def __bool__(self) -> bool:
        return bool(self.laboratories or self.measurands)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Each former name, with the present one."""
        pairs = [(old, new) for new, old in self.laboratories.items()]
        for new, old in self.measurands.items():
            if old.point == new.point:
                pairs.append((old.artefact, new.artefact))
            else:
                pairs.append((old.in_words, new.in_words))
        return list(dict.fromkeys(pairs))

    def undo_in_inputs(self, inputs: Inputs) -> Inputs:
        if not self:
            return inputs
        link_rows = tuple(self._fields(row) for row in inputs.link_rows)
        return replace(inputs, rows=self._undo(inputs.rows), link_rows=link_rows, snapshot=self._undo(inputs.snapshot))

    def undo_in_material(self, material: Material) -> Material:
        return self._undo(material) if self else material

    def _undo(self, data: Data, field: str = "") -> Data:
        """A copy with the former names. `field` is the name of the struct's field in which the data stand."""
        undone: object = data
        if isinstance(data, Struct):
            undone = structs.replace(data, **self._fields(structs.asdict(data)))
        elif isinstance(data, tuple):
            undone = tuple(self._undo(each, field) for each in data)
        elif isinstance(data, dict):
            undone = {key: self._undo(each, field) for key, each in data.items()}
        elif isinstance(data, str):
            undone = self._text(data, field)
        return cast(Data, undone)

    def _fields(self, fields: dict[str, Any]) -> dict[str, Any]:
        undone = {name: self._undo(value, name) for name, value in fields.items()}
        # A point's name means something only together with its artefact's.
        for new, old in self.measurands.items():
            if fields.get("artefact") != new.artefact:
                continue
            undone["artefact"] = old.artefact
            if fields.get("point") == new.point:
                undone["point"] = old.point
            if new.point in fields.get("points", ()):
                points = list(undone["points"])
                points[fields["points"].index(new.point)] = old.point
                undone["points"] = tuple(points)
        return undone

    def _text(self, text: str, field: str) -> str:
        if field in ACRONYM_FIELDS:
            return self.laboratories.get(text, text)
        if field == "measurand":
            for new, old in self.measurands.items():
                if new.in_words == text:
                    return old.in_words
        if field in VISIT_FIELDS:
            for new_name, old_name in self.laboratories.items():
                if text.endswith(f" at {new_name}"):
                    return text.removesuffix(new_name) + old_name
        return text


def renaming_since(version: Version, inputs: Inputs) -> Renaming:
    """What was renamed since this version was made. `inputs` are the comparison's present ones."""
    return Renaming(_laboratories(version), _measurands(version, inputs))


def _laboratories(version: Version) -> dict[str, str]:
    """The acronym that the version printed, by the present one, of each laboratory that was renamed since."""
    earlier = list(version.comparison.laboratories.filter(created_at__lte=version.created_at))
    printed = {}
    # The evaluation knows by their keys only those with results. The others are known by their place in the list.
    taking_part = [laboratory for laboratory in earlier if laboratory.takes_part]
    if len(taking_part) == len(version.material.participants):
        for laboratory, participant in zip(taking_part, version.material.participants, strict=True):
            printed[laboratory.pk] = participant.acronym
    printed |= version.evaluation.snapshot.acronyms
    renamed = {}
    for laboratory in earlier:
        former = printed.get(laboratory.pk, laboratory.acronym)
        if former != laboratory.acronym:
            renamed[laboratory.acronym] = former
    return renamed


def _measurands(version: Version, inputs: Inputs) -> dict[Measurand, Measurand]:
    before, now = _by_keys(version.evaluation.snapshot.measurands), _by_keys(inputs.snapshot.measurands)
    renamed = {}
    for keys, present in now.items():
        if len(before[keys]) == len(present):
            for new, old in zip(present, before[keys], strict=True):
                if new.names != old.names:
                    renamed[new] = old
    return renamed


def _by_keys(measurands: tuple[Measurand, ...]) -> dict[tuple[str, str], list[Measurand]]:
    """The measurands by the keys of their artefact type and point, which an artefact and its replacement share."""
    grouped = defaultdict(list)
    for measurand in measurands:
        grouped[measurand.keys].append(measurand)
    return grouped
