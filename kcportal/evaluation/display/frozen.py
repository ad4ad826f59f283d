"""A frozen evaluation in the report's own tables and graphs, a few at a time."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError

import analysis
from analysis.options import in_brief
from kcportal import documents, findings
from kcportal.circulation.reading import word_for_serials
from kcportal.documents import Section
from kcportal.findings import Findings
from kcportal.findings.context import BY_SET_CELL, method_title
from kcportal.findings.layout import with_units
from kcportal.findings.numbers import beside, uncertainty
from kcportal.findings.words import name

from ..models import Evaluation

MANY_RESULTS = 1000
QUICK_DRAWS = 10_000


@dataclass(frozen=True)
class MeasurandSummary:
    """A measurand in the list of all. Its number is its place in the evaluation, from 1."""

    number: int
    name: str
    reference: str
    U: str
    consistent: bool | None
    discrepant: list[str]
    problem: str | None


def _references(found: Findings) -> Section:
    return Section("references", "References", [documents.References(findings.sources(found))])


SECTIONS: dict[str, Sequence[Callable[[Findings], Section | None]]] = {
    "overview": (findings.unevaluated, findings.overview, findings.remarks),
    "references": (findings.reference_values, findings.consistency, findings.weights, findings.linking, findings.drift),
    "results": (findings.reported, findings.sample_studies, findings.uncertainty_details),
    "method": (findings.method, _references),
}


def found_in(evaluation: Evaluation) -> Findings:
    comparison = evaluation.comparison
    words, set_word = comparison.protocol.words, word_for_serials(comparison)
    return Findings(evaluation.outcome, evaluation.snapshot, words=words, set_word=set_word)


def sections(found: Findings, part: str) -> list[str]:
    """The HTML of each section of one page, which is named by a key of `SECTIONS`."""
    made = [make(found) for make in SECTIONS[part]]
    chosen = [section for section in made if section]
    document = documents.Document(title="", date=datetime.date.min, sections=chosen, title_page=False)
    return [section.html for section in documents.html_sections(document)]


def overview(evaluation: Evaluation) -> dict[str, Any]:
    found = found_in(evaluation)
    e = found.evaluation
    rows = range(len(e.measurands))
    scales = found.x_scales(rows)
    x_scale, references = with_units(map(beside, e.reference, 2 * e.u_reference, scales), scales)
    scale, U = with_units(map(uncertainty, 2 * e.u_reference, scales), scales)
    return {
        "abstract": findings.abstract(found),
        "sections": sections(found, "overview"),
        "summaries": _summaries(found, references, U),
        "x_scale": x_scale,
        "scale": scale,
    }


def _summaries(found: Findings, references: list[str], U: list[str]) -> list[MeasurandSummary]:
    e = found.evaluation
    summaries = []
    for m, where in enumerate(e.measurands):
        was_tested = e.chi2[m] >= 0  # χ² is NaN where no test was made
        discrepant = [lab for lab, is_far in zip(e.labs, found.discrepant[m], strict=True) if is_far]
        summary = MeasurandSummary(
            number=m + 1,
            name=name(where),
            reference=BY_SET_CELL if found.by_set(m) else references[m],
            U=U[m],
            consistent=bool(e.consistent[m]) if was_tested else None,
            discrepant=discrepant,
            problem=e.problems[m],
        )
        summaries.append(summary)
    return summaries


def side_by_side(evaluation: Evaluation, methods: Sequence[str], **offered: Any) -> str:
    """The frozen results, exclusions and reduction under other methods, as HTML. Nothing is kept.

    Each method takes those of the `offered` options that are its own.
    """
    official = evaluation.outcome
    columns = {f"Official: {method_title(official)}": official}
    for method in (analysis.METHODS[each] for each in methods):
        own = {key: value for key, value in offered.items() if key in method.options}
        if (method.has_draws or own.get("bootstrap")) and official.x.size > MANY_RESULTS:
            own["draws"] = QUICK_DRAWS  # so that the page of a large comparison need not wait
        try:
            options = official.options.with_method(method.name, **own)
            columns[in_brief(method.name, own)] = analysis.evaluate_otherwise(official, options)
        except analysis.AnalysisError as error:
            field = error.field if error.field in offered else "methods"
            raise ValidationError({field: error.reason}) from error
    return documents.html_blocks(findings.side_by_side(columns, evaluation.snapshot))
