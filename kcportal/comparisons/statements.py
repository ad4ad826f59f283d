"""The protocol in words. Its page, its PDF and the list of what an amendment changes all say it this way."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from analysis import METHODS
from analysis.declaration import Option
from analysis.options import DIFFERENCE, EN_K, OPTIONS, REDUCTION_OPTIONS
from kcportal.record.measurand import shown_unit
from kcportal.record.words import Words
from kcportal.web.words import in_words

from .correlations import named_correlations
from .link_table import Acronyms
from .protocol import CORRECTION_TITLES, Allowances, ArtefactType, Condition, Method, Protocol

PASSAGES = {
    "introduction": "Introduction",
    "organisation": "Organisation",
    "artefacts": "Description of the artefacts",
    "measurand": "Measurand",
    "handling": "Handling and transport",
    "instructions": "Measurement instructions",
    "uncertainty": "Uncertainty",
    "references": "References",
}


class Statement(NamedTuple):
    label: str
    text: str


def statements(protocol: Protocol, acronyms: Acronyms) -> dict[str, list[Statement]]:
    """By the step of the editor that sets them. Artefacts and the link's rows are tables, and are not here."""
    corrections = "\n".join(CORRECTION_TITLES[name] for name in protocol.corrections)
    steps = {
        "quantity": [
            ("Quantity", protocol.quantity),
            ("Unit", _units(protocol)),
            ("Words", _own_words(protocol.words)),
            ("Cleaning", "No form asks about it" if protocol.never_cleaned else ""),
        ],
        "conditions": [
            ("Conditions", "\n".join(f"{each.name}: {limits(each)}" for each in protocol.conditions)),
            ("Corrections allowed", protocol.words.say(corrections)),
        ],
        "questions": [("Questions of form A.1", "\n".join(protocol.questions))],
        "reporting": list(_reporting(protocol)),
        "allowances": list(_allowances(protocol.allowances)),
        "method": [*_method(protocol), ("Correlations between laboratories", _correlations(protocol, acronyms))],
        "link": [("Linked to", protocol.linked_to)],
        "seal": [("Before Draft A", _seal(protocol.sealed))],
        "prose": [(title, getattr(protocol.prose, name)) for name, title in PASSAGES.items()],
    }
    stated = {}
    for step, pairs in steps.items():
        stated[step] = [Statement(title, text) for title, text in pairs if text]
    return stated


def one_way_statements(deadline: date) -> list[Statement]:
    """In place of the allowances, which do not apply to samples that go one way."""
    return [
        Statement("Samples", "Each laboratory gets its own, and confirms their serial numbers. Nothing is sent back."),
        Statement("Results are due", f"By {in_words(deadline)}, from all laboratories"),
    ]


def limits(condition: Condition) -> str:
    numbers = {"": condition.nominal, "at least ": condition.lowest, "at most ": condition.highest}
    stated = [f"{words}{with_unit(number, condition.unit)}" for words, number in numbers.items() if number]
    return ", ".join(stated) or ("to be reported" + (f", {_in_unit(condition.unit)}" if condition.unit else ""))


def _in_unit(unit: str) -> str:
    """
    >>> _in_unit("10^-6"), _in_unit("1")
    ('in 10⁻⁶', 'as a pure number')
    """
    return "as a pure number" if unit == "1" else f"in {shown_unit(unit)}"


def _units(protocol: Protocol) -> str:
    names = ["1 (a pure number)" if unit == "1" else shown_unit(unit) for unit in protocol.units]
    if len(names) == 1:
        return names[0]
    listed = ", ".join(name for name in names if name)
    return f"Each measurand has its own: {listed}"


def _own_words(words: Words) -> str:
    lines = []
    if (words.artefact, words.artefacts) != ("artefact", "artefacts"):
        lines.append(f"What travels: {words.artefact}, {words.artefacts}")
    if (words.point, words.points) != ("point", "points"):
        lines.append(f"What has a result of its own: {words.point}, {words.points}")
    return "\n".join(lines)


def nominal_of(kind: ArtefactType, protocol: Protocol) -> str:
    """With its unit. A unit of the artefact type's own is stated even without a nominal value."""
    if kind.unit and not kind.nominal:
        return _in_unit(kind.unit)
    return with_unit(kind.nominal, protocol.unit_of(kind))


def points_of(kind: ArtefactType, unit: str = "") -> str:
    """`unit` is that of the nominal value of a point that has no unit of its own."""
    labels = []
    for point in kind.points:
        label = point.label or "One value"
        if point.nominal:
            labels.append(f"{label} (nominal {with_unit(point.nominal, point.unit or unit)})")
        elif point.unit:
            labels.append(f"{label} ({_in_unit(point.unit)})")
        else:
            labels.append(label)
    return ", ".join(labels) or "One value"


def with_unit(number: str, unit: str) -> str:
    if not number or not shown_unit(unit):
        return number
    return f"{number}{unit}" if unit in ("°", "′", "″") else f"{number} {shown_unit(unit)}"


def _reporting(protocol: Protocol) -> Iterator[tuple[str, str]]:
    form = protocol.reporting
    full = "Value, number of measurements, temperature, Type A, Type B with its budget, total and degrees of freedom"
    yield "Each result", full if form.full else "A value and its uncertainty"
    yield "Uncertainties", "In per cent of the value" if form.relative else "In the unit of the value"
    yield "Total uncertainty", "Expanded, with its coverage factor k" if form.expanded else "Standard (k = 1)"
    if protocol.needs_random_part and not form.full:
        yield "Random part", "The Type A standard uncertainty is given too"
    if protocol.is_dated:
        yield "Date", "Each result has the date of the middle of its measurement"
    if form.full:
        yield "Type B components", "\n".join(protocol.components)


def _allowances(allowances: Allowances) -> Iterator[tuple[str, str]]:
    parts = (_counted(allowances.visit_months, "month"), _counted(allowances.visit_weeks, "week"))
    yield "Time for a visit", f"{' and '.join(filter(None, parts))}, for measurement and transport"
    weeks = _counted(allowances.results_weeks, "week")
    yield "Results are due", f"{weeks} after the visit" if weeks else "At the end of the visit"


def _counted(count: int, word: str) -> str:
    if count == 0:
        return ""
    return f"1 {word}" if count == 1 else f"{count} {word}s"


def _method(protocol: Protocol) -> Iterator[tuple[str, str]]:
    """In the order of the calculation: the reduction, the reference value with its options, and En."""
    method = protocol.method
    for option in REDUCTION_OPTIONS:
        yield _stated(option, method)
        if option is DIFFERENCE and protocol.identical_sets:
            yield "Several sets", "Taken to be identical"

    if protocol.linked_to or protocol.links:
        yield "Reference value", "That of the earlier comparison, reached through the link laboratories"
    else:
        chosen = METHODS[method.method]
        yield "Reference value", f"{chosen.title}. {chosen.explanation}"
    for option in OPTIONS.values():
        if option not in REDUCTION_OPTIONS and option is not EN_K:
            yield _stated(option, method)
    yield _stated(EN_K, method)
    yield "Relative differences are shown in", protocol.relative_unit


def _correlations(protocol: Protocol, acronyms: Acronyms) -> str:
    lines = []
    for lab, other, coefficient, artefact in named_correlations(protocol, acronyms):
        lines.append(f"{lab} and {other}: {coefficient}" + (f", for {artefact}" if artefact else ""))
    return "\n".join(lines)


def _stated(option: Option, method: Method) -> tuple[str, str]:
    """The option's heading and text. The text is empty if there is nothing to say."""
    heading, text = option.statement
    value = getattr(method, option.name)
    # That no difference is taken is worth saying. That a rare option is not used is not.
    if option.is_given(value) or option is DIFFERENCE:
        return heading, text.format(option.shown(value))
    return heading, ""


def _seal(sealed: bool) -> str:
    if sealed:
        return "Results are sealed: nobody sees another laboratory's values while their own has a visit to sign."
    return "Results are not sealed: the pilot and the coordinators see each one once it is signed."
