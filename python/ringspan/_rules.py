"""The rules of a run: those that a design records, with the keywords in their place."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _imports, _native
from ._encoding import encode, listed, plain
from ._errors import InputError, warn
from ._instance import Instance
from ._options import CatalogueOptions, Rules, pick


def settle(
    options: Mapping[str, Any],
    instance: Instance,
    file: _native.DesignFile | None,
    *,
    judging: bool = False,
) -> dict[str, str]:
    """A price of cable and a catalogue replace each other, and a catalogue brings its capacity.

    To judge a design by, a catalogue may lower the design's capacity, and never raises it.
    """
    rules: dict[str, Any] = json.loads(file.rules()) if file else {}
    reading = {key: str(it) for key, it in pick(options, CatalogueOptions).items()}
    given = {key: it for key, it in pick(options, Rules).items() if key not in reading}
    if "cables" in given or given.get("cable_price") is not None:
        rules.pop("cables", None)
    if (source := given.pop("cables", None)) is not None:
        cables = rules["cables"] = _catalogue(source, instance, reading)
        rules.pop("cable_price", None)
        capacity = rules.pop("capacity", None)
        if judging and capacity and any(cable["capacity"] >= capacity for cable in cables):
            rules["capacity"] = capacity
    elif reading:
        raise TypeError(f"{min(reading)} says how to read a catalogue; give that as cables")
    if str(given.get("currency", "")).lower() == "none":
        given["currency"] = None
    if given.get("no_crossings") is False:
        rules.pop("clearance", None)
    encoded = encode(rules | given)
    warn(instance._native.check_prices(encoded))
    return encoded


def files_of(options: Mapping[str, Any]) -> tuple[str, ...]:
    """The file that `settle` reads, which no output may replace."""
    cables = options.get("cables")
    return (os.path.abspath(cables),) if isinstance(cables, str | os.PathLike) else ()


def _catalogue(source: Any, instance: Instance, reading: Mapping[str, str]) -> list[dict[str, Any]]:
    if isinstance(source, str | os.PathLike):
        path, content = source, None
    else:
        path, content = "cables", json.dumps(_records(source), default=plain)
    cables, warnings = instance._native.read_cables(path, content, encode(reading))
    warn(warnings)
    parsed: list[dict[str, Any]] = json.loads(cables)
    return parsed


def _records(source: Any) -> list[dict[str, Any]]:
    if _imports.is_frame(source):
        headings, rows, _ = _imports.table(source)
        return [dict(zip(headings, row, strict=True)) for row in rows]
    if isinstance(source, Mapping) or not isinstance(source, Iterable):
        kind = type(source).__name__
        raise TypeError(f"cables is of type {kind}; give a path, a frame or a list")
    return [_record(cable) for cable in source]


def _record(cable: Any) -> dict[str, Any]:
    match cable if isinstance(cable, Mapping) else listed(cable):
        case {**members}:
            record = members
        case [capacity, price]:
            record = {"capacity": capacity, "price": price}
        case [str(name), capacity, price] | [capacity, price, str(name)]:
            record = {"name": name, "capacity": capacity, "price": price}
        case _:
            forms = "a dict, (capacity, price) or (name, capacity, price)"
            raise InputError(f"cables holds {cable!r}; give each cable as {forms}")
    # NaN, which JSON lacks, is the one value that differs from itself.
    return {str(key): value if value == value else None for key, value in record.items()}
