"""Frames and graphs as the tables and files that the readers know."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._encoding import as_written, plain, text_of
from ._optional import require

if TYPE_CHECKING:
    import networkx
    import pandas


def is_frame(value: object) -> bool:
    return hasattr(value, "columns")


def is_graph(value: object) -> bool:
    return hasattr(value, "edges") and not is_frame(value)


def table(frame: "pandas.DataFrame") -> tuple[list[str], list[tuple[str, ...]], dict[str, str]]:
    """The headings, the rows, and the input options that go without saying for this frame."""
    geometry = _geometry_name(frame)
    columns = [(str(name), _wkt(it) if name == geometry else it) for name, it in frame.items()]
    headings = {name.lower() for name, _ in columns}
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        # Unnamed numbers are what is left of row numbers after sorting or filtering.
        if (name or labels.dtype.kind not in "iu") and str(name or "id").lower() not in headings:
            columns.insert(0, (str(name or "id"), labels))
    implied = {}
    if geometry is not None:
        implied = {"point_column": str(geometry), **_crs(frame)}
    elif any(column.dtype.kind == "f" for _, column in columns):
        # Python's 1.234 is never a thousand and more.
        implied = {"decimal": "."}
    rows = list(zip(*(_cells(column) for _, column in columns), strict=True))
    return [name for name, _ in columns], rows, implied


def ducts_file(ducts: Any) -> str:
    """The content of a file that holds these ducts."""
    if _geometry_name(ducts) is not None:
        return json.dumps(ducts.to_geo_dict() | _crs(ducts), default=str)
    if is_frame(ducts):
        return str(ducts.to_csv(index=False))
    if is_graph(ducts):
        return node_link(ducts)
    raise TypeError(f"ducts is of type {type(ducts).__name__}; give a path, a frame or a graph")


def polygon_files(keyword: str, given: Any) -> tuple[list[str], list[tuple[str, str]]]:
    """The names of the files that hold these polygons, and the content of those in memory."""

    def is_one(layer: object) -> bool:
        is_drawn = hasattr(type(layer), "__geo_interface__") or hasattr(layer, "__geo_interface__")
        return is_drawn or is_frame(layer) or isinstance(layer, str | os.PathLike | Mapping)

    names: list[str] = []
    contents: list[str] = []
    loose: list[object] = []
    for layer in [given] if is_one(given) or not isinstance(given, Iterable) else given:
        if isinstance(layer, str | os.PathLike):
            names.append(os.fspath(layer))
        elif not is_one(layer):
            kind = type(layer).__name__
            raise TypeError(f"{keyword} holds a {kind}; give paths, geometries or GeoPandas frames")
        elif is_frame(layer) and _geometry_name(layer) is None:
            contents.append(layer.to_csv(index=False))
        elif hasattr(layer, "crs"):
            contents.append(json.dumps(dict(layer.__geo_interface__) | _crs(layer), default=str))
        else:
            loose.append(getattr(layer, "__geo_interface__", layer))
    if loose:
        contents.append(json.dumps(loose, default=plain))
    noun = "area" if keyword == "area" else "obstacles"
    numbers = [f" ({it + 1})" if it else "" for it in range(len(contents))]
    in_memory = [f"the {noun} in memory{number}" for number in numbers]
    return names + in_memory, list(zip(in_memory, contents, strict=True))


def node_link(graph: "networkx.Graph[Any]") -> str:
    """The graph as node-link JSON, with text for ids and for what JSON cannot hold."""

    def known(attributes: Mapping[object, Any]) -> dict[str, object]:
        values = {key: plain(it) if hasattr(it, "tolist") else it for key, it in attributes.items()}
        # NaN, which stands for a missing value, is the one thing that differs from itself.
        return {str(key): value for key, value in values.items() if value == value}

    nodes = [known(data) | {"id": text_of(node)} for node, data in graph.nodes(data=True)]
    edges = [
        known(data) | {"source": text_of(source), "target": text_of(target)}
        for source, target, data in graph.edges(data=True)
    ]
    about = {"directed": graph.is_directed(), "graph": {"crs": graph.graph.get("crs")}}
    return json.dumps(about | {"nodes": nodes, "links": edges}, default=str)


def _geometry_name(frame: object) -> object:
    return getattr(frame, "active_geometry_name", None)


def _wkt(shapes: Any) -> Any:
    """As in a GIS file, a layer of areas has a site at the centre of each."""
    if shapes.geom_type.dropna().isin(["Polygon", "MultiPolygon"]).all():
        # GeoPandas' own `centroid` warns of degrees, which do no harm at the size of a site.
        shapes = type(shapes)(require("shapely").centroid(shapes.to_numpy()))
    return shapes.to_wkt(rounding_precision=-1)


def _cells(column: "pandas.Series[Any]") -> list[str]:
    cells = zip(as_written(column).tolist(), column.isna(), strict=True)
    return ["" if is_missing else text_of(cell) for cell, is_missing in cells]


def _crs(frame: Any) -> dict[str, str]:
    if frame.crs is None:
        return {}
    code = frame.crs.to_epsg()
    return {"crs": f"EPSG:{code}" if code else str(frame.crs.to_proj4())}
