"""Equations as the data from which the template builds typst's mathematics. None of it is evaluated as markup."""

import unicodedata
from dataclasses import fields
from typing import Any

from kcportal.documents.equations import lines
from kcportal.documents.equations.notation import Atom, MathNodes, Node, SumOrProduct
from kcportal.documents.fonts import family_of
from kcportal.documents.spans import code_points


def typst_math(notation: str | MathNodes) -> list[Any]:
    """A list for each line, with a dictionary for each node: its class under "node", and its fields."""
    return [_data(line) for line in lines(notation)]


def _data(part: Node | tuple[Any, ...] | str | bool) -> Any:
    if isinstance(part, str | bool):
        return part
    if isinstance(part, tuple):
        return [_data(each) for each in part]
    if isinstance(part, Atom) and not all(_can_be_set(character) for character in part.text):
        # PDF/A forbids the empty box.
        part = Atom("label", "".join(each if _can_be_set(each) else code_points(each) for each in part.text))
    data = {field.name: _data(getattr(part, field.name)) for field in fields(part)}
    if isinstance(part, SumOrProduct):
        data["is_integral"] = part.is_integral
    return {"node": type(part).__name__, **data}


def _can_be_set(character: str) -> bool:
    """typst's own font for mathematics adds the bold, script and other alphabets to those of the text."""
    return bool(family_of(character)) or unicodedata.name(character, "").startswith("MATHEMATICAL ")
