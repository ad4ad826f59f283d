"""Sentences that state a finding, each computed from the evaluation."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from analysis import Stability
from kcportal.findings.context import Findings
from kcportal.findings.estimators import estimator
from kcportal.findings.words import NO_BREAK, counted, listed, name

NOTHING_EVALUATED = "No measurand could be evaluated."
MOST_NAMES = 6  # in a sentence; a table has the rest
COVERAGE = "(k = 2)".replace(" ", NO_BREAK)
LEVEL = f"at the 5{NO_BREAK}% level"


def abstract(findings: Findings) -> str:
    return " ".join([_scope(findings), *_verdicts(findings, brief=True)])


def conclusions(findings: Findings) -> str:
    """Two paragraphs of plain text, for the coordinator to edit."""
    return f"{_scope(findings)}\n\n{' '.join(_verdicts(findings, brief=False))}"


def outcome(findings: Findings) -> list[str]:
    """For the opening page, which lists the exceptions by themselves."""
    if not findings.evaluated:
        return [_scope(findings), NOTHING_EVALUATED]
    verdicts = [*consistency(findings)[:1], *link_agreement(findings)[:1], *agreement(findings)[:1]]
    return [_scope(findings), origin(findings), *verdicts]


def _verdicts(findings: Findings, brief: bool) -> list[str]:
    """The sentences on the reference value, exclusions, consistency and agreement. `brief` leaves out the details."""
    if not findings.evaluated:
        return [NOTHING_EVALUATED]
    sentences = [origin(findings), *exclusions(findings)[:1]]
    for topic in (consistency(findings), link_agreement(findings), agreement(findings)):
        sentences += topic[:1] if brief else topic
    if not brief:
        sentences += [*instability(findings), *drift(findings)]
    return sentences + not_evaluated(findings)


def not_evaluated(findings: Findings) -> list[str]:
    missing = [m for m, problem in enumerate(findings.evaluation.problems) if problem]
    where = _for_measurands(findings, missing)
    return [f"No evaluation was possible{where}."] if missing else []


def instability(findings: Findings) -> list[str]:
    """Which artefacts changed between the pilot's visits, beyond a drift that was fitted to them."""
    e = findings.evaluation
    fitted = {(curve.artefact, curve.point, curve.set) for curve in e.drift if curve.significant}
    unstable = []
    for each in findings.changes:
        is_fitted = (each.artefact, each.point, each.set) in fitted
        if each.unstable.any() and not is_fitted:
            unstable.append(each)
    if not unstable:
        return []
    count = sum(int(each.unstable.sum()) for each in unstable)
    total = sum(each.changes.size for each in findings.changes)
    if total == 1:
        return ["The change between the pilot's two visits exceeds three standard uncertainties."]

    # A change is beyond three standard uncertainties by chance in 0.27 % of all, so the clearest is the one named.
    def in_uncertainties(each: Stability) -> float:
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.nanmax(np.abs(each.changes) / each.u_changes))

    worst = max(unstable, key=in_uncertainties)
    where = name((worst.artefact, worst.point))
    if len({each.set for each in findings.changes}) > 1:
        where += f" ({findings.set_word} {worst.set})"
    which = "it" if count == 1 else "the clearest"
    apart = "Apart from the fitted drifts, of" if fitted else "Of"
    sentence = (
        f"{apart} {total} changes between the pilot's visits, {count} {'exceeds' if count == 1 else 'exceed'} "
        "three standard uncertainties"
    )
    if len(findings.changes) > 1:
        sentence += f"; {which} is for {where}"
    return [f"{sentence}."]


def drift(findings: Findings) -> list[str]:
    """Whose fitted slope is significant."""
    e = findings.evaluation
    drifting = {(curve.artefact, curve.point) for curve in e.drift if curve.significant}
    if not drifting:
        return []
    places = [m for m, where in enumerate(e.measurands) if where in drifting]
    where = _for_measurands(findings, places)
    return [f"The pilot's values show a significant drift{where}, which the evaluation allows for."]


def failed_tests(findings: Findings) -> list[str]:
    """Where the consistency test failed, and what was done about it. Empty if it failed nowhere."""
    e = findings.evaluation
    failed = np.flatnonzero(np.isfinite(e.chi2) & ~e.consistent).tolist()
    if not failed:
        return []
    where = _for_measurands(findings, failed)
    return [f"The test of consistency fails{where}.", *_term_s(findings)]


def failed_links(findings: Findings) -> list[str]:
    e = findings.evaluation
    if e.link_chi2 is None or e.link_chi2_critical is None:
        return []
    failed = np.flatnonzero(e.link_chi2 > e.link_chi2_critical).tolist()
    where = _for_measurands(findings, failed)
    return [f"The link laboratories do not agree with each other{where}."] if failed else []


def _term_s(findings: Findings) -> list[str]:
    """What the between-laboratory term does, which is not the same in every method. Empty if none was added."""
    e = findings.evaluation
    added = int((e.s > 0).sum())
    if not added:
        return []
    where = f"For {counted(added, 'measurand')}, a" if len(findings.evaluated) > 1 else "A"
    return [f"{where} between-laboratory term s {estimator(e.options).role_of_s}."]


def _scope(findings: Findings) -> str:
    """The sentences on who measured what. The quantity keeps the case that was typed, as "Planck" and "pH" must."""
    e = findings.evaluation
    labs = list(dict.fromkeys(e.owners))  # each once, however many variants it has
    who = listed(labs) if len(labs) <= MOST_NAMES else f"{len(labs)} laboratories"
    extent = f", for {len(e.measurands)} measurands" if len(e.measurands) > 1 else ""
    quantity = findings.quantity.strip().removeprefix("the ").removeprefix("The ")
    what = f"The {quantity} was measured" if quantity else "Results were reported"
    return f"{what} by {who}{extent}. {_artefacts(findings)}".strip()


def _artefacts(findings: Findings) -> str:
    """The sentence that names the artefacts, or counts them if they are many. Empty if they have no names."""
    r, words = findings.evaluation.results, findings.words
    names = list(dict.fromkeys(artefact for artefact, _ in findings.evaluation.measurands))
    if not all(names):
        return ""
    quoted = _in_a_row([f"“{each}”" for each in names])
    # Where several sets travel, each holds its own artefact of a kind.
    has_copies = len(set(zip(r.artefact, r.set, strict=True))) > len(names)
    if has_copies:
        kinds = "one kind" if len(names) == 1 else f"{len(names)} kinds"
        which = f": {quoted}" if len(names) <= MOST_NAMES else ""
        return f"The {words.artefacts} were of {kinds}{which}."
    if len(names) > MOST_NAMES:
        return f"There were {len(names)} {words.artefacts}."
    return f"The {words.artefact} was {quoted}." if len(names) == 1 else f"The {words.artefacts} were {quoted}."


def _all(count: int) -> str:
    return "both" if count == 2 else f"all {count}"


def some_measurands(findings: Findings, indices: Sequence[int]) -> str:
    """These measurands by name, or their number if a sentence cannot hold them."""
    if not indices or len(indices) > MOST_NAMES:
        return counted(len(indices), "measurand")
    return _in_a_row([name(findings.evaluation.measurands[m]) for m in indices])


def _in_a_row(names: Sequence[str]) -> str:
    return "; ".join(names) if any("," in each for each in names) else listed(names)


def _for_measurands(findings: Findings, indices: Sequence[int]) -> str:
    """Such as " for A and B", to end a sentence. A comparison of one measurand need not name it."""
    if len(findings.evaluation.measurands) > 1:
        return f" for {some_measurands(findings, indices)}"
    return ""


def origin(findings: Findings) -> str:
    """The sentence that says what the reference value is: an estimator's, or the earlier comparison's."""
    e = findings.evaluation
    subject = "The reference value" if has_one_reference(findings) else "Each reference value"
    if e.links is None:
        return f"{subject} is {estimator(e.options).name}."
    links = [e.labs[i] for i in np.flatnonzero(np.isfinite(e.link_weight).any(axis=0))]
    through = f", reached through {listed(links)}" if links else ""
    return f"{subject} is that of {findings.earlier_comparison}{through}."


def has_one_reference(findings: Findings) -> bool:
    return len(findings.evaluated) == 1 and not findings.by_set(findings.evaluated[0])


def link_agreement(findings: Findings) -> list[str]:
    """The verdict of the test of the link laboratories against each other. Empty if no measurand has two."""
    e = findings.evaluation
    if e.link_chi2 is None or e.link_chi2_critical is None or np.isnan(e.link_chi2).all():
        return []
    failed = np.flatnonzero(e.link_chi2 > e.link_chi2_critical).tolist()
    test = f"in the chi-squared test {LEVEL}"
    if np.isnan(e.link_chi2[findings.evaluated]).any():
        test += ", where there are two or more"
    if not failed:
        return [f"The link laboratories agree with each other {test}."]
    total = int((~np.isnan(e.link_chi2)).sum())
    if len(failed) == total:
        return [f"The link laboratories do not agree with each other {test}."]
    return [
        f"The link laboratories agree with each other {test} for {total - len(failed)} of {total} measurands.",
        f"They do not for {some_measurands(findings, failed)}.",
    ]


def exclusions(findings: Findings) -> list[str]:
    count = int(findings.excluded.sum())
    if not count:
        return []
    total = findings.evaluation.reported[findings.evaluated].sum()
    return [
        f"Of {total} results, {count} {'is' if count == 1 else 'are'} excluded from {findings.excluded_from}.",
        "An excluded result stays in the tables and graphs, marked, and has its degree of equivalence.",
    ]


def consistency(findings: Findings) -> list[str]:
    """The verdict of the chi-squared test, then its details. Empty if nothing was tested."""
    e = findings.evaluation
    tested = np.isfinite(e.chi2)
    if not tested.any():
        return []
    failed = np.flatnonzero(tested & ~e.consistent).tolist()
    total = int(tested.sum())
    results = "The included results" if findings.excluded.any() else "The results"
    test = f"the chi-squared test of consistency {LEVEL}"
    among = "" if tested.all() else " that could be tested"
    if total == 1:
        where = "" if tested.all() else f" for {name(e.measurands[int(tested.argmax())])}"
        sentences = [f"{results} {'fail' if failed else 'pass'} {test}{where}."]
    elif len(failed) in (0, total):
        sentences = [f"{results} {'fail' if failed else 'pass'} {test} for {_all(total)} measurands{among}."]
    else:
        sentences = [f"{results} pass {test} for {total - len(failed)} of {total} measurands{among}."]
        who = results if findings.excluded.any() else "They"
        sentences.append(f"{who} fail it for {some_measurands(findings, failed)}.")
    # Wherever the verdict is quoted, it must not pass for that of all results.
    caveat = estimator(e.options).caveat_on_test
    if caveat and findings.excluded.any():
        sentences[0] += f" {caveat}"
    of_all = findings.test_of_all
    if failing := list(compress(of_all.measurands, ~of_all.passed)):
        failing = sorted(failing + [m for m in failed if m not in of_all.measurands])  # those that exclude nothing
        sentences[0] += f" With the excluded results too, the test fails{_for_measurands(findings, failing)}."
    return sentences + _term_s(findings)


def agreement(findings: Findings) -> list[str]:
    """How many degrees of equivalence are consistent with zero, then whose are not."""
    e = findings.evaluation
    total = int(np.isfinite(e.d).sum())
    if not total:
        return []
    good = total - int(findings.discrepant.sum())
    if findings.has_intervals:
        one, many = "its 95 % interval", "their 95 % intervals"
    else:
        one, many = f"its expanded uncertainty {COVERAGE}", f"their expanded uncertainties {COVERAGE}"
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
