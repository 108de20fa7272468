"""A seeded grid in which most streets have a second carriageway, and sites beside them."""

import json
import math
from itertools import pairwise
from pathlib import Path
from random import Random

from ringbench.town import LATITUDE, METRES_PER_DEGREE

BLOCK_METRES = 120
MEDIAN_METRES = 8
DIVIDED_SHARE = 0.8


def lon_lat(east: float, north: float) -> list[float]:
    lon = 10 + east / METRES_PER_DEGREE / math.cos(math.radians(LATITUDE))
    return [round(lon, 7), round(LATITUDE + north / METRES_PER_DEGREE, 7)]


def write(sites_file: Path, ducts_file: Path, sites: int, streets: int, seed: int = 1) -> None:
    """So many streets each way as GeoJSON, and sites with demands from 1 to 4 around one hub."""
    random = Random(seed)

    def carriageways() -> list[float]:
        offsets: list[float] = []
        for street in range(streets):
            offsets.append(street * BLOCK_METRES)
            if random.random() < DIVIDED_SHARE:
                offsets.append(street * BLOCK_METRES + MEDIAN_METRES)
        return offsets

    easts, norths = carriageways(), carriageways()
    lines = [[lon_lat(a, y), lon_lat(b, y)] for y in norths for a, b in pairwise(easts)]
    lines += [[lon_lat(x, a), lon_lat(x, b)] for x in easts for a, b in pairwise(norths)]
    features = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}}
        for line in lines
    ]
    ducts_file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    middle, side = streets // 2 * BLOCK_METRES, (streets - 1) * BLOCK_METRES
    rows = ["id,lon,lat,demand,role", "exchange,{},{},,hub".format(*lon_lat(middle, middle))]
    for number in range(1, sites + 1):
        lon, lat = lon_lat(random.uniform(0, side), random.uniform(0, side))
        rows.append(f"s{number},{lon},{lat},{random.randint(1, 4)},site")
    sites_file.write_text("\n".join(rows) + "\n")
