"""The agreed analysis, in the words and equations that the report will use."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import analysis
from kcportal import findings
from kcportal.circulation.models import Visit
from kcportal.comparisons import link_table
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Protocol
from kcportal.documents import Block, Column, References, Section, Source, Symbol, Table
from kcportal.findings.description import what_a_measurand_is
from kcportal.record.snapshot import Snapshot

from .chapters import stated


def specimen(
    protocol: Protocol, laboratories: Sequence[Laboratory], routes: Iterable[Sequence[Visit]]
) -> findings.Findings:
    """An evaluation with the planned shape and no real number. The shape decides which equations apply."""
    pilot = next((each.acronym for each in laboratories if each.is_pilot), "the pilot laboratory")
    options = protocol.method.options(pilot)
    # A difference to the pilot needs a route with the pilot and someone else. Until one is planned, make one up.
    through_pilot = []
    for route in routes:
        acronyms = [visit.laboratory.acronym for visit in route]
        if pilot in acronyms and len(set(acronyms)) > 1:
            through_pilot.append(acronyms)
    if not through_pilot:
        through_pilot = [[pilot, f"not {pilot}", pilot]]
    labs, sets = [], []
    for number, acronyms in enumerate(through_pilot):
        for acronym in acronyms:
            labs.append(acronym)
            sets.append(str(number) if options.difference else "")
    results = analysis.Results(lab=labs, set=sets, step=range(1, len(labs) + 1), value=1.0, u=1.0, u_correlated=0.5)
    # The weighted mean is quick and suits any shape; only the wording needs the method itself.
    evaluation = analysis.evaluate(results, analysis.Options(difference=options.difference, pilot=options.pilot))
    is_linked = protocol.linked_to or protocol.links
    links = analysis.Links(lab=[pilot], d=0, u_random=1, weight=0, u_reference=1) if is_linked else None
    return findings.Findings(
        replace(evaluation, options=options, links=links),
        Snapshot(linked_to=protocol.linked_to),
        words=protocol.words,
        has_type_b=protocol.reporting.full,
    )


def analysis_of(protocol: Protocol, specimen: findings.Findings, comparison: Comparison) -> Section:
    blocks = [
        stated(protocol, "method", "link", acronyms=link_table.acronyms_in(comparison)),
        what_a_measurand_is(protocol.words),
        *findings.method(specimen).blocks,
        *_links(protocol, comparison),
    ]
    return Section("analysis", "Analysis of the results", blocks)


def references(protocol: Protocol, specimen: findings.Findings) -> Section:
    """The sources that the method cites, and then the protocol's own, each once."""
    needed = findings.sources(specimen)
    lines = dict.fromkeys(line.strip() for line in protocol.prose.references.splitlines())
    cited = {source.text for source in needed}
    typed = [line for line in lines if line and line not in cited]
    sources = list(needed)
    for number, reference in enumerate(typed):
        sources.append(Source(f"typed-{number}", reference))
    return Section("references", "References", [References(sources)])


def _links(protocol: Protocol, comparison: Comparison) -> list[Block]:
    """The table of the link laboratories, if the protocol has any."""
    symbols = (("d", "l"), ("u", "random"), ("w", "l"), ("u", "ref"), ("s", ""), ("u", "stability"))
    columns = [Column("Measurand"), Column("Laboratory")]
    for letter, subscript in symbols:
        columns.append(Column(Symbol(letter, subscript), number=True))
    rows = [
        [f"{row.artefact} {row.point}".strip(), row.lab, *row.numbers]
        for row in link_table.rows_of(protocol, link_table.acronyms_in(comparison))
    ]
    caption = f"What the link laboratories bring. All but the weight is in {link_table.scale_of(protocol)}."
    return [Table("link-table", caption, columns, rows, stub=2)] if rows else []
