"""Checks and measures the paths of a design with shapely, from the input files alone."""

import json
import math
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry import shape

from ringbench import repricing
from ringbench.model import BenchmarkError, Design, rows

CLEARANCE_METRES = 1
# What rounding may cost a path that runs along a border or at the clearance.
SLACK_METRES = 1e-4

Ends = tuple[str, str]


def length(design: Design, sites: Path, area: Path) -> float:
    return math.fsum(line.length for _, line in checked_lines(design, sites, area))


def catalogue_cost(design: Design, sites: Path, catalogue: Path) -> float:
    lengths = {frozenset(ends): line.length for ends, line in checked_lines(design, sites, None)}
    return repricing.catalogue_cost(design, sites, catalogue, lengths)


def checked_lines(design: Design, sites: Path, area: Path | None) -> list[tuple[Ends, Any]]:
    """Each link's ends and line. Crossings are a fault unless the design allows them."""
    points = {row["id"]: (float(row["x"]), float(row["y"])) for row in rows(sites)}
    ends, lines = [], []
    for link in (link for group in design["groups"] for link in group["links"]):
        ends.append((link["from"], link["to"]))
        straight = [points[end] for end in ends[-1]]
        path = link.get("path") or straight
        if max(map(math.dist, straight, (path[0], path[-1]))) > SLACK_METRES:
            raise BenchmarkError(f"the path of {named(ends[-1])} does not join them")
        lines.append(shapely.LineString(path))
    if area:
        ground = free_ground(area, list(points.values()))
        for own, is_within in zip(ends, shapely.covers(ground, lines), strict=True):
            if not is_within:
                raise BenchmarkError(f"{named(own)} leaves the area or enters an obstacle")
    if design.get("no_crossings"):
        check_crossings(ends, lines, points)
    return list(zip(ends, lines, strict=True))


def free_ground(area: Path, places: list[tuple[float, float]]) -> Any:
    """With a disc round each place that was surveyed a hair outside it."""
    features = json.loads(area.read_text())["features"]
    inside, obstacles = (
        shapely.union_all(
            [shape(it["geometry"]) for it in features if it["properties"]["role"] == role]
        )
        for role in ("border", "obstacle")
    )
    ground = inside.difference(obstacles).buffer(SLACK_METRES, join_style="mitre")
    shapely.prepare(ground)
    points = shapely.points(places)
    outside = points[~shapely.covers(ground, points)]
    ground = shapely.union_all([ground, *(it.buffer(2 * ground.distance(it)) for it in outside)])
    shapely.prepare(ground)
    return ground


def check_crossings(
    ends: list[Ends], lines: list[Any], points: dict[str, tuple[float, float]]
) -> None:
    index, ids = shapely.STRtree(lines), list(points)
    for one, other in index.query(lines, predicate="intersects").T:
        if one == other and not lines[one].is_simple:
            raise BenchmarkError(f"{named(ends[one])} crosses itself")
        if one < other:
            shared = shapely.MultiPoint([points[it] for it in ends[one] if it in ends[other]])
            if not lines[one].intersection(lines[other]).difference(shared).is_empty:
                raise BenchmarkError(f"{named(ends[one])} meets {named(ends[other])}")
    near = CLEARANCE_METRES - SLACK_METRES
    places = shapely.points(list(points.values()))
    for place, line in index.query(places, predicate="dwithin", distance=near).T:
        if ids[place] not in ends[line]:
            raise BenchmarkError(f"{named(ends[line])} passes too near {ids[place]}")


def named(ends: Ends) -> str:
    return "the link from {} to {}".format(*ends)
