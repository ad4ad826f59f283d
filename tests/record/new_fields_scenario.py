"""Run by test_fields.py in a copy of the project that has the fields `operator`, `humidity` and `u_drift`."""

import io
import math
import zipfile

import openpyxl
import pytest
from django.db import transaction

from kcportal import findings, sheets
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.relative import offset_free_rows
from kcportal.portal.archives.exporting import export_comparison
from kcportal.portal.archives.importing import import_comparison
from kcportal.portal.loading import LoadedTable, load_comparison
from kcportal.reports.drafting import current_draft
from kcportal.submissions.results import signed_results
from tests.documents.reading import pdf_pages
from tests.submissions.files.uploader import Uploader
from tests.submissions.protocols import filters, measuring, small
from tests.submissions.typist import Typist, at
from tests.support.api import Api
from tests.support.cast import person
from tests.support.results import begin

pytestmark = pytest.mark.django_db
TABLE = (
    b"lab,step,value,u,Operator,RH,u_drift\nA,1,1.50,0.02,Team 2,45.5,0.004\nB,2,1.52,0.03,,,\nA,3,1.51,0.02,Team 1,,"
)
GIVEN = {"operator": "Team 2", "humidity": 45.5, "u_drift": 0.004}


def test_typed_in_the_grid():
    cast = measuring(small())
    alpha = Typist(cast)
    assert "Relative humidity" in alpha.get("table/").text
    refused = alpha.type(at(value="0,92", total="0,01", u_drift="-1")).json()
    assert [each["field"] for each in refused["problems"]] == [alpha.name("a.points.p1.u_drift")]
    alpha.type(at(operator="Team 2", humidity="45,5", u_drift="0,004"))
    assert "Team 2" in alpha.reads(alpha.sign().url)
    assert [each.extras for each in signed_results(cast.comparison)] == [GIVEN]


def test_uploaded():
    cast = measuring(filters(1, (500,)))
    table = "artefact,point,value / %,absolute u / %,Operator,RH,absolute u_drift / %\nA,500,92,1,Team 2,45.5,0.4"
    entry = Uploader(cast.participant, cast.visit(2)).send(table).accept().table().points["p1"]
    assert (entry.operator, entry.humidity, entry.u_drift) == ("Team 2", "45.5", "0.004")


def test_sent_by_the_api_in_per_cent(cast):
    api = Api(cast.participant)
    row = {"artefact": "A", "point": "500 nm", "value": "0.5", "uncertainty": "2", **GIVEN, "u_drift": "0.8"}
    sent = {"results": [row], "reporting": {"relative": True, "expanded": False}}
    api.post(f"visits/{begin(cast.visit(2)).pk}/sign/", sent)
    (result,) = api.items("results/")
    assert (result["operator"], result["humidity"], result["u_drift"]) == ("Team 2", "45.5", "0.8")
    assert [each.extras for each in signed_results(cast.comparison)] == [pytest.approx(GIVEN)]


def test_from_a_file_to_the_snapshot_the_workbook_and_the_archive(client):
    user, archive = person("coordinator"), io.BytesIO()
    user.can_create_comparisons = True
    user.save()
    with transaction.atomic():
        table = LoadedTable(sheets.read_results(TABLE, "results.csv"))
        actor = load_comparison(user, table, identifier="NEW-1", pilot="A", method=Method())
        export_comparison(actor, archive)
        transaction.set_rollback(True)
    archive.seek(0)
    import_comparison(archive)

    comparison = Comparison.objects.get()
    evaluation = comparison.evaluations.get()
    assert evaluation.snapshot.extras == (GIVEN, {"operator": "Team 1"}, {})
    assert evaluation.inputs_sha256 == current_inputs(comparison).sha256
    assert [row.extras for row in offset_free_rows(comparison)] == [{}, {}, {}]

    book = findings.workbook(findings.Findings(evaluation.outcome, evaluation.snapshot))
    headings, first, *_ = openpyxl.load_workbook(io.BytesIO(book))["Inputs"].values
    titled = {"Operator": "Team 2", "Relative humidity": 45.5, "Uncertainty of the drift": 0.004}
    assert dict(zip(headings, first, strict=True)).items() >= titled.items()
    assert evaluation.outcome.u[0, 0] == pytest.approx(math.hypot(0.02, 0.002))  # A's two visits are averaged
    about = dict(openpyxl.load_workbook(io.BytesIO(book))["About"].values)
    assert "follows the column “Uncertainty of the drift”" in about["No formulas"]
    report = " ".join(pdf_pages(current_draft(comparison).pdf()))
    assert "uncertainty is added in quadrature." in report
    assert "Uncertainty of the drift" in report
    assert set(sheets.read_results(book, "evaluation.xlsx").rows[0].extras) == set(GIVEN)
    with zipfile.ZipFile(archive) as opened:
        again = sheets.read_results(opened.read("results.csv"), "results.csv")
    # A column that is evaluated has a number in every row.
    assert [set(row.extras) for row in again.rows] == [set(GIVEN), {"operator", "u_drift"}, {"u_drift"}]

    client.force_login(user)
    assert client.get(f"{comparison.get_absolute_url()}checks/anomalies/").status_code == 200
