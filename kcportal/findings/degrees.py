"""Degrees of equivalence, by measurand and by laboratory."""

from kcportal.documents import Block, Figure, Paragraph, Section
from kcportal.findings import graphs
from kcportal.findings.context import Findings
from kcportal.findings.degree_tables import laboratory_table, measurand_table
from kcportal.findings.layout import figure
from kcportal.findings.words import about, key, name, phrase, say


def equivalence(findings: Findings) -> Section | None:
    """A graph and a table for each measurand. Several measurands get a subsection for each artefact."""
    if not findings.evaluated:
        return None
    e = findings.evaluation
    by_artefact: dict[str, list[Block]] = {}
    for m in findings.evaluated:
        artefact, _ = e.measurands[m]
        by_artefact.setdefault(artefact, []).extend(_degrees(findings, m))
    introduction = say(
        "Each table gives a laboratory's result `x` with its standard uncertainty `u`, and its degree of equivalence "
        "`d` with the expanded uncertainty `U` ({}). `E_n` is stated with `k` = {}.",
        "half the width of its 95 % interval" if findings.uneven else "twice its standard uncertainty",
        f"{e.options.en_k:g}",
    )
    if len(findings.evaluated) == 1:
        (blocks,) = by_artefact.values()
        return Section("equivalence", "Degrees of equivalence", [introduction, *blocks])
    parts = [Section(key("equivalence", title), _heading(title), blocks) for title, blocks in by_artefact.items()]
    if labs := graphs.compared(findings):
        parts.append(Section("by-laboratory", "By laboratory", [_laboratory_figure(findings, i) for i in labs]))
    return Section("equivalence", "Degrees of equivalence", [introduction], parts)


def _heading(artefact: str) -> str:
    """A bare letter would not read as a heading, and a number would run into the section's own."""
    if len(artefact) > 3 and artefact[0].isalpha():
        return artefact
    return f"Artefact {artefact}" if artefact else "By point"


def measurand(findings: Findings, m: int) -> list[Block]:
    """The table and graphs of the measurand with this index, or why it has none."""
    e = findings.evaluation
    if e.problems[m]:
        return [Paragraph(f"{name(e.measurands[m])} could not be evaluated. {e.problems[m]}")]
    return [*_degrees(findings, m), _results_figure(findings, m)]


def result_graphs(findings: Findings) -> Section | None:
    blocks = [_results_figure(findings, m) for m in findings.evaluated]
    return Section("result-graphs", "Results against the reference value", blocks) if blocks else None


def laboratory(findings: Findings, lab: str) -> list[Block]:
    """One laboratory's degrees of equivalence over all measurands."""
    e = findings.evaluation
    if lab not in e.labs or e.labs.index(lab) not in graphs.compared(findings):
        text = f"{lab} has no degree of equivalence here."
        if e.links and lab in e.links.lab:
            text += " A link laboratory keeps the one it has in the earlier comparison."
        if lab == e.options.reference_lab:
            text += " Its result is the reference value."
        return [Paragraph(text)]
    i = e.labs.index(lab)
    return [_laboratory_figure(findings, i), laboratory_table(findings, i)]


def _bars(findings: Findings) -> str:
    return f"Bars are {'95 % intervals' if findings.uneven else 'expanded uncertainties'}."


def _degrees(findings: Findings, m: int) -> list[Block]:
    """The graph comes first: being the taller, it takes its table along to the next page."""
    where = findings.evaluation.measurands[m]
    caption = f"Degrees of equivalence{about(where)}. {_bars(findings)}"
    return [
        figure(key("equivalence-graph", *where), caption, graphs.equivalence(findings, m)),
        measurand_table(findings, m),
    ]


def _results_figure(findings: Findings, m: int) -> Figure:
    where = findings.evaluation.measurands[m]
    caption = phrase("Results{} with the reference value. Bars and band are ±2`u`.", about(where))
    if findings.by_set(m):
        caption = phrase("Results{}, each less the reference value of its set. Bars are ±2`u`.", about(where))
    return figure(key("results-graph", *where), caption, graphs.results(findings, m))


def _laboratory_figure(findings: Findings, i: int) -> Figure:
    lab = findings.evaluation.labs[i]
    how = _bars(findings)
    if graphs.normalised(findings, i):
        how = "Values and bars are divided by the expanded uncertainty."
    caption = f"Degrees of equivalence of {lab}. {how}"
    return figure(key("laboratory-graph", lab), caption, graphs.laboratory(findings, i))
