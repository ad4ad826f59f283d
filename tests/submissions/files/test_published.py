"""Tables as people publish them, uploaded and pasted: each gives the numbers of its clean twin."""

import csv
import io
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol
from kcportal.sheets import read_results, read_tables
from tests.submissions.files.uploader import Uploader
from tests.submissions.protocols import filters, measuring, small
from tests.support.cast import make_cast, person
from tests.support.results import begin

pytestmark = pytest.mark.django_db
TABLES = Path(__file__).parents[2] / "sheets" / "files" / "published"
NAMES = sorted(folder.name for folder in TABLES.iterdir())
# What the sender has to choose in the preview, by the start of its label.
CHOICES = {
    "plus-minus-cell": "The uncertainties are standard",
    "superseded-result": "Only the included results count",
    "ppm-beside-ratio-unit": "It is in the values' own unit",
    "seventeen-digits": "Evaluate the differences",
    "sheets-pooled": "Each sheet's name is the artefact",
}
COLUMNS = {"superseded-result": {"column-value": "A", "column-included": "KCRV"}}
REFUSED = {"split-decimal-comma": "decimal comma"}
# The clipboard's text has no hidden rows, formats or sheets, and no commas between its cells.
ONLY_AS_FILES = (
    "hidden-row",
    "struck-out-row",
    "superscript-footnote",
    "unit-in-cell-format",
    "sheets-pooled",
    *REFUSED,
)
# The steps of the one are no visits of a route, and the other's values are not entered as they stand.
ONLY_TO_LOAD = ("superseded-result", "seventeen-digits", *REFUSED)
WAYS = [(name, "upload") for name in NAMES] + [(name, "paste") for name in NAMES if name not in ONLY_AS_FILES]


def sent(name, way):
    path = next((TABLES / name).glob("results.*"))
    if way == "upload":
        return {"file": SimpleUploadedFile(path.name, path.read_bytes())}
    (table,), copied = read_tables(path.read_bytes(), path.name), io.StringIO()
    csv.writer(copied, "excel-tab").writerows(["" if cell.merged else cell.text for cell in row] for row in table.rows)
    return {"pasted": copied.getvalue()}


def clean(name):
    return read_results((TABLES / name / "clean.csv").read_bytes(), "clean.csv").rows


def again(client, page, answers):
    return client.get(page.wsgi_request.path, page.wsgi_request.GET.dict() | answers)


def choose(client, page, label):
    for field in page.context["choices"]:
        for answer, offered in field.field.widget.choices:
            if offered.startswith(label):
                return again(client, page, {field.name: answer})
    pytest.fail(f"{label} is not among {[field.field.widget.choices for field in page.context['choices']]}")


def settled(client, address, name, way):
    page = client.post(address, sent(name, way), follow=True)
    if name in COLUMNS:
        page = again(client, page, COLUMNS[name])
    if name == "sheets-pooled" and not page.context["problems"]:
        return page  # a comparison knows its artefacts by the sheets' names
    return choose(client, page, CHOICES[name]) if name in CHOICES else page


def compared(rows, name):
    """Values with too many digits come as differences from a round number, which is not the clean table's."""
    offset = rows[0].value if name == "seventeen-digits" else 0
    return sorted((row.lab, row.value - offset, row.u) for row in rows)


@pytest.mark.parametrize(("name", "way"), WAYS)
def test_the_load_page_reads_it(client, name, way):
    client.force_login(person("coordinator", can_create_comparisons=True))
    page = settled(client, reverse("portal:load"), name, way)
    if name in REFUSED:
        assert REFUSED[name] in page.context["problems"][0].cause
    else:
        assert not page.context.get("problems")
        assert compared(page.context["table"].results.rows, name) == compared(clean(name), name)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMES if name not in ONLY_TO_LOAD])
def test_the_table_of_many_visits_reads_it(client, name):
    client.force_login(person("coordinator", can_create_comparisons=True))
    rows = settled(client, reverse("portal:load"), name, "upload").context["table"].results.rows
    kinds = {}
    for row in rows:
        its_points = kinds.setdefault((row.artefact or "Sample", row.unit), {})
        its_points[row.point] = Point(key=f"p{row.point}".replace(" ", "").lower(), label=row.point)
    types = [
        ArtefactType(key=f"a{index}", name=artefact, unit=unit, points=tuple(points.values()))
        for index, ((artefact, unit), points) in enumerate(kinds.items())
    ]
    cast = make_cast(Protocol(quantity="amount", artefact_types=tuple(types)))
    labs = list(dict.fromkeys(row.lab for row in rows))
    for lab in labs:
        add_laboratory(cast.coordinator, acronym=lab, name="", kind="participant")
    cast.start([("PILOT", *labs, "ALPHA", "BETA", "PILOT")])
    for step in range(1, len(labs) + 2):
        begin(cast.visit(step))

    uploader = Uploader(cast.pilot)
    for way in [way for each, way in WAYS if each == name]:
        page = settled(uploader.client, uploader.address, name, way)
        assert not page.context["problems"]
        read = []
        for preview, _ in page.context["previews"]:
            for table in preview.content.artefacts.values():
                lab = str(preview.visit.laboratory)
                read += [(lab, Decimal(entry.value), Decimal(entry.total)) for entry in table.points.values()]
        assert sorted(read) == compared(clean(name), name)


def test_a_participant_settles_the_coverage_factor_and_sees_a_limit():
    cast = measuring(small())
    uploader = Uploader(cast.participant, cast.visit(2))
    client = uploader.client
    asked = client.post(uploader.address, {"pasted": "Point\tValue\n500\t0,92 ± 0,02\n600\t< 0,5"}, follow=True)
    assert "No coverage factor is given" in asked.context["problems"][0].cause
    uploader.page = choose(client, asked, "The uncertainties are expanded")
    assert "is below a limit (< 0,5)" in uploader.text
    assert [limit.text for limit in uploader.page.context["limits"]] == ["< 0,5"]
    assert choose(client, uploader.page, "Take this back").context["problems"]
    assert uploader.accept().results() == {"p1": ("0.92", "0.01")}


def test_a_block_with_no_artefact_is_for_the_table_it_was_pasted_into():
    cast = measuring(filters(2, (500, 600)))
    uploader = Uploader(cast.participant, cast.visit(2))
    uploader.page = uploader.client.post(
        f"{uploader.address}?artefact=b", {"pasted": "\t500\t600\nValue\t0.5\t0.6\nu\t0.1\t0.2"}, follow=True
    )
    assert uploader.accept().results("b") == {"p1": ("0.5", "0.1"), "p2": ("0.6", "0.2")}
    assert "Choose a file, or paste a table." in uploader.client.post(uploader.address, {"pasted": " "}).text
