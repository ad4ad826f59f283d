"""The portal's forms as they would look on paper, with nothing filled in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from kcportal.circulation.models import Departure, Receipt
from kcportal.comparisons.protocol import TEMPERATURE, Protocol
from kcportal.documents import Block, Column, Facts, Heading, PageBreak, Paragraph, Section, Table
from kcportal.record.measurand import labelled
from kcportal.submissions.rows import row_of, rows_of, standard_unit

VISIT = ("Laboratory", "Set and step")
SIGNATURE = ("Signature", "Date")
ROOM = "\n" * 3  # to write a few lines in


def appendices(protocol: Protocol, *, one_way: bool = False, has_later_round: bool = True) -> list[Section]:
    """The two appendices of forms. Their subsections are numbered as the forms are: A.1 to A.3, B.1 and B.2."""
    say = protocol.words.say
    form_a2 = list(_results(protocol, "a2"))
    if protocol.reporting.full:  # without budgets, form A.3 is one sentence and needs no page of its own
        form_a2.append(PageBreak())
    results = [
        Section("form-a1", "Facility and method", [*_facility(protocol, one_way=one_way), PageBreak()]),
        Section("form-a2", "Results", form_a2),
        Section("form-a3", "Results of a later round", _later_round(protocol)),
    ]
    conditions = [
        Section(
            "form-b1",
            say(Receipt.title),
            [*_condition(protocol, Receipt, "Serial numbers", "Received from", "Received on"), PageBreak()],
        ),
        Section(
            "form-b2",
            say(Departure.title),
            _condition(
                protocol,
                Departure,
                "Serial numbers",
                "Sent to",
                "Sent on",
                "Carrier and tracking number",
                "Customs carnet",
            ),
        ),
    ]
    if one_way or not has_later_round:
        results[1:] = [Section("form-a2", "Results", list(_results(protocol, "a2")))]
    if one_way:  # nothing leaves the laboratory
        conditions = [
            Section("form-b1", say(Receipt.title), _condition(protocol, Receipt, "Serial numbers", "Received on"))
        ]
    return [
        Section("results-forms", "Forms for the results", subsections=results, appendix=True),
        Section("condition-forms", say("Forms for the artefacts' condition"), subsections=conditions, appendix=True),
    ]


def _boxes(*labels: str) -> Facts:
    return Facts([(label, "") for label in labels], form=True)


def _facility(protocol: Protocol, *, one_way: bool) -> Iterator[Block]:
    # With full budgets the temperature is given with each result, on form A.2.
    asked = [each for each in protocol.conditions if each.key != TEMPERATURE or not protocol.reporting.full]
    yield _boxes(*VISIT, "Facility unchanged?")
    yield Heading("The facility")
    yield _boxes(*protocol.questions, "Measuring technique, with a diagram")
    yield Heading("At this visit")
    conditions = (labelled(each.name, each.unit) for each in asked)
    yield _boxes(*conditions, "Damage" if one_way or protocol.never_cleaned else "Damage or cleaning")


def _later_round(protocol: Protocol) -> list[Block]:
    if not protocol.reporting.full:
        again = "A laboratory that measures again, as a pilot does at the end of a loop, fills in form A.2 again."
        return [Paragraph(again)]
    correlation = "For each component, give its correlation ρ between the rounds, from 0 (none) to 1 (full)."
    return [Paragraph(correlation), *_results(protocol, "a3")]


def _results(protocol: Protocol, form: str) -> Iterator[Block]:
    reporting = protocol.reporting
    units = protocol.units
    budget_end = [str(row_of(key, protocol, reporting, units)) for key in ("u_b", "dof_b")]
    names = [str(row) for row in rows_of(protocol, reporting, units) if row.key != "dof_b"]
    yield _boxes(*VISIT)
    for number, (heading, columns) in enumerate(_sheets(protocol)):
        yield Heading(heading)
        yield _grid(f"{form}-results-{number}", "Result", columns, names)
        if reporting.full:
            corner = f"Type B budget ({standard_unit(reporting, units)})"
            components = [*protocol.components, "Other:", *budget_end]
            budget_columns = [*columns, "ρ (0 to 1)"] if form == "a3" else columns
            yield _grid(f"{form}-budget-{number}", corner, budget_columns, components)
    yield _boxes(*SIGNATURE)


def _sheets(protocol: Protocol) -> Iterator[tuple[str, Sequence[str]]]:
    """A heading and columns for each list of points. Artefacts with one value each share a table."""
    one_value_each = ("",)
    names_by_labels: dict[tuple[str, ...], list[str]] = defaultdict(list)
    has_several_units = len(protocol.units) > 1
    for kind in protocol.artefact_types:
        labels = tuple(point.label for point in kind.points)
        units = [protocol.unit_of(kind, point) if has_several_units else "" for point in kind.points]
        if labels == one_value_each:
            names_by_labels[labels].append(labelled(kind.name, units[0]))
        else:
            with_units = tuple(map(labelled, labels, units))
            names_by_labels[with_units].append(kind.name)

    for labels, names in names_by_labels.items():
        if labels == one_value_each:
            yield protocol.words.say("Artefacts"), names
        elif len(names) == 1:
            yield names[0], labels
        else:
            yield f"One copy for each of: {', '.join(names)}", labels


def _grid(key: str, corner: str, columns: Sequence[str], rows: Sequence[str]) -> Table:
    """A table with its headings, and empty cells to write in."""
    headings = [Column(heading) for heading in (corner, *columns)]
    empty = ["" for _ in columns]
    return Table(key, "", headings, [[row, *empty] for row in rows], form=True)


def _condition(protocol: Protocol, form: type[Receipt | Departure], *journey: str) -> list[Block]:
    questions = []
    for question in form.questions_in(protocol):
        questions += [(question.text, "Yes  /  No"), ("If yes, details", ROOM)]
    return [_boxes(*VISIT, *journey), Heading("Condition"), Facts(questions, form=True), _boxes(*SIGNATURE)]
