"""Frozen objects as strict JSON data, and back, without losing a bit.

An array is its shape, its type and its entries. Floats are one string of shortest round-trip decimals, because JSON
has no NaN or infinity and a database's JSON type may rewrite numbers (PostgreSQL drops the sign of −0).
"""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.errors import AnalysisError

FORMAT = 1


def pack(value: Any) -> Any:
    """A dataclass, an array, a tuple or a plain value as JSON data."""
    if is_dataclass(value):
        return {field.name: pack(getattr(value, field.name)) for field in fields(value) if field.init}
    if isinstance(value, np.ndarray):
        numbers = value.astype(np.int64) if value.dtype == bool else value
        entries = " ".join(map(repr, numbers.ravel().tolist()))
        return {"shape": list(value.shape), "type": value.dtype.name, "entries": entries}
    if isinstance(value, tuple):
        return [str(entry) if isinstance(entry, str) else pack(entry) for entry in value]
    return value.item() if isinstance(value, np.generic) else value


def unpack(data: dict[str, Any]) -> dict[str, Any]:
    """The fields of a packed dataclass, with arrays and tuples again."""
    return {name: _unpacked(value) for name, value in data.items()}


def _unpacked(value: Any) -> Any:
    if isinstance(value, dict):
        entries = np.array(value["entries"].split(), dtype=np.float64)
        return entries.astype(value["type"]).reshape(value["shape"])
    if isinstance(value, list):
        return tuple(map(_unpacked, value))
    return value


def check_format(data: dict[str, Any]) -> None:
    if data.get("format") != FORMAT:
        raise AnalysisError(f"This version reads stored evaluations of format {FORMAT}, not {data.get('format')!r}.")


def nullable(array: NDArray[Any]) -> list[Any]:
    """Nested lists, with None for NaN and infinity."""
    entries = array.astype(object)
    entries[~np.isfinite(array)] = None
    return list(entries.tolist())
