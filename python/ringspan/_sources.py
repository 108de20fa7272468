"""Instances from files, frames, graphs and seeds."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from . import _imports, _native
from ._encoding import encode, listed, text_of
from ._errors import warn
from ._instance import Instance
from ._options import InputOptions, Path, ReadOptions, check, pick
from ._project import FROM_PROJECT, takes_project

if TYPE_CHECKING:
    import networkx
    import pandas

Source: TypeAlias = "Instance | Path | pandas.DataFrame | networkx.Graph[Any]"
Options: TypeAlias = Mapping[str, Any]


@takes_project("solve", input_only=True)
def read(path: Path = FROM_PROJECT, /, **options: Unpack[ReadOptions]) -> Instance:
    """Reads any file that the command reads. The keywords are its input options."""
    check(options, ReadOptions.__annotations__)
    return _from_file(path, options, {})


def from_frame(frame: "pandas.DataFrame", /, **options: Unpack[InputOptions]) -> Instance:
    """Takes a pandas or GeoPandas frame of hubs and sites, whose columns are found as in a file.

    A named index counts as a column. Without ids, rows are numbered from 1. A GeoPandas frame
    brings its coordinate system, and its points or the centres of its areas.
    """
    check(options, InputOptions.__annotations__)
    if not _imports.is_frame(frame):
        raise TypeError(f"give a pandas or GeoPandas frame, not {type(frame).__name__}")
    return _from_frame(frame, options, {})


def from_graph(graph: "networkx.Graph[Any]", /, **options: Unpack[InputOptions]) -> Instance:
    """Takes a NetworkX graph as a network of ducts, with every node but the hubs a site.

    Attributes are found as in a graph file: `demand`, `role` and coordinates on the nodes, and
    `length` or `weight` and perhaps `dig_price` and `risk` on the edges.
    """
    check(options, InputOptions.__annotations__)
    if not _imports.is_graph(graph):
        raise TypeError(f"give a NetworkX graph, not {type(graph).__name__}")
    return _from_graph(graph, options, {})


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


def load(source: Source, options: Options, design: _native.DesignFile | None = None) -> Instance:
    """The instance for a command, read with the options that `design` records unless given anew."""
    given = pick(options, InputOptions)
    if isinstance(source, Instance):
        if given:
            raise TypeError(f"this instance is read already; give {min(given)!r} where it is read")
        return source
    path = source if isinstance(source, str | os.PathLike) else ""
    recorded = json.loads(design.read_options(path)) if design else {}
    if isinstance(source, str | os.PathLike):
        return _from_file(source, given, recorded)
    if _imports.is_frame(source):
        return _from_frame(source, given, recorded)
    if _imports.is_graph(source):
        return _from_graph(source, given, recorded)
    kind = type(source).__name__
    raise TypeError(f"give an instance, path, frame or graph, not {kind}; see ringspan.from_arrays")


def _from_file(path: Path, given: Options, recorded: Options) -> Instance:
    options = _read_options(given, recorded)
    return _finish(_native.Input.read(path, encode(options)), options, path)


def _from_frame(frame: "pandas.DataFrame", given: Options, recorded: Options) -> Instance:
    headings, rows, implied = _imports.table(frame)
    options = implied | _read_options(given, recorded)
    native = _native.Input.read_table("the frame", headings, rows, encode(options))
    instance = _finish(native, options)
    if any("ids are row numbers" in note for note in instance.notes):
        warn(
            f"the frame has no ids, so hub={hub} is its row {hub} counted from 1 and no label of "
            f"its index; write hub='{hub}' if that is meant, or else give frame.rename_axis('id')"
            for hub in listed(given.get("hub"))
            if isinstance(hub, Integral) and hub in frame.index
        )
    return instance


def _from_graph(graph: "networkx.Graph[Any]", given: Options, recorded: Options) -> Instance:
    # A grid's nodes are tuples, and such a hub is no list of hubs.
    if isinstance(hub := given.get("hub"), tuple) and hub in graph:
        given = {**given, "hub": [hub]}
    # A file's nodes go by their labels, but a graph's are known by their keys.
    options = {"format": "graph", "id_column": "id"} | _read_options(given, recorded)
    content = _imports.node_link(graph).encode()
    return _finish(_native.Input.read_bytes("the graph", content, encode(options)), options)


def _read_options(keywords: Options, recorded: Options) -> dict[str, Any]:
    """The input options as the library names them, in place of those that a design records."""
    given, merged = pick(keywords, InputOptions), dict(recorded)
    if not isinstance(given.get("matrix", ""), str | os.PathLike):
        raise TypeError(
            "matrix is the path of a file here; ringspan.from_arrays takes one in memory"
        )
    if not isinstance(given.get("hubs", ""), str | os.PathLike):
        raise TypeError("hubs is the path of a file of hubs; give their ids as hub")
    if given.keys() & {"hub", "hub_at", "hubs"}:
        merged = {key: it for key, it in merged.items() if key not in ("hubs_file", "hubs_sheet")}
        if "hubs" in given:
            merged["hubs_file"] = given.pop("hubs")
        merged["hubs"] = [text_of(hub) for hub in listed(given.pop("hub", []))]
        points = listed(given.pop("hub_at", []))
        merged["hub_at"] = [points] if points and not isinstance(points[0], Iterable) else points
    if "roads" in given:
        given["roads"] = ",".join(listed(given["roads"]))
    if isinstance(prices := given.get("road_prices"), Mapping):
        given["road_prices"] = ",".join(f"{road}={price}" for road, price in prices.items())
    for key in ("ducts", "existing_ducts"):
        if not isinstance(ducts := given.get(key, ""), str | os.PathLike):
            name = f"the {key.replace('_', ' ')} in memory"
            given |= {key: name, f"{key}_content": _imports.ducts_file(ducts)}
    for key in given.keys() & {"area", "avoid"}:
        merged.pop(f"{key}_sheet", None)
        merged[key], contents = _imports.polygon_files(key, given.pop(key))
        merged["polygons_content"] = [*merged.get("polygons_content", []), *contents]
    for key, value in given.items():
        is_name = key.endswith(("_column", "sheet")) or key in ("crs", "instance")
        merged[key] = str(value) if is_name else value
    if merged.get("road_prices") == "none":
        del merged["road_prices"]
    if merged.get("existing_ducts") == "none":
        return {key: it for key, it in merged.items() if not key.startswith("existing_ducts")}
    return merged


def _finish(native: _native.Input, options: Options, *paths: Path) -> Instance:
    keys = ("matrix", "ducts", "existing_ducts", "hubs_file")
    files = [*paths, *(options[key] for key in keys if key in options)]
    files += [*options.get("area", []), *options.get("avoid", [])]
    instance = Instance(native, tuple(os.path.abspath(file) for file in files))
    warn(instance.warnings)
    return instance
