import csv
import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

import kcportal
from kcportal.cli import main
from kcportal.comparisons.forms.protocol import MethodForm
from kcportal.comparisons.models import Comparison
from kcportal.evaluation.inputs import current_inputs
from kcportal.submissions.results import signed_results
from tests.support.results import signed_entries

EXAMPLES = Path(kcportal.__file__).parent / "portal" / "examples"
PILOTS = {
    "coomet-pr-s2": "VNIIOFI",
    "coomet-pr-s3": "VNIIOFI",
    "coomet-pr-s7": "VNIIOFI",
    "euramet-l-k3.1": "INRIM",
    "loops-simulated": "PILOT",
    "ring-simulated": "PILOT",
    "star-simulated": "PILOT",
    "drift-simulated": "PILOT",
    "cylinders-simulated": "HOST",
    "joined-loops-simulated": "A",
    "ccqm-k88": "NMIJ",
    "ccqm-k88-bootstrap": "NMIJ",
    "ccqm-k49": "HOST",
    "ccqm-k25-k155": "HOST",
}
SAME = {"reference", "u_reference", "x", "u", "d", "U", "included"}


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
            name = f"{lab['lab']} ({lab['variant']})" if lab.get("variant") else lab["lab"]
            found |= {(measurand["artefact"], measurand["point"], name, key): lab[key] for key in lab}
    return found


def loaded():
    return current_inputs(Comparison.objects.get()).evaluate()


def expected_rows(example):
    return list(csv.DictReader((EXAMPLES / example / "expected.csv").read_text(encoding="utf-8").splitlines()))


def runs():
    """Each example with its last options, and the small ones that show many options with all of them."""
    for example in PILOTS:
        options = list(dict.fromkeys(row["options"] for row in expected_rows(example)))
        for each in options if example in ("ccqm-k88", "drift-simulated") else options[-1:]:
            yield example, each


@pytest.mark.parametrize(("example", "options"), list(runs()))
@pytest.mark.slow
def test_a_loaded_example_gives_its_expected_figures(example, options, command, monkeypatch):
    monkeypatch.chdir(EXAMPLES / example)
    rows = expected_rows(example)

    command("load", "results.csv", "--name", example, "--pilot", PILOTS[example], *options.split())

    found = figures(loaded().to_json())
    expected = [row for row in rows if row["options"] == options and row["field"] != "outlier"]
    for row in expected:
        tolerance = float(row["tolerance"] or 0)
        got = found[row["artefact"], row["point"], row["lab"], row["field"]]
        assert got == pytest.approx(json.loads(row["value"]), abs=tolerance, rel=0), row
    assert expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "options", "said"),
    [
        ("drift-simulated", "--difference absolute --drift linear", ["MΩ", "GΩ", "drift"]),
        ("cylinders-simulated", "--method assigned --assigned assigned.csv", ["µmol/mol", "assigned value", "HOST"]),
        ("joined-loops-simulated", "--method least-squares --correlations correlations.csv", ["least squares", "0.6"]),
        ("ccqm-k25-k155", "--method hierarchical-gauss --prior centred", ["ng/g", "µg/kg", "half-Cauchy", "Student"]),
    ],
)
def test_the_report_gives_the_units_and_the_method(example, options, said, command, monkeypatch, tmp_path):
    monkeypatch.chdir(EXAMPLES / example)
    command("load", "results.csv", "--name", "OLD-1", "--pilot", PILOTS[example], *options.split())
    command("report", "OLD-1", "--out", tmp_path / "draft.docx")

    with zipfile.ZipFile(tmp_path / "draft.docx") as opened:
        text = "".join(ElementTree.fromstring(opened.read("word/document.xml")).itertext())
    assert [words for words in said if words not in text] == []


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

    entry, result = signed_entries(Comparison.objects.get())[0], signed_results(Comparison.objects.get())[0]
    assert (entry.value, entry.total, entry.k, result.u) == ("1.500", "0.040", "2", 0.02)
    assert Comparison.objects.get().protocol.unit == "g"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("lab,step,value,u,u_a\nB,1,2,.3,.1\nP,1,1,.2,.1\nC,1,4,.3,.2\nP,5,3,.2,.1", "--difference absolute --pilot P"),
        ("lab,step,value,u,u_b\nP,-1,1,.2,.1\nB,0,2,.3,.1\nB,2,4,.3,.2", ""),
        ("lab,step,value,u_percent,u_a\nP,1,10,2,.1\nP,2,11,3,.1\nB,3,12,3,.2", ""),
        ("lab,set,value,u,included\nP,x,1,.2,true\nB,x,2,.3,true\nC,x,9,.3,false", ""),
        ("lab,value,u_percent,u_transfer\nP,10,2,.1\nB,11,3,.4\nC,12,3,", ""),
        ("lab,variant,value,u\nP,,1,.2\nB,x,2,.3\nB,y,3,.3\nC,,2,.3", ""),
    ],
    ids=["a shared step", "type B alone", "relative with a part", "an exclusion", "transfer", "two that count"],
)
def test_the_portal_agrees_with_analyse(table, words, load, capsys):
    load(f"{table}\n", *words.split(), "--pilot", "P")
    main(["analyse", "results.csv", "--json", *words.split()])

    expected, found = figures(json.loads(capsys.readouterr().out)), figures(loaded().to_json())
    for (_, point, lab, key), value in expected.items():
        if key in SAME:
            assert found["Artefact", point, lab, key] == pytest.approx(value, rel=1e-14), (lab, key)


def test_the_included_variant_counts_and_the_other_gets_its_degree(load):
    load("lab,variant,value,u,included\nA,,1,.1,true\nB,OES,9,.1,false\nB,IDMS,2,.1,true", "--pilot", "A")

    comparison, found = Comparison.objects.get(), figures(loaded().to_json())
    assert comparison.laboratories.count() == 2
    assert not comparison.exclusions.exists()
    assert [found["Artefact", "", lab, "d"] for lab in ("B", "B (OES)")] == pytest.approx([0.5, 7.5])


def test_a_correlation_may_hold_for_one_point(load):
    Path("rho.csv").write_text("lab,other,correlation,point\nA,B,0.5,2\nA,Z,0.1,")
    table = "point,lab,value,u\n1,A,1,1\n1,B,2,1\n2,A,1,1\n2,B,2,1"

    assert "A and Z matches no results" in load(table, "--pilot", "A", "--correlations", "rho.csv").err
    assert loaded().u_reference ** 2 == pytest.approx([0.5, 0.75])  # (1 + ρ) / 2
    assert Comparison.objects.get().events.filter(text__contains="A and Z matches no results").exists()


def test_the_editor_keeps_a_correlation_for_one_point(load):
    Path("rho.csv").write_text("lab,other,correlation,point\nA,B,0.5,2")
    load("point,lab,value,u\n1,A,1,1\n1,B,2,1\n2,A,1,1\n2,B,2,1", "--pilot", "A", "--correlations", "rho.csv")
    comparison = Comparison.objects.get()

    form = MethodForm(comparison=comparison, protocol=comparison.protocol)
    assert form.initial["correlations"] == "A; B; 0.5; Artefact, 2"
    form.cleaned_data = form.initial
    assert form.clean_correlations() == comparison.protocol.correlations


def test_a_pilot_without_results_is_the_host(load):
    assert "loaded as the host" in load("lab,value,u\nA,1,.1\nB,2,.1", "--pilot", "C").err
    assert Comparison.objects.get().laboratories.get(kind="pilot").acronym == "C"


def test_each_measurand_keeps_its_unit(load):
    load("artefact,lab,value,u,unit\nX,A,1,.1,g\nX,B,1,.1,g\nY,A,1,.1,mg\nY,B,1,.1,mg", "--pilot", "A")

    assert loaded().measurands == (("X", ""), ("Y", ""))
    assert Comparison.objects.get().protocol.units == ["g", "mg"]


@pytest.mark.parametrize(
    ("table", "words", "cause"),
    [
        ("lab,value,u\nA,1,.1\nB,2,.1", "", "--pilot LAB"),
        ("lab,value,u\nA,1,.1\nB,2,.1", "--pilot C --difference absolute", "Its laboratories are A, B"),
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


@pytest.mark.parametrize(
    ("example", "method", "table"),
    [("cylinders-simulated", "assigned", "assigned"), ("joined-loops-simulated", "least-squares", "correlations")],
)
def test_the_tables_of_an_archive_give_the_evaluation_again(load, command, example, method, table):
    results = (EXAMPLES / example / "results.csv").read_text("utf-8")
    options = ("--method", method, "--json", f"--{table}")
    first = load(results, "--pilot", PILOTS[example], *options, EXAMPLES / example / f"{table}.csv")
    command("export", "OLD-1", "old.zip")
    with zipfile.ZipFile("old.zip") as archive:
        archive.extractall("old", ["results.csv", f"{table}.csv"])
    again = command("analyse", "old/results.csv", *options, f"old/{table}.csv")

    before, after = (figures(json.loads(printed.out)) for printed in (first, again))
    degrees = {key: value for key, value in before.items() if key[-1] in ("d", "U")}
    assert len(degrees) > 20
    assert {key: after[key] for key in degrees} == pytest.approx(degrees)


def test_it_gives_the_outputs_of_analyse(load):
    table = "lab,value,u\nA,1.0,0.1\nB,1.1,0.1\nC,0.9,0.1\n"
    printed = load(table, "--pilot", "A", "--guide", "--out", "numbers.xlsx")
    assert "Guide: p(consistent) = 0.368" in printed.out  # χ² = 2 with two degrees of freedom: exp(−1)
    assert "Loaded OLD-1" in printed.out
    assert zipfile.is_zipfile("numbers.xlsx")
