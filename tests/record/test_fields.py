import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec import defstruct, structs

import analysis
from kcportal.record.fields import EVALUATED_FIELDS, EXTRA_FIELDS, FORM_FIELDS, as_results
from kcportal.record.snapshot import Result
from kcportal.submissions.content import Entry

ROOT = Path(__file__).parents[2]
NEW_FIELDS = """
    Field("operator", "Operator", "text", line=101, asked="always", extra=True),
    Field("humidity", "Relative humidity", "number", headings="rh", line=102, asked="always", extra=True),
    Field(
        "u_drift", "Uncertainty of the drift", "uncertainty", line=103, asked="always", extra=True,
        evaluated=True, optional=True, default=0, effect="The drift's uncertainty is added in quadrature.",
    ),
"""
NEW_IN_ENTRY = """
    operator: str = ""
    humidity: str = ""
    u_drift: str = ""
"""


def test_an_entry_has_just_the_fields_that_are_typed():
    assert set(Entry.__struct_fields__) == {field.name for field in FORM_FIELDS}
    # A variant names a whole entry, so it is kept beside that.
    assert [field.name for field in EXTRA_FIELDS if not field.line] == ["variant"]
    assert len({field.line for field in FORM_FIELDS}) == len(FORM_FIELDS)


def test_the_statistics_take_the_fields_that_are_evaluated():
    assert {field.name for field in EVALUATED_FIELDS} <= set(inspect.signature(analysis.Results).parameters)


def test_an_evaluated_field_declares_its_effect_unless_the_report_and_the_workbook_have_code_for_it():
    with_code = "artefact point set step lab value u u_correlated dof included unit date u_transfer variant"
    assert [field.name for field in EVALUATED_FIELDS if not field.effect] == with_code.split()


def test_a_field_that_the_statistics_do_not_know_stays_behind():
    wider = defstruct("Wider", [("new", str, "")], bases=(Result,), kw_only=True)
    row = Result(artefact="", point="", lab="A", set="", step=1, value=2, u=1, u_correlated=1, dof=None)
    results = as_results([wider(**structs.asdict(row), new="given")])
    assert (results.value.tolist(), results.dof.tolist()) == ([2], [float("inf")])


def insert(path, before, text):
    source = path.read_text(encoding="utf-8")
    assert source.count(before) == 1
    path.write_text(source.replace(before, text + before), encoding="utf-8")


@pytest.mark.slow
def test_a_new_field_takes_four_files_at_most_and_leaves_released_work_current(tmp_path):
    """Follows "Adding a result field" of docs/architecture.md in a copy of the project."""
    for folder in ("analysis", "docs", "kcportal", "static", "templates", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    insert(tmp_path / "kcportal/record/fields.py", ")  # fmt: skip", NEW_FIELDS)
    insert(tmp_path / "kcportal/submissions/content.py", '    u_a: str = ""', NEW_IN_ENTRY)
    # The statistics use u_drift.
    results = tmp_path / "analysis/results.py"
    insert(results, "    _index: RowIndex = field(", "    u_drift: Floats\n")
    insert(results, "    ) -> None:\n        labs = ", "        u_drift: ArrayLike = 0,\n")
    insert(results, "            variant=variants.column,", '            u_drift=numbers("u_drift", u_drift, n),\n')
    in_quadrature = "    u = np.hypot(u, cells.mean(results.u_drift)) if results.u_drift.any() else u\n"
    insert(tmp_path / "analysis/reduction.py", "    return Reduced(", in_quadrature)

    tests = ["tests/record/new_fields_scenario.py", "tests/released/test_upgrade.py::test_nothing_is_put_out_of_date"]
    run = subprocess.run([sys.executable, "-m", "pytest", "-q", *tests], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
