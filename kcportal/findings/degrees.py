"""Degrees of equivalence, by measurand and by laboratory."""

from kcportal.documents import Block, Figure, Paragraph, Section
from kcportal.findings import compact, graphs
from kcportal.findings.context import Findings
from kcportal.findings.degree_tables import laboratory_table, measurand_table
from kcportal.findings.layout import FEW, figure
from kcportal.findings.survey import tally
from kcportal.findings.words import about, key, name, phrase, say


def equivalence(findings: Findings) -> Section | None:
    """Every d and U. A few measurands have a graph and a table each, and more share theirs."""
    if not findings.evaluated:
        return None
    blocks: list[Block] = [_introduction(findings)]
    if len(findings.evaluated) == 1:  # its degrees of equivalence are the graph of the opening page
        (m,) = findings.evaluated
        blocks += [_results_figure(findings, m), measurand_table(findings, m)]
    elif graphs.compared(findings):
        blocks.append(tally(findings))
        if is_compact(findings):
            blocks += compact.figures_and_tables(findings)
        else:
            for m in findings.evaluated:
                blocks += _degrees(findings, m)
    return Section("equivalence", "Degrees of equivalence", blocks)


def is_compact(findings: Findings) -> bool:
    """Whether the measurands are too many for a graph and a table each, so that `compact` sets them."""
    return len(findings.evaluated) >= FEW


def _introduction(findings: Findings) -> Paragraph:
    results = "" if is_compact(findings) else "a laboratory's result `x` with its standard uncertainty `u`, and "
    return say(
        f"The tables give {results}each degree of equivalence `d` with its expanded uncertainty `U` ({{}}). `E_n` is "
        "stated with `k`\u00a0=\u00a0{}.",
        "half the width of its 95 % interval" if findings.has_intervals else "twice its standard uncertainty",
        f"{findings.evaluation.options.en_k:g}",
    )


def by_measurand(findings: Findings) -> Section | None:
    """The graphs and the table of each measurand that `equivalence` leaves out, in a subsection for each artefact."""
    if len(findings.evaluated) < 2:
        return None
    by_artefact: dict[str, list[Block]] = {}
    for m in findings.evaluated:
        artefact, _ = findings.evaluation.measurands[m]
        blocks = measurand(findings, m) if is_compact(findings) else [_results_figure(findings, m)]
        by_artefact.setdefault(artefact, []).extend(blocks)
    parts = []
    for artefact, blocks in by_artefact.items():
        parts.append(Section(key("equivalence", artefact), _heading(artefact, findings), blocks))
    lead = say("A laboratory's result is `x`, with the standard uncertainty `u`.")
    return Section("by-measurand", "Each measurand in detail", [lead], parts)


def by_laboratory(findings: Findings) -> Section | None:
    """A graph of each laboratory over all measurands."""
    labs = graphs.compared(findings)
    if len(findings.evaluated) < 2 or not labs:
        return None
    return Section("by-laboratory", "Each laboratory in detail", [_laboratory_figure(findings, i) for i in labs])


def _heading(artefact: str, findings: Findings) -> str:
    """An artefact's heading. A bare letter would not read as one, and a number would run into the section's own."""
    if len(artefact) > 3 and artefact[0].isalpha():
        return artefact
    return f"{findings.words.say('Artefact')} {artefact}" if artefact else findings.words.say("By point")


def measurand(findings: Findings, m: int) -> list[Block]:
    """The table and graphs of the measurand with this index, or why it has none."""
    e = findings.evaluation
    if e.problems[m]:
        return [Paragraph(f"{name(e.measurands[m])} could not be evaluated. {e.problems[m]}")]
    return [*_degrees(findings, m), _results_figure(findings, m)]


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


def _degrees(findings: Findings, m: int) -> list[Block]:
    """Measurand `m`'s graph and table. The graph is first: being the taller, it takes the table to the next page."""
    return [equivalence_figure(findings, m), measurand_table(findings, m)]


def equivalence_figure(findings: Findings, m: int) -> Figure:
    where = findings.evaluation.measurands[m]
    caption = f"Degrees of equivalence{about(where)}. {graphs.about_bars(findings)}"
    return figure(key("equivalence-graph", *where), caption, graphs.equivalence(findings, m))


def _results_figure(findings: Findings, m: int) -> Figure:
    where = findings.evaluation.measurands[m]
    caption = phrase("Results{} with the reference value. Bars and band are ±2`u`.", about(where))
    if findings.by_set(m):
        caption = phrase("Results{}, each less the reference value of its set. Bars are ±2`u`.", about(where))
    return figure(key("results-graph", *where), caption, graphs.results(findings, m))


def _laboratory_figure(findings: Findings, i: int) -> Figure:
    lab = findings.evaluation.labs[i]
    how = graphs.about_bars(findings)
    if graphs.normalised(findings, i):
        how = "Values and bars are divided by the expanded uncertainty."
    caption = f"Degrees of equivalence of {lab}. {how}"
    return figure(key("laboratory-graph", lab), caption, graphs.laboratory(findings, i))
