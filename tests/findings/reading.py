"""The examples, and findings read back as plain text."""

import csv
from functools import cache
from importlib.resources import files

from analysis import Assigned, Links, Options, Results, evaluate
from kcportal.documents import Equation, Figure, GroupRow, Marked, Paragraph, Section, Symbol, Table
from kcportal.documents.text import runs
from kcportal.findings import Findings


@cache
def columns(example, name="results"):
    rows = list(
        csv.DictReader((files("kcportal") / f"portal/examples/{example}/{name}.csv").read_text("utf-8").splitlines())
    )
    return {heading: [row[heading] for row in rows] for heading in rows[0]}


def example(name, *, linked=False, **options):
    given = dict(columns(name))
    if percent := given.pop("u_percent", None):
        given["u"] = [float(share) / 100 * float(value) for share, value in zip(percent, given["value"], strict=True)]
    return evaluate(Results(**given), Options(**options), Links(**columns(name, "link")) if linked else None)


def made(values, u=0.1, options=None, **more):
    more.setdefault("lab", list("ABCDEFGHIJ"[: len(values)]))
    options = Options(**options or {})
    assigned = Assigned(value=1, u=0.02, artefact=more.get("artefact")) if options.method == "assigned" else None
    return Findings(evaluate(Results(value=values, u=u, **more), options, assigned=assigned))


def plain(text):
    if isinstance(text, Marked):
        return text.text + text.mark
    if isinstance(text, Symbol):
        return text.base + plain(text.sub) + plain(text.sup)
    if isinstance(text, tuple):
        return "".join(map(plain, runs(text)))
    return (text if isinstance(text, str) else text.text).replace("\u00a0", " ")


def blocks(part, kind=object):
    if isinstance(part, Section):
        return blocks([*part.blocks, *part.subsections], kind)
    if isinstance(part, list):
        return [block for each in part for block in blocks(each, kind)]
    return [part] if isinstance(part, kind) else []


def tables(part):
    """Each table as rows of {heading: cell}."""
    found = []
    for table in blocks(part, Table):
        headings = [f"{plain(column.group)} {plain(column.heading)}".strip() for column in table.columns]
        rows = (row for row in table.rows if not isinstance(row, GroupRow))
        found.append([dict(zip(headings, map(plain, row), strict=True)) for row in rows])
    return found


def words(part):
    notes = [note for table in blocks(part, Table) for note in (table.caption, *table.notes)]
    captions = [figure.caption for figure in blocks(part, Figure)]
    return " ".join(map(plain, [*(each.text for each in blocks(part, Paragraph)), *notes, *captions]))


def equations(part):
    return {equation.name for equation in blocks(part, Equation)}
