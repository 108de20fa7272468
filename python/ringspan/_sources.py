"""Instances from files, arrays, frames and graphs."""

import json
import os
from array import array
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from . import _native
from ._errors import InputError, warn
from ._instance import Instance
from ._options import (
    Id,
    InputOptions,
    Path,
    check,
    encode,
    listed,
    pick,
    plain,
    read_options,
    text_of,
)

if TYPE_CHECKING:
    import networkx
    import pandas

Source: TypeAlias = "Instance | Path | pandas.DataFrame | networkx.Graph[Any]"


def read(path: Path, /, **options: Unpack[InputOptions]) -> Instance:
    """Reads any file that the command reads. The keywords are its input options."""
    check(options, InputOptions.__annotations__)
    return _from_file(path, _input_options(options, {}))


def from_frame(frame: "pandas.DataFrame", /, **options: Unpack[InputOptions]) -> Instance:
    """Takes a pandas or GeoPandas frame of hubs and sites, whose columns are found as in a file.

    A named index counts as a column. A GeoPandas frame brings its points and coordinate system.
    """
    check(options, InputOptions.__annotations__)
    return _from_frame(frame, _input_options(options, {}))


def from_graph(graph: "networkx.Graph[Any]", /, **options: Unpack[InputOptions]) -> Instance:
    """Takes a NetworkX graph as a network of ducts, with every node but the hubs a site.

    Attributes are found as in a graph file: `demand`, `role` and coordinates on the nodes, and
    `length` or `weight` on the edges.
    """
    check(options, InputOptions.__annotations__)
    return _from_graph(graph, _input_options(options, {}))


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
    amounts = [1.0] * size if demands is None else _numbers("demands", demands).tolist()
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


def generate(
    family: str = "uniform",
    *,
    sites: int = 100,
    hubs: int = 1,
    max_demand: int = 1,
    capacity: float | None = None,
    seed: int = 0,
) -> Instance:
    """A seeded instance: `uniform`, `clustered`, `grid`, `weak-mst` or `weak-spoke`."""
    recipe = {"family": family, "sites": sites, "hubs": hubs, "max_demand": max_demand}
    return Instance(_native.Input.generate(encode(recipe | {"capacity": capacity, "seed": seed})))


def load(
    source: Source, options: Mapping[str, Any], design: _native.DesignFile | None = None
) -> Instance:
    """The instance for a command, read with the options that `design` records unless given anew."""
    if isinstance(source, Instance):
        for keyword, value in pick(options, InputOptions).items():
            if value is not None:
                raise TypeError(f"this instance is read already; give {keyword!r} where it is read")
        return source
    path = source if isinstance(source, str | os.PathLike) else ""
    merged = _input_options(options, json.loads(design.read_options(path)) if design else {})
    if isinstance(source, str | os.PathLike):
        return _from_file(source, merged)
    if hasattr(source, "columns"):
        return _from_frame(source, merged)
    if hasattr(source, "edges"):
        return _from_graph(source, merged)
    raise TypeError(
        f"a {type(source).__name__} is no instance, path, frame or graph; see ringspan.from_arrays"
    )


def _input_options(options: Mapping[str, Any], recorded: Mapping[str, Any]) -> dict[str, Any]:
    """Ducts in memory go as the content of the file that they would make."""
    merged = read_options(options, recorded)
    ducts = merged.get("ducts")
    if ducts is None or isinstance(ducts, str | os.PathLike):
        return merged
    if getattr(ducts, "active_geometry_name", None) is not None:
        content = ducts.to_json(default=str)
    elif hasattr(ducts, "columns"):
        content = ducts.to_csv(index=False)
    elif hasattr(ducts, "edges"):
        content = _node_link(ducts)
    else:
        raise TypeError(f"ducts is a {type(ducts).__name__}; give a path, a frame or a graph")
    return merged | {"ducts": "the ducts in memory", "ducts_content": content}


def _finish(native: _native.Input, options: Mapping[str, Any], *paths: Path) -> Instance:
    files = [*paths, *(options[key] for key in ("matrix", "ducts") if key in options)]
    instance = Instance(native, tuple(os.path.abspath(file) for file in files))
    warn(instance.warnings)
    return instance


def _from_file(path: Path, options: Mapping[str, Any]) -> Instance:
    return _finish(_native.Input.read(path, encode(options)), options, path)


def _from_frame(frame: "pandas.DataFrame", options: Mapping[str, Any]) -> Instance:
    geometry = getattr(frame, "active_geometry_name", None)
    columns = [
        (str(name), column.to_wkt(rounding_precision=-1) if name == geometry else column)
        for name, column in frame.items()
    ]
    headings = {name.lower() for name, _ in columns}
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        # Unnamed numbers are what is left of row numbers after sorting or filtering.
        if (name or labels.dtype.kind not in "iu") and str(name or "id").lower() not in headings:
            columns.insert(0, (str(name or "id"), labels))
    if geometry is not None:
        options = {"point_column": str(geometry), **options}
        if frame.crs is not None:
            options = {"crs": _crs_text(frame.crs), **options}
    elif any(column.dtype.kind == "f" for _, column in columns):
        # Python's 1.234 is never a thousand and more.
        options = {"decimal": ".", **options}
    rows = list(zip(*(_cells(column) for _, column in columns), strict=True))
    names = [name for name, _ in columns]
    return _finish(_native.Input.read_table("the frame", names, rows, encode(options)), options)


def _cells(column: "pandas.Series[Any]") -> list[str]:
    # Widening 0.1 from single precision would add digits that nobody gave.
    is_narrow = column.dtype.kind == "f" and column.dtype.itemsize < 8
    values = (column.astype(str) if is_narrow else column).tolist()
    return ["" if gap else text_of(cell) for cell, gap in zip(values, column.isna(), strict=True)]


def _crs_text(crs: Any) -> str:
    code = crs.to_epsg()
    return f"EPSG:{code}" if code else str(crs.to_proj4())


def _from_graph(graph: "networkx.Graph[Any]", options: Mapping[str, Any]) -> Instance:
    # A file's nodes go by their labels, but a graph's are known by their keys.
    options = {"format": "graph", "id_column": "id", **options}
    native = _native.Input.read_bytes("the graph", _node_link(graph).encode(), encode(options))
    return _finish(native, options)


def _node_link(graph: "networkx.Graph[Any]") -> str:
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


def _labels(matrix: Any) -> list[Id]:
    labels: list[Id] = matrix.index.tolist()
    if list(map(text_of, labels)) != list(map(text_of, matrix.columns)):
        raise InputError("the matrix's rows and columns are labelled differently; give one order")
    return labels


def _rows(name: str, table: Any) -> list["array[float]"]:
    return [_numbers(name, row) for row in (table.values if hasattr(table, "columns") else table)]


def _numbers(name: str, values: Any) -> "array[float]":
    try:
        return array("d", values.tolist() if hasattr(values, "tolist") else values)
    except TypeError as cause:
        raise InputError(f"{name} has the wrong shape, or holds what is no number") from cause
