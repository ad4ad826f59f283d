"""The names in a table: those written once for several rows, those with a footnote, and those of no laboratory."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from ..layout.blocks import filled_cells
from ..layout.vocabulary import SUMMARY_OR_ACRONYM, UNCERTAINTIES, is_statistic, is_summary
from ..numbers import is_blank, is_number
from ..problems import Problem, ReadingChoice
from ..tables import CellRow
from ..text import plain, quoted, without_note_mark
from .cells import CellReader

_BRACKETED_MARK = re.compile(r"(?P<name>.+?) ?[(\[ ](?P<mark>[a-z1-9])[)\]]")
_LIKE_A_REFERENCE = re.compile(r"(ref|reference|assigned|certified|nominal)[ ._-]|r[eé]f[eé]ren[zc]", re.IGNORECASE)


@dataclass(slots=True)
class LabelledRow:
    cells: CellRow
    labels: dict[str, str]
    is_marked: bool = False  # its laboratory has a footnote mark


def labelled_rows(reader: CellReader, names: tuple[str, ...]) -> list[LabelledRow]:
    """The rows that are one laboratory's entry, each with the labels of these names. A warning names every other."""
    rows = []
    for cells in reader.rows():
        if not _is_summary_without_lab(reader, cells):
            rows.append(LabelledRow(cells, {name: reader.label(cells, name) for name in names}))
    for name in names:
        if name in reader.columns:
            _fill_down(reader, rows, name)
    rows = [row for row in rows if not is_omitted(reader, row) and not _is_summary(reader, row)]
    for row in rows:
        lab = reader.cell(row.cells, "lab")
        is_dash = lab.text and is_blank(lab) and not lab.guarded
        if "lab" in names and not lab.fault and (is_dash or not row.labels["lab"]):
            reader.refuse(row.cells, "lab", "The laboratory's name is missing.")
    if not reader.is_verbatim and reader.reading.assume.get("marks") != "kept":
        for name in names:
            _take_off_marks(reader, rows, name)
    for name, column in reader.columns.items():
        if column.cell.omitted and "lab" not in reader.block.labels:
            reader.warn(None, name, "It is hidden, but is read, since no column that is shown takes its place.")
    _check_code_page(reader, rows)
    return rows


def _is_summary_without_lab(reader: CellReader, cells: CellRow) -> bool:
    """A row "Mean" may have that word in the first column, whichever that is."""
    if reader.is_verbatim or reader.reading.assume.get("summaries"):
        return False
    if "lab" not in reader.reading.vocabulary.headings:  # assigned values are reference values, and may say so
        return False
    if "lab" in reader.columns and reader.own_cell(cells, "lab").text:
        return False
    words = [cell for cell in filled_cells(cells) if is_summary(cell.text)]
    values = reader.columns.get(reader.reading.vocabulary.key)
    if not words or (values and words[0].column > values.cell.column):
        return False
    if "lab" not in reader.columns and words[0].text.casefold().startswith(("total", "ref", "nominal", "target")):
        return False  # without a column of laboratories, this is the name of an artefact
    _warn_of_summary(reader, cells, words[0].text)
    return True


def _is_summary(reader: CellReader, row: LabelledRow) -> bool:
    if reader.is_verbatim or reader.reading.assume.get("summaries"):
        return False
    lab = row.labels.get("lab", "")
    if (is_summary(lab) or is_statistic(lab)) and lab != reader.reading.defaults.get("lab"):
        _warn_of_summary(reader, None if "lab" in reader.block.labels else row.cells, lab)
        return True
    if (lab in SUMMARY_OR_ACRONYM or _LIKE_A_REFERENCE.match(lab)) and lab != reader.reading.defaults.get("lab"):
        reader.warn(None, "lab", f"{quoted(lab)} is read as a laboratory. Remove it if it is a summary.")
    for name, label in reader.block.labels.items():
        # Beside a group "Result", a group "Reference value" is no point.
        if not reader.block.name and is_summary(label.text) and name != "lab":
            _warn_of_summary(reader, None, label.text)
            return True
    return False


def _warn_of_summary(reader: CellReader, cells: CellRow | None, label: str) -> None:
    cause = f"{quoted(label)} is not one laboratory's entry, and is left out."
    reader.leave_out(cells, "", cause, ReadingChoice("Such names are laboratories", "assume", "summaries=labs"))


def is_omitted(reader: CellReader, row: LabelledRow) -> bool:
    """Whether the row is hidden or struck out. What its author does not see, or crossed out, is not meant."""
    key = reader.reading.vocabulary.key
    reason = reader.own_cell(row.cells, key).omitted
    if reason == "hidden" and key in reader.columns and reader.columns[key].cell.omitted and not reader.block.labels:
        reason = ""  # the only column of values is hidden, and there is nothing else to read
    if any(reader.own_cell(row.cells, name).omitted == "struck out" for name in row.labels if reader.has(name)):
        reason = "struck out"
    uncertainties = [reader.own_cell(row.cells, name) for name in UNCERTAINTIES if name in reader.columns]
    if uncertainties and all(cell.omitted == "struck out" for cell in uncertainties):
        reason = "struck out"
    if not reason:
        return False
    choices = [ReadingChoice("Read what is hidden too", "assume", "hidden=read")] if reason == "hidden" else []
    reader.leave_out(
        row.cells, "", f"The entry of {quoted(row.labels.get('lab', ''))} is {reason}, and is left out.", *choices
    )
    return True


def _fill_down(reader: CellReader, rows: list[LabelledRow], name: str) -> None:
    """Give each empty cell the label above it, if the column has each label once for a run of rows."""
    blank = {id(row) for row in rows if not reader.own_cell(row.cells, name).text}
    if not blank or len(blank) == len(rows):
        return
    # A row that holds nothing but another label is only there to hand that one down.
    rows = [row for row in rows if id(row) not in blank or len(filled_cells(row.cells)) > 1]
    if name != "lab" and not any(row.labels[name] for row in rows if id(row) not in blank):
        return
    if name in ("point", "set"):
        rows = _of_artefacts_that_have(reader, rows, name, blank)
    empty = [row for row in rows if id(row) in blank]
    if not empty:
        return
    if id(rows[0]) in blank or not _is_written_once(reader, rows, name, blank):
        for row in empty:
            # A missing laboratory is reported later, and the row of a summary needs no label.
            lab = row.labels.get("lab", "")
            if name != "lab" and not row.labels[name] and not is_summary(lab) and not is_statistic(lab):
                reader.refuse(row.cells, name, f"The {name} is missing here, but other rows have one.")
        return
    reader.warn(None, name, f"An empty cell is taken as the {name} above it.")
    for above, row in pairwise(rows):
        if id(row) in blank:
            row.labels[name] = above.labels[name]


def _of_artefacts_that_have(
    reader: CellReader, rows: list[LabelledRow], name: str, blank: set[int]
) -> list[LabelledRow]:
    """Without the rows of an artefact that has no points (or sets) at all, whose cells are empty on purpose."""
    if "artefact" not in reader.columns:
        return rows
    having = {row.labels["artefact"] for row in rows if id(row) not in blank}
    if _is_written_once(reader, rows, name, blank):
        # An artefact's empty cells are dittos if the column stands to its left, or if it comes back under each label.
        if reader.columns[name].cell.column < reader.columns["artefact"].cell.column:
            return rows
        runs = [artefact for artefact, _ in groupby(row.labels["artefact"] for row in rows)]
        if len(runs) > len(set(runs)):
            return rows
    return [row for row in rows if row.labels["artefact"] in having]


def _is_written_once(reader: CellReader, rows: list[LabelledRow], name: str, blank: set[int]) -> bool:
    """If a label is repeated where it could have been left out, an empty cell is an oversight."""
    place = reader.columns[name].cell.column
    outer = []  # the labels whose columns stand to its left
    for each in rows[0].labels:
        if each in reader.columns and reader.columns[each].cell.column < place:
            outer.append(each)
    for above, row in pairwise(rows):
        if id(row) in blank or id(above) in blank or reader.own_cell(row.cells, name).merged:
            continue
        if all(above.labels[each] == row.labels[each] for each in (name, *outer)):
            return False
    if name != "lab":
        return True
    # Handing a laboratory down must not give it one measurand twice, nor repeat a laboratory that was written.
    entries, written = set(), set()
    lab = ""
    group: tuple[str, ...] = ()
    for row in rows:
        own_group = tuple(row.labels[each] for each in outer if each != "point")
        if id(row) not in blank:
            lab, group = row.labels["lab"], own_group
            if (lab, group) in written:
                return False
            written.add((lab, group))
        others = [text for each, text in row.labels.items() if each != "lab"]
        told_apart_by = [reader.own_cell(row.cells, each).text for each in ("step", "variant", "included")]
        entries.add((lab, *others, *told_apart_by))
    return len(entries) == len(rows)


def _take_off_marks(reader: CellReader, rows: list[LabelledRow], name: str) -> None:
    """PTB* is PTB. Other labels lose a mark only if they also come without it, since L* and m² are names."""
    by_label = defaultdict(list)
    for row in rows:
        by_label[row.labels[name]].append(row)
    block = reader.block
    notes = [block.words(note) for note in (block.notes + block.general)[:40]]
    notes += reader.table.postscript
    for label, marked in by_label.items():
        bare, mark = without_note_mark(label)
        if not mark and name == "lab" and label.startswith(("*", "†", "‡")):
            bare, mark = label.lstrip("*†‡ "), label[0]
        # "NIM (1)" and "NIM (2)" are two entries, unless a footnote has that mark, or NIM has it only at some points.
        bracketed = None if mark else _BRACKETED_MARK.fullmatch(label)
        is_one_lab = bracketed and name == "lab" and _is_one_lab(bracketed["name"], by_label)
        if bracketed and (is_one_lab or _note_with(bracketed["mark"], notes)):
            bare, mark = bracketed["name"], bracketed["mark"]
        if not mark or not bare or (name != "lab" and bare not in by_label):
            continue
        note = _note_with(mark, notes)
        cause = f"{quoted(label)} is read as {quoted(bare)}."
        choices = [ReadingChoice("The marks are part of the names", "assume", "marks=kept")]
        if name == "lab" and reader.reading.assume.get("marks") == "excluded":
            cause += " Its result is excluded from the reference value."
        else:
            cause += f" Its footnote {quoted(note)} is not applied." if note else " Its mark is not applied."
            if name == "lab":
                choices.append(ReadingChoice("A mark excludes from the reference value", "assume", "marks=excluded"))
        reader.warn(marked[0].cells, name, cause, *choices)
        for row in marked:
            row.labels[name] = bare
            row.is_marked = row.is_marked or name == "lab"


def _is_one_lab(bare: str, by_label: dict[str, list[LabelledRow]]) -> bool:
    """Whether a name also comes without a mark, and no two of its forms have the same measurand."""
    if bare not in by_label:
        return False
    forms: dict[tuple[str | None, str | None], str] = {}
    for label, rows in by_label.items():
        if label == bare or label.startswith((f"{bare} ", f"{bare}(", f"{bare}[")):
            for row in rows:
                measurand = row.labels.get("artefact"), row.labels.get("point")
                if forms.setdefault(measurand, label) != label:
                    return False
    return True


def _note_with(mark: str, notes: list[str]) -> str:
    """The footnote that begins with this mark, or ""."""
    sign = re.escape(plain(mark).strip("^()[] "))
    for note in notes:
        starts_with_sign = re.match(rf"[(\[^]*{sign}(?![*\w])", plain(note))
        starts_with_symbol = not mark.isalnum() and note.startswith(mark)
        if starts_with_sign or starts_with_symbol:
            return note
    return ""


def _check_code_page(reader: CellReader, rows: list[LabelledRow]) -> None:
    """Warn once if a name has a letter beyond ASCII in a file whose encoding had to be guessed."""
    if not reader.table.code_page:
        return
    for row in rows:
        for label in row.labels.values():
            if not label.isascii():
                cause = f"The file is not Unicode and was read as {reader.table.code_page}."
                reader.reading.warnings.append(Problem(f"{cause} If {quoted(label)} is wrong, save it as UTF-8."))
                return


def lookalikes(name: str, labels: Iterable[str]) -> Iterator[Problem]:
    """Labels that differ only in case, spaces, a final stop or how a number is written."""
    seen: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        key = plain(label).casefold().replace(" ", "").replace(",", ".").rstrip(".")
        if is_number(key):
            key = re.sub(r"^0+(?=[0-9])|\.0*$", "", key)
        other = seen.setdefault(key, label)
        if other != label:
            advice = f"If they are one {name}, spell them alike."
            yield Problem(f"{quoted(other)} and {quoted(label)} are kept apart. {advice}")
