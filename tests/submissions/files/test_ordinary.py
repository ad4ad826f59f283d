"""A laboratory's own tables."""

import io

import docx
import pytest
from msgspec.structs import replace

from kcportal.comparisons.protocol import Condition, Point
from kcportal.submissions.content import Entry
from kcportal.submissions.files.intake import LEAVE_OUT
from kcportal.submissions.files.names import points_named
from kcportal.submissions.files.ordinary import ADVICE
from tests.sheets.reading import workbook
from tests.submissions.files.uploader import Uploader
from tests.submissions.protocols import filters, measuring, small, weights

pytestmark = pytest.mark.django_db
GERMAN = "Prüfling;Wellenlänge;Messwert;erweiterte Messunsicherheit (k=2)\nA;500;0,9200;0,0004\n;600;0,9210;0,0006\n"


def participant(protocol):
    cast = measuring(protocol)
    return Uploader(cast.participant, cast.visit(2))


def test_tables_of_many_shapes_give_the_same_draft():
    uploader = participant(filters(2, (500, 600)))
    serial = uploader.visit.artefacts.get(artefact_type="a").serial
    for table in [
        GERMAN.encode("cp1252"),
        f"artefact,point,spectral transmittance,U,k\n{serial},500 nm,0.9200,0.0004,2\nfilter a,600nm,0.9210,0.0009,3",
        "Filter A\nWavelength / µm,Value,u\n0.5,0.9200,0.0002\n0.6,0.9210,0.0003",
        "Filter A;500 nm;600 nm\nWert;0,9200;0,9210\nu;0,0002;0,0003",
        "Filter A;500;600\nValue / %;92,00;92,10\nabsolute u / %;0,02;0,03",
        workbook({"Filter A": [["λ / nm", 500, 600], ["Value", "0.9200", "0.9210"], ["u", 0.0002, 0.0003]]}),
    ]:
        uploader.send("artefact,point,value,u\nA,500,1,1\nA,600,1,1").accept()
        assert uploader.send(table).accept().results() == {"p1": ("0.9200", "0.0002"), "p2": ("0.9210", "0.0003")}


@pytest.mark.parametrize(
    ("form", "stated", "expected"),
    [
        ({}, "U (k=2) / %,u_a / %\n500,0.500,0.20,0.04", ("0.00050", "", "0.00020")),
        ({}, "U,k\n500,0.500,0.0010,1.96", ("0.000510204", "", "")),
        ({"relative": True}, "u,u_a\n500,0.300,0.0010,0.0003", ("0.333333", "", "0.1")),
        ({"relative": True, "expanded": True}, "U / %,k\n500,0.500,0.20,2.0", ("0.20", "2.0", "")),
        ({}, "Type A,Type B\n500,0.500,0.0003,0.0005", ("0.000583", "", "0.0003")),
        ({"relative": True}, "Type A / %,Type B / %\n500,0.5,0.3,0.4", ("0.500", "", "0.3")),
        ({"expanded": True}, "u / %\n500,0.5,0.2", ("0.0010", "1", "")),
    ],
)
def test_uncertainties_are_put_as_the_form_asks(form, stated, expected):
    entry = participant(small(**form)).send(f"point,value,{stated}").accept().table().points["p1"]
    assert (float(entry.total), entry.k, entry.u_a and float(entry.u_a)) == (
        float(expected[0]),
        expected[1],
        expected[2] and float(expected[2]),
    )


def test_the_other_columns_are_taken_as_given():
    uploader = participant(small())
    table = "point,value,u,u_a,u_correlated,n,temperature,dof,included\n500,1,5,3,4,7,23.10,∞,no\n600,1,5,3,,,,,"
    assert "marked as excluded are entered like the others" in uploader.send(table).text
    first, second = uploader.accept().table().points.values()
    assert (first.u_correlated, first.n, first.temperature, first.dof) == ("4", "7", "23.10", "inf")
    assert second.u_correlated == ""


def test_what_cannot_be_converted_is_said():
    kelvin = (Condition(key="temperature", name="Temperature", unit="K"),)
    uploader = participant(replace(small(relative=True), conditions=kelvin))
    assert "this value is zero" in uploader.send("point,value,u\n500,0,0.1").problems[0]
    assert "temperatures are in K" in uploader.send("point,value,u,temperature\n500,1,0.1,23").text
    assert uploader.accept().table().points["p1"].temperature == ""


def test_a_lone_point_needs_no_label_and_units_are_converted_or_asked_about():
    uploader = participant(weights())
    assert 'converted from "kg" to g' in uploader.send("Artefact;Mass / kg;u / mg\n1 kg;1,000 000 120;0,015").text
    assert uploader.accept().results() == {"p1": ("1000.000120", "0.000015")}
    assert 'The unit "gr" is not one' in uploader.send("Artefact;Wert;u;Einheit\n20 g;20,0010;0,0002;gr").text
    assert uploader.answer({'The unit "gr"': "same"}).accept().results("c") == {"p1": ("20.0010", "0.0002")}
    assert uploader.results() == {"p1": ("1000.000120", "0.000015")}


@pytest.mark.parametrize(
    ("heading", "kinds", "u"),
    [("W (k=2)", ["expanded"], "0.002"), ("w (k=1)", ["standard"], "0.004"), ("W", ["standard", "expanded"], "0.004")],
)
def test_an_unknown_heading_is_offered_as_each_uncertainty_that_it_can_be(heading, kinds, u):
    uploader = participant(filters(1, (500,)))
    uploader.send(f"Artefact;Point;Value;{heading}\nFilter A;500;0,92;0,004")
    [problem] = uploader.page.context["problems"]
    assert [choice.label for choice in problem.choices] == [f'"{heading}" is the {kind} uncertainty' for kind in kinds]
    name, _, column = problem.choices[0].answer.partition("=")
    value, read = uploader.answer(**{name: column}).accept().results()["p1"]
    assert (value, float(read)) == ("0.92", float(u))


def test_headings_names_and_k_are_mapped_in_the_preview():
    uploader = participant(filters(2, (500, 600)))
    uploader.send("Glas;Farbe;Tau;Fehler;Wer\nhell;grün;0,92;0,002;x\nhell;rot;0,93;0,004;x\nalt;rot;0,1;0,1;x")
    assert "for the value, or its heading is not known. Say which it is on this page." in uploader.problems[0]
    [problem] = uploader.answer(artefact="Glas", point="Farbe", value="Tau", U="Fehler").problems
    assert problem.startswith("Row 1, column D (Fehler): No coverage factor")
    assert len(uploader.answer(k="2").problems) == 2
    uploader.answer({'The artefact "hell"': "a", 'The artefact "alt"': LEAVE_OUT})
    uploader.answer({'The point "grün"': "p1", 'The point "rot"': "p1"})
    assert uploader.problems == [f"Row 3: This measurand already has a result: row 2. {ADVICE}"]
    uploader.answer({'The point "rot"': "p2"})
    for remark in ['not used: "Wer"', "expanded with k = 2. They are divided by k", '"alt" is left out']:
        assert remark in uploader.text
    assert uploader.accept().results() == {"p1": ("0.92", "0.001"), "p2": ("0.93", "0.002")}


def test_the_results_of_a_word_form_laid_out_as_in_a_printed_protocol():
    uploader, document, file = participant(filters(2, (500, 600))), docx.Document(), io.BytesIO()
    for name, value in [("A", "0,920"), ("B", "0,500")]:
        results = {"Spectral Transmittance(a), T": value, "Number of Measurements, N": "5", "Temperature, t / °C": "23"}
        results |= {"Type A Uncertainty(b), uA": "0,003", "Total Uncertainty(d), utotal": "0,005"}
        document.add_paragraph(f"Filter Identifier: {name}")
        for title, rows in [("Measurement Results", results), ("Type B Budget", {"Temperature": "0,001"})]:
            document.add_paragraph(title)
            table = document.add_table(0, 3)
            for texts in [("Wavelength, λ / nm", "500", "600"), *((label, text, "") for label, text in rows.items())]:
                for cell, text in zip(table.add_row().cells, texts, strict=True):
                    cell.text = text
    document.save(file)
    uploader.send(file.getvalue()).answer(k="1").answer({'The unit "T"': "same"})
    assert 'Sheet "Table 2", row 1: It lacks the headings needed' in uploader.text
    expected = Entry(value="0.500", n="5", temperature="23", u_a="0.003", total="0.005")
    assert uploader.accept().table("b").points == {"p1": expected}


def test_one_sheet_can_be_chosen():
    uploader = participant(small())
    sheets = {name: [["point", "value", "u"], [500, value, 0.1]] for name, value in [("Old", 1), ("New", 2)]}
    assert "already has a result" in uploader.send(workbook(sheets)).problems[0]
    assert uploader.answer(sheet="New").accept().results() == {"p1": ("2", "0.1")}


def test_rows_of_other_visits_and_laboratories_stay_out():
    uploader = participant(small())
    uploader.send("lab,step,point,value,u\nALPHA,4,500,4,1\nALPHA,4,600,4,1\nBETA,2,600,5,1")
    assert 'The laboratory "BETA" is not one' in uploader.problems[0]
    assert "another visit (step 4), and is left out. The same in 1 more." in uploader.text
    assert "nothing to enter" in uploader.answer({'The laboratory "BETA"': LEAVE_OUT}).problems[0]
    assert uploader.answer({'The laboratory "BETA"': ""}, lab="(none)").accept().results() == {"p2": ("5", "1")}


@pytest.mark.parametrize(
    ("text", "keys"),
    [("1", "ab"), ("1,0 Hz", "a"), ("1000 Hz", "b"), ("1 mHz", ""), ("1,000", ""), ("dc", "c"), ("", "")],
)
def test_a_point_is_never_guessed(text, keys):
    points = tuple(Point(key=key, label=label) for key, label in zip("abc", ["1 Hz", "1 kHz", "DC"], strict=True))
    assert points_named(text, points) == set(keys)
