"""Designs as frames and graphs."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError, require

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas

    from ._design import Design

Columns: TypeAlias = dict[str, list[Any]]


def frame(design: "Design", table: str) -> "pandas.DataFrame":
    if table not in TABLES:
        raise InputError(f"`{table}` is no table; choose one of {', '.join(TABLES)}")
    result = require("pandas").DataFrame(TABLES[table](design))
    # A hub is in no group, and that gap must not turn the numbers into floats.
    return result.astype({"group": "Int64", "position": "Int64"}) if table == "sites" else result


def geoframe(design: "Design", table: str) -> "geopandas.GeoDataFrame":
    geopandas, shapely = require("geopandas"), require("shapely")
    line = design.instance._native.line
    if table == "sites":
        lines = [line([place.id], False) for place in design.instance.places]
    elif table == "links":
        links = (link for group in design.groups for link in group.links)
        lines = [line(it.route or (it.source, it.target), bool(it.route)) for it in links]
    else:
        raise InputError(f"`{table}` is no table with a geometry; choose links or sites")
    if lines and not any(lines):
        raise InputError("the input has no coordinates; use to_frame")

    def shape(points: list[list[float]]) -> object:
        if table == "sites":
            return shapely.Point(points[0])
        # The route between two places at one junction is a single point.
        return shapely.LineString(points * 2 if len(points) == 1 else points)

    shapes = [shape(found[0]) if found else None for found in lines]
    crs = "EPSG:4326" if all(found[1] for found in lines if found) else None
    return geopandas.GeoDataFrame(frame(design, table), geometry=shapes, crs=crs)


def graph(design: "Design") -> "networkx.MultiGraph[str]":
    result = require("networkx").MultiGraph(cost=design.cost, topology=design.topology)
    result.add_nodes_from((site.pop("id"), site) for site in _records(_sites(design)))
    for link in _records(_links(design)):
        result.add_edge(link.pop("source"), link.pop("target"), weight=link["cost"], **link)
    return result


def _links(design: "Design") -> Columns:
    hubs = {hub.id for hub in design.instance.hubs}
    rows = [
        (number, it.source, it.target, it.cost, it.source in hubs or it.target in hubs, it.route)
        for number, group in enumerate(design.groups, 1)
        for it in group.links
    ]
    columns = _columns(("group", "source", "target", "cost", "spoke", "route"), rows)
    if not any(columns["route"]):
        del columns["route"]
    return columns


def _sites(design: "Design") -> Columns:
    seats = {
        site: (number, position, group.hub)
        for number, group in enumerate(design.groups, 1)
        for position, site in enumerate(group.sites, 1)
    }
    rows = [seats.get(place.id, (None, None, None)) for place in design.instance.places]
    return design.instance._columns(**_columns(("group", "position", "hub"), rows))


def _groups(design: "Design") -> Columns:
    rows = [
        (number, it.hub, len(it.sites), it.load, sum(link.cost for link in it.links), it.cost)
        for number, it in enumerate(design.groups, 1)
    ]
    return _columns(("group", "hub", "sites", "load", "length", "cost"), rows)


TABLES: dict[str, Callable[["Design"], Columns]] = {
    "links": _links,
    "sites": _sites,
    "groups": _groups,
}


def _columns(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Columns:
    return {name: [row[index] for row in rows] for index, name in enumerate(names)}


def _records(columns: Columns) -> Iterator[dict[str, Any]]:
    for row in zip(*columns.values(), strict=True):
        yield {name: cell for name, cell in zip(columns, row, strict=True) if cell is not None}
