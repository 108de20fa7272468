"""Python's values as the text that the native module takes."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError


def encode(options: Mapping[str, object]) -> dict[str, str]:
    """Each value as JSON."""
    return {key: json.dumps(_whole(value), default=plain) for key, value in options.items()}


def _whole(value: object) -> object:
    """Counts and ids often come as floats, such as 1e6 or a cell of a frame."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value


def plain(value: Any) -> object:
    """What JSON can hold of a path, a NumPy value, a range or another kind of number."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable):
        return list(value)
    if hasattr(value, "__float__"):
        return float(value)
    raise InputError(f"{value!r} is no number, text or list of them")


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def text_of(value: object) -> str:
    """An id or a cell as text."""
    return str(_whole(value))


def as_written(values: Any) -> Any:
    """Single precision as text, since widening its 0.1 would add digits that nobody gave."""
    dtype = getattr(values, "dtype", None)
    return (
        values.astype(str)
        if dtype is not None and dtype.kind == "f" and dtype.itemsize < 8
        else values
    )
