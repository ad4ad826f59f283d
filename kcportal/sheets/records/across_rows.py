"""What only the results together can show: repeats, pooled sheets, mixed units and lost digits."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from decimal import Context, Decimal
from itertools import takewhile
from typing import Protocol, TypeVar

from kcportal.record.fields import FIELDS

from ..layout.vocabulary import SHEET_NAME
from ..numbers import shifted
from ..problems import Problem, ReadingChoice
from ..text import quoted
from ..units import conversion
from .reading import FileReading
from .result_rows import ResultRow

_EXACT = Context(prec=400)
_FLOAT_DIGITS = 15
_MOST_NAMED = 12
_ORDINARY_WORD = re.compile(r"\b[^\W\d_][a-zß-ÿа-я]{3,}\b")
_OF_A_LABORATORY = re.compile(r"\b(lab|pilot|particip|inst|univ|cent|nation)|metr", re.IGNORECASE)
# What follows a laboratory's name in "PTB (IDMS)", "PTB old" or "PTB-2".
_SUFFIX = re.compile(
    r"""\ ?[(\[].*
    |[ _,/-]+(?:old|new|original|initial|first|second|final|rev(?:ised|\.)?|corr(?:ected|\.)?|updated?|repeat(?:ed)?
        |before|after|bis|alt|neu|[a-c]|i{1,3}|v?[0-9]|(?:19|20)[0-9]{2})$
    |(?<=[a-z]{3})[0-9]$""",
    re.VERBOSE | re.IGNORECASE,
)
_CODE = re.compile(r"lab\w*\.?|participant\w*|institut\w*|nmi|di|code|teilnehmer|l|p|", re.IGNORECASE)  # as in "Lab 1"


class Record(Protocol):
    @property
    def sheet(self) -> str: ...
    @property
    def row(self) -> int: ...


R = TypeVar("R", bound=Record)


def repeats(records: Iterable[R], key: Callable[[R], Hashable]) -> Iterator[tuple[R, R]]:
    """Each record whose key came before, after the record that had it first."""
    seen: dict[Hashable, R] = {}
    for record in records:
        first = seen.setdefault(key(record), record)
        if first is not record:
            yield first, record


def place(first: Record, later: Record) -> str:
    """Where the first record stands, as seen from the later one."""
    if first.sheet == later.sheet:
        return f"row {first.row}"
    return f'row {first.row} of sheet "{first.sheet}"'


def _grouped(rows: Iterable[ResultRow], key: Callable[[ResultRow], Hashable]) -> Iterable[list[ResultRow]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups.values()


def _measurand(row: ResultRow) -> Hashable:
    return row.artefact, row.point


def _participant(row: ResultRow) -> Hashable:
    """A laboratory's results for one measurand. Each of its variants is evaluated apart."""
    return row.artefact, row.point, row.lab, row.extras.get("variant")


def refuse_pooled_sheets(reading: FileReading, rows: list[ResultRow]) -> bool:
    """Sheets "Pb" and "Cd" with no column for the analyte would be averaged. True if the file is refused for that."""
    shared = [(a, b) for a, b in repeats(rows, _measurand) if a.sheet != b.sheet]
    if not shared or reading.vocabulary.is_from_sheet("lab") or reading.vocabulary.is_from_sheet("set"):
        return False
    first, later = shared[0]
    sheets = list(_grouped(rows, lambda row: row.sheet))
    same_visit = repeats(rows, lambda row: (_participant(row), row.set, row.step))
    is_repeated = any(a.sheet != b.sheet for a, b in same_visit)
    if not is_repeated:
        are_labs = all(len({row.lab for row in sheet}) == 1 for sheet in sheets)
        same_set = repeats(rows, lambda row: row.set)
        are_sets = all(a.sheet == b.sheet for a, b in same_set)
        says_all = all(row.artefact and row.point for row, _ in shared)
        if are_labs or are_sets or says_all or reading.expected or reading.assume.get("sheets"):
            reading.warnings.append(Problem(f"It is read as one table with sheet {quoted(first.sheet)}.", later.sheet))
            return False
    choices = []
    for name in ("artefact", "point", "set"):
        if name not in reading.columns:
            choices.append(ReadingChoice(f"Each sheet's name is the {name}", "column", f"{name}={SHEET_NAME}"))
    for first_row, *_ in sheets[:_MOST_NAMED]:
        choices.append(ReadingChoice(f"Read only {quoted(first_row.sheet)}", "sheet", first_row.sheet))
    if is_repeated:
        cause = f"It repeats measurands and laboratories of sheet {quoted(first.sheet)}."
    else:
        cause = f"Nothing says whether this table has the same measurand as sheet {quoted(first.sheet)}."
        choices.append(ReadingChoice("They are parts of one table", "assume", "sheets=together"))
    cause += " Take each sheet's name as the artefact"
    for_command = f"{cause} (--column artefact={SHEET_NAME}), or choose one (--sheet NAME)."
    on_page = f"{cause} on this page, or choose one on this page."
    reading.problems.append(Problem(for_command, later.sheet, choices=tuple(choices), cause_on_page=on_page))
    return True


def without_superseded(reading: FileReading, rows: list[ResultRow]) -> list[ResultRow]:
    """Of rows for the same visit, the one that is marked as included counts. Any other repeat is refused."""
    dropped: set[int] = set()
    unused = reading.unknown_headings[:5]
    for group in _grouped(rows, lambda row: (_participant(row), row.set, row.step)):
        if len(group) == 1:
            continue
        counting = [row for row in group if row.included and row.states_included]
        counting = counting or [row for row in group if row.included]
        if len(counting) == 1:
            dropped |= _supersede(reading, group, counting)
        else:
            _refuse_repeats(reading, group, unused)
    rows = [row for row in rows if id(row) not in dropped]
    if reading.expected:  # a visit's results are entered as they are, and are evaluated much later
        return rows

    combined = []
    for group in _grouped(rows, _participant):
        counting = [row for row in group if row.included]
        if len(group) == 1:
            continue
        if len(counting) in (0, len(group)):
            combined.append(group[0].lab)
        elif reading.assume.get("visits") == "included":
            dropped |= _supersede(reading, group, counting)
        else:
            excluded = next(row for row in group if not row.included)
            cause = (
                f"{quoted(excluded.lab)} has results at {len(group)} steps. They are averaged, and since this one is "
                "not included, the laboratory is left out of the reference value."
            )
            choice = ReadingChoice("Only the included results count", "assume", "visits=included")
            reading.warnings.append(Problem(cause, excluded.sheet, excluded.row, choices=(choice,)))
    if combined:
        labs = ", ".join(map(quoted, dict.fromkeys(combined)))
        reading.warnings.append(Problem(f"The results of {labs} at different steps are combined as repeated visits."))
    return [row for row in rows if id(row) not in dropped]


def _supersede(reading: FileReading, group: list[ResultRow], counting: list[ResultRow]) -> set[int]:
    """Warn of each row of the group that does not count, and return their ids."""
    superseded = {id(row) for row in group} - {id(row) for row in counting}
    for row in group:
        if id(row) in superseded:
            cause = f"This result of {quoted(row.lab)} is superseded by the included one in {place(counting[0], row)}"
            reading.warnings.append(Problem(f"{cause}, and is left out.", row.sheet, row.row))
    return superseded


def _refuse_repeats(reading: FileReading, group: list[ResultRow], unused: tuple[str, ...]) -> None:
    first, *others = group
    advice = 'Remove one, mark just one as "included", or number the visits in a column "step".'
    hint = f"If {' or '.join(map(quoted, unused))} tells them apart, say so"
    name = "artefact" if first.point else "point"
    choices = tuple(
        ReadingChoice(f"{quoted(heading)} is the {name}", "column", f"{name}={heading}") for heading in unused
    )
    for row in others:
        cause = f"{quoted(row.lab)} already has a result for this measurand, set and step in {place(first, row)}."
        for_command, on_page = f"{cause} {advice}", ""
        if unused:
            for_command = f"{cause} {advice} {hint} (--column point=HEADING)."
            on_page = f"{cause} {advice} {hint} on this page."
        reading.problems.append(Problem(for_command, row.sheet, row.row, choices=choices, cause_on_page=on_page))


def in_one_unit(reading: FileReading, rows: list[ResultRow]) -> list[ResultRow]:
    """The rows, each in the unit of the first row of its measurand."""
    firsts: dict[Hashable, ResultRow] = {}
    for row in rows:
        if row.unit:
            firsts.setdefault(_measurand(row), row)
    converted = []
    for row in rows:
        first = firsts.get(_measurand(row), row)
        if row.unit == first.unit:
            converted.append(row)
            continue
        power = conversion(row.unit, first.unit) if row.unit else 0
        # Beside °C, a value in mK is a difference of temperatures. One in K may need the offset of 273.15.
        if power is None and "K" not in (row.unit, first.unit):
            power = conversion(row.unit, first.unit, difference=True)
        if power is None:
            cause = f"The unit is {quoted(row.unit)}, but {quoted(first.unit)} in {place(first, row)}."
            reading.problems.append(Problem(f"{cause} Give one measurand's results in one unit.", row.sheet, row.row))
            continue
        if row.unit:
            cause = f"Results in {row.unit} are converted to {first.unit}, the unit of their measurand's first row."
        else:
            cause = f"Results with no unit are taken to be in {first.unit}, like others of their measurand."
        reading.warnings.append(Problem(cause, row.sheet))
        row = _scaled(row, power, first.unit)
        if not math.isfinite(row.value) or not 0 < float(row.u) < math.inf:
            reading.problems.append(Problem(f"In {first.unit} it cannot be computed with.", row.sheet, row.row))
        converted.append(row)
    return converted


def _scaled(row: ResultRow, power: int, unit: str) -> ResultRow:
    def scale(number: Decimal | None) -> Decimal | None:
        return None if number is None else shifted(number, power)

    extras = dict(row.extras)
    for name, given in extras.items():
        if FIELDS[name].kind == "uncertainty" and isinstance(given, Decimal):
            extras[name] = shifted(given, power)
    return replace(
        row,
        unit=unit,
        value=shifted(row.value, power),
        u=shifted(row.u, power),
        stated=row.stated if row.stated.relative else row.stated._replace(number=shifted(row.stated.number, power)),
        u_correlated=scale(row.u_correlated),
        u_a=scale(row.u_a),
        u_b=scale(row.u_b),
        extras=extras,
    )


def within_float_digits(reading: FileReading, rows: list[ResultRow]) -> list[ResultRow]:
    """The statistics compute with about 16 digits, and an optical frequency has more. Refuse where that matters."""
    offsets: dict[Hashable, Decimal] = {}
    for row in rows:
        if len(row.value.as_tuple().digits) <= _FLOAT_DIGITS or _measurand(row) in offsets:
            continue
        loss = abs(_EXACT.subtract(Decimal(float(row.value)), row.value))
        if loss <= row.u / 100_000:
            continue
        # A round number a thousand uncertainties or so from the value leaves every digit that matters.
        last_place = row.u.adjusted() + 3
        offset = shifted(Decimal(int(shifted(row.value, -last_place))), last_place)
        cause = f"{row.value} has more digits than can be computed with"
        choices = (ReadingChoice(f"Evaluate the differences from {offset:f}", "assume", "digits=offset"),)
        if reading.assume.get("digits") == "offset":
            offsets[_measurand(row)] = offset
            cause = f"{offset:f} is subtracted from each value of this measurand, and so from its reference value."
            reading.warnings.append(Problem(cause, row.sheet, row.row))
        elif loss > row.u / 100:
            advice = "Give each value as its difference from a nominal one."
            reading.problems.append(Problem(f"{cause}. {advice}", row.sheet, row.row, choices=choices))
        else:
            cause += ". Rounding moves it by less than a hundredth of its uncertainty."
            reading.warnings.append(Problem(cause, row.sheet, row.row, choices=choices))
    if not offsets:
        return rows
    return [replace(row, value=_EXACT.subtract(row.value, offsets.get(_measurand(row), 0))) for row in rows]


def warn_of_unnamed_means(reading: FileReading, rows: list[ResultRow]) -> None:
    """A summary in a language that the reader lacks shows by its number: it is the mean of the other rows."""
    for group in _grouped(rows, _measurand):
        if len(group) < 4:
            continue
        first_and_rest = group[0], group[1:]
        last_and_rest = group[-1], group[:-1]
        for row, others in (first_and_rest, last_and_rest):
            if row.lab.isupper() or len(row.lab) < 4 or any(sign.isdigit() for sign in row.lab):
                continue  # an acronym or a code
            values = [other.value for other in others]
            weights = [1 / other.u**2 for other in others]
            mean = sum(values, Decimal(0)) / len(values)
            weighted_sum = sum(weight * value for weight, value in zip(weights, values, strict=True))
            weighted = weighted_sum / sum(weights, Decimal(0))
            rounding = shifted(Decimal(5), int(row.value.as_tuple().exponent) - 1)  # half a unit of its last digit
            is_smallest = row.u < min(other.u for other in others)  # as a mean's uncertainty is
            if is_smallest and min(abs(row.value - mean), abs(row.value - weighted)) <= rounding:
                cause = f"{quoted(row.lab)} is read as a laboratory, but its value is the mean of the others."
                reading.warnings.append(Problem(f"{cause} Remove the row if it is a summary.", row.sheet, row.row))


def warn_of_odd_names(reading: FileReading, rows: list[ResultRow]) -> None:
    """A summary under any name shows by its place: it is in words, above or below a list of acronyms."""

    def is_in_words(row: ResultRow) -> bool:
        name = row.lab.partition("(")[0]
        has_acronym = re.match(r"[A-Z]{3}", name)
        return bool(_ORDINARY_WORD.search(name)) and not has_acronym and not _OF_A_LABORATORY.search(name)

    odd: dict[str, ResultRow] = {}
    for group in _grouped(rows, _measurand):
        at_ends = [*takewhile(is_in_words, group), *takewhile(is_in_words, reversed(group))]
        acronyms = sum(not is_in_words(row) for row in group)
        if acronyms >= 2 and acronyms > len(at_ends) and acronyms + len(at_ends) == len(group):
            for row in at_ends:
                odd.setdefault(row.lab, row)
    for lab, row in odd.items():
        said = f"{quoted(lab)} is read as a laboratory"
        if not any(warning.cause.startswith(said) for warning in reading.warnings):
            cause = f"{said}, but its name is unlike the others. Remove the row if it is a summary."
            reading.warnings.append(Problem(cause, row.sheet, row.row))


def warn_of_namesakes(reading: FileReading, rows: list[ResultRow]) -> None:
    """If "A (old)" and "A (new)" both enter a reference value, one laboratory may count twice in it."""
    stems = {lab: _SUFFIX.sub("", lab).casefold() for lab in {row.lab for row in rows}}
    counting = [row for row in rows if row.included and not _CODE.fullmatch(stems[row.lab])]
    for group in _grouped(counting, lambda row: (_measurand(row), stems[row.lab])):
        labs = list(dict.fromkeys(row.lab for row in group))
        if len({lab.casefold() for lab in labs}) > 1:
            cause = (
                f"{' and '.join(map(quoted, labs[:_MOST_NAMED]))} are read as independent laboratories, and each "
                'counts in the reference value. If they are one, keep one result, or mark just one as "included".'
            )
            reading.warnings.append(Problem(cause, group[0].sheet))
