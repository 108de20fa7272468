"""The keywords, each named as the command's option with `_` for `-`."""

import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._errors import InputError

if TYPE_CHECKING:
    import networkx
    import pandas

Path: TypeAlias = str | os.PathLike[str]
Id: TypeAlias = str | int


@dataclass(frozen=True, slots=True)
class Progress:
    """A report on a running solve."""

    phase: str
    """`construct`, `search`, `bound` or `prove`."""
    done: float
    """How much of that phase is over, from 0 to 1."""
    cost: float | None
    lower_bound: float | None


class InputOptions(TypedDict, total=False):
    hub: Id | Iterable[Id] | None
    hub_at: Sequence[float] | Sequence[Sequence[float]] | None
    instance: str | None
    sheet: str | int | None
    crs: str | int | None
    unit: str | None
    matrix: Path | None
    matrix_sheet: str | int | None
    format: str | None
    encoding: str | None
    separator: str | None
    decimal: Literal[".", ","] | None
    id_column: str | int | None
    x_column: str | int | None
    y_column: str | int | None
    lat_column: str | int | None
    lon_column: str | int | None
    point_column: str | int | None
    demand_column: str | int | None
    role_column: str | int | None
    max_groups_column: str | int | None
    ducts: "Path | pandas.DataFrame | networkx.Graph[Any] | None"
    ducts_sheet: str | int | None
    roads: str | Iterable[str] | None
    duct_tolerance: float | None
    default_length: float | None
    from_column: str | int | None
    to_column: str | int | None
    length_column: str | int | None


class PlanningRules(TypedDict, total=False):
    mesh: bool
    lone_links: Literal[1, 2]
    max_sites: int | None
    max_length: float | None
    max_groups: int | None
    group_cost: float
    disjoint: Literal["ducts", "junctions", "none"] | None


class Rules(PlanningRules, total=False):
    topology: str
    capacity: float | None


class Effort(TypedDict, total=False):
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int | None
    bound: Literal["auto", "quick", "strong"]
    progress: Callable[[Progress], object] | None


class JudgeOptions(InputOptions, Rules, total=False):
    pass


class RunOptions(InputOptions, Rules, Effort, total=False):
    pass


class CompareOptions(InputOptions, PlanningRules, Effort, total=False):
    pass


def check(options: Mapping[str, object], known: Collection[str]) -> None:
    """Refuses a misspelt keyword, which would otherwise be passed over in silence."""
    for keyword in options:
        if keyword not in known:
            import difflib

            near = difflib.get_close_matches(keyword, known, n=1)
            hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
            raise TypeError(f"unexpected keyword argument {keyword!r}; {hint}")


def pick(options: Mapping[str, object], kind: type) -> dict[str, Any]:
    """Those of `options` that belong to one of the classes above."""
    return {key: value for key, value in options.items() if key in kind.__annotations__}


def encode(options: Mapping[str, object]) -> dict[str, str]:
    """Each value as JSON, as the native module takes it."""
    return {key: json.dumps(value, default=plain) for key, value in options.items()}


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
    """An id or a cell as text. Frames turn whole numbers into floats, which is undone here."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else str(value)
    return str(value)


def read_options(options: Mapping[str, Any], recorded: Mapping[str, Any]) -> dict[str, Any]:
    """The input options as the library names them, in place of those that a design records."""
    given = {key: value for key, value in pick(options, InputOptions).items() if value is not None}
    merged = dict(recorded)
    if "hub" in given or "hub_at" in given:
        merged["hubs"] = [text_of(hub) for hub in listed(given.pop("hub", []))]
        points = listed(given.pop("hub_at", []))
        merged["hub_at"] = [points] if points and not isinstance(points[0], Iterable) else points
    if "roads" in given:
        given["roads"] = ",".join(listed(given["roads"]))
    for key, value in given.items():
        is_name = key.endswith(("_column", "sheet")) or key in ("crs", "instance")
        merged[key] = str(value) if is_name else value
    return merged
