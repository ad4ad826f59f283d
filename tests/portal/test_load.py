import csv
import json
from pathlib import Path

import pytest

import kcportal
from kcportal.cli import main
from kcportal.comparisons.models import Comparison
from kcportal.evaluation.inputs import current_inputs
from kcportal.submissions.results import signed_results

EXAMPLES = Path(kcportal.__file__).parent / "portal" / "examples"
PILOTS = {
    "coomet-pr-s2": "VNIIOFI",
    "coomet-pr-s3": "VNIIOFI",
    "coomet-pr-s7": "VNIIOFI",
    "euramet-l-k3.1": "INRIM",
    "loops-simulated": "PILOT",
    "ring-simulated": "PILOT",
    "star-simulated": "PILOT",
}


@pytest.fixture
def load(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, *words, status=0):
        Path("results.csv").write_text(table, encoding="utf-8")
        return command("load", "results.csv", "--name", "OLD-1", *words, status=status)

    return run


def figures(evaluation):
    found = {}
    for measurand in evaluation["measurands"]:
        for lab in [{"lab": ""} | measurand, *measurand["labs"]]:
            found |= {(measurand["artefact"], measurand["point"], lab["lab"], key): lab[key] for key in lab}
    return found


def loaded():
    return current_inputs(Comparison.objects.get()).evaluate()


@pytest.mark.parametrize("example", PILOTS)
def test_a_loaded_example_gives_its_expected_figures(example, command, monkeypatch):
    monkeypatch.chdir(EXAMPLES / example)
    rows = list(csv.DictReader(Path("expected.csv").read_text(encoding="utf-8").splitlines()))
    options = rows[-1]["options"]

    command("load", "results.csv", "--name", example, "--pilot", PILOTS[example], *options.split())

    found = figures(loaded().to_json())
    expected = [row for row in rows if row["options"] == options and row["field"] != "outlier"]
    for row in expected:
        tolerance = float(row["tolerance"] or 0)
        got = found[row["artefact"], row["point"], row["lab"], row["field"]]
        assert got == pytest.approx(json.loads(row["value"]), abs=tolerance, rel=0), row
    assert expected


def test_outliers_become_exclusions_in_pre_draft_a(command):
    table = str(EXAMPLES / "coomet-pr-s3" / "results.csv")
    said = command("load", table, "--name", "S3", "--pilot", "vniiofi", "--method", "cutoff-mean", "--outliers", "3")

    comparison = Comparison.objects.get()
    assert "54 results of 5 laboratories, 6 excluded" in said.out
    assert {exclusion.reason for exclusion in comparison.exclusions.all()} == {"Outlier: |d|/U exceeded 3."}
    assert comparison.stage == "pre-draft-a"
    assert all(revision.on_behalf for revision in comparison.revisions.all())
    assert not comparison.votes.exists()
    assert comparison.attachments.get().read() == Path(table).read_bytes()


def test_numbers_keep_their_digits_and_their_form(load):
    load("Lab;Value;U (k=2)\nA;1,500;0,040\nB;1,52;0,06", "--pilot", "A", "--unit", "g")

    first = signed_results(Comparison.objects.get())[0]
    assert (first.typed.value, first.typed.total, first.typed.k, first.u) == ("1.500", "0.040", "2", 0.02)
    assert Comparison.objects.get().protocol.unit == "g"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("lab,step,value,u,u_a\nB,1,2,.3,.1\nP,1,1,.2,.1\nC,1,4,.3,.2\nP,5,3,.2,.1", "--difference absolute --pilot P"),
        ("lab,step,value,u,u_b\nP,-1,1,.2,.1\nB,0,2,.3,.1\nB,2,4,.3,.2", ""),
        ("lab,step,value,u_percent,u_a\nP,1,10,2,.1\nP,2,11,3,.1\nB,3,12,3,.2", ""),
        ("lab,set,value,u,included\nP,x,1,.2,true\nB,x,2,.3,true\nC,x,9,.3,false", ""),
    ],
    ids=["a shared step", "type B alone", "relative with a part", "an exclusion"],
)
def test_the_portal_agrees_with_analyse(table, words, load, capsys):
    load(f"{table}\n", *words.split(), "--pilot", "P")
    main(["analyse", "results.csv", "--json", *words.split()])

    expected, found = figures(json.loads(capsys.readouterr().out)), figures(loaded().to_json())
    for (_, point, lab, key), value in expected.items():
        if key in {"reference", "u_reference", "x", "u", "d", "U", "included"}:
            assert found["Artefact", point, lab, key] == pytest.approx(value, rel=1e-14), (lab, key)


def test_each_measurand_keeps_its_unit(load):
    load("artefact,lab,value,u,unit\nX,A,1,.1,g\nX,B,1,.1,g\nY,A,1,.1,mg\nY,B,1,.1,mg", "--pilot", "A")

    assert loaded().measurands == (("X", ""), ("Y", ""))
    assert Comparison.objects.get().protocol.units == ["g", "mg"]


@pytest.mark.parametrize(
    ("table", "words", "cause"),
    [
        ("lab,value,u\nA,1,.1\nB,2,.1", "", "--pilot LAB"),
        ("lab,value,u\nA,1,.1\nB,2,.1", "--pilot C", "Its laboratories are A, B"),
        ("lab,value,u\nA,1,.1\nB,2,0", "--pilot A", "Row 3"),
        ("lab,value (g),u\nA,1,.1\nB,2,.1", "--pilot A --unit kg", "in g, not in kg"),
        ("lab,value,u\nA,1,.1\nB,2,.1", "--pilot A --method model-average --unbiased 2 --outliers 3", "--outliers"),
        (f"lab,value,u\nA,1,.1\n{'B' * 61},2,.1", "--pilot A", "at most 60 characters"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_nothing(table, words, cause, load):
    assert cause in load(table, *words.split(), status=1).err
    assert not Comparison.objects.exists()


def test_a_name_is_loaded_once(load):
    load("lab,value,u\nA,1,.1\nB,2,.1", "--pilot", "A")

    assert "exists already" in load("lab,value,u\nA,5,.1\nB,6,.1", "--pilot", "A", status=1).err
    assert loaded().reference[0] == pytest.approx(1.5)
