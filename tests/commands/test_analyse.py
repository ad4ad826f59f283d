import io
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from analysis import Options
from kcportal.cli import main
from kcportal.sheets import analyse_words, read_tables

# Weights of 0.64 and 0.36 give the reference value 10.36 with u = 0.24.
TABLE = "lab,value,u,included\nA,10,0.3,true\nB,11,0.4,true\nC,14,1,false"


@pytest.fixture
def analyse(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words, table=TABLE, status=0):
        Path("results.csv").write_text(table, encoding="utf-8")
        assert main(["analyse", "results.csv", *words]) == status
        return capsys.readouterr()

    return run


def test_json(analyse):
    (measurand,) = json.loads(analyse("--json").out)["measurands"]
    assert (measurand["reference"], measurand["u_reference"], measurand["chi2"]) == pytest.approx((10.36, 0.24, 4))
    assert [lab["d"] for lab in measurand["labs"]] == pytest.approx([-0.36, 0.64, 3.64])


def test_table(analyse):
    assert analyse("--en-k", "1,0").out.splitlines()[1:] == [
        "u is a standard uncertainty. U is expanded with k = 2. En = d / (k u(d)) with k = 1.",
        "",
        "Results",
        "  Reference value 10.36, u = 0.24",
        "  Chi-squared 4.00, critical value 3.84: NOT consistent",
        "  Laboratory      x     u  weight      d     U     En",
        "  A           10.00  0.30   0.640  -0.36  0.36  -2.00  |En| > 1",
        "  B           11.00  0.40   0.360   0.64  0.64   2.00  |En| > 1",
        "  C           14.0   1.0    0.000   3.6   2.1    3.54  excluded, |En| > 1",
    ]


def test_tiny_numbers_get_a_power_of_ten_and_a_lone_result_a_reason(analyse):
    out = analyse(table="point,lab,value / J s,u\nh,A,6.6e-34,3e-36\nh,B,6.7e-34,4e-36\nlone,A,1,1").out
    assert "h (in 1e-36 J s)\n  Reference value 663.6, u = 2.4" in out
    assert "lone (in J s)\n  Not evaluated:" in out


def test_relative_differences_are_shown_in_per_cent_and_warnings_go_to_stderr(analyse):
    table = "lab,step,value,u,colour\nP,1,200,1,red\nA,2,202,1,red\nP,3,200,1,red\nA footnote"
    out, err = analyse("--difference", "relative", "--pilot", "P", table=table)
    assert "Results (in %)" in out
    assert out.splitlines()[-1].split()[:2] == ["A", "1.00"]
    assert all(words in err for words in ('not used: "colour"', "Row 5", "no random part"))


def test_links_take_mapped_columns_too(analyse):
    Path("links.csv").write_text("id,offset,u_random,weight,u_reference\nA,0.5,0.1,0.2,0.1")
    words = ["--link", "links.csv", "--column", "lab=id", "--column", "d=offset"]
    lines = analyse(*words, table=TABLE.replace("lab", "id")).out.splitlines()
    assert lines[-3].endswith("link")
    assert lines[-2].split()[4] == "1.50"


@pytest.mark.parametrize(
    "options",
    [
        Options(),
        Options(method="cutoff-mean", outliers=2.5, include_s=True, en_k=1.0),
        Options(method="median", draws=1000, seed=0),
        Options(method="model-average", unbiased=2),
        Options(difference="absolute", pilot="-P", pilot_transfer=True),
    ],
)
def test_the_words_for_options_give_those_options(analyse, options):
    table = "lab,step,value,u\n-P,1,1,1\nA,2,2,1\nB,3,2,1\n-P,4,1,1"
    out = analyse(*analyse_words(options)[3:], "--json", table=table).out
    assert json.loads(out)["options"] == asdict(options)


@pytest.mark.parametrize(
    ("words", "table", "message"),
    [
        ([], "lab,value,u\nA,x,0", 'results.csv cannot be read.\n  Row 2, column B (value): "x" is not a number'),
        ([], "lab,value,u\n" + "A,1,0\n" * 203, "And 3 more."),
        ([], "", "is empty"),
        (["--include-s"], TABLE, "--include-s: "),
        (["--link", "results.csv", "--method", "reml"], TABLE, "--method: "),
        (["--link", "absent.csv"], TABLE, "absent.csv: No such file"),
        (["--link", "in.xlsx", "--out", "in.xlsx"], TABLE, "would overwrite"),
    ],
    ids=range(7),
)
def test_bad_input_gets_a_message(analyse, words, table, message):
    out, err = analyse(*words, table=table, status=1)
    assert not out
    assert message in err


@pytest.mark.parametrize("words", [["--column", "lab"], ["--en-k", "two"], ["--outliers", "3%"], ["--out", "a.csv"]])
def test_a_bad_argument_is_named(analyse, capsys, words):
    with pytest.raises(SystemExit):
        analyse(*words)
    assert f"argument {words[0]}:" in capsys.readouterr().err


def test_plots_and_workbook(analyse):
    analyse("--plot", "graphs", "--out", "out.xlsx")
    assert "<svg" in next(Path("graphs").glob("*.svg")).read_text(encoding="utf-8")
    tables = read_tables(Path("out.xlsx").read_bytes(), "out.xlsx")
    numbers = [float(cell.number.value) for table in tables for row in table.rows for cell in row if cell.number]
    assert pytest.approx(10.36) in numbers


def test_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TABLE.encode())))
    assert main(["analyse", "-"]) == 0
    assert "10.36" in capsys.readouterr().out


def test_needs_no_django_no_data_folder_and_no_unicode_console(tmp_path):
    (tmp_path / "a.csv").write_text(TABLE.replace("A,", "Лаб\x1b[2J,"), encoding="utf-8")
    script = "import sys; from kcportal.cli import main; sys.exit(main() or 'django' in sys.modules)"
    environment = {**os.environ, "KCPORTAL_HOME": str(tmp_path / "home"), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-c", script, "analyse", str(tmp_path / "a.csv")]
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert rb"\u041b\u0430\u0431\ufffd[2J" in done.stdout
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [(("--out", "lost/x.xlsx"), "There is no folder lost"), (("--plot", "results.csv"), "--plot takes a folder")],
)
def test_an_output_that_cannot_be_written(analyse, words, cause):
    assert cause in analyse(*words, status=1).err


def test_a_closed_pipe_ends_it_quietly(analyse, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert analyse(status=141).err == ""


SCATTERED = "lab,value,u,dof\nA,10,0.1,4\nB,11,0.2,9\nC,12.1,0.1,\nD,10.9,0.1,30"


@pytest.mark.parametrize(
    ("words", "line"),
    [
        ("--method hierarchical-gauss", "The prior of the reference value is flat."),
        ("--method hierarchical-laplace --prior centred", "The prior of the reference value is centred."),
        ("--method dersimonian-laird --bootstrap --draws 500 --seed 3", "Bootstrap: 500 draws, seed 3."),
    ],
)
def test_a_half_width_is_called_one_and_is_plotted(analyse, words, line):
    printed = analyse(*words.split(), "--plot", "graphs", "--out", "all.xlsx", table=SCATTERED).out
    assert line in printed
    assert "U is half the 95 % interval of d" in printed
    assert {"equivalence.svg", "results.svg"} <= {path.name for path in Path("graphs").iterdir()}


def test_the_guide_advises_and_cautions(analyse):
    printed = analyse("--guide", table=SCATTERED)
    assert "Suggested method: hierarchical-gauss" in printed.out
    assert "never choose one for the answer" in printed.err
    (measurand,) = json.loads(analyse("--guide", "--json").out)["measurands"]
    assert measurand["guide"]["p_consistent"] == pytest.approx(0.0455, abs=1e-4)  # χ² = 4 with one degree of freedom
    assert measurand["guide"]["suggested"] is None
    assert "no test was made" in analyse("--guide", table="lab,value,u\nA,1,1").out
    assert "--guide cannot go with --link" in analyse("--guide", "--link", "links.csv", status=1).err


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_is_shown_progress(analyse, monkeypatch, terminal):
    monkeypatch.setattr("kcportal.commands._console.PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    shown = analyse("--method", "hierarchical-gauss", table=SCATTERED).err
    assert shown == (f"\rEvaluating: 100 %\r{' ' * 17}\r" if terminal else "")
