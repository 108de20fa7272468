"""Where the money of a priced design goes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True, slots=True)
class Costs:
    """The parts of a priced design's cost, which sum to it."""

    cable: float
    digging: float
    groups: float

    @classmethod
    def _parse(cls, found: Mapping[str, float] | None) -> Self | None:
        return None if found is None else cls(found["cable"], found["digging"], found["groups"])


@dataclass(frozen=True, slots=True)
class Trench:
    """A run of ducts that hold the same number of cables at the same price."""

    route: tuple[str, ...]
    """The ids of its junctions; without ducts, those of its link's two places."""
    length: float
    price: float
    """Of digging one unit of length: 0 where it exists or is built."""
    cost: float
    cables: int
    existing: bool
    built: bool
    """Whether the design that this one grew from has dug it already."""

    @classmethod
    def _parse(cls, found: Mapping[str, Any]) -> Self:
        figures = found["length"], found["price"], found["cost"], found["cables"]
        flags = found.get("existing", False), found.get("built", False)
        return cls(tuple(found["route"]), *figures, *flags)


@dataclass(frozen=True, slots=True)
class BillLine:
    """A line of the bill of quantities."""

    item: str
    """`cable`, `new-trench`, `existing-duct`, `built-trench` or `groups`."""
    cable: str | None
    """The name of the cable, where there is a catalogue."""
    count: int
    length: float | None
    price: float | None
    cost: float
