"""Sentences that state a finding, each computed from the evaluation."""

from collections.abc import Sequence

import numpy as np

from kcportal.findings.context import Findings
from kcportal.findings.estimators import estimator
from kcportal.findings.words import NO_BREAK, capitalised, counted, listed, name

MOST_NAMES = 6  # in a sentence; a table has the rest
COVERAGE = "(k = 2)".replace(" ", NO_BREAK)


def abstract(findings: Findings) -> str:
    return " ".join([_scope(findings), *_outcome(findings, brief=True)])


def conclusions(findings: Findings) -> str:
    """Two paragraphs of plain text, for the coordinator to edit."""
    return f"{_scope(findings)}\n\n{' '.join(_outcome(findings, brief=False))}"


def _outcome(findings: Findings, brief: bool) -> list[str]:
    """The sentences on the reference value, exclusions, consistency and agreement. `brief` leaves out the details."""
    if not findings.evaluated:
        return ["No measurand could be evaluated."]
    sentences = [origin(findings), *exclusions(findings)[:1]]
    for topic in (consistency(findings), link_agreement(findings), agreement(findings)):
        sentences += topic[:1] if brief else topic
    missing = [m for m, problem in enumerate(findings.evaluation.problems) if problem]
    if missing:
        sentences.append(f"No evaluation was possible for {_some(findings, missing)}.")
    return sentences


def _scope(findings: Findings) -> str:
    """The quantity opens the sentence, where its name needs no change of case that could spoil "Planck" or "pH"."""
    e, what = findings.evaluation, capitalised(findings.quantity)
    artefacts = len({artefact for artefact, _ in e.measurands})
    extent = ""
    if len(e.measurands) > 1:
        extent = f", for {len(e.measurands)} measurands"
    if 1 < artefacts < len(e.measurands):
        extent += f" on {artefacts} artefacts"
    labs = list(dict.fromkeys(e.owners))  # each once, however many variants it has
    who = listed(labs) if len(labs) <= MOST_NAMES else f"{len(labs)} laboratories"
    return f"{what} was measured by {who}{extent}." if what else f"Results were reported by {who}{extent}."


def _all(count: int) -> str:
    return "both" if count == 2 else f"all {count}"


def _some(findings: Findings, indices: Sequence[int]) -> str:
    """These measurands by name, or their number if a sentence cannot hold them."""
    if len(indices) > MOST_NAMES:
        return counted(len(indices), "measurand")
    return "; ".join(name(findings.evaluation.measurands[m]) for m in indices)


def origin(findings: Findings) -> str:
    """The sentence that says what the reference value is: an estimator's, or the earlier comparison's."""
    e = findings.evaluation
    subject = "The reference value" if _has_one_reference(findings) else "Each reference value"
    if e.links is None:
        return f"{subject} is {estimator(e.options).name}."
    links = [e.labs[i] for i in np.flatnonzero(np.isfinite(e.link_weight).any(axis=0))]
    through = f", reached through {listed(links)}" if links else ""
    return f"{subject} is that of {findings.earlier_comparison}{through}."


def _has_one_reference(findings: Findings) -> bool:
    return len(findings.evaluated) == 1 and not findings.by_set(findings.evaluated[0])


def link_agreement(findings: Findings) -> list[str]:
    """The verdict of the test of the link laboratories against each other. Empty if no measurand has two."""
    e = findings.evaluation
    if e.link_chi2 is None or e.link_chi2_critical is None or np.isnan(e.link_chi2).all():
        return []
    failed = np.flatnonzero(e.link_chi2 > e.link_chi2_critical).tolist()
    test = "in the chi-squared test at the 5 % level"
    if not failed:
        return [f"The link laboratories agree with each other {test}."]
    total = int((~np.isnan(e.link_chi2)).sum())
    if len(failed) == total:
        return [f"The link laboratories do not agree with each other {test}."]
    return [
        f"The link laboratories agree with each other {test} for {total - len(failed)} of {total} measurands.",
        f"They do not for {_some(findings, failed)}.",
    ]


def exclusions(findings: Findings) -> list[str]:
    count = int(findings.excluded.sum())
    if not count:
        return []
    total = findings.evaluation.reported[findings.evaluated].sum()
    return [
        f"Of {total} results, {count} {'is' if count == 1 else 'are'} excluded from the reference value.",
        "An excluded result stays in the tables and graphs, marked, and has its degree of equivalence.",
    ]


def consistency(findings: Findings) -> list[str]:
    """The verdict of the chi-squared test in one sentence, then its details. Empty if nothing was tested."""
    e = findings.evaluation
    tested = np.isfinite(e.chi2)
    if not tested.any():
        return []
    failed = np.flatnonzero(tested & ~e.consistent).tolist()
    total = int(tested.sum())
    results = "The included results" if findings.excluded.any() else "The results"
    test = "the chi-squared test of consistency at the 5 % level"
    if total == 1:
        sentences = [f"{results} {'fail' if failed else 'pass'} {test}."]
    elif len(failed) in (0, total):
        sentences = [f"{results} {'fail' if failed else 'pass'} {test} for {_all(total)} measurands."]
    else:
        sentences = [f"{results} pass {test} for {total - len(failed)} of {total} measurands."]
        sentences.append(f"They fail it for {_some(findings, failed)}.")
    if added := int((e.s > 0).sum()):
        where = f" for {counted(added, 'measurand')}" if total > 1 else ""
        # A hierarchical model has an s even where the results scatter less than their uncertainties allow.
        scatter = "any excess scatter" if np.isfinite(e.U_claimed).any() else "the excess scatter"
        sentences.append(f"A between-laboratory term s allows for {scatter}{where}.")
    return sentences


def agreement(findings: Findings) -> list[str]:
    """How many degrees of equivalence are consistent with zero, then whose are not."""
    e = findings.evaluation
    total = int(np.isfinite(e.d).sum())
    if not total:
        return []
    good = total - int(findings.discrepant.sum())
    one = "its 95 % interval" if findings.uneven else f"its expanded uncertainty {COVERAGE}"
    many = "their 95 % intervals" if findings.uneven else f"their expanded uncertainties {COVERAGE}"
    if total == 1:
        return [f"The degree of equivalence is {'' if good else 'not '}consistent with zero within {one}."]
    if good == total:
        return [f"{_all(total).capitalize()} degrees of equivalence are consistent with zero within {many}."]
    verb, bound = ("are", many) if good > 1 else ("is", one)
    share = f"Of {total} degrees of equivalence, {good or 'none'} {verb} consistent with zero within {bound}."
    return [share, _exceptions(findings)] if good else [share]


def _exceptions(findings: Findings) -> str:
    """The sentence that names the laboratories with discrepant results, those with the most first."""
    counts = findings.discrepant.sum(axis=0)
    order = [i for i in np.argsort(-counts, kind="stable") if counts[i]]
    labs = []
    for i in order:
        lab = findings.evaluation.labs[i]
        if counts.max() > 1:
            lab += f" ({counted(counts[i], 'result')})"
        labs.append(lab)
    # "Most often" singles one laboratory out, which is fair only if no other has as many.
    if len(labs) > MOST_NAMES and counts[order[0]] > counts[order[1]]:
        return f"The others belong to {len(labs)} laboratories, most often to {labs[0]}."
    return f"The {'other belongs' if counts.sum() == 1 else 'others belong'} to {listed(labs)}."
