"""Hubs, sites and the cost of linking any two of them."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._encoding import text_of
from ._optional import require
from ._options import Id

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, slots=True)
class Place:
    """A hub or a site. It has `x` and `y`, or `lat` and `lon`, or neither."""

    id: str
    demand: float
    is_hub: bool
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None


class Instance:
    """A checked input that never changes: from `read`, `from_arrays`, `from_frame` and the like."""

    def __init__(self, native: _native.Input, files: tuple[str, ...] = ()) -> None:
        self._native = native
        # What it was read from, which no output may replace.
        self._files = files
        self._facts: dict[str, Any] = json.loads(native.facts())

    def __reduce__(self) -> tuple[type["Instance"], tuple[object, ...]]:
        return Instance, (self._native, self._files)

    def __repr__(self) -> str:
        return f"<Instance sites={self._facts['sites']} hubs={self._facts['hubs']}>"

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The hubs and then the sites, each in the order given."""
        return tuple(
            Place(place["id"], place["demand"], place["is_hub"], **(place["position"] or {}))
            for place in json.loads(self._native.places())
        )

    @cached_property
    def hubs(self) -> tuple[Place, ...]:
        return self.places[: self._facts["hubs"]]

    @cached_property
    def sites(self) -> tuple[Place, ...]:
        return self.places[self._facts["hubs"] :]

    @property
    def capacity(self) -> float | None:
        """The input's own capacity, which holds unless another is given."""
        capacity: float | None = self._facts["capacity"]
        return capacity

    @property
    def unit(self) -> str | None:
        """The unit of cost, where it is known."""
        unit: str | None = self._facts["unit"]
        return unit

    @property
    def notes(self) -> tuple[str, ...]:
        """Which columns and unit were used."""
        return tuple(self._facts["notes"])

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was read in a way that may not have been meant."""
        return tuple(self._facts["warnings"])

    def cost(self, a: Id, b: Id) -> float:
        """The cost of a link between two places, by id."""
        return self._native.cost(text_of(a), text_of(b))

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each place, with the input's unused columns as text."""
        places = self.places
        columns: dict[str, list[Any]] = {
            "id": [place.id for place in places],
            "role": ["hub" if place.is_hub else "site" for place in places],
            "demand": [place.demand for place in places],
        }
        for axis in ("x", "y", "lat", "lon"):
            values = [getattr(place, axis) for place in places]
            if any(value is not None for value in values):
                columns[axis] = values
        for name, cells in self._native.extra_columns():
            while name in columns:
                name = f"input_{name}"
            columns[name] = cells
        return require("pandas").DataFrame(columns)
