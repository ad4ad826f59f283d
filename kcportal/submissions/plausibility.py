"""Warnings before signing. They come from the laboratory's own numbers and the protocol, so they reveal nothing."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

import analysis
from kcportal.comparisons.protocol import TEMPERATURE, Condition, Point, Protocol, Reporting
from kcportal.sheets import NumberError, read_number

from .cells import entry_cell
from .content import Content, Entry, Facility, Table
from .layout import Layout, Sheet
from .remarks import Remark

FAR = 3  # times the nominal value, or that fraction of it: about half way to a tenfold slip
APART = 8  # a little under a tenfold slip
FEWEST_POINTS = 4
SLIPS = {2: "Is it in per cent?", -2: "Is the protocol's in per cent?", 3: "Check the unit.", -3: "Check the unit."}


def warnings(layout: Layout, content: Content) -> list[Remark]:
    """For content that has been understood. None stops a signature. Doubtful numbers come before what is left out."""
    protocol, tables = layout.protocol, [(sheet, content.table(sheet.key)) for sheet in layout.sheets]
    return [
        *(remark for sheet, table in tables for remark in doubts(sheet, table, protocol, content.form)),
        *_said_once(remark for sheet, table in tables for remark in _omissions(sheet, table, protocol)),
        *_facility(content.facility, protocol),
    ]


def _said_once(remarks: Iterable[Remark]) -> Iterator[Remark]:
    """What several artefacts lack is one remark, which leads to the first."""
    alike: dict[str, list[Remark]] = {}
    for remark in remarks:
        alike.setdefault(remark.text, []).append(remark)
    return (Remark(same[0].path, ", ".join(each.place for each in same), text) for text, same in alike.items())


def doubts(sheet: Sheet, table: Table, protocol: Protocol, form: Reporting) -> Iterator[Remark]:
    """About the numbers that are there, however few."""
    for part, entries in (("points", table.points), ("before_cleaning", table.before_cleaning)):
        odd = odd_uncertainties(entries, relative=form.relative)
        for point in (point for point in sheet.points if point.key in entries):
            entry = entries[point.key]
            texts = {
                "value": _far_from(_number(point.nominal or sheet.kind.nominal), entry.value),
                "temperature": _outside(protocol.condition(TEMPERATURE), entry.temperature),
                **_totals(table, point, entry, form),
            }
            texts["total"] = texts["total"] or odd.get(point.key, "")
            yield from (Remark(*entry_cell(sheet, part, point, row), text) for row, text in texts.items() if text)


def odd_uncertainties(entries: Mapping[str, Entry], *, relative: bool) -> dict[str, str]:
    """A warning by point. It must stand apart in absolute and in relative form, since either may be steady."""
    pairs = {
        key: (float(each.total), abs(float(each.value))) for key, each in entries.items() if each.total and each.value
    }
    stated = {key: total for key, (total, value) in pairs.items() if value}
    if len(stated) < FEWEST_POINTS:
        return {}
    other_form = {key: total * pairs[key][1] if relative else total / pairs[key][1] for key, total in stated.items()}
    return {
        key: f"{entries[key].total} is far {word} than at every other point. Check the decimal mark and the exponent."
        for key, word in _apart(stated) & _apart(other_form)
    }


def _apart(sizes: Mapping[str, float]) -> set[tuple[str, str]]:
    least, second, *_, last_but_one, most = sorted(sizes, key=sizes.__getitem__)
    found = {(least, "smaller"): (second, least), (most, "larger"): (most, last_but_one)}
    return {odd for odd, (high, low) in found.items() if sizes[high] > APART * sizes[low]}


def _far_from(nominal: Decimal | None, text: str) -> str:
    if not nominal or not text:
        return ""
    ratio = float(text) / float(nominal)
    if 1 / FAR < ratio < FAR:
        return ""
    power = (Decimal(text) / nominal * FAR).adjusted() if ratio else 0
    advice = "Check its sign." if ratio < 0 else SLIPS.get(power, "Check the decimal mark and the exponent.")
    return f"{text} is far from the nominal value, {nominal}. {advice}"


def _outside(condition: Condition | None, text: str) -> str:
    if condition is None or not text:
        return ""
    lowest, highest = _number(condition.lowest), _number(condition.highest)
    if lowest is not None and Decimal(text) < lowest:
        return f"{text} is below the protocol's lower limit, {f'{lowest} {condition.unit}'.strip()}."
    if highest is not None and Decimal(text) > highest:
        return f"{text} is above the protocol's upper limit, {f'{highest} {condition.unit}'.strip()}."
    return ""


def _totals(table: Table, point: Point, entry: Entry, form: Reporting) -> dict[str, str]:
    budget = [row.u[point.key] for row in table.budget if point.key in row.u]
    type_b, k = [entry.u_b] if entry.u_b else budget, entry.k if form.expanded else "1"
    can_total = entry.u_a and type_b and entry.total and k
    return {
        "u_b": _mismatch(budget, entry.u_b, 1) if entry.u_b else "",
        "total": _mismatch([entry.u_a, *type_b], entry.total, float(k)) if can_total else "",
    }


def _mismatch(sizes: list[str], declared: str, k: float) -> str:
    return analysis.check_total([analysis.Component("", size, sensitivity=k) for size in sizes], declared) or ""


def _omissions(sheet: Sheet, table: Table, protocol: Protocol) -> Iterator[Remark]:
    path = ("artefacts", sheet.key)
    left_out = [point.label for point in sheet.points if point.key not in table.counted]
    if left_out:
        where = f" at {', '.join(left_out)}" if table.counted else ""
        yield Remark(path, sheet.kind.name, f"No value{where}. It will count as not measured.")
    if not protocol.reporting.full or not table.counted:
        return
    if not all(entry.u_a and entry.u_b for entry in table.counted.values()):
        yield Remark(path, sheet.kind.name, "A Type A or Type B uncertainty is empty. If it is negligible, enter zero.")
    if not table.budget:
        yield Remark(path, sheet.kind.name, "The Type B budget is empty.")
    elif sheet.is_later_round and (unstated := [row.name for row in table.budget if not row.rho]):
        text = f"No correlation between the rounds for {', '.join(unstated)}. Until one is stated, it counts as 1."
        yield Remark(path, sheet.kind.name, text)


def _facility(facility: Facility, protocol: Protocol) -> Iterator[Remark]:
    if unanswered := [question for question in protocol.questions if question not in facility.answers]:
        text = f"No answer to: {'; '.join(unanswered)}." if facility.answers else "Its questions are not answered."
        yield Remark(("facility",), "Form A.1", text)
    if protocol.questions and not facility.diagram:
        yield Remark(("facility",), "Form A.1", "There is no diagram of the facility.")
    for condition in protocol.conditions:
        if text := _outside(condition, facility.conditions.get(condition.key, "")):
            yield Remark(("facility",), condition.name, text)


def _number(text: str) -> Decimal | None:
    """A nominal value or a limit. The protocol may have words in its place."""
    try:
        number = read_number(text)
    except NumberError:
        return None
    return number.value if number and not number.percent else None
