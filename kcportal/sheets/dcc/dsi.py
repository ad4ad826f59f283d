r"""Units in the notation of the Digital SI, such as `\centi\metre\tothe{3}`, and as people write them."""

import re

ONE = "1"  # the unit of a pure number

_PREFIXES = {
    "exa": "E", "peta": "P", "tera": "T", "giga": "G", "mega": "M", "kilo": "k", "hecto": "h", "deca": "da",
    "deci": "d", "centi": "c", "milli": "m", "micro": "µ", "nano": "n", "pico": "p", "femto": "f", "atto": "a",
}  # fmt: skip
_SYMBOLS = {
    "metre": "m", "kilogram": "kg", "gram": "g", "second": "s", "ampere": "A", "kelvin": "K", "mole": "mol",
    "candela": "cd", "radian": "rad", "steradian": "sr", "hertz": "Hz", "newton": "N", "pascal": "Pa", "joule": "J",
    "watt": "W", "coulomb": "C", "volt": "V", "farad": "F", "ohm": "Ω", "siemens": "S", "weber": "Wb", "tesla": "T",
    "henry": "H", "degreecelsius": "°C", "lumen": "lm", "lux": "lx", "becquerel": "Bq", "gray": "Gy", "sievert": "Sv",
    "katal": "kat", "one": ONE, "percent": "%", "ppm": "ppm", "day": "d", "hour": "h", "minute": "min", "degree": "°",
    "arcminute": "′", "arcsecond": "″", "litre": "L", "tonne": "t", "electronvolt": "eV", "dalton": "Da",
    "decibel": "dB", "neper": "Np", "bar": "bar",
}  # fmt: skip
_FACTOR = re.compile(rf"(\\per)?(?:\\({'|'.join(_PREFIXES)})(?=\\))?\\([a-z]+)(?:\\tothe\{{([-+]?[0-9.]{{1,4}})\}})?")
_RAISED = str.maketrans("0123456789.", "⁰¹²³⁴⁵⁶⁷⁸⁹·")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻μ\u2126", "0123456789-µΩ")


def in_symbols(unit: str) -> str:
    r"""The unit as it is printed. One that is not in the notation stays as it is, without the bar that marks it.

    >>> in_symbols(r"\centi\metre\tothe{3}"), in_symbols(r"\watt\metre\tothe{-1}\per\kelvin"), in_symbols("|°F")
    ('cm³', 'W/(m K)', '°F')
    """
    if _FACTOR.sub("", unit.lower()):
        return unit.removeprefix("|")
    above: list[str] = []
    below: list[str] = []
    is_divisor = False
    for per, prefix, name, exponent in _FACTOR.findall(unit.lower()):
        is_divisor = is_divisor or bool(per)  # all that follows \per divides
        size = exponent.lstrip("+-")
        symbol = _PREFIXES.get(prefix, "") + _SYMBOLS.get(name, name)
        if size not in ("", "1"):
            symbol += size.translate(_RAISED)
        if is_divisor != exponent.startswith("-"):  # to divide by a negative power is to multiply
            below.append(symbol)
        else:
            above.append(symbol)
    numerator, denominator = " ".join(above), " ".join(below)
    if not below:
        return numerator
    if len(below) > 1:
        denominator = f"({denominator})"
    return f"{numerator or ONE}/{denominator}"


def in_dsi(unit: str) -> str:
    r"""The reverse. A unit that the notation lacks follows a bar.

    >>> print(in_dsi("mg/kg"), in_dsi("cm³"), in_dsi(""), in_dsi("g/100 g"))
    \milli\gram\kilogram\tothe{-1} \centi\metre\tothe{3} \one |g/100 g
    """
    names: dict[str, str] = {}
    for prefix, short in _PREFIXES.items():
        names |= {short + symbol: rf"\{prefix}\{name}" for name, symbol in _SYMBOLS.items()}
    names |= {symbol: rf"\{name}" for name, symbol in _SYMBOLS.items()}
    numerator, _, denominator = unit.translate(_LOWERED).partition("/")
    written = ""
    for sign, side in ((1, numerator), (-1, denominator)):
        for word in re.findall(r"[^\s·⋅*/()]+", side):
            factor = re.fullmatch(r"([^0-9^-]+|1)\^?(-?[1-9])?", word)
            if factor is None or factor[1] not in names:
                return f"|{unit}"
            exponent = sign * int(factor[2] or 1)
            written += names[factor[1]] if exponent == 1 else rf"{names[factor[1]]}\tothe{{{exponent}}}"
    return written or r"\one"
