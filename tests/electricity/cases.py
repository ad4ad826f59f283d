"""Two simulated comparisons: standards that drift, and loops that share two laboratories.

Each folder has the results, and the values that a calculation made apart from the portal gives for them.
"""

import csv
from pathlib import Path


def table(case, name):
    with (Path(__file__).parent / f"{case}-simulated" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def expected(case, options):
    return [row for row in table(case, "expected") if row["options"] == options]


def routes_of(rows):
    """The laboratories of each set, in the order of their steps."""
    routes = {}
    for row in rows:
        routes.setdefault(row["set"], {})[int(row["step"])] = row["lab"]
    return {name: [route[step] for step in sorted(route)] for name, route in routes.items()}


def type_a(row):
    """The table gives the correlated part, and a form asks for the rest."""
    return f"{(float(row['u']) ** 2 - float(row['u_correlated']) ** 2) ** 0.5:.12g}"


def assert_gives(outcome, rows):
    found = {each["artefact"]: each for each in outcome.to_json()["measurands"]}
    assert rows
    for row in rows:
        figures = found[row["artefact"]]
        if row["lab"]:
            figures = next(each for each in figures["labs"] if each["lab"] == row["lab"])
        if row["tolerance"]:
            assert abs(figures[row["field"]] - float(row["value"])) <= float(row["tolerance"]), row
        else:
            assert str(figures[row["field"]]).lower() == row["value"], row
