"""Measures a design's ducts on GeoJSON streets, each a single straight line in degrees."""

import json
import math
from collections import defaultdict
from itertools import product
from pathlib import Path

from ringbench.generated import Point
from ringbench.model import BenchmarkError, Design, rows
from ringbench.repricing import Duct, steps

Street = tuple[str, str]

# WGS 84.
EQUATORIAL_RADIUS, ECCENTRICITY_SQUARED = 6_378_137, 6.694_379_990_14e-3
# Over 200 m each way in the generated town, whose streets and drops are far shorter.
CELL_DEGREES = 0.003


def measure(design: Design, sites: Path, streets_file: Path) -> dict[Duct, float]:
    """Metres for each step of the design's routes that lies on one street."""
    points, streets = read(streets_file)
    used = steps(design)
    junctions = {junction for duct in used for junction in duct}
    # A site passes over stray pieces of the network, and so does this.
    touched = [street for street in streets if junctions.intersection(street)]
    cells: defaultdict[tuple[int, int], list[Street]] = defaultdict(list)
    for street in touched:
        cells[cell_of(points[street[0]])].append(street)

    stops = {street: list(street) for street in touched}
    for row in rows(sites):
        if (tap := f"tap:{row['id']}") not in junctions:
            continue
        site = float(row["lon"]), float(row["lat"])
        x, y = cell_of(site)
        near = (it for cell in product((x - 1, x, x + 1), (y - 1, y, y + 1)) for it in cells[cell])
        feet = {(a, b): nearest_point(site, points[a], points[b]) for a, b in near}
        if not feet:
            raise BenchmarkError(f"no route passes near {row['id']}")
        _, street = min((metres(site, foot), street) for street, foot in feet.items())
        points[tap] = feet[street]
        stops[street].append(tap)

    pairs = (
        frozenset(pair) for on_street in stops.values() for pair in product(on_street, repeat=2)
    )
    return {duct: metres(*(points[end] for end in duct)) for duct in pairs if duct in used}


def read(file: Path) -> tuple[dict[str, Point], list[Street]]:
    """Junctions are named as ringspan names them: `j1`, `j2`, … in order of appearance."""
    names: dict[Point, str] = {}
    streets = []
    for feature in json.loads(file.read_bytes())["features"]:
        ends = feature["geometry"]["coordinates"]
        a, b = (names.setdefault((lon, lat), f"j{len(names) + 1}") for lon, lat in ends)
        streets.append((a, b))
    return {name: point for point, name in names.items()}, streets


def cell_of(point: Point) -> tuple[int, int]:
    return math.floor(point[0] / CELL_DEGREES), math.floor(point[1] / CELL_DEGREES)


def offset(start: Point, end: Point) -> Point:
    """Metres east and north, by the ellipsoid's radii of curvature halfway between."""
    latitude = math.radians((start[1] + end[1]) / 2)
    squashing = 1 - ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    prime_vertical = EQUATORIAL_RADIUS / math.sqrt(squashing)
    meridional = prime_vertical * (1 - ECCENTRICITY_SQUARED) / squashing
    return (
        math.radians(end[0] - start[0]) * prime_vertical * math.cos(latitude),
        math.radians(end[1] - start[1]) * meridional,
    )


def metres(start: Point, end: Point) -> float:
    return math.hypot(*offset(start, end))


def nearest_point(site: Point, start: Point, end: Point) -> Point:
    (east, north), (x, y) = offset(start, end), offset(start, site)
    along = min(max((x * east + y * north) / (east**2 + north**2), 0), 1)
    return start[0] + along * (end[0] - start[0]), start[1] + along * (end[1] - start[1])
