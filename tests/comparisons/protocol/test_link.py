import io
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from kcportal.comparisons import link_table
from kcportal.sheets import SheetError

HEAD = "artefact;point;lab;d;u_random;weight;u_reference\n"
TABLE = HEAD + "A;500 nm;PILOT;-0,00027;0,000054;0,123;0,000065\na;600nm;alpha;0,00021;0,000052;0,156;0,000065"


def test_a_pasted_table_is_saved_by_key_and_comes_back_the_same(editor):
    editor.save("link", linked_to="DEMO.K1", table=TABLE)
    first, second = saved = editor.protocol.links
    assert (first.d, first.u_random, first.weight, first.u_reference) == ("-0.00027", "0.000054", "0.123", "0.000065")
    assert (second.artefact_type, second.point, second.laboratory) == ("a", "p2", editor.cast.lab("ALPHA").pk)
    editor.save("link")
    assert editor.protocol.links == saved
    assert (
        "will get no degrees of equivalence: B at 500 nm, B at 600 nm"
        in editor.client.get(editor.cast.url("protocol/")).text
    )
    editor.save("link", table=" ")
    assert editor.protocol.links == ()
    assert "is not entered yet" in editor.client.get(editor.cast.url("protocol/")).text


def test_the_blank_workbook_is_filled_in_previewed_and_saved(editor):
    editor.save("points", layout="own", points_b="")
    editor.save("method", difference="relative")
    book = openpyxl.load_workbook(io.BytesIO(editor.client.get(editor.cast.url("protocol/link-table.xlsx")).getvalue()))
    sheet = book.active
    assert [row[2].value for row in sheet.rows] == ["lab", "PILOT", "PILOT", "PILOT"]
    for row in (2, 4):
        for column, number in enumerate([1.234, 0.002, 0.25, 0.001], 4):
            sheet.cell(row, column, number)
    book.save(file := io.BytesIO())
    upload = SimpleUploadedFile("links.xlsx", file.getvalue())
    response = editor.send("link", editor.open("link") | {"linked_to": "DEMO.K1", "file": upload})
    assert "Nothing is saved yet. 2 rows" in response.text
    assert "row 3" in response.context["form"].warnings[0]
    assert editor.protocol.links == ()
    assert editor.send("link", response.context["form"].data.dict()).status_code == 302
    assert [(link.artefact_type, Decimal(link.d)) for link in editor.protocol.links] == [
        (key, Decimal("1.234")) for key in "ab"
    ]


def test_wrong_rows_are_named(editor):
    rows = ["C;500 nm;PILOT", "A;700 nm;PILOT", "A;500 nm;GAMMA", "A;500 nm;BETA", "A;500 nm;beta"]
    table = HEAD + "\n".join(f"{row};1;1;0.5;1" for row in rows)
    errors = editor.refusal("link", linked_to="DEMO.K1", table=table)["table"]
    assert 'Row 2: No artefact is called "C". Choose from A, B.' in errors
    assert 'Row 3: No point of A is called "700 nm"' in errors
    assert 'Row 4: No laboratory is called "GAMMA"' in errors
    assert 'Row 6: "beta" is already a link' in errors
    many = HEAD + "\n".join(f"A;{point};PILOT;1;-1;0.5;1" for point in range(20))
    assert "And 8 more." in editor.refusal("link", linked_to="DEMO.K1", table=many)["table"]
    assert "Name the comparison" in editor.refusal("link", table=TABLE)["linked_to"]
    assert "not a table" in editor.refusal("link", file=SimpleUploadedFile("a.pdf", b"%PDF"))["file"]


def test_a_column_that_is_not_understood_is_pointed_out_before_saving(editor):
    table = HEAD.replace("\n", ";drift\n") + "A;500 nm;PILOT;1;1;0.5;1;2"
    response = editor.send("link", editor.open("link") | {"linked_to": "DEMO.K1", "table": table})
    assert "&quot;drift&quot; is not one of the table" in response.text
    assert editor.protocol.links == ()


def test_nothing_orphans_the_table_or_changes_its_meaning(editor):
    editor.save("link", linked_to="DEMO.K1", table=TABLE)
    assert "earlier comparison" in editor.refusal("method", method="reml")["method"]
    assert "would be read in fractions" in editor.refusal("method", difference="relative")["__all__"]
    assert "would be read in mg" in editor.refusal("quantity", unit="mg")["__all__"]
    assert "Remove those rows first" in editor.refusal("points", points="500 nm")["__all__"]
    editor.save("artefacts", name_1="Clear")
    assert "Clear,500 nm,PILOT,-0.00027" in editor.open("link")["table"]


def test_with_no_laboratories_yet_the_advice_is_to_add_them(editor):
    with pytest.raises(SheetError, match=r'No laboratory is called "PILOT"\. Add it to the comparison first\.'):
        link_table.read(TABLE.encode(), "links.csv", editor.protocol, {})
