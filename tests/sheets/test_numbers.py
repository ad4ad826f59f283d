from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kcportal.sheets import Cell, Number, NumberError, NumberReader, read_number

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("0,5565", "0.5565"),
        ("0,186", "0.186"),
        ("0.5500", "0.5500"),
        ("2,49E-04", "0.000249"),
        ("1,234e3", "1234"),
        ("4.2×10^-7", "4.2e-7"),
        ("1.8 × 10⁻⁶", "1.8e-6"),
        ("1.80·10^(-6)", "1.80e-6"),
        ("4.2x10-7", "4.2e-7"),
        ("−3.17", "-3.17"),
        ("+/- 2", "2"),
        ("1.677 446", "1.677446"),
        ("1\u202f234,567\u00a08", "1234.5678"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1'234'567", "1234567"),
        ("1234,567", "1234.567"),
        ("1.234", "1.234"),
        (" .5\t", "0.5"),
        ("１２．５", "12.5"),
        (Decimal("1.230"), "1.230"),
        (0.1, "0.1"),
        (0, "0"),
    ],
)
def test_keeps_the_digits_typed(text, digits):
    number = read_number(text)
    assert (number.value.as_tuple(), number.percent) == (Decimal(digits).as_tuple(), False)


def test_per_cent_is_flagged_and_not_divided():
    assert read_number("±0,86 %") == Number(Decimal("0.86"), percent=True, mark=",")


@pytest.mark.parametrize("text", ["", " ", "-", "–", "—", None])
def test_a_dash_or_nothing_is_not_measured(text):
    assert read_number(text) is None


@pytest.mark.parametrize("text", ["∞", "inf", "Infinity", float("inf")])
def test_infinity_only_where_allowed(text):
    assert read_number(text, infinite=True).value == Decimal("inf")
    with pytest.raises(NumberError, match="finite"):
        read_number(text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("< 0.0001", "Enter zero or a number"),
        ("> 50", "a limit"),
        ("1.5 ± 0.2", "each in its own place"),
        ("1.234(5)", "each in its own place"),
        ("1.5 mg", "no unit"),
        ("1e999", "too large"),
        ("1e-320", "too small"),
        *[
            (text, "not a number")
            for text in ("NaN", "1 2", "1.5 2.5", "1,2,3", "1.2.3", "1_0", "4.2×107", "1.5²", "--1", "9" * 500, True)
        ],
    ],
)
def test_refuses_with_advice(text, advice):
    with pytest.raises(NumberError, match=advice):
        read_number(text)


@pytest.mark.parametrize(
    ("text", "others"), [("1,234", []), ("1,234", ["0.5"]), ("1,234", ["0.5", "0,5"]), ("1.234", ["0,5"])]
)
def test_a_mark_that_could_group_thousands_is_refused_with_both_ways_out(text, others):
    reader = NumberReader([text, *others])
    with pytest.raises(NumberError, match=r"Write 1\.234e0 or 1234"):
        reader.read(text)
    assert reader.read("1.234e0").value == Decimal("1.234")


@pytest.mark.parametrize(
    ("text", "others"), [("1,234", ["0,186"]), ("1.234", ["7"]), ("1.234", ["0.5565", "0.43", "0,186"])]
)
def test_the_group_settles_the_mark(text, others):
    assert NumberReader([text, *others]).read(text).value == Decimal("1.234")


def test_a_stored_number_neither_gives_nor_needs_a_mark():
    stored, typed = Cell("1.234", 1, 1, Number(Decimal("1.234"))), Cell("2,345", 2, 1)
    reader = NumberReader([stored, typed, "0,5", Cell("0.5", 3, 1, Number(Decimal("0.5")))])
    assert [reader.read(cell).value for cell in (stored, typed)] == [Decimal("1.234"), Decimal("2.345")]


@seeded
@given(
    sign=st.sampled_from(["", "-", "−", "+"]),
    whole=st.integers(0, 10**10),
    fraction=st.text("0123456789", min_size=1, max_size=30),
    mark=st.sampled_from(".,"),
    space=st.sampled_from(["", " ", "\u00a0", "\u2009"]),
    power=st.integers(-40, 40),
    style=st.sampled_from(["e{0}", "E{0:+03}", "×10^{0}", " × 10{1}", "*10**{0}", ""]),
)
def test_every_spelling_gives_the_same_digits(sign, whole, fraction, mark, space, power, style):
    groups = space.join(fraction[start : start + 3] for start in range(0, len(fraction), 3))
    text = sign + f"{whole:_}".replace("_", space) + mark + groups + style.format(power, str(power).translate(RAISED))
    meant = Decimal(f"{sign.replace('−', '-')}{whole}.{fraction}e{power if style else 0}")
    assert NumberReader([text, f"0{mark}5"]).read(text).value.as_tuple() == meant.as_tuple()


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False))
def test_a_printed_float_reads_back(number):
    assert float(read_number(repr(number)).value) == number


@seeded
@given(st.text("0123456789.,'eE+-×^ %⁻²", max_size=12) | st.text(max_size=8))
@pytest.mark.slow
def test_any_text_is_read_or_refused_and_agrees_with_python(text):
    try:
        number = read_number(text)
        expected = float(text)
    except ValueError:
        return
    assert float(number.value) == expected
