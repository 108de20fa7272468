"""Designs as frames and graphs."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError
from ._optional import require

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas

    from ._design import Design

# Its `name`, `columns` and `rows`.
Table: TypeAlias = dict[str, Any]


def frame(design: "Design", table: str) -> "pandas.DataFrame":
    tables = _tables(design)
    if table not in tables:
        raise InputError(f"this design has no table `{table}`; choose one of {', '.join(tables)}")
    result = require("pandas").DataFrame(tables[table]["rows"], columns=tables[table]["columns"])
    # A hub is in no group, and that gap must not turn the numbers into floats.
    return result.astype({"group": "Int64", "order": "Int64"}) if table == "sites" else result


def geoframe(design: "Design", table: str) -> "geopandas.GeoDataFrame":
    geopandas, shapely = require("geopandas"), require("shapely")
    if table == "polygons":
        return _polygons(design)
    line, paths = design.instance._native.line, design._native.paths()
    if table == "sites":
        lines = [line([place.id], False) for place in design.instance.places]
    elif table == "links":
        links = (link for group in design.groups for link in group.links)
        lines = [line(it.route or (it.source, it.target), bool(it.route)) for it in links]
    elif table == "trenches":
        along_ducts = any(link.route for group in design.groups for link in group.links)
        lines = [line(trench.route, along_ducts) for trench in design.trenches]
    else:
        choices = "links, sites, trenches or polygons"
        raise InputError(f"`{table}` is no table with a geometry; choose {choices}")
    # On open ground, each link has a trench of its own.
    if table != "sites" and len(lines) == len(paths):
        lines = [path or straight for path, straight in zip(paths, lines, strict=True)]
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


def _polygons(design: "Design") -> "geopandas.GeoDataFrame":
    found, polygon = design.instance._native.polygons(), require("shapely").Polygon
    columns = {
        "id": [name for name, _, _ in found],
        "role": ["obstacle" if is_obstacle else "area" for _, is_obstacle, _ in found],
    }
    shapes = [polygon(rings[0][0], [hole for hole, _ in rings[1:]]) for _, _, rings in found]
    crs = "EPSG:4326" if found and all(rings[0][1] for _, _, rings in found) else None
    return require("geopandas").GeoDataFrame(columns, geometry=shapes, crs=crs)


def graph(design: "Design") -> "networkx.MultiGraph[str]":
    tables = _tables(design)
    result = require("networkx").MultiGraph(cost=design.cost, topology=design.topology)
    result.add_nodes_from((site.pop("id"), site) for site in _records(tables["sites"]))
    for link in _records(tables["links"]):
        result.add_edge(link.pop("from"), link.pop("to"), weight=link["length"], **link)
    return result


def _tables(design: "Design") -> dict[str, Table]:
    return {table["name"]: table for table in json.loads(design._native.schedules())}


def _records(table: Table) -> Iterator[dict[str, Any]]:
    for row in table["rows"]:
        cells = zip(table["columns"], row, strict=True)
        yield {name: cell for name, cell in cells if cell is not None}
