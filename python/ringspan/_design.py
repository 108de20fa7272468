"""A finished design, and the forms that it can take."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _exports, _native
from ._instance import Instance
from ._money import BillLine, Costs, Trench
from ._options import Path
from ._project import outputs

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas

# A picture of more sites would swell a notebook by many megabytes.
MOST_SITES_DRAWN = 20_000


@dataclass(frozen=True, slots=True)
class Link:
    """A cable between two places, by id. Along ducts, `route` holds the junctions it passes."""

    source: str
    target: str
    cost: float
    """Its cable in money where any price is given, and otherwise its length."""
    route: tuple[str, ...] | None = None
    length: float | None = field(default=None, compare=False)
    load: float | None = None
    """With a catalogue: the most that it carries, whole or after any one cut."""
    cable: str | None = None
    """With a catalogue: the name of the cheapest cable that carries its load."""
    path: tuple[tuple[float, float], ...] | None = None
    """On open ground, if it bends: its points, both ends included, in the sites' own system."""


@dataclass(frozen=True, slots=True)
class Group:
    """Sites that share a hub and a capacity, in ring order from the gateway."""

    hub: str
    sites: tuple[str, ...]
    load: float
    cost: float
    links: tuple[Link, ...]
    """Spokes included. A doubled link stands twice."""
    second_hub: str | None = None
    """The hub at which a chain ends. Its sites are in order from `hub` to there."""


@dataclass(frozen=True, slots=True)
class Exposure:
    """A stretch of ducts, by its junctions, where one failure parts sites from their hubs."""

    route: tuple[str, ...]
    length: float
    sites: tuple[str, ...]
    cut_off: int
    """How many sites are lost here, those behind further stretches included."""
    beside: tuple[str, ...] | None = None
    """The second run, where a dig or a risk cuts two."""
    at: tuple[float, float] | None = None
    """The centre of such a dig, as (x, y) or (lon, lat)."""
    risk: str | None = None
    """The name of the risk that the runs share."""


@dataclass(frozen=True, slots=True)
class Changes:
    """How a design differs from the one that it started from."""

    kept: int
    added: tuple[Link, ...]
    removed: tuple[Link, ...]
    new_cable: float


class Design:
    """Groups with their links, what they cost, and what is proved about that cost.

    `print` gives the command's summary, and a notebook draws the map. A figure that a design from
    elsewhere does not state is NaN.
    """

    def __init__(
        self, native: _native.Design, instance: Instance, files: tuple[str, ...] = ()
    ) -> None:
        facts = json.loads(native.facts())
        self._native = native
        # The design file that this was read or grown from, which `save` must not replace.
        self._files = files
        self._outputs: tuple[str, ...] = ()
        self._group_count: int = facts["groups"]
        self.instance = instance
        self.rules: dict[str, Any] = facts["rules"]
        """The rules that it was made under, as keywords."""
        self.topology: str = self.rules["topology"]
        self.capacity: float | None = self.rules["capacity"]
        self.unit: str | None = facts["unit"]
        self.cost = _stated(facts["cost"])
        """All links, trenches and group prices together: money where any price is given."""
        self.costs = Costs._parse(facts["costs"])
        """The parts of the cost, where any price is given."""
        self.currency: str | None = self.rules.get("currency")
        self._length: float | None = facts["length"]
        self.lower_bound = _stated(facts["lower_bound"])
        """No design under the same rules costs less."""
        self.gap = _stated(facts["gap"])
        """(cost - lower_bound) / cost."""
        self.optimal: bool = facts["optimal"]
        """Whether it is proved that no design under the same rules costs less."""
        self.guarantee: float | None = facts["guarantee"]
        """The method's proven ratio to the optimum, where its proof holds for this input."""
        self.warnings: tuple[str, ...] = tuple(facts["warnings"])

    def __reduce__(self) -> tuple[type["Design"], tuple[object, ...], dict[str, object]]:
        return Design, (self._native, self.instance, self._files), {"_outputs": self._outputs}

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Design) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.topology, self._group_count))

    def __str__(self) -> str:
        return self._native.summary().rstrip()

    def __repr__(self) -> str:
        figures = f"groups={self._group_count} cost={self.cost:.8g} gap={self.gap:.2%}"
        return f"<Design {self.topology} {figures}>"

    def _repr_svg_(self) -> str | None:
        too_large = self.instance._facts["sites"] > MOST_SITES_DRAWN
        return None if too_large else self.render("svg").decode()

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """Every site is in exactly one."""
        return tuple(map(_group, self.to_dict()["groups"]))

    @cached_property
    def length(self) -> float:
        """All links together, in the input's unit."""
        if self._length is not None:
            return self._length
        return math.fsum(_stated(link.length) for group in self.groups for link in group.links)

    @cached_property
    def exposed(self) -> tuple[Exposure, ...]:
        """Along ducts: where one cut, dig or shared risk cuts sites off, worst first."""
        return tuple(map(_exposure, self.to_dict().get("exposed", ())))

    @cached_property
    def trenches(self) -> tuple[Trench, ...]:
        """What holds the cables of a priced design, along ducts or with a price for digging."""
        return tuple(map(Trench._parse, self.to_dict().get("trenches", ())))

    @cached_property
    def bill(self) -> tuple[BillLine, ...] | None:
        """The bill of quantities, where any price is given."""
        if (lines := json.loads(self._native.bill())) is None:
            return None
        names = [column.name for column in fields(BillLine)]
        return tuple(BillLine(*map(line.get, names)) for line in lines)

    @cached_property
    def changes(self) -> Changes | None:
        """The links kept, added and removed, if it was made from a `start`."""
        if (changes := self.to_dict().get("changes")) is None:
            return None
        added, removed = (tuple(map(_link, changes[key])) for key in ("added", "removed"))
        return Changes(changes["kept"], added, removed, changes["new_cable"])

    def save(self, path: Path | None = None, *more: Path) -> None:
        """Writes each file whole or not at all, in the format that its extension names.

        Without a path, these are the `output` of the project file that it was solved from.
        """
        self._native.save(outputs([path, *more], self._outputs), self.instance._files + self._files)

    def render(self, extension: str) -> bytes:
        """What `save` would write to a file with this extension, such as `html`."""
        return self._native.render(extension.lstrip(".").lower())

    def to_json(self) -> str:
        """The design file."""
        return self.render("json").decode()

    def to_dict(self) -> dict[str, Any]:
        """The design file, parsed."""
        document: dict[str, Any] = json.loads(self.render("json"))
        return document

    def to_frame(self, table: str = "links") -> "pandas.DataFrame":
        """One table of the .xlsx output, such as `links`, `sites`, `groups` or `bill`."""
        return _exports.frame(self, table)

    def to_geoframe(
        self, table: Literal["links", "sites", "trenches", "polygons"] = "links"
    ) -> "geopandas.GeoDataFrame":
        """`to_frame` with lines or points, in WGS 84 unless the input's projection is unknown.

        `polygons` gives the areas and obstacles, each with its `id` and `role`.
        """
        return _exports.geoframe(self, table)

    def to_graph(self) -> "networkx.MultiGraph[str]":
        """The places and links with their attributes; a doubled link is two edges."""
        return _exports.graph(self)


def _stated(figure: float | None) -> float:
    return math.nan if figure is None else figure


def _link(link: Mapping[str, Any]) -> Link:
    route = tuple(link["route"]) if "route" in link else None
    cost, length = _stated(link["cost"]), link.get("length", link["cost"])
    path = tuple((x, y) for x, y in link["path"]) if link.get("path") else None
    load, cable = link.get("load"), link.get("cable")
    return Link(link["from"], link["to"], cost, route, length, load, cable, path)


def _group(group: Mapping[str, Any]) -> Group:
    load, cost = _stated(group["load"]), _stated(group["cost"])
    sites, links = tuple(group["sites"]), tuple(map(_link, group["links"]))
    return Group(group["hub"], sites, load, cost, links, group.get("second_hub"))


def _exposure(stretch: Mapping[str, Any]) -> Exposure:
    known = {column.name: stretch.get(column.name) for column in fields(Exposure)}
    frozen: Any = {name: tuple(it) if isinstance(it, list) else it for name, it in known.items()}
    return Exposure(**frozen)
