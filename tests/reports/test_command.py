"""`kcportal report`."""

import io
from importlib.resources import files

import openpyxl
import pytest

from kcportal.comparisons.models import Comparison
from kcportal.reports.drafting import current_draft
from kcportal.reports.rendering import Report
from kcportal.reports.reproduction import command as command_of
from kcportal.reports.reproduction import input_tables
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
    assert printed.split("Results as reported.")[1].split("* Excluded")[0].count("*") == 6


def test_a_linked_comparison_comes_with_its_link_table(command, tmp_path, monkeypatch):
    ring = EXAMPLES / "ring-simulated"
    link = ["--pilot", "PILOT", "--difference", "absolute", "--link", ring / "link.csv"]
    command("load", ring / "results.csv", "--name", "LINKED", *link)
    command("report", "LINKED", "--out", tmp_path / "report.XLSX")
    outcome = current_draft(Comparison.objects.get()).report.outcome
    monkeypatch.chdir(tmp_path)
    for name, table in input_tables(outcome).items():
        (tmp_path / name).write_bytes(table)
    command(*command_of(outcome).split()[1:], "--out", "again.xlsx")
    ours, again = (
        openpyxl.load_workbook(io.BytesIO((tmp_path / name).read_bytes())) for name in ("report.XLSX", "again.xlsx")
    )
    assert list(ours["Degrees of equivalence"].values) == list(again["Degrees of equivalence"].values)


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
