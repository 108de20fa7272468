"""A seeded town: a warped grid of streets with gaps and dead ends, and sites beside them."""

import json
import math
from pathlib import Path
from random import Random

BLOCK_METRES = 60
METRES_PER_DEGREE = 111_320
LATITUDE = 50
# The share of a full grid's streets that exist. Most junctions keep three or four, so the network
# cannot be shrunk by merging unbranched runs, as real street data can.
DENSITY = 0.8


def write(sites_file: Path, ducts_file: Path, sites: int, ducts: int) -> None:
    """Sites with demands from 1 to 4 around one hub, and exactly so many ducts as GeoJSON."""
    random = Random(1)
    side = math.ceil(math.sqrt(ducts / DENSITY / 2)) + 1

    def lon_lat(east: float, north: float) -> list[float]:
        degrees = BLOCK_METRES / METRES_PER_DEGREE
        lon = 10 + east * degrees / math.cos(math.radians(LATITUDE))
        return [round(lon, 7), round(LATITUDE + north * degrees, 7)]

    corners = {
        (x, y): lon_lat(x + random.uniform(-0.3, 0.3), y + random.uniform(-0.3, 0.3))
        for x in range(side)
        for y in range(side)
    }
    streets = [
        [start, corners[end]]
        for (x, y), start in corners.items()
        for end in ((x + 1, y), (x, y + 1))
        if end in corners
    ]
    features = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": street}}
        for street in random.sample(streets, ducts)
    ]
    ducts_file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    rows = ["id,lon,lat,demand,role", "exchange,{},{},,hub".format(*lon_lat(side / 2, side / 2))]
    for number in range(1, sites + 1):
        lon, lat = lon_lat(random.uniform(0, side - 1), random.uniform(0, side - 1))
        rows.append(f"s{number},{lon},{lat},{random.randint(1, 4)},site")
    sites_file.write_text("\n".join(rows) + "\n")
