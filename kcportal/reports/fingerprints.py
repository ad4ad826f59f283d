"""What a version was made from, as a hash of each part under a name that a reader understands."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator

import msgspec

from kcportal.comparisons.models import Comparison
from kcportal.evaluation.context import Row
from kcportal.evaluation.inputs import Inputs, current_inputs

from .material.gathering import current_material
from .material.structs import Correction, Material, Revised
from .models import Version
from .texts import PASSAGES

Fingerprints = dict[str, str]


def fingerprints_of(material: Material, inputs: Inputs) -> Fingerprints:
    encoder = msgspec.json.Encoder(order="deterministic")
    return {name: hashlib.sha256(encoder.encode(part)).hexdigest() for name, part in _parts(material, inputs)}


def current_fingerprints(comparison: Comparison) -> Fingerprints:
    return fingerprints_of(current_material(comparison), current_inputs(comparison))


def differences(old: Fingerprints, new: Fingerprints) -> list[str]:
    """
    >>> differences({"The method": "1", "The title": "2"}, {"The method": "1", "The title": "3", "The schedule": "4"})
    ['The schedule', 'The title']
    """
    return sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))


def changed_since(version: Version) -> list[str]:
    """The names of what has changed since a draft was made. The final report stands, whatever happens later."""
    return differences(version.basis, current_fingerprints(version.comparison)) if version.name.is_draft else []


def _parts(material: Material, inputs: Inputs) -> Iterator[tuple[str, object]]:
    context, results = inputs.context, defaultdict[str, list[object]](list)
    for row, *typed in zip(inputs.rows, context.typed_values, context.typed_u, strict=True):
        results[row.lab].append([msgspec.structs.replace(row, included=True), typed])
    more: list[Row | Correction | Revised] = [*context.dropped_rows, *material.corrections, *material.revised]
    for each in more:
        results[each.lab].append(each)
    yield from ((f"The results of {lab}", own) for lab, own in results.items())
    yield from ((f"The facility or budgets of {each.lab}", each) for each in material.facilities)
    yield from ((f"The text under “{PASSAGES[key].title}”", text) for key, text in material.texts.items())
    yield from {
        "The exclusions from the reference value": context.exclusions,
        "The artefacts and visits that are dropped": material.drops,
        "The method of evaluation": (inputs.method, inputs.link_rows, context.linked_to),
        "The optional parts": material.options,
        "The title": (material.identifier, material.title),
        "The participants": (material.participants, material.on_behalf, context.pilot),
        "The schedule": (material.schedule, material.events),
        "The artefacts": (material.kinds, material.conditions, context.quantity, context.unit, context.earlier),
        "The condition of the artefacts": (material.forms, material.findings),
    }.items()
