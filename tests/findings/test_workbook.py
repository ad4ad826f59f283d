"""The workbook's formulas, calculated by LibreOffice, against `analysis`."""

import io
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from analysis import METHODS, Assigned, Correlations, Links, Options, Results, evaluate
from kcportal import findings
from kcportal.findings import Findings
from kcportal.findings.spreadsheet import reduction
from kcportal.findings.spreadsheet.methods import CLOSED_FORM
from kcportal.record.snapshot import Snapshot
from kcportal.sheets import read_results
from tests.findings.reading import made
from tests.support.skips import program

LOOPS = {"1": ["P", "A", "B", "P", "A", "C", "P"], "2": ["P", "D", "E", "P", "F"]}
ABSOLUTE, RELATIVE = ({"difference": kind, "pilot": "P"} for kind in ("absolute", "relative"))
LINK = {"lab": ["P", "B", "D"] * 2, "point": ["1"] * 3 + ["2"] * 3, "d": [0.01, -0.02, 0.03] * 2}
LINK |= {"u_random": 0.01, "weight": 0.1, "u_reference": 0.02, "s": 0.005, "u_stability": [0.01, 0.02, 0.0] * 2}
CORRELATED = {"lab": ["A", "D"], "other": ["D", "A"], "correlation": [0.3, 0.5], "point": ["", "2"]}
COMMON = {"point": ["1", "2"], "value": [10.0, 10.1], "u": [0.02, 0.03]}
BY_SET = {"point": ["1", "1", "2"], "set": ["1", "2", ""], "value": [10.0, 10.1, 9.9], "u": [0.02, 0.03, 0.04]}
SAMPLES = sorted({lab + name for name, route in LOOPS.items() for lab in route})
OWN_SAMPLES = {"point": ["1"] * 8 + ["2"] * 8, "set": SAMPLES * 2, "value": np.linspace(9.9, 10.1, 16), "u": 0.05}
CASES = {name: ({"method": name}, {}) for name in CLOSED_FORM if name not in ("assigned", "reference-lab")}
CASES |= {f"{name} in loops": (options | RELATIVE, {}) for name, (options, _) in CASES.items()}
CASES |= {
    "reference-lab": ({"method": "reference-lab", "reference_lab": "A", **ABSOLUTE}, {}),
    "s in U": ({"method": "cutoff-mean", "include_s": True, "en_k": 1, "pilot_transfer": True, **ABSOLUTE}, {}),
    "one left out": ({"leave_one_out": True, **ABSOLUTE}, {}),
    "correlated": (ABSOLUTE, {"correlations": CORRELATED}),
    "drift": ({"drift": "linear", **ABSOLUTE}, {}),
    "link": ({}, {"links": LINK}),
    "link in loops": (ABSOLUTE, {"links": LINK}),
    "exact link": (RELATIVE, {"links": LINK | {"u_random": 0, "s": 0, "u_stability": 0}}),
    "assigned": ({"method": "assigned"}, {"assigned": COMMON}),
    "assigned by set": ({"method": "assigned"}, {"assigned": BY_SET}),
    "own samples": ({"method": "assigned"}, {"assigned": OWN_SAMPLES}),
}
TABLES = {"links": Links, "assigned": Assigned, "correlations": Correlations}


def reported(scatter):
    """Two loops at two points. At the second, B has no result and C is excluded."""
    visits = [(p, name, step, lab) for p in "12" for name, route in LOOPS.items() for step, lab in enumerate(route, 1)]
    visits.remove(("2", "1", 3, "B"))
    point, sets, step, lab = map(list, zip(*visits, strict=True))
    random = np.random.default_rng(1)
    u = random.uniform(0.05, 0.2, len(lab))
    return {
        "point": point, "set": sets, "step": step, "lab": lab, "u": u,
        "value": 10 + scatter * random.normal(size=len(lab)),
        "u_correlated": np.where(np.isin(lab, ["E", "F"]), np.nan, u * 0.6),
        "included": [(p, name) != ("2", "C") for p, name in zip(point, lab, strict=True)],
        "date": [f"2024-{number:02}-01" for number in step],
    }  # fmt: skip


def evaluated(columns, options, tables):
    return evaluate(Results(**columns), Options(**options), **{k: TABLES[k](**given) for k, given in tables.items()})


def opened(evaluation, **how):
    return openpyxl.load_workbook(io.BytesIO(findings.workbook(Findings(evaluation, bilateral=True))), **how)


def column(sheet, heading):
    return next(cells[1:] for cells in sheet.columns if cells[0].value == heading)


def edit(book, columns, *, pilot_too):
    """Change values, uncertainties and exclusions, alike in the workbook and in the columns that are returned."""
    changed = {name: list(values) for name, values in columns.items()}
    for row, lab in enumerate(columns["lab"]):
        if lab != "P" or pilot_too:
            changed["value"][row] += 0.004 * (row % 5)
            changed["u"][row] *= 1 + 0.05 * (row % 3)
        changed["included"][row] = (columns["point"][row], lab) != ("1", "E")
    for name, heading in {"value": "Value", "u": "Standard uncertainty", "included": "Included"}.items():
        for cell, value in zip(column(book["Inputs"], heading), changed[name], strict=True):
            cell.value = value
    return changed


def renew_constants(book, expected):
    """Type in the shaded cells what a new evaluation gives for them. Only a few columns may have any."""
    for sheet in book:
        for cells in sheet.columns:
            for cell in cells[1:]:
                if cell.font.i:
                    yield cells[0].value
                    cell.value = expected[sheet.title][cell.coordinate].value


@pytest.mark.slow
def test_libreoffice_recalculates_what_analysis_gives(tmp_path):
    soffice, expected, constants = program("soffice"), {}, {}
    for name, (options, tables) in CASES.items():
        columns = reported(scatter=0.02 if name.startswith("lcs") else 0.3)
        if name in ("s in U", "link", "assigned"):
            columns["u_transfer"] = [0.01 * step for step in columns["step"]]
        if name == "own samples":
            columns["set"] = [lab + loop for lab, loop in zip(columns["lab"], columns["set"], strict=True)]
        book = opened(evaluated(columns, options, tables))
        changed = edit(book, columns, pilot_too=name != "drift")
        if "links" in tables:
            column(book["Link table"], "Earlier degree of equivalence d")[0].value = 0.05
            tables = {"links": tables["links"] | {"d": [0.05, *LINK["d"][1:]]}}
        expected[name] = opened(evaluated(changed, options, tables), data_only=True)
        constants[name] = set(renew_constants(book, expected[name]))
        book.save(tmp_path / f"{name}.xlsx")  # without the stored values, so all must be calculated

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in CASES)], cwd=tmp_path, check=True, capture_output=True)

    wrong = []
    for name, right in expected.items():
        for sheet in openpyxl.load_workbook(tmp_path / "saved" / f"{name}.xlsx", data_only=True):
            if sheet.title == "About":
                continue
            for cells, right_cells in zip(sheet.columns, right[sheet.title].columns, strict=True):
                found, wanted = ([None if c.value == "" else c.value for c in each] for each in (cells, right_cells))
                near = [pytest.approx(x, rel=1e-9, abs=1e-13) if isinstance(x, float) else x for x in wanted]
                if found[0] != "Reason for exclusion" and found != near:
                    wrong.append((name, sheet.title, found, wanted))
    assert not wrong, "\n".join(map(str, wrong))
    iterated = ("cutoff-mean", "paule-mandel", "reml", "power-moderated-mean", "s in U")
    for name in CASES.keys() - {"drift", "exact link", "assigned by set", "own samples"}:
        assert constants[name] == ({"Term s between laboratories"} if name.startswith(iterated) else set()), name


def test_the_stored_values_are_the_evaluations_own_floats():
    e = evaluated(reported(0.6), {"method": "cutoff-mean", "outliers": 1.5, **RELATIVE}, {})
    values, formulas = opened(e, data_only=True), opened(e)
    for heading, numbers in {"Degree of equivalence d": e.d, "U(d), k = 2": e.U, "Weight": e.weight}.items():
        assert [cell.value for cell in column(values["Degrees of equivalence"], heading)] == list(numbers[e.reported])
        assert {cell.data_type for cell in column(formulas["Degrees of equivalence"], heading)} == {"f"}
    assert [cell.value for cell in column(values["Reference values"], "Reference value")] == list(e.reference)
    shaded = [cell.font.i for cell in column(formulas["Degrees of equivalence"], "Included")]
    assert shaded == list(e.outlier[e.reported])
    assert any(shaded)


@pytest.mark.parametrize("name", ["mean", "correlated", "link in loops", "assigned by set", "drift"])
def test_the_workbook_reads_back_as_its_results(name):
    e = evaluated(reported(0.3), *CASES[name])
    again = read_results(findings.workbook(Findings(e, bilateral=True)), "out.xlsx").to_results()
    for field in ("lab", "point", "set", "step", "value", "u", "u_correlated", "dof", "included", "date"):
        np.testing.assert_array_equal(getattr(again, field), getattr(e.results, field))


def test_nothing_is_invented_and_a_link_is_no_weighted_mean():
    inputs = opened(made([1, 2], u_correlated=[np.nan, 0.05], dof=[4, np.nan]).evaluation)["Inputs"]
    assert [cell.value for cell in column(inputs, "Correlated uncertainty")] == [None, 0.05]
    assert [cell.value for cell in column(inputs, "Degrees of freedom")] == [4, None]
    said = str([list(sheet.values) for sheet in opened(evaluated(reported(0.3), *CASES["link"]))]).lower()
    assert "link to the earlier comparison" in said
    assert "weighted mean" not in said.replace("-", " ")


@pytest.mark.parametrize("method", sorted(METHODS.keys() - CLOSED_FORM.keys() - {"model-average"}))
def test_a_method_with_no_closed_form_says_so(method):
    book = opened(made([1.0, 1.1, 1.3], options={"method": method}).evaluation)
    assert "has no closed form" in dict(book["About"].values)["No formulas"]
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_each_measurand_has_a_sheet_in_the_databases_columns():
    found = made([10, 11.5, 1, 2], [0.3, 0.4] * 2, lab=["A", "B"] * 2, artefact=["a/b", "a/b", "a:b", "a:b"])
    book = openpyxl.load_workbook(
        io.BytesIO(findings.workbook(replace(found, snapshot=Snapshot(unit="g")))), data_only=True
    )
    assert book.sheetnames[-2:] == ["DoE a b", "DoE a b 2"]
    headings, first, _ = book["DoE a b"].values
    assert headings == ("LABi", "Di", "Uneg", "Upos", "Unit", "Measurand")
    assert first == pytest.approx(("A", -0.54, 0.36, 0.36, "g", "a/b"))  # w = 0.64, and u²(d) = 0.3² − 0.24²

    e = made([1.0, 1.1, 3.0], options={"method": "median", "draws": 2000}).evaluation
    _, (_, d, below, above, *_), *_ = opened(e).worksheets[-1].values
    assert (d - below, d + above) == pytest.approx((e.d_low[0, 0], e.d_high[0, 0]))


def test_names_stay_text():
    names = ["=1+1", "{=A1}", "<r>&</r>", "https://example.org", "'Inputs'!{x}"]
    book = opened(made([1.0, 1.1, 1.2, 1.3, 1.4], lab=names, artefact="=B2").evaluation)
    for sheet in ("Inputs", "Degrees of equivalence"):
        cells = column(book[sheet], "Laboratory")
        assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [(n, "s", None) for n in names]
        assert cells[0].quotePrefix


def test_too_many_covariances_and_a_costly_leaving_out_become_constants(monkeypatch):
    monkeypatch.setattr(reduction, "MOST_PAIRS", 10)
    book = opened(evaluated(reported(0.3), {"method": "paule-mandel", "leave_one_out": True, **ABSOLUTE}, {}))
    assert "Covariances" not in book
    for heading in ("Weighted covariance with the others", "Degree of equivalence d"):
        assert all(cell.font.i for cell in column(book["Degrees of equivalence"], heading))
