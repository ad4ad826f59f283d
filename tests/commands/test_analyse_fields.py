"""`analyse` on the comparisons of other fields: what it prints, plots and exports, and what it refuses."""

import json
import shlex
from argparse import ArgumentParser
from pathlib import Path

import pytest

from kcportal.cli import main
from kcportal.commands._inputs import add_input_arguments, evaluate_files
from kcportal.commands._validation import EXAMPLES
from kcportal.reports import reproduction
from kcportal.sheets import read_tables

DRIFT = "drift-simulated/results.csv --difference relative --pilot PILOT --drift linear"
LOOPS = (
    "joined-loops-simulated/results.csv --method least-squares --correlations joined-loops-simulated/correlations.csv"
)
CYLINDERS = "cylinders-simulated/results.csv --method assigned --assigned cylinders-simulated/assigned.csv"
LINKED = "loops-simulated/results.csv --difference absolute --pilot PILOT --link loops-simulated/link.csv"
LEAD = "ccqm-k88/results.csv --method reference-lab --reference-lab BAM --leave-one-out"


def words_of(line):
    return [str(EXAMPLES / word) if "/" in word else word for word in line.split()]


@pytest.fixture
def analyse(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0, **files):
        for name, text in files.items():
            Path(f"{name}.csv").write_text(text, encoding="utf-8")
        assert main(["analyse", *words_of(line)]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "printed", "sheets"),
    [
        (DRIFT, ["10 pF (in parts in 1e6)", "Drift of set 2 (in 1e-6 GΩ): slope"], ["Drift"]),
        (LOOPS, ["1 mm (in nm)", "Reference value of set 2: -141.0"], ["Correlations", "Reference values by set"]),
        (CYLINDERS, ["N2O (in nmol/mol)", "Reference value of set C01: 420.734, u = 0.060"], ["Assigned values"]),
        (CYLINDERS, ["Chi-squared tests the laboratories against each other"], []),
        (LINKED, ["critical value 5.99: they agree"], ["Agreement of the links"]),
        (LEAD, ["is the result of BAM", "Leave one out", "Reference value 198.29, u = 0.25"], []),
    ],
)
def test_the_console_and_the_workbook(analyse, line, printed, sheets):
    out = analyse(f"{line} --out out.xlsx").out
    assert [words for words in printed if words not in out] == []
    assert set(sheets) <= {table.name for table in read_tables(Path("out.xlsx").read_bytes(), "out.xlsx")}


@pytest.mark.parametrize("line", [DRIFT, LOOPS, CYLINDERS, LEAD])
def test_the_printed_command_gives_the_same_numbers_from_the_exported_tables(analyse, line):
    parser = ArgumentParser()
    add_input_arguments(parser)
    evaluation = evaluate_files(parser.parse_args(words_of(line)))
    for name, content in reproduction.input_tables(evaluation, "K1").values():
        Path(name).write_bytes(content)
    again = analyse(" ".join([*shlex.split(reproduction.command(evaluation, "K1"))[2:], "--json"]))
    assert json.loads(again.out) == evaluation.to_json()


def test_a_drift_is_plotted_for_each_set_in_its_own_unit(analyse):
    analyse(f"{DRIFT} --plot plots")
    assert len(list(Path("plots").glob("drift-*.svg"))) == 6
    svg = Path("plots/drift-1-GΩ-set-2.svg").read_text(encoding="utf-8")
    assert all(f">{words}<" in svg for words in ("Value (GΩ)", "Pilot", "D", "E", "F", "Fitted drift ± 2u"))


def test_variants_are_told_apart(analyse):
    table = "lab,variant,value,u,u_transfer\nA,IDMS,1,0.3,0.4\nA,ICP,2,0.3,4\nB,,3,1,"
    printed = analyse("r.csv --plot plots --out out.xlsx", r=table)
    assert [line.split()[:4] for line in printed.out.splitlines() if "(I" in line] == [
        ["A", "(IDMS)", "1.00", "0.50"],
        ["A", "(ICP)", "2.0", "4.0"],
    ]
    assert "A has more than one included variant" in printed.err


def test_assigned_values_are_converted_and_may_be_exact(analyse):
    results = "artefact,unit,lab,value,u\nPb,mg/kg,A,2,0.3\nHg,ng/g,A,5,1"
    assigned = "Sample;Assigned value;U;k;Unit\nPb;1900,0;800;2;µg/kg\nHg;4,5;0;2;ng/g"
    printed = analyse("r.csv --method assigned --assigned a.csv --json", r=results, a=assigned)
    labs = [measurand["labs"][0] for measurand in json.loads(printed.out)["measurands"]]
    assert [figure for lab in labs for figure in (lab["d"], lab["U"])] == pytest.approx([0.1, 1, 0.5, 2])


@pytest.mark.parametrize(
    ("options", "table", "cause"),
    [
        ("--method assigned", "", "--assigned: The method assigned needs"),
        ("--assigned t.csv", "", "--assigned: Assigned values apply only"),
        ("--drift linear", "", "--drift: A drift applies only"),
        ("--method median --correlations t.csv", "", "--correlations: "),
        ("--method reference-lab", "", "--reference-lab: "),
        ("--method assigned --assigned t.csv", "value,u,unit\n1,1,K", 'but the results are in "g"'),
        ("--method assigned --assigned t.csv", "value,u\n1,1\n2,1", "already have an assigned value"),
        ("--correlations t.csv", "lab,other,correlation\nA,B,60", "from -1 to 1, not 60"),
        ("--correlations t.csv", "lab,other,correlation\nA,A,0.5", "Name the other laboratory"),
        ("--correlations t.csv", "lab,other,correlation\nA,B,0.5\nB,A,0.4", "has the correlation 0.5"),
    ],
)
def test_what_is_refused_is_named(analyse, options, table, cause):
    assert cause in analyse(f"r.csv {options}", 1, r="lab,value,u,unit\nA,1,1,g\nB,2,1,g", t=table).err
