"""The report's first page, at which a member of the committee can stop."""

import numpy as np

from kcportal.documents import Block, Heading, Items, Paragraph, Ref, Section, Text
from kcportal.findings import graphs, summary
from kcportal.findings.context import Findings
from kcportal.findings.degree_tables import reference_note
from kcportal.findings.degrees import equivalence_figure
from kcportal.findings.numbers import fixed
from kcportal.findings.survey import overview_figure
from kcportal.findings.words import counted, listed, name, phrase, say

MOST_LABORATORIES = 4  # that get a line each, so that the page stays one


def opening(findings: Findings) -> Section:
    """The outcome, one graph of every laboratory over all measurands, and what needs attention."""
    blocks: list[Block] = [Paragraph(" ".join(summary.outcome(findings)))]
    if summary.has_one_reference(findings):
        blocks.append(Paragraph(reference_note(findings, findings.evaluated[0])))
    if graphs.compared(findings):
        if len(findings.evaluated) == 1:
            blocks.append(equivalence_figure(findings, findings.evaluated[0]))
        else:
            blocks.append(overview_figure(findings))
    blocks.append(Heading("What needs attention"))
    if points := [*_discrepant(findings), *_of_the_evaluation(findings)]:
        blocks.append(Items(points))
    else:
        blocks.append(say("The evaluation finds nothing that needs attention."))
    return Section("summary", "Summary", blocks, before_contents=True)


def _discrepant(findings: Findings) -> list[Text]:
    """The laboratories whose degrees of equivalence are not consistent with zero, those that lie furthest first."""
    e = findings.evaluation
    counts = findings.discrepant.sum(axis=0)
    sizes = np.where(findings.discrepant, np.abs(e.En), -1)
    furthest_first = np.argsort(-sizes.max(axis=0), kind="stable").tolist()
    labs = [i for i in furthest_first if counts[i]]
    # One laboratory alone takes no more room in a line of its own.
    named = labs if len(labs) <= MOST_LABORATORIES + 1 else labs[:MOST_LABORATORIES]

    points: list[Text] = []
    for i in named:
        m = int(sizes[:, i].argmax())
        share = _share(counts[i], total=int(np.isfinite(e.d[:, i]).sum()))
        furthest = "the furthest has" if counts[i] > 1 else "it has"
        En = fixed(e.En[m, i], 2)
        where = f" at {name(e.measurands[m])}" if len(e.measurands) > 1 else ""
        template = "{}: {} consistent with zero; {} `E_n`\u00a0=\u00a0{} (`k`\u00a0=\u00a0{}){}."
        points.append(phrase(template, e.labs[i], share, furthest, En, f"{e.options.en_k:g}", where))
    if rest := labs[len(named) :]:
        who = f"{len(rest)} other laboratories"
        if len(rest) <= summary.MOST_NAMES:
            who = listed(e.labs[i] for i in rest)
        points.append(f"{who} have {counts[rest].sum()} more that are not consistent with zero.")
    return points


def _share(discrepant: int, total: int) -> str:
    """The words before "consistent with zero", for a laboratory with so many discrepant results."""
    if total == 1:
        return "its degree of equivalence is not"
    if discrepant == total:
        return f"{'neither' if total == 2 else 'none'} of its {total} degrees of equivalence is"
    return f"{discrepant} of its {total} degrees of equivalence {'is' if discrepant == 1 else 'are'} not"


def _of_the_evaluation(findings: Findings) -> list[Text]:
    """Each other finding that a committee would ask about, with the section that tells of it."""
    e = findings.evaluation
    topics = {
        "weights": summary.exclusions(findings)[:1],
        "consistency": summary.failed_tests(findings),
        "linking": summary.failed_links(findings),
        "stability": summary.instability(findings),
        "drift": summary.drift(findings),
        "not-evaluated": summary.not_evaluated(findings),
    }
    if e.warnings:
        topics["remarks"] = ["The evaluation comes with remarks."]
    points: list[Text] = []
    for section, sentences in topics.items():
        if sentences:
            points.append((f"{' '.join(sentences)} See ", Ref(f"section:{section}"), "."))
    if dropped := len(findings.snapshot.dropped_rows):
        points.append(
            f"{counted(dropped, 'reported value')} {'was' if dropped == 1 else 'were'} dropped, and not evaluated."
        )
    return points
