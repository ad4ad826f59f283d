"""Uncertainty budgets as other laboratories see them: names, uncertainties in one form, ρ and degrees of freedom."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analysis.rounding import to_digits
from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import ArtefactType, Point
from kcportal.record.measurand import shared_unit

from .quantities import scale, standard_total
from .results import SignedTable, latest_correlations, signed_tables
from .rows import NAMES


@dataclass(frozen=True)
class BudgetRow:
    name: str
    cells: tuple[str, ...]  # one for each point; empty where nothing was given
    rho: str = ""


@dataclass(frozen=True)
class UncertaintyBudget:
    """Standard uncertainties of one artefact at one visit, in per cent if `relative`."""

    laboratory: Laboratory
    visit: Visit
    artefact_type: ArtefactType
    points: tuple[Point, ...]
    relative: bool
    components: tuple[BudgetRow, ...]
    totals: tuple[BudgetRow, ...]  # Type A, Type B, the total and degrees of freedom, as far as they were given
    headings: tuple[str, ...]  # of the points, with their units where those differ
    unit: str  # of the values, where all points have the same


def budgets(comparison: Comparison, laboratory: Laboratory | None = None) -> list[UncertaintyBudget]:
    """Those of one laboratory, or of all that take part, always in the protocol's form.

    An uncertainty in both forms would give the value away, so one that has to be converted keeps only two digits.
    """
    tables = signed_tables(comparison)
    chosen = [signed for signed in tables if laboratory in (None, signed.revision.visit.laboratory)]
    return budgets_of(chosen, among=tables, relative=comparison.protocol.reporting.relative)


def budgets_of(
    chosen: Sequence[SignedTable], *, among: Sequence[SignedTable], relative: bool, halves_up: bool = True
) -> list[UncertaintyBudget]:
    """Each ρ is the latest that its laboratory gave in any table.

    Without `halves_up`, a converted number is rounded as its float is, which is what stored drafts hold hashes of.
    """
    rho = latest_correlations(among)
    return [_budget(signed, rho[signed.measurer], relative, halves_up) for signed in chosen]


def _budget(signed: SignedTable, rho: Mapping[str, str], relative: bool, halves_up: bool) -> UncertaintyBudget:
    table, form, visit = signed.table, signed.revision.content.form, signed.revision.visit
    points = tuple(point for point in signed.sheet.points if point.key in table.counted)
    entries = {point.key: table.counted[point.key] for point in points}

    def short(number: float, digits: int) -> str:
        return f"{to_digits(number, digits) if halves_up else number:.{digits}g}"

    def shown(key: str, text: str) -> str:
        if not text or form.relative == relative:
            return text
        size = abs(float(entries[key].value))
        if relative:
            return short(100 * float(text) / size, 2) if size else ""
        return short(float(text) * scale(entries[key], form), 2)

    def row(name: str, texts: Mapping[str, str], rho: str = "") -> BudgetRow:
        return BudgetRow(name, tuple(shown(key, texts.get(key, "")) for key in entries), rho)

    total = {}
    for key, entry in entries.items():
        total[key] = short(standard_total(entry, form), 3) if form.expanded else entry.total
    totals = [
        row(NAMES["u_a"], {key: entry.u_a for key, entry in entries.items()}),
        row(NAMES["u_b"], {key: entry.u_b for key, entry in entries.items()}),
        row(NAMES["total"], total),
        BudgetRow(NAMES["dof_b"], tuple(entry.dof_b for entry in entries.values())),
        BudgetRow(NAMES["dof"], tuple(entry.dof for entry in entries.values())),
    ]
    components = tuple(row(each.name, each.u, rho.get(each.name, "")) for each in table.budget)
    given = tuple(each for each in totals if any(each.cells))
    sheet = signed.sheet
    headings = tuple(point.label if relative else sheet.heading(point) for point in points)
    return UncertaintyBudget(
        visit.laboratory, visit, sheet.kind, points, relative, components, given, headings, shared_unit(sheet.units)
    )
