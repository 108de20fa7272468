"""Instances from NumPy arrays and plain lists."""

from array import array
from collections.abc import Iterable, Mapping, Set
from typing import Any

from . import _native
from ._encoding import as_written, listed, text_of
from ._errors import InputError
from ._instance import Instance
from ._options import Id


def from_arrays(
    xy: Iterable[Iterable[float]] | None = None,
    demands: Iterable[float] | None = None,
    *,
    lat_lon: Iterable[Iterable[float]] | None = None,
    matrix: Iterable[Iterable[float]] | None = None,
    ids: Iterable[Id] | None = None,
    hub: Id | Iterable[Id] | None = None,
    unit: str | None = None,
) -> Instance:
    """Takes NumPy arrays or plain lists, with a row for each hub and site.

    Costs are those of `matrix`, or else straight lines between `xy` or metres between `lat_lon`.
    Without `ids`, a place's id is its label in a pandas `matrix`, or else its row from 0. `hub`
    holds ids, and is the first row unless given. Demands are 1 unless given.
    """
    if xy is not None and lat_lon is not None:
        raise InputError("both xy and lat_lon are given; give one of them")
    name, given = ("xy", xy) if lat_lon is None else ("lat_lon", lat_lon)
    points = [] if given is None else _rows(name, given)
    if any(len(point) != 2 for point in points):
        raise InputError(f"{name} must have two numbers in each row")
    costs = [] if matrix is None else _rows("matrix", matrix)
    if any(len(row) != len(costs) for row in costs):
        raise InputError(f"matrix has {len(costs)} rows; give as many numbers in each")
    size = len(costs or points)
    if not size:
        raise InputError("there are no places; give xy, lat_lon or matrix")
    if ids is None:
        ids = _labels(matrix) if hasattr(matrix, "columns") else range(size)
    names = [text_of(label) for label in listed(ids)]
    amounts = [1.0] * size if demands is None else _demands(demands)
    for what, values in (("ids", names), ("demands", amounts), (name, points or names)):
        if len(values) != size:
            raise InputError(f"{what} has {len(values)} rows; give one for each of {size} places")
    hubs = names[:1] if hub is None else [text_of(label) for label in listed(hub)]
    for label in hubs:
        if label not in names:
            raise InputError(
                f"no place has the hub's id `{label}`; give an id such as `{names[0]}`"
            )
    arrays = {
        "ids": names,
        "demands": amounts,
        "hubs": [names.index(label) for label in hubs],
        "points": [point.tolist() for point in points],
        "geographic": lat_lon is not None,
        "unit": unit,
    }
    return Instance(_native.Input.from_arrays(arrays, b"".join(costs) or None))


def _labels(matrix: Any) -> list[Id]:
    labels: list[Id] = matrix.index.tolist()
    if list(map(text_of, labels)) != list(map(text_of, matrix.columns)):
        raise InputError("the matrix's rows and columns are labelled differently; give one order")
    return labels


def _rows(name: str, table: Any) -> list["array[float]"]:
    rows = table.values if hasattr(table, "columns") else _in_order(name, table)
    return [_numbers(name, row) for row in rows]


def _demands(demands: Any) -> list[float]:
    written = as_written(_in_order("demands", demands))
    return _numbers("demands", demands if written is demands else written.astype(float)).tolist()


def _in_order(name: str, values: Any) -> Any:
    """A dict would be taken for its keys, and a set has no order."""
    if isinstance(values, Mapping | Set) or not isinstance(values, Iterable):
        kind = type(values).__name__
        raise InputError(
            f"{name} is of type {kind}; give a list or array with a row for each place"
        )
    return values


def _numbers(name: str, values: Any) -> "array[float]":
    try:
        return array("d", values.tolist() if hasattr(values, "tolist") else values)
    except TypeError as cause:
        raise InputError(f"{name} has the wrong shape, or holds what is no number") from cause
