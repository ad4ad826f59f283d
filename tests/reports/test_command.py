"""`kcportal report`."""

import io
import json
import re
from importlib.resources import files

import numpy as np
import openpyxl
import pytest

from kcportal.commands.report import _write_table
from kcportal.comparisons.models import Comparison
from kcportal.reports.drafting import current_draft
from kcportal.reports.rendering import Report
from kcportal.reports.reproduction import command as command_of
from tests.documents.reading import pdf_pages
from tests.support.reports import final

EXAMPLES = files("kcportal.portal") / "examples"
# The results that the final report of COOMET.PR-S3 leaves out of its reference values.
OUTLIERS = [
    "01 N-BAF10, 509 nm VNIIOFI",
    "01 N-BAF10, 632.8 nm INRiM",
    "02 N-BK7, 509 nm VNIIOFI",
    "02 N-BK7, 644 nm Ukrmetrteststandart",
    "03 SF1, 509 nm VNIIOFI",
    "03 SF1, 644 nm Ukrmetrteststandart",
]


def test_coomet_pr_s3_comes_out_as_it_was_published(command, tmp_path, monkeypatch):
    options = ["--name", "COOMET.PR-S3", "--pilot", "VNIIOFI", "--method", "cutoff-mean", "--outliers", "3"]
    command("load", EXAMPLES / "coomet-pr-s3" / "results.csv", *options)
    monkeypatch.delattr(Report, "docx")
    monkeypatch.delattr(Report, "xlsx")
    assert "Draft A-1" in command("report", "coomet.pr-s3", "--out", tmp_path / "s3.pdf").out
    printed = " ".join(pdf_pages((tmp_path / "s3.pdf").read_bytes()))
    assert "01 N-BAF10, 509 nm 1.677446" in printed
    assert all(f"{outlier} Outlier" in printed for outlier in OUTLIERS)
    assert printed.split("Reported results.")[1].split("* Excluded")[0].count("*") == 6
    assert "its results were loaded from a table" in printed
    assert not re.search("protocol|sign them", printed)

    # The command as it is printed, in the folder of the report, gives the numbers as they are printed.
    monkeypatch.chdir(tmp_path)
    words = printed.split("kcportal analyse")[1].split(" Draft A-1")[0].split()
    again = json.loads(command("analyse", *words, "--json").out)["measurands"]
    table = printed.split("with their expanded uncertainties")[1].split("* Excluded")[0]
    rows = re.findall(r"[\d.]+ nm((?: −?\d+\.\d+[*†]*(?! nm|\d))+)", table)
    assert len(rows) == len(again) == 18
    for row, measurand in zip(rows, again, strict=True):
        numbers = [float(cell.strip("*†").replace("−", "-")) for cell in row.split()]
        exact = [1e6 * lab[symbol] for lab in measurand["labs"] if lab["d"] is not None for symbol in "dU"]
        assert np.allclose(numbers, exact, rtol=0, atol=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "options", "most"),
    [
        ("coomet-pr-s3", "--pilot VNIIOFI --method cutoff-mean --outliers 3", 18),
        ("euramet-l-k3.1", "--pilot INRIM --en-k 1", 16),
        ("star-simulated", "--pilot PILOT --difference absolute --link link.csv", 60),
    ],
)
def test_a_report_is_short_and_its_summary_is_one_page(example, options, most, command, tmp_path, monkeypatch):
    monkeypatch.chdir(EXAMPLES / example)
    command("load", "results.csv", "--name", "SHORT", *options.split())
    command("report", "SHORT", "--out", tmp_path / "report.pdf")
    pages = pdf_pages((tmp_path / "report.pdf").read_bytes())
    assert len(pages) <= most
    assert "What needs attention" in pages[1]
    assert "Contents" in pages[2]


def test_a_file_of_the_users_own_is_not_replaced_by_an_old_versions_table(tmp_path, capsys):
    own = tmp_path / "results.csv"
    own.write_bytes(b"mine")
    _write_table(own, b"the report's")
    assert own.read_bytes() == b"mine"
    assert "left as it is" in capsys.readouterr().err


def test_a_linked_comparison_comes_with_its_link_table(command, tmp_path, monkeypatch):
    ring = EXAMPLES / "ring-simulated"
    link = ["--pilot", "PILOT", "--difference", "absolute", "--link", ring / "link.csv"]
    command("load", ring / "results.csv", "--name", "LINKED", *link)
    command("report", "LINKED", "--out", tmp_path / "report.XLSX")
    monkeypatch.chdir(tmp_path)
    command(*command_of(current_draft(Comparison.objects.get()).outcome, "LINKED").split()[1:], "--out", "again.xlsx")
    ours, again = (
        openpyxl.load_workbook(io.BytesIO((tmp_path / name).read_bytes()), data_only=True)
        for name in ("report.XLSX", "again.xlsx")
    )
    assert list(ours["Degrees of equivalence"].values) == list(again["Degrees of equivalence"].values)


@pytest.mark.slow
def test_a_finished_comparison_gives_its_final_report(ring, command, tmp_path):
    final(ring)
    assert "Final" in command("report", "DEMO.T-K1", "--out", tmp_path / "final.docx").out
    assert (tmp_path / "final.docx").read_bytes() == b"Word file of Final"


def test_a_refusal_names_its_cause_and_leaves_no_file(cast, command, tmp_path, capsys):
    assert "no laboratory has signed" in command("report", "DEMO.T-K1", "--out", tmp_path / "a.pdf", status=1).err
    with pytest.raises(SystemExit):
        command("report", "DEMO.T-K1", "--out", tmp_path / "a.txt")
    assert "must end in .pdf, .docx or .xlsx" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_loaded_comparison_names_the_one_that_it_is_linked_to(command, tmp_path):
    results, links = tmp_path / "results.csv", tmp_path / "links.csv"
    results.write_text("lab,value,u\nA,1.0,0.1\nB,1.1,0.1\nC,0.9,0.1\n")
    links.write_text("lab,d,u_random,weight,u_reference,s,u_stability\nA,0.01,0.05,0.2,0.02,0,0\n")
    command("load", results, "--name", "R.M-K1", "--pilot", "A", "--link", links, "--linked-to", "CCM.M-K1")
    assert current_draft(Comparison.objects.get()).findings.earlier_comparison == "CCM.M-K1"
