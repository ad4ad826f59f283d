import pytest

from kcportal.sheets import NumberError, conversion, read_quantity


@pytest.mark.parametrize(
    ("unit", "to", "power"),
    [
        ("µg/g", "mg/kg", 0),
        ("ug/kg", "mg kg⁻¹", -3),
        ("g/100 g", "mg/kg", 4),
        ("mg/100g", "mg/kg", 1),
        ("GΩ", "MOhm", 3),
        ("cm³", "ml", 0),
        ("mm2", "m²", -6),
        ("mbar", "hPa", 0),
        ("kJ/(kg·K)", "J g-1 °C-1", 0),
        ("1/ms", "s^-1", 3),
        ("milligrams", "г", -3),
        ("ppm", "%", -4),
        ("mg/dose", "g/dose", -3),
        *[(unit, "mg/kg", None) for unit in ("µmol/mol", "mg/L", "%", "mg", "", "100 mg/kg", "MG/KG")],
        ("K", "°C", None),
        ("min", "in", None),
    ],
)
def test_conversion(unit, to, power):
    assert conversion(unit, to) == power


@pytest.mark.parametrize(
    ("text", "unit", "digits"),
    [
        ("1.000 21 GΩ", "Ω", "1000210000"),
        ("−5,10ng/g", "mg/kg", "-0.00510"),
        ("4.2×10⁻³ m²", "cm²", "42"),
        ("12.30", "g", "12.30"),
        ("0.5 %", "%", "0.5"),
        ("-", "g", ""),
    ],
)
def test_a_quantity_keeps_its_digits(text, unit, digits):
    assert read_quantity(text, unit) == digits


@pytest.mark.parametrize(
    ("text", "cause"),
    [("5 mK", "Enter it in °C"), ("5 %", "Enter it in °C"), ("1,234 °C", "ambiguous"), ("5 ± 1", "own place")],
)
def test_a_quantity_that_cannot_be_converted(text, cause):
    with pytest.raises(NumberError, match=cause):
        read_quantity(text, "°C")
