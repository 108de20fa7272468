"""A seeded wind farm of any size: rows of turbines in a concave border, among obstacles.

python -m ringbench.wind_farm SITES.csv AREA.geojson [TURBINES [OBSTACLES]]
"""

import json
import math
import sys
from pathlib import Path
from random import Random

Point = tuple[float, float]

SPACING_METRES = 800
TURBINES_PER_SUBSTATION = 250
# Obstacles lie one to a block of 3 by 3 positions, so they neither touch nor wall anything in.
BLOCK = 3
# Positions for each turbine, since obstacles and the bay take some.
SURPLUS = 1.6


def blob(centre: Point, radius: float, random: Random) -> list[Point]:
    """A polygon of 5 to 12 corners, often concave, that reaches no further than `radius`."""
    corners = random.randint(5, 12)
    angles = [math.tau * (at + random.uniform(-0.3, 0.3)) / corners for at in range(corners)]
    reaches = [radius * random.uniform(0.5, 1) for _ in angles]
    return [
        (centre[0] + reach * math.cos(angle), centre[1] + reach * math.sin(angle))
        for angle, reach in zip(angles, reaches, strict=True)
    ]


def metres(point: Point) -> list[float]:
    return [round(SPACING_METRES * part, 1) for part in point]


def feature(role: str, corners: list[Point]) -> dict[str, object]:
    geometry = {"type": "Polygon", "coordinates": [[*map(metres, corners), metres(corners[0])]]}
    return {"type": "Feature", "properties": {"role": role}, "geometry": geometry}


def write(sites_file: Path, area_file: Path, turbines: int, obstacles: int) -> None:
    """Exactly so many turbines and obstacles. Turbines stand on a grid, so many are in line."""
    random = Random(1)
    blocks = math.ceil(math.sqrt(SURPLUS * max(turbines / BLOCK**2, obstacles))) + 1
    side = blocks * BLOCK
    # A bay runs in from the north, along the edges of blocks.
    west, east, south = (BLOCK * (blocks * fifths // 5) - 0.5 for fifths in (2, 3, 3))
    far = side - 0.5
    border = [(-0.5, -0.5), (far, -0.5), (far, far), (east, far), (east, south)]
    border += [(west, south), (west, far), (-0.5, far)]

    def is_on_site(point: Point) -> bool:
        return not (west < point[0] < east and point[1] > south)

    middles = [(BLOCK * x + 1, BLOCK * y + 1) for x in range(blocks) for y in range(blocks)]
    features, taken = [feature("border", border)], set[Point]()
    for x, y in random.sample([it for it in middles if is_on_site(it)], obstacles):
        centre = (x + random.uniform(-0.4, 0.4), y + random.uniform(-0.4, 0.4))
        radius = random.uniform(0.4, 1)
        features.append(feature("obstacle", blob(centre, radius, random)))
        around = [(x + across, y + up) for across in (-1, 0, 1) for up in (-1, 0, 1)]
        taken |= {it for it in around if math.dist(it, centre) < radius + 0.05}
    area_file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    grid: list[Point] = [(x, y) for x in range(side) for y in range(side)]
    free = [it for it in grid if is_on_site(it) and it not in taken]
    stations = math.ceil(turbines / TURBINES_PER_SUBSTATION)
    chosen = random.sample(free, turbines + stations)
    # Each substation is the position that lies furthest from the others, among a few.
    hubs: list[Point] = []
    for _ in range(stations):
        hub = max(
            random.sample(chosen, min(8, len(chosen))),
            key=lambda it: min((math.dist(it, other) for other in hubs), default=0),
        )
        hubs.append(hub)
        chosen.remove(hub)
    rows = ["id,x,y,role"]
    for initial, role, points in (("S", "hub", hubs), ("T", "site", sorted(chosen))):
        for number, point in enumerate(points, 1):
            rows.append("{}{},{},{},{}".format(initial, number, *metres(point), role))
    sites_file.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    count = int(sys.argv[3]) if len(sys.argv) > 3 else 10_000
    zones = int(sys.argv[4]) if len(sys.argv) > 4 else count // 10
    write(Path(sys.argv[1]), Path(sys.argv[2]), count, zones)
