"""Warnings before signing. They come from the laboratory's own numbers and the protocol, so they reveal nothing."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal

from django.utils import timezone

import analysis
from kcportal.comparisons.protocol import TEMPERATURE, Condition, Protocol, Reporting
from kcportal.record.measurand import labelled
from kcportal.sheets import number_or_none

from .cells import entry_cell
from .content import ArtefactTable, Content, Entry, Facility
from .layout import Layout, Sheet
from .quantities import exact_per_cent
from .remarks import Path, Remark

FAR = 3  # times the nominal value, or that fraction of it: about half way to a tenfold slip
APART = 8  # a little under a tenfold slip
FEWEST_POINTS = 4  # with fewer, one cannot tell which is the odd one
FAR_APART = 30  # for an uncertainty that has few others to be set against
# The likely cause, by the power of ten between a value and its nominal value.
SLIPS = {2: "Is it in per cent?", -2: "Is the protocol's in per cent?", 3: "Check the unit.", -3: "Check the unit."}
NO_RANDOM_PART = (
    "The random part is empty. The evaluation needs it to tell your noise from a change of the artefact. "
    "If it is negligible, enter zero."
)


def warnings(layout: Layout, content: Content, *, is_signed: bool = False) -> list[Remark]:
    """What deserves a second look in validated content: doubtful numbers first, then what is left out.

    Signed results get no reminder of an empty condition or random part: what the API says of a revision stays the same.
    """
    doubtful: list[Remark] = []
    left_out: list[Remark] = []
    for sheet in layout.sheets:
        table = content.table(sheet.key)
        doubtful += doubts(sheet, table, layout.protocol, content.form)
        doubtful += _odd_dates(layout, sheet, table)
        left_out += _omissions(sheet, table, layout.protocol)
        lacks_random_part = not all(_has_random_part(entry) for entry in table.counted.values())
        if lacks_random_part and not is_signed and _must_state_random_part(layout):
            left_out.append(
                Remark(("artefacts", sheet.key), sheet.kind.name, layout.protocol.words.say(NO_RANDOM_PART))
            )
    found = [*doubtful, *_said_once(left_out), *_facility(content.facility, layout.protocol)]
    if not is_signed:
        found += _empty_conditions(layout, content)
        found += _uncorrected_conditions(layout, content)
    return found


def _odd_dates(layout: Layout, sheet: Sheet, table: ArtefactTable) -> Iterator[Remark]:
    """Dates on which the artefact was not at this laboratory. The first of a route had it before the schedule began."""
    visit = layout.visit
    last = visit.departed_on or timezone.localdate()
    for point in sheet.points:
        typed = table.points.get(point.key, Entry()).date
        if not typed:
            continue
        day = datetime.fromisoformat(typed).date()
        if day > last:
            text = f"{typed} is after the set left, on {last}." if visit.departed_on else f"{typed} has not come."
        elif visit.received_on and visit.step > 1 and day < visit.received_on:
            text = f"{typed} is before the set arrived, on {visit.received_on}."
        else:
            continue
        yield Remark(*entry_cell(sheet, "points", point, "date"), text)


def _must_state_random_part(layout: Layout) -> bool:
    """A full form has a warning of its own for an empty Type A."""
    protocol = layout.protocol
    if protocol.reporting.full or not protocol.needs_random_part:
        return False
    return not protocol.method.difference or layout.visit.laboratory.is_pilot


def _has_random_part(entry: Entry) -> bool:
    """Whether it is stated, or follows from the total and the systematic part."""
    return bool(entry.u_a or entry.u_b or entry.u_correlated)


def _empty_conditions(layout: Layout, content: Content) -> Iterator[Remark]:
    """The protocol's conditions that are stated neither in form A.1 nor with every result."""
    for condition in layout.protocol.conditions:
        if content.facility.conditions.get(condition.key):
            continue
        lacking = []
        for key, table in content.artefacts.items():
            for point, entry in table.counted.items():
                in_results = condition.key == TEMPERATURE and entry.temperature
                in_correction = point in table.corrections.get(condition.correction, {})
                if not in_results and not in_correction:
                    lacking.append(key)
        if lacking:
            path: Path = ("artefacts", lacking[0])
            if condition in layout.conditions_asked(content):
                path = ("facility",)
            yield Remark(path, condition.name, "The protocol asks for this condition, and it is empty.")


def _uncorrected_conditions(layout: Layout, content: Content) -> Iterator[Remark]:
    """Conditions in form A.1 that are off their nominal value, where the protocol offers a correction in vain."""
    applied = {name for table in content.artefacts.values() for name in table.corrections}
    for condition in layout.protocol.corrected_conditions:
        measured = _number(content.facility.conditions.get(condition.key, ""))
        nominal = _number(condition.nominal)
        if measured is None or nominal is None or measured == nominal or condition.correction in applied:
            continue
        text = (
            f"You measured at {measured}, and the nominal value is {nominal}. "
            "If your results are not corrected for that already, choose the correction under Corrections."
        )
        yield Remark(("facility",), labelled(condition.name, condition.unit), text)


def _said_once(remarks: Iterable[Remark]) -> Iterator[Remark]:
    """What several artefacts lack is one remark, which leads to the first."""
    alike: dict[str, list[Remark]] = {}
    for remark in remarks:
        alike.setdefault(remark.text, []).append(remark)
    for text, same in alike.items():
        yield Remark(same[0].path, ", ".join(each.place for each in same), text)


def doubts(sheet: Sheet, table: ArtefactTable, protocol: Protocol, form: Reporting) -> Iterator[Remark]:
    """Warnings about the numbers that are there. The table may be incomplete, so the grid can ask during typing."""
    for part, entries in (("points", table.points), ("before_cleaning", table.before_cleaning)):
        # Uncertainties in different units cannot be compared.
        by_unit: dict[str, dict[str, Entry]] = {}
        for point in sheet.points:
            if point.key in entries:
                by_unit.setdefault(sheet.unit_at(point), {})[point.key] = entries[point.key]
        odd: dict[str, str] = {}
        two_largest: dict[str, list[Entry]] = {}  # by unit; the largest beside any entry is one of these
        for unit, alike in by_unit.items():
            odd |= odd_uncertainties(alike, relative=form.relative)
            two_largest[unit] = heapq.nlargest(2, alike.values(), key=lambda entry: Decimal(entry.total or 0))
        for point in sheet.points:
            if point.key not in entries:
                continue
            entry = entries[point.key]
            budget = [row.u[point.key] for row in table.budget if point.key in row.u]
            nominal = _number(sheet.kind.nominal_at(point))
            too_large = "" if form.relative else _too_large(entry, nominal, two_largest[sheet.unit_at(point)])
            texts = {
                "value": _far_from(nominal, entry.value),
                "temperature": outside_limits(protocol.condition(TEMPERATURE), entry.temperature),
                "u_b": _mismatch(budget, entry.u_b, 1, entry, form) if entry.u_b else "",
                "total": _total_mismatch(entry, budget, form) or odd.get(point.key) or too_large,
            }
            for row, text in texts.items():
                if text:
                    yield Remark(*entry_cell(sheet, part, point, row), text)


def odd_uncertainties(entries: Mapping[str, Entry], *, relative: bool) -> dict[str, str]:
    """A warning, by point, for an uncertainty that is unlike those at all the artefact's other points.

    It must stand apart both in absolute and in relative form. Where values span decades, only one of these is steady.
    """
    as_stated, in_other_form = {}, {}
    for key, entry in entries.items():
        if not (entry.total and entry.value and float(entry.value)):
            continue
        total = float(entry.total)
        size = abs(float(entry.value))
        as_stated[key] = total
        in_other_form[key] = total * size if relative else total / size
    if len(as_stated) < FEWEST_POINTS:
        return {}
    odd = {}
    for key, word in _apart(as_stated) & _apart(in_other_form):
        stated = entries[key].total
        odd[key] = f"{stated} is far {word} than at every other point. Check the decimal mark and the exponent."
    return odd


def _apart(sizes: Mapping[str, float]) -> set[tuple[str, str]]:
    """The key of the smallest and of the largest size, each with its word, if it is far from the next one."""
    by_size = sorted(sizes, key=lambda key: sizes[key])
    least, second = by_size[:2]
    last_but_one, most = by_size[-2:]
    found = set()
    if sizes[second] > APART * sizes[least]:
        found.add((least, "smaller"))
    if sizes[most] > APART * sizes[last_but_one]:
        found.add((most, "larger"))
    return found


def _too_large(entry: Entry, nominal: Decimal | None, alike: Iterable[Entry]) -> str:
    """A warning for an absolute uncertainty that looks like per cent without its sign. `alike` have the same unit.

    A phase or a deviation may rightly be smaller than its uncertainty. So a large share of the value is not enough:
    the nominal value must show that the value is not near zero, or the other uncertainties must be far smaller.
    """
    if not (entry.value and entry.total):
        return ""
    total, size = Decimal(entry.total), abs(Decimal(entry.value))
    if not size or total < size / 10:
        return ""
    others = (Decimal(other.total) for other in alike if other is not entry and other.total)
    largest_other = max(others, default=None)
    stands_out = largest_other is not None and total > FAR_APART * largest_other
    rivals_nominal = nominal is not None and nominal != 0 and total >= max(abs(nominal), size) / 2
    if not (stands_out or rivals_nominal):
        return ""
    return f"{entry.total} is {100 * total / size:.0f} % of the value. If it is in per cent, write % after it."


def _far_from(nominal: Decimal | None, text: str) -> str:
    """A warning, with the likely slip, if the value `text` is far from the nominal value."""
    if not nominal or not text:
        return ""
    ratio = float(text) / float(nominal)
    if 1 / FAR < ratio < FAR:
        return ""
    # With the factor FAR, any ratio from 33 to 333 counts as the second power of ten.
    power = (Decimal(text) / nominal * FAR).adjusted() if ratio else 0
    advice = "Check its sign." if ratio < 0 else SLIPS.get(power, "Check the decimal mark and the exponent.")
    return f"{text} is far from the nominal value, {nominal}. {advice}"


def outside_limits(condition: Condition | None, text: str) -> str:
    """A warning if the measured condition `text` is outside the protocol's limits."""
    if condition is None or not text:
        return ""
    lowest = _number(condition.lowest)
    highest = _number(condition.highest)
    if lowest is not None and Decimal(text) < lowest:
        limit = f"{lowest} {condition.unit}".strip()
        return f"{text} is below the protocol's lower limit, {limit}."
    if highest is not None and Decimal(text) > highest:
        limit = f"{highest} {condition.unit}".strip()
        return f"{text} is above the protocol's upper limit, {limit}."
    return ""


def _total_mismatch(entry: Entry, budget: list[str], form: Reporting) -> str:
    """The total should be k times Type A and Type B in quadrature. The budget stands in for a Type B that is empty."""
    type_b = [entry.u_b] if entry.u_b else budget
    k = entry.k if form.expanded else "1"
    if not (entry.u_a and entry.total and k):
        return ""
    if not type_b:
        is_too_large = float(entry.u_a) * float(k) > float(entry.total)
        return f"The random part, {entry.u_a}, is larger than the total allows." if is_too_large else ""
    return _mismatch([entry.u_a, *type_b], entry.total, float(k), entry, form)


def _mismatch(sizes: list[str], declared: str, k: float, entry: Entry, form: Reporting) -> str:
    """A warning if k times the sizes in quadrature is not what was declared. Text keeps their rounding."""
    warning = _check_total(sizes, declared, k)
    if warning and not form.relative:
        # Numbers that were typed in per cent were rounded in per cent, and their products have many more digits.
        per_cents = [exact_per_cent(size, entry.value) for size in (*sizes, declared)]
        if all(per_cents) and not _check_total(per_cents[:-1], per_cents[-1], k):
            return ""
    return warning


def _check_total(sizes: list[str], declared: str, k: float) -> str:
    return analysis.check_total([analysis.Component("", size, sensitivity=k) for size in sizes], declared) or ""


def _omissions(sheet: Sheet, table: ArtefactTable, protocol: Protocol) -> Iterator[Remark]:
    path = ("artefacts", sheet.key)
    left_out = [point.label for point in sheet.points if point.key not in table.counted]
    if left_out:
        where = f" for {', '.join(left_out)}" if table.counted else ""
        yield Remark(path, sheet.kind.name, f"No value{where}. It will count as not measured.")
    if not protocol.reporting.full or not table.counted:
        return
    if not all(entry.u_a for entry in table.counted.values()):
        yield Remark(path, sheet.kind.name, "A Type A uncertainty is empty. If it is negligible, enter zero.")
    without_type_b = [key for key, entry in table.counted.items() if not entry.u_b]
    if without_type_b:
        advice = "If it is negligible, enter zero."
        if any(row.u.get(key) for row in table.budget for key in without_type_b):
            advice = "To take it from your budget, choose “Fill in the empty totals” below the table."
        yield Remark(path, sheet.kind.name, f"A Type B uncertainty is empty. {advice}")
    if not table.budget:
        yield Remark(path, sheet.kind.name, "The Type B budget is empty.")
        return
    unstated = [row.name for row in table.budget if not row.rho]
    if sheet.is_later_round and unstated:
        text = f"No correlation between your visits for {', '.join(unstated)}. Until one is stated, it counts as 1."
        yield Remark(path, sheet.kind.name, text)


def _facility(facility: Facility, protocol: Protocol) -> Iterator[Remark]:
    unanswered = [question for question in protocol.questions if question not in facility.answers]
    if unanswered:
        text = f"No answer to: {'; '.join(unanswered)}." if facility.answers else "Its questions are not answered."
        yield Remark(("facility",), "Form A.1", text)
    if protocol.questions and not facility.diagram:
        yield Remark(("facility",), "Form A.1", "There is no diagram of the facility.")
    for condition in protocol.conditions:
        text = outside_limits(condition, facility.conditions.get(condition.key, ""))
        if text:
            yield Remark(("facility",), condition.name, text)


def _number(text: str) -> Decimal | None:
    """A nominal value or a limit. The protocol may have words in its place."""
    number = number_or_none(text)
    return number.value if number and not number.percent else None
