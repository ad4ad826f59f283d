"""Certificates as one table of results, in which the same item and point have the same name for every laboratory."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Context, Decimal

from .. import limits
from ..layout.expected import Expected
from ..layout.vocabulary import RESULTS
from ..numbers import shifted
from ..problems import Problem, ReadingChoice, SheetError
from ..records import across_rows
from ..records.reading import FileReading
from ..records.result_rows import ResultRow
from ..records.uncertainties import Uncertainty
from ..text import quoted
from ..units import conversion, ratio_power
from .certificate import Certificate, Hybrid, Item, Real, StatedResult, read_certificate
from .dsi import ONE

_EXACT = Context(prec=400)
_ICE_POINT = Decimal("273.15")
_MOST_NAMED = 12


class CertificateReading:
    """Reads certificates into `rows`. A row's sheet is its file, if there are several, and its row its place there."""

    def __init__(self, assume: Mapping[str, str] | None, expected: Expected | None) -> None:
        self.reading = FileReading(RESULTS, assume=assume, expected=expected)
        self.expected = expected
        self._point_units: list[str] = []  # points are named in the first of these that they can be converted to
        self._value_units: dict[tuple[str, str], str] = {}  # by measurand
        self._roles: dict[tuple[str, str], str] = {}

    def rows(self, files: Sequence[tuple[str, bytes]], step: int) -> list[ResultRow]:
        """`files` are names and contents. Raises SheetError if one is no certificate."""
        certificates = self._certificates(files)
        artefacts = self._artefacts([certificate for _, certificate in certificates])
        has_repeats = len({each.lab for _, each in certificates}) < len(certificates)
        days = sorted({each.day or date.min for _, each in certificates})
        rows = []
        for name, certificate in certificates:
            self.reading.warnings += [Problem(note, name) for note in certificate.notes]
            self.reading.warnings += [Problem(note, name, leaves_out=True) for note in certificate.left_out]
            if has_repeats:  # a pilot's certificates from before and after the others' are its visits
                step = days.index(certificate.day or date.min) + 1
            points = self._points(certificate, name)
            for number, (stated, point) in enumerate(zip(certificate.results, points, strict=True), 1):
                measurand = artefacts[stated.item], point
                if row := self._row(certificate, stated, measurand, step, Problem("", name, number)):
                    rows.append(row)
        limits.check_evaluation(len(self._value_units), len(certificates))
        rows = across_rows.in_one_unit(self.reading, across_rows.without_superseded(self.reading, rows))
        if len(certificates) > 1:
            self._warn_of_lone_results(rows)
        # A pure number has no unit to show. Where the protocol has one, its sender is asked about the difference.
        if not self.expected or "" in self.expected.units:
            rows = [replace(row, unit="") if row.unit == ONE else row for row in rows]
        return across_rows.within_float_digits(self.reading, rows)

    def _certificates(self, files: Sequence[tuple[str, bytes]]) -> list[tuple[str, Certificate]]:
        certificates, problems = [], []
        for file_name, data in files:
            name = file_name if len(files) > 1 else ""
            try:
                certificates.append((name, read_certificate(data)))
            except SheetError as error:
                problems += [replace(problem, sheet=name) for problem in error.problems]
        if problems:
            raise SheetError(problems)
        return certificates

    def _artefacts(self, certificates: list[Certificate]) -> dict[Item, str]:
        """The artefact that each item is."""
        by_lab: dict[str, dict[Item, None]] = defaultdict(dict)
        for certificate in certificates:
            by_lab[certificate.lab] |= dict.fromkeys(result.item for result in certificate.results)
        items = []
        for of_lab in by_lab.values():
            items += list(of_lab)

        if self.expected:  # a serial number says more than a name
            return {item: _first_known(item.identifications, self.expected.is_artefact, item.name) for item in items}
        first = items[0]
        if len(items) == len(by_lab):  # each laboratory measured one item, whatever it calls it
            for item in items:
                if item.name != first.name and not set(item.identifications) & set(first.identifications):
                    self._warn(f"The item {quoted(item.name)} is taken to be the same as {quoted(first.name)}.")
            return dict.fromkeys(items, first.name)

        # A name or an identification tells an item only if no laboratory uses it for two.
        shared = set()
        for its_items in by_lab.values():
            counts: Counter[str] = Counter()
            for its_item in its_items:
                counts.update({its_item.name, *its_item.identifications})
            shared |= {word for word, count in counts.items() if count > 1}
        artefacts: dict[Item, str] = {}
        by_word: dict[str, str] = {}  # the artefact that a name or an identification stood for first
        for item in items:
            words = [word for word in (*item.identifications, item.name) if word not in shared]
            name = f"{item.name} {words[0]}" if item.name in shared and words else item.name
            met_before = [by_word[word] for word in words if word in by_word]
            artefacts[item] = met_before[0] if met_before else name
            for word in words:
                by_word.setdefault(word, artefacts[item])
        return artefacts

    def _points(self, certificate: Certificate, name: str) -> list[str]:
        """A label for each result, which no other result for its item has."""
        results = certificate.results
        labels = []
        for result in results:
            labels.append(", ".join(self._coordinate(each) for each in result.point))
        by_series = defaultdict(list)
        for index, result in enumerate(results):
            by_series[result.item, result.names].append(index)

        # A point that comes again in a series is another measurand, since hysteresis is what such a series is for.
        for indexes in by_series.values():
            counts = Counter(labels[index] for index in indexes)
            seen: Counter[str] = Counter()
            for index, is_falling in zip(indexes, _falling([results[each] for each in indexes]), strict=True):
                if counts[labels[index]] == 1:
                    continue
                label = f"{labels[index]}, going down" if is_falling else labels[index]
                seen[label] += 1
                labels[index] = label if seen[label] == 1 else f"{label} (no. {seen[label]})".strip()
                self._warn("A point that was measured more than once, such as going up and down, stays several.", name)

        # Where an item's series share points, as its mass and its volume do, their names tell them apart.
        for item in dict.fromkeys(item for item, _ in by_series):
            series = {names: indexes for (each, names), indexes in by_series.items() if each == item}
            its_labels = []
            for of_series in series.values():
                its_labels += [labels[index] for index in of_series]
            if len(set(its_labels)) == len(its_labels):
                continue
            common = set.intersection(*map(set, series))
            for names, indexes in series.items():
                own_names = list(dict.fromkeys(each for each in names if each not in common))
                for index in indexes:
                    labels[index] = ", ".join(filter(None, [labels[index], *own_names]))
        return labels

    def _coordinate(self, given: Hybrid | str) -> str:
        """Its label. 100.0 °C, 100 °C and 373.15 K all get that of the first to come, or the one that is expected."""
        if isinstance(given, str):
            return given
        forms = []
        for real in reversed(given):  # a hybrid has the SI's base unit first, and the customary one after it
            if real.value is not None:
                forms.append((real.value, real.unit))
        for value, unit in list(forms):
            if unit == "K":
                forms.append((value - _ICE_POINT, "°C"))
            elif unit == "°C":
                forms.append((value + _ICE_POINT, "K"))
        if not forms:
            raise SheetError("A point of the certificate is NaN. Give its value.")
        if self.expected:
            labels = [_label(value, unit) for value, unit in forms]
            return _first_known(labels, self.expected.is_point, labels[0])
        for known in self._point_units:
            for value, unit in forms:
                if (power := conversion(unit, known)) is not None:
                    return _label(shifted(value, power), known)
        value, unit = forms[0]
        self._point_units.append(unit)
        return _label(value, unit)

    def _row(
        self, certificate: Certificate, stated: StatedResult, measurand: tuple[str, str], step: int, at: Problem
    ) -> ResultRow | None:
        """None, with a warning or a problem, for a result that cannot be evaluated."""
        real = self._in_wanted_unit(stated, measurand, at)
        what = quoted(" ".join(measurand).strip())
        uncertainty = None if real.value is None else self._uncertainty(stated, real, at)
        if real.value is None or uncertainty is None:
            cause = f"{what} has no value or no uncertainty, and is left out."
            self.reading.warnings.append(replace(at, cause=cause, leaves_out=True))
            return None
        if not 1 <= (uncertainty.k or 1) < 50 or uncertainty.standard(real.value) <= 0:
            cause = f"The uncertainty of {what} must be greater than zero, with a coverage factor such as 2."
            self.reading.problems.append(replace(at, cause=cause))
            return None
        first_role = self._roles.setdefault(measurand, stated.role)
        if first_role and stated.role and first_role != stated.role:
            self._warn(f"Its {stated.role} is compared with another certificate's {first_role}. Check that.", at.sheet)
        return ResultRow(
            sheet=at.sheet,
            row=at.row or 0,
            artefact=measurand[0],
            point=measurand[1],
            lab=certificate.lab,
            set="",
            step=step,
            value=real.value,
            u=uncertainty.standard(real.value),
            stated=uncertainty,
            u_correlated=None,
            u_a=None,
            u_b=None,
            dof=None,
            n=None,
            temperature=None,
            included=True,
            unit=real.unit,
            extras={"date": certificate.day.isoformat()} if certificate.day else {},
        )

    def _in_wanted_unit(self, stated: StatedResult, measurand: tuple[str, str], at: Problem) -> Real:
        """The result in a unit of the protocol, or in that of its measurand's first result, if that can be done."""
        forms = [_with_uncertainty(real, stated.result) for real in stated.result]
        forms = [real for real in forms if real.uncertainty is not None] or forms
        first_unit = self._value_units.setdefault(measurand, forms[0].unit)
        wanted = [unit or ONE for unit in self.expected.units] if self.expected else [first_unit]
        for real in forms:
            if real.unit in wanted:
                return real
        for real in forms:
            for unit in wanted:
                # An error of measurement is a difference, which is the same in kelvins and in degrees Celsius.
                power = _power(real.unit, unit, difference=stated.role == "measurementError")
                if power is not None and real.value is not None:
                    self._warn(f"Results in the unit {real.unit} are converted to {unit}.", at.sheet)
                    uncertainty = None if real.uncertainty is None else shifted(real.uncertainty, power)
                    return Real(shifted(real.value, power), unit, uncertainty, real.k)
        return forms[0]

    def _uncertainty(self, stated: StatedResult, real: Real, at: Problem) -> Uncertainty | None:
        """The one beside the value, and failing that its relativeUncertainty."""
        relative = stated.relative
        if real.uncertainty is not None:
            return Uncertainty(real.uncertainty, k=real.k)
        if relative is None or relative.value is None:
            return None
        power = _power(relative.unit, "%")
        if power is None:
            cause = f"The relativeUncertainty is in {quoted(relative.unit)}, which is no ratio."
            self.reading.problems.append(replace(at, cause=cause))
            return None
        per_cent, k = shifted(relative.value or relative.uncertainty or Decimal(0), power), relative.k
        if k is None:
            k = self._assumed_k(at)
        if stated.role != "measurementError" or self.reading.assume.get("relative") == "result":
            return Uncertainty(per_cent, relative=True, k=k)

        # An error may be zero, so its uncertainty is often stated as a share of the value at which it was measured.
        bases = []
        for point in stated.point:
            if isinstance(point, str):
                continue
            for each in point:
                step = conversion(each.unit, real.unit)
                if each.value is not None and step is not None:
                    bases.append(shifted(abs(each.value), step))
        if bases and self.reading.assume.get("relative") == "point":
            return Uncertainty(shifted(per_cent * bases[0], -2), k=k)
        choices = [ReadingChoice("It is a share of the error itself", "assume", "relative=result")]
        if bases:
            choices.append(ReadingChoice("It is a share of the value at the point", "assume", "relative=point"))
        cause = "An error of measurement has only a relativeUncertainty, and nothing says what it is relative to."
        self.reading.problems.append(Problem(cause, at.sheet, choices=tuple(choices)))
        return None

    def _assumed_k(self, at: Problem) -> Decimal:
        answer = self.reading.assume.get("k")
        if answer is None:
            cause = "The relativeUncertainty has no coverage factor. It is taken as expanded, with k = 2."
            choice = ReadingChoice("It is a standard uncertainty", "assume", "k=1")
            self.reading.warnings.append(Problem(cause, at.sheet, choices=(choice,)))
            return Decimal(2)
        if not answer.replace(".", "", 1).isdecimal() or not Decimal(answer):
            raise SheetError(f"{quoted(answer)} is not a coverage factor. Give one such as 2.")
        return Decimal(answer)

    def _warn_of_lone_results(self, rows: list[ResultRow]) -> None:
        labs = defaultdict(set)
        for row in rows:
            labs[f"{row.artefact} {row.point}".strip()].add(row.lab)
        if lone := [quoted(measurand) for measurand, its_labs in labs.items() if len(its_labs) == 1]:
            named = ", ".join(lone[:_MOST_NAMED])
            self._warn(f"Only one laboratory has {named}. Results are compared where their item and point agree.")

    def _warn(self, cause: str, name: str = "") -> None:
        self.reading.warnings.append(Problem(cause, name))


def _first_known(names: Sequence[str], is_known: Callable[[str], bool], otherwise: str) -> str:
    """The first of these names that the protocol knows."""
    for name in names:
        if is_known(name):
            return name
    return otherwise


def _with_uncertainty(real: Real, hybrid: Hybrid) -> Real:
    """A hybrid often states its uncertainty in only one of its units."""
    for other in hybrid:
        power = _power(other.unit, real.unit, difference=True)
        if real.uncertainty is None and other.uncertainty is not None and power is not None:
            return real._replace(uncertainty=shifted(other.uncertainty, power), k=other.k)
    return real


def _power(unit: str, to: str, *, difference: bool = False) -> int | None:
    """Like `conversion`, but a pure number and any ratio convert to one another too."""
    given = 0 if unit == ONE else ratio_power(unit)
    wanted = 0 if to == ONE else ratio_power(to)
    if given is not None and wanted is not None and {unit, to} & {ONE, "%", "ppm"}:
        return given - wanted
    return conversion(unit, to, difference=difference)


def _falling(series: list[StatedResult]) -> list[bool]:
    """For each result, whether its point was reached from above. The first counts as the second does."""
    places = []
    for result in series:
        places.append([each[0].value or Decimal(0) for each in result.point if not isinstance(each, str)])
    if len(places) < 2:
        return [False]
    falling = [places[1] < places[0]]
    for index in range(1, len(places)):
        before, place = places[index - 1], places[index]
        if place != before:
            falling.append(place < before)
        else:  # the top of a cycle may be measured twice, and the second time starts the way down
            falling.append(index + 1 < len(places) and places[index + 1] < place)
    return falling


def _label(value: Decimal, unit: str) -> str:
    number = f"{_EXACT.normalize(value):f}" if value else "0"
    return number if unit in ("", ONE) else f"{number} {unit}"
