"""What a version was made from, as a hash of each part under a name that a reader understands."""

from collections import defaultdict

from msgspec.structs import replace

from kcportal.evaluation.inputs import Inputs
from kcportal.record.fingerprint import fingerprint, given_fields

from .material.gathering import current_material_and_inputs
from .material.structs import Material
from .models import Version
from .renaming import Renaming, renaming_since
from .texts import PASSAGES

Fingerprints = dict[str, str]
AUTHORS = "The text under “Authors”"
MARKED = "The marked texts"


def fingerprints_of(material: Material, inputs: Inputs) -> Fingerprints:
    return {name: fingerprint(part, sort_keys=True) for name, part in _parts(material, inputs).items()}


def differences(old: Fingerprints, new: Fingerprints) -> list[str]:
    """The names of the parts that changed, came or went.

    >>> differences({"The method": "1", "The title": "2"}, {"The method": "1", "The title": "3", "The schedule": "4"})
    ['The schedule', 'The title']
    """
    return sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))


def changed_since(version: Version) -> list[str]:
    """The names of what has changed since a draft was made. The final report stands, whatever happens later."""
    if not version.name.is_draft:
        return []
    material, inputs = current_material_and_inputs(version.comparison)
    if fingerprints_of(material, inputs) == version.basis:
        return []  # the usual case, which need not read what the version stored
    renaming = renaming_since(version, inputs)
    names = [f"The name of {old}, which is now {new}" for old, new in renaming.pairs]
    return names + changed_parts(version, material, inputs, renaming)


def changed_parts(version: Version, material: Material, inputs: Inputs, renaming: Renaming) -> list[str]:
    """The parts in which this material and these inputs differ from a version's, in more than a name."""
    now = fingerprints_of(renaming.undo_in_material(material), renaming.undo_in_inputs(inputs))
    changed = differences(version.basis, now)
    # Anyone may correct their own name at any time. The next version prints it, and nobody need agree to that.
    if AUTHORS in changed and not (material.authors_are_typed or version.material.authors_are_typed):
        changed.remove(AUTHORS)
    # Which texts have marks changes whenever one is first written, and that text is named already.
    if MARKED in changed and any(name.startswith("The text under") for name in changed):
        changed.remove(MARKED)
    return changed


def _parts(material: Material, inputs: Inputs) -> dict[str, object]:
    """All that a version is made from, in parts, each under the name by which a page tells that it changed.

    Stored versions hold the hashes of these parts, so neither a name nor what stands under it may change.
    """
    snapshot = inputs.snapshot
    parts: dict[str, object] = {
        "The exclusions from the reference value": snapshot.exclusions,
        "The artefacts and visits that are dropped": material.drops,
        "The method of evaluation": (inputs.method, inputs.link_rows, snapshot.linked_to),
        "The optional parts": material.options,
        "The title": (material.identifier, material.title),
        "The participants": (material.participants, material.on_behalf, snapshot.pilot),
        "The schedule": (material.schedule, material.events),
        "The artefacts": (material.kinds, material.conditions, snapshot.quantity, snapshot.unit, snapshot.earlier),
        "The condition of the artefacts": (material.forms, material.findings),
    }

    for lab, results in _results_by_laboratory(material, inputs).items():
        parts[f"The results of {lab}"] = results
    for facility in material.hashed_facilities or material.facilities:
        parts[f"The facility or budgets of {facility.lab}"] = facility
    for key, text in material.texts.items():
        parts[f"The text under “{PASSAGES[key].title}”"] = text

    # Any other field counts under its own name, once it is given. The extras are among the results already.
    # A ballot that passes a laboratory over must not put the very draft that it agrees out of date.
    counted = replace(material, passed_over=(), authors_are_typed=False, is_loaded=False)
    counted = replace(counted, hashed_corrections=(), hashed_revised=(), hashed_facilities=())
    counted = replace(counted, beyond_limits=())  # it follows from the facilities and the conditions, which count
    counted = replace(counted, stated_uncertainties=(), has_type_b=True)  # and these from the results and budgets
    others = given_fields(counted) | given_fields(replace(snapshot, extras=()))
    for name, given in others.items():
        parts[f"The {name.replace('_', ' ')}"] = given
    own_units = [measurand for measurand in snapshot.measurands if measurand.unit]
    if own_units:
        parts["The units"] = own_units
    return parts


def _results_by_laboratory(material: Material, inputs: Inputs) -> dict[str, list[object]]:
    """What each laboratory answers for: its results with their typed digits, its corrections and its late changes."""
    snapshot = inputs.snapshot
    studied = {(study.artefact, study.point) for study in snapshot.sample_studies}
    results: dict[str, list[object]] = defaultdict(list)
    for row, value, u in zip(inputs.rows, snapshot.typed_values, snapshot.typed_u, strict=True):
        # An exclusion is the coordinator's doing, and must not read as if the laboratory had changed its results.
        own = replace(row, included=True)
        if (row.artefact, row.point) in studied:  # and the terms of the samples are the pilot's
            own = replace(own, extras={name: given for name, given in row.extras.items() if name != "u_transfer"})
        results[row.lab].append([own, [value, u]])
    for dropped in snapshot.dropped_rows:
        results[dropped.lab].append(dropped)
    for corrected in material.hashed_corrections or material.corrections:
        results[corrected.lab].append(corrected)
    for revised in material.hashed_revised or material.revised:
        results[revised.lab].append(revised)
    return results
