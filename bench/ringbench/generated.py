"""Seeded inputs that the benchmark makes itself."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

from ringbench import product
from ringbench.model import Case, Setup

Point = tuple[float, float]

SIDE = 100_000
SPOTS = ((0, 0), (SIDE, 0), (0.3 * SIDE, 0.6 * SIDE), (0, SIDE), (SIDE, 0.9 * SIDE))

# Where the given one of so many places lies. The hub is the first.
SHAPES: dict[str, Callable[[Random, int, int], Point]] = {
    "line": lambda random, *_: (along := random.randrange(10**8) / 1000, 2 * along),
    "grid": lambda _, place, places: divmod(place, math.isqrt(places)),
    "spots": lambda random, *_: random.choice(SPOTS),
    "lat-lon": lambda random, *_: (random.uniform(40, 60), random.uniform(-10, 30)),
}


def shaped(
    setup: Setup,
    shape: str,
    sites: int,
    capacity: int,
    topology: str = "spoked-ring",
    seconds: float | None = None,
) -> Case:
    """Sites of demand 1, in one of `SHAPES` or as `ringspan generate uniform` lays them."""

    def make(setup: Setup, file: Path) -> None:
        if shape == "uniform":
            product.generate(setup, file, shape, "--sites", str(sites), "--seed", "1")
        else:
            write_table(file, shape, sites)

    name, options = f"{shape}-{sites}", ("--capacity", str(capacity))
    file = setup.made(f"{name}.csv")
    return Case(f"{name}-k{capacity}", file, topology, seconds, options=options, make=make)


def write_table(file: Path, shape: str, sites: int) -> None:
    random, locate = Random(1), SHAPES[shape]
    with file.open("w") as table:
        table.write("id,lat,lon,role\n" if shape == "lat-lon" else "id,x,y,role\n")
        for place in range(sites + 1):
            a, b = locate(random, place, sites)
            table.write(f"{place},{a:.6f},{b:.6f},{'site' if place else 'hub'}\n")


def write_cvrplib(file: Path, hubs: Sequence[Point], sites: int, capacity: int = 200) -> None:
    """Sites on a square of side 1,000, with demands from 1 to 10."""
    random = Random(sites)
    points = [*hubs, *((random.randint(0, 1000), random.randint(0, 1000)) for _ in range(sites))]
    demands = [0] * len(hubs) + [random.randint(1, 10) for _ in range(sites)]
    lines = [
        f"NAME : hubs{len(hubs)}-sites{sites}",
        "TYPE : CVRP",
        f"DIMENSION : {len(points)}",
        "EDGE_WEIGHT_TYPE : EUC_2D",
        f"CAPACITY : {capacity}",
        "NODE_COORD_SECTION",
        *(f"{node} {x} {y}" for node, (x, y) in enumerate(points, start=1)),
        "DEMAND_SECTION",
        *(f"{node} {demand}" for node, demand in enumerate(demands, start=1)),
        "DEPOT_SECTION",
        *(str(node + 1) for node in range(len(hubs))),
        "-1",
        "EOF",
    ]
    file.write_text("\n".join(lines) + "\n")
