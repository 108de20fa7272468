"""The keywords, each named as the command's option with `_` for `-`."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

if TYPE_CHECKING:
    import networkx
    import pandas

    from ._results import Progress

Path: TypeAlias = str | os.PathLike[str]
Id: TypeAlias = str | int


class Drawn(Protocol):
    """A shapely geometry, a GeoPandas frame or series, or anything else that gives GeoJSON."""

    @property
    def __geo_interface__(self) -> Any: ...


Layer: TypeAlias = "Path | Drawn | Mapping[str, Any] | pandas.DataFrame"
Polygons: TypeAlias = "Layer | Iterable[Layer]"

# For these, None lifts what a design records. Any other None is as good as no keyword.
LIFTABLE = (
    "max_sites",
    "max_length",
    "max_groups",
    "separation",
    "clearance",
    "cable_price",
    "cables",
    "dig_price",
)


class InputOptions(TypedDict, total=False):
    hub: Id | Iterable[Id] | None
    hub_at: Sequence[float] | Sequence[Sequence[float]] | None
    hubs: Path | None
    hubs_sheet: str | int | None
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
    road_prices: str | Mapping[str, float] | None
    dig_price_column: str | int | None
    risk_column: str | int | None
    existing_ducts: "Path | pandas.DataFrame | networkx.Graph[Any] | None"
    existing_ducts_sheet: str | int | None
    parallel_ducts: Literal["shown", "repeated", "all"] | None
    duct_tolerance: float | None
    default_length: float | None
    from_column: str | int | None
    to_column: str | int | None
    length_column: str | int | None
    area: "Polygons | None"
    area_sheet: str | int | None
    avoid: "Polygons | None"
    avoid_sheet: str | int | None


class CatalogueOptions(TypedDict, total=False):
    cables_sheet: str | int | None
    cable_name_column: str | int | None
    cable_capacity_column: str | int | None
    cable_price_column: str | int | None


class PlanningRules(CatalogueOptions, total=False):
    mesh: bool | None
    lone_links: Literal[1, 2] | None
    max_sites: int | None
    max_length: float | None
    max_groups: int | None
    group_cost: float | None
    disjoint: Literal["ducts", "junctions", "none"] | None
    separation: float | None
    no_crossings: bool | None
    clearance: float | None
    cable_price: float | None
    cables: "Path | pandas.DataFrame | Iterable[Mapping[str, Any] | Sequence[Any]] | None"
    dig_price: float | None
    currency: str | None


class Rules(PlanningRules, total=False):
    topology: str | None
    homing: Literal["single", "dual", "any"] | None
    capacity: float | None


class Effort(TypedDict, total=False):
    time_limit: float | None
    iterations: int | None
    seed: int | None
    threads: int | None
    bound: Literal["auto", "quick", "strong"] | None
    progress: "Callable[[Progress], object] | None"


class ReadOptions(InputOptions, total=False):
    project: Path | None


class JudgeOptions(ReadOptions, Rules, total=False):
    pass


class RunOptions(ReadOptions, Rules, Effort, total=False):
    pass


class CompareOptions(ReadOptions, PlanningRules, Effort, total=False):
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
    """Those of `options` that are given, and belong to one of the classes above."""
    given = {key: it for key, it in options.items() if it is not None or key in LIFTABLE}
    return {key: it for key, it in given.items() if key in kind.__annotations__}
