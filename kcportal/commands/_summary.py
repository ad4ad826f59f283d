"""An evaluation as text for a console. Its own words are ASCII."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from analysis import METHODS, Evaluation, rounded
from analysis.rounding import ANY_FLOAT, as_decimal, to_digits
from kcportal.commands._console import aligned, one_line
from kcportal.record.measurand import measurand_label, shown_unit

JsonPart = dict[str, Any]  # a measurand or a laboratory, as `Evaluation.to_json` gives it


def summary(evaluation: Evaluation, measurands: list[JsonPart]) -> Iterator[str]:
    """The lines to print: what was done, and then a table for each measurand."""
    options = evaluation.options
    method = METHODS[options.method]
    yield "Method: link to an earlier comparison" if evaluation.links else f"Method: {method.title}"
    if "prior" in method.options:
        yield f"The prior of the reference value is {options.value_of('prior')}. s is the posterior median of tau."
    if options.bootstrap:
        yield f"Bootstrap: {options.value_of('draws')} draws, seed {options.value_of('seed')}."
    if options.difference:
        yield f"x is the {options.difference} difference from the pilot, {one_line(options.pilot or '')}."
    if options.drift:
        yield f"The pilot's value on each date comes from a {options.drift} fit. tau is the scatter about it."
    if options.reference_lab:
        yield f"The reference value is the result of {one_line(options.reference_lab)}."
    if method.needs_assigned:
        yield "Chi-squared tests the laboratories against each other, and not against the assigned value."
    if evaluation.correlations:
        yield "The correlations between laboratories are in the uncertainties."
    if options.leave_one_out:
        yield "Leave one out: each d and U is to the reference value found without that laboratory."
    coverage = "U is half the 95 % interval of d" if options.has_interval else "U is expanded with k = 2"
    yield f"u is a standard uncertainty. {coverage}. En = d / (k u(d)) with k = {options.en_k:g}."
    for measurand in measurands:
        yield ""
        yield from _measurand(measurand, relative=options.difference == "relative")
        if "guide" in measurand:
            yield from _guide(measurand["guide"])


def _measurand(measurand: JsonPart, *, relative: bool) -> Iterator[str]:
    title = one_line(measurand_label(measurand["artefact"], measurand["point"])) or "Results"
    own_unit = one_line(shown_unit(measurand["unit"] or ""))
    if relative:
        # Parts in a million would be mostly zeros in per cent.
        factor, unit = (1e6, "parts in 1e6") if 0 < _largest(measurand) < 1e-4 else (100.0, "%")
    else:
        factor, unit = _power(_largest(measurand), own_unit)
    yield f"{title} (in {unit})" if unit else title
    if measurand["problem"]:
        yield f"  Not evaluated: {one_line(measurand['problem'])}"
        return
    rows = [_lab(lab, factor) for lab in measurand["labs"]]
    lines = [*_drift(measurand, own_unit), *_reference(measurand, factor)]
    lines += [one_line(note) for note in measurand["notes"]]
    lines += aligned([("Laboratory", "x", "u", "weight", "d", "U", "En", ""), *rows])
    for line in lines:
        yield f"  {line}"


def _guide(guide: JsonPart) -> Iterator[str]:
    """The p-values of the tests that could be made, and what they suggest."""
    tests = []
    for test in ("consistent", "symmetric", "normal"):
        if guide[f"p_{test}"] is not None:
            tests.append(f"p({test}) = {to_digits(guide[f'p_{test}'], 3):.3g}")
    yield f"  Guide: {', '.join(tests) or 'no test was made'}"
    yield f"  {guide['reason']} Suggested method: {guide['suggested'] or 'none'}"


def _largest(measurand: JsonPart) -> float:
    """The size of its largest x or u."""
    largest = 0.0
    for lab in measurand["labs"]:
        largest = max(largest, abs(lab["x"] or 0), lab["u"] or 0)
    return largest


def _power(largest: float, unit: str) -> tuple[float, str]:
    """The factor to show numbers up to this size by, and the unit that they then have, so that few zeros show."""
    if largest <= 1e-300:
        return 1.0, unit
    power = math.floor(math.log10(largest) / 3) * 3  # a multiple of three, as the SI prefixes are
    if -3 <= power < 12:
        return 1.0, unit
    return 10.0**-power, f"1e{power} {unit}".strip()


def _drift(measurand: JsonPart, unit: str) -> Iterator[str]:
    """A line for each set's curve. It is in the results' own unit, also when the differences are relative."""
    for curve in measurand["drift"] or ():
        size = max(abs(curve["slope"]), curve["u_slope"])
        factor, shown_in = _power(size, unit)
        slope, u = _pair(curve["slope"], curve["u_slope"], factor)
        tau = "unknown" if curve["tau"] is None else _two_digits(curve["tau"], factor)
        which = f" of set {one_line(curve['set'])}" if curve["set"] else ""
        bracket = f" (in {shown_in})" if shown_in else ""
        yield f"Drift{which}{bracket}: slope {slope} a year at {curve['date']}, u = {u}, tau = {tau}"


def _reference(measurand: JsonPart, factor: float) -> Iterator[str]:
    """The lines above a measurand's table: its reference value, and the χ² test if one was made."""
    reference, u = _pair(measurand["reference"], measurand["u_reference"], factor)
    line = f"Reference value {reference}, u = {u}"
    for name, size in (("cut-off", measurand["cutoff"]), ("s", measurand["s"])):
        if size:
            line += f", {name} = {_two_digits(size, factor)}"
    if measurand["reference"] is not None:
        yield line
    else:
        for own in measurand["references"]:
            reference, u = _pair(own["reference"], own["u_reference"], factor)
            yield f"Reference value of set {one_line(own['set']) or '-'}: {reference}, u = {u}"
    if measurand["links_consistent"] is not None:
        chi2 = math.inf if measurand["link_chi2"] is None else measurand["link_chi2"]
        verdict = "they agree" if measurand["links_consistent"] else "they do NOT agree"
        yield f"Links: chi-squared {_fixed(chi2, 2)}, critical value {measurand['link_chi2_critical']:.2f}: {verdict}"
    if measurand["consistent"] is not None:
        verdict = "consistent" if measurand["consistent"] else "NOT consistent"
        yield f"Chi-squared {_fixed(measurand['chi2'], 2)}, critical value {measurand['chi2_critical']:.2f}: {verdict}"


def _lab(lab: JsonPart, factor: float) -> tuple[str, ...]:
    """The cells of one laboratory's row."""
    is_link = lab["link_weight"] is not None
    weight = lab["link_weight" if is_link else "weight"]
    remarks = []
    if is_link:
        remarks.append("link")
    if not lab["included"]:
        remarks.append("excluded as an outlier" if lab["outlier"] else "excluded")
    if abs(lab["En"] or 0) > 1:
        remarks.append("|En| > 1")
    name = f"{lab['lab']} ({lab['variant']})" if lab["variant"] else lab["lab"]
    x, u = _pair(lab["x"], lab["u"], factor)
    d, U = _pair(lab["d"], lab["U"], factor)
    shown_weight = "-" if weight is None else _fixed(weight, 3)
    En = "-" if lab["En"] is None else _fixed(lab["En"], 2)
    return name, x, u, shown_weight, d, U, En, ", ".join(remarks)


def _fixed(number: float, places: int) -> str:
    """To so many decimals as the report prints it: a half goes away from zero.

    >>> _fixed(0.0625, 3), _fixed(-1.125, 2), _fixed(-0.001, 2), _fixed(math.inf, 2)
    ('0.063', '-1.13', '0.00', 'inf')
    """
    if not math.isfinite(number):
        return str(number)
    return f"{ANY_FLOAT.quantize(as_decimal(number), Decimal(1).scaleb(-places)):zf}"


def _pair(value: float | None, uncertainty: float | None, factor: float) -> tuple[str, str]:
    """A value and its uncertainty, times `factor`, rounded to two significant digits of the uncertainty."""
    if value is None or uncertainty is None:
        return "-", "-"
    shown, u = rounded(value * factor, uncertainty * factor)
    return shown.replace("−", "-"), u


def _two_digits(size: float, factor: float) -> str:
    """A term such as s or τ, rounded as an uncertainty is."""
    _, shown = _pair(size, size, factor)
    return shown
