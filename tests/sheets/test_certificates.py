"""Digital Calibration Certificates, read alone and together."""

import json

import pytest

from kcportal.cli import main
from kcportal.sheets import SheetError, read_certificates
from kcportal.sheets.dcc.dsi import in_dsi, in_symbols
from tests.sheets.certificates import (
    CELSIUS,
    assert_valid,
    certificate,
    expanded,
    listed,
    metadata,
    quantity,
    real,
    si,
)
from tests.sheets.reading import read, refusal, warnings

MASS = quantity("measuredValue", real(10, uncertainty=expanded(0.6)), "Mass")
INTERVAL = si(intervalMin=9.4, intervalMax=10.6, coverageProbability=0.95)
COVERAGE = si(coverageFactor=2, coverageProbability=0.95)
LISTED_INTERVAL = si(intervalMinXMLList=9.4, intervalMaxXMLList=10.6, coverageProbabilityXMLList=0.95)
LISTED_COVERAGE = si(coverageFactorXMLList=2, coverageProbabilityXMLList=0.95)


def relative(size, unit=r"\one", uncertainty=""):
    single = f"<dcc:relativeUncertaintySingle>{si(value=size, unit=unit)}{uncertainty}</dcc:relativeUncertaintySingle>"
    return f"<dcc:relativeUncertainty>{single}</dcc:relativeUncertainty>"


def univariate_list(**form):
    return listed(10, r"\gram", uncertainty=si(measurementUncertaintyUnivariateXMLList=si(**form)))


def found(sheet):
    return [(row.point, float(row.value), float(row.u), row.unit) for row in sheet.rows]


def together(*certificates, **keywords):
    return read_certificates([(f"{number}.xml", data) for number, data in enumerate(certificates, 1)], **keywords)


def thermometer(points="0 50 100 50", errors="0.01 0.02 0.03 0.05"):
    kelvins = " ".join(f"{float(point) + 273.15:.2f}" for point in points.split())
    reached = " ".join(f"{float(point) + 0.013:.3f}" for point in points.split())
    aimed_at = metadata("calibrationValue", si(hybrid=listed(kelvins, r"\kelvin") + listed(points, CELSIUS)))
    limit = metadata("toleranceLimitUpper", listed("0.2", r"\kelvin"))
    columns = [
        quantity("referenceValue", listed(reached, CELSIUS, U="0.002") + aimed_at),
        quantity("measuredValue", listed(reached, CELSIUS)),
        quantity("measurementError", listed(errors, r"\kelvin", U="0.02") + limit),
    ]
    return f"<dcc:list>{''.join(columns)}</dcc:list>"


@pytest.mark.parametrize(
    "stated",
    [
        real(10, uncertainty=expanded(0.9, k=3)),
        real(10, uncertainty=si(coverageInterval=si(standardUnc=0.3) + INTERVAL)),
        real(10, uncertainty=si(measurementUncertaintyUnivariate=si(standardMU=si(valueStandardMU=0.3)))),
        real(10, uncertainty=si(measurementUncertaintyUnivariate=si(expandedMU=si(valueExpandedMU=0.6) + COVERAGE))),
        listed(10, r"\gram", U=0.6),
        listed(10, r"\gram", uncertainty=si(coverageIntervalXMLList=si(standardUncXMLList=0.3) + LISTED_INTERVAL)),
        univariate_list(standardMUXMLList=si(valueStandardMUXMLList=0.3)),
        univariate_list(expandedMUXMLList=si(valueExpandedMUXMLList=0.6) + LISTED_COVERAGE),
        univariate_list(coverageIntervalMUXMLList=si(valueStandardMUXMLList=0.3) + LISTED_INTERVAL),
        si(hybrid=real(10) + real(10000, r"\milli\gram", expanded(600))),
        si(list=si(realList=si(listUnit=r"\gram", listUnivariateUnc=expanded(0.6), real=si(value=10)))),
        real(10) + relative(0.06),
        real(10) + relative(9, r"\percent", expanded(0, k=3)),
        real(10, uncertainty=expanded(0.6)) + relative(0.5),
    ],
    ids=range(14),
)
def test_each_form_of_uncertainty(stated):
    data = certificate(quantity("measuredValue", stated))
    assert_valid(data)
    assert found(read(data)) == [("", 10, 0.3, "g")]


def test_the_error_is_the_result_and_the_way_down_stays_apart():
    data = certificate(thermometer())
    assert_valid(data)
    sheet = read(data)
    assert found(sheet) == [
        ("0 °C", 0.01, 0.01, "K"),
        ("50 °C", 0.02, 0.01, "K"),
        ("100 °C", 0.03, 0.01, "K"),
        ("50 °C, going down", 0.05, 0.01, "K"),
    ]
    assert {(row.lab, row.artefact, row.extras["date"]) for row in sheet.rows} == {
        ("Laboratory Alpha", "Thermometer", "2026-02-04")
    }
    assert "signature is not verified" in warnings(data)
    downwards_first = read(certificate(thermometer("100 50 0 50")))
    assert [row.point for row in downwards_first.rows] == ["100 °C", "50 °C, going down", "0 °C", "50 °C"]


def test_version_2_4_with_no_roles():
    volume = quantity("", real(1.25, r"\centi\metre\tothe{3}", expanded(0.02)), "Volume")
    data = certificate(quantity("", real(10, uncertainty=expanded(0.6)), "Mass") + volume, version="2.4.0")
    assert_valid(data)
    assert found(read(data)) == [("Mass", 10, 0.3, "g"), ("Volume", 1.25, 0.01, "cm³")]
    columns = quantity("", listed("1 2", r"\kilo\hertz"), "f") + quantity("", listed("5 6", r"\volt", U="2 4"))
    assert found(read(certificate(columns))) == [("1 kHz", 5, 1, "V"), ("2 kHz", 6, 2, "V")]


def test_points_and_units_agree_across_certificates():
    other = quantity("referenceValue", real("323.150", r"\kelvin"))
    other += quantity("measurementError", real(40, r"\milli\degreecelsius", expanded(10)))
    sheet = together(certificate(thermometer("0 50", "0.01 NaN")), certificate(other, "Beta", item="Fühler"))
    assert found(sheet) == [("0 °C", 0.01, 0.01, "K"), ("50 °C", 0.04, 0.005, "K")]
    said = "\n".join(map(str, sheet.warnings))
    assert all(words in said for words in ("taken to be the same", "no value", "Only one laboratory"))


def test_a_pure_number_is_not_taken_for_per_cent():
    first = certificate(quantity("", real(92, r"\percent", expanded(2))))
    second = certificate(quantity("", real(0.93, r"\one", expanded(0.04))), "Beta")
    assert found(together(first, second)) == [("", 92, 1, "%"), ("", 93, 2, "%")]
    assert found(together(second, first)) == [("", 0.93, 0.02, ""), ("", 0.92, 0.01, "")]
    with pytest.raises(SheetError, match="in one unit"):
        together(certificate(MASS), second)


def test_several_items_and_several_visits():
    files = [certificate(MASS, lab, item) for lab in ("Alpha", "Beta") for item in ("Disc", "Knob")]
    rows = together(*files, certificate(MASS, "Alpha", "Disc", month="09")).rows
    assert [(row.artefact, row.step) for row in rows] == [*[("Disc", 1), ("Knob", 1)] * 2, ("Disc", 2)]
    with pytest.raises(SheetError, match="already has a result"):
        together(files[0], files[0])


def test_what_a_relative_uncertainty_leaves_open():
    assert found(read(certificate(quantity("", real(10) + relative(0.06))), assume={"k": "1"}))[0][2] == 0.6
    data = certificate(quantity("referenceValue", real(100)) + quantity("measurementError", real(2) + relative(0.01)))
    (problem,) = refusal(data).problems
    assert [float(read(data, **choice.applied_to({})).rows[0].u) for choice in problem.choices] == [0.01, 0.5]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (certificate(MASS).replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "10">]>').replace(b">10<", b">&b;<"), "DOCTYPE"),
        (certificate(MASS)[:-9], "not well-formed"),
        (certificate(MASS, version="2.1.0"), "Versions 2.4 and 3.x"),
        (certificate(MASS).replace(b"ptb.de/dcc", b"example.org"), "namespace"),
        (certificate(MASS, lab=""), "names no calibrationLaboratory"),
        (certificate(MASS, month="13"), "dates in coreData"),
        (certificate(quantity("", real(10))), "has no result"),
        (certificate(quantity("", real("1,5", uncertainty=expanded(1)))), "not a number"),
        (certificate(quantity("", real(1, uncertainty=expanded(0)))), "greater than zero"),
        (certificate(quantity("", real(1, uncertainty=expanded(1, k="")))), "no coverageFactor"),
        (certificate(quantity("", real(1) + relative(1, r"\gram"))), "no ratio"),
        (certificate(quantity("", listed("1 2 3", r"\gram", U="1 2"))), "2 entries of si:uncertainty for 3 values"),
        (certificate(thermometer("0 50 100")), "for 4 values"),
        (certificate("<dcc:list>" * 200 + "</dcc:list>" * 200), "levels of XML"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refusals_name_their_cause(data, cause):
    assert cause in str(refusal(data))


@pytest.mark.parametrize("unit", ["mg/kg", "°C", "µΩ", "kg/m³", "W/(m K)", "1/s", "%", "cd", "Pa", "min", "HV10"])
def test_units_come_back(unit):
    assert in_symbols(in_dsi(unit)) == unit


def test_analyse_takes_a_certificate_for_each_laboratory(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.xml").write_bytes(certificate(MASS))
    second = certificate(quantity("", real(0.011, r"\kilogram", expanded(0.0008))), "Beta", version="2.4.0")
    (tmp_path / "b.xml").write_bytes(second.replace(b"utf-8", b"utf-16").decode().encode("utf-16"))
    assert main(["analyse", "a.xml", "b.xml", "--json"]) == 0
    printed = capsys.readouterr()
    (measurand,) = json.loads(printed.out)["measurands"]
    assert (measurand["reference"], measurand["u_reference"]) == pytest.approx((10.36, 0.24))  # weights 0.64 and 0.36
    assert [lab["lab"] for lab in measurand["labs"]] == ["Laboratory Alpha", "Beta"]
    assert 'File "b.xml": The certificate\'s origin is not checked' in printed.err

    (tmp_path / "c.csv").write_text("lab,value,u\nC,1,1")
    assert main(["analyse", "a.xml", "c.csv"]) != 0
    assert "c.csv is no Digital Calibration Certificate" in capsys.readouterr().err
