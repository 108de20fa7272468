"""OptiWindNet: its heuristics, and then its MILP on CP-SAT from the best of them.

python -m ringbench.peers.optiwindnet SITES.csv AREA.geojson TOPOLOGY CAPACITY SECONDS SEED OUT.json
"""

import json
import math
import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy
from optiwindnet.api import EWRouter, HGSRouter, MILPRouter, WindFarmNetwork
from optiwindnet.constraints import NetworkConstraints

from ringbench.model import Design, rows

# The share of the time limit for HGS-CVRP, as in the runs behind `reference.csv`.
HGS_SHARE = 1 / 6
# Enough for each step to run once, which compiles its code.
WARM_UP_SECONDS = 0.3


def links(network: Any, ids: dict[int, str]) -> list[Design]:
    """Joins the pieces of each link, whose bends are nodes of their own in OptiWindNet."""
    graph = network.G
    corners, original = graph.graph["VertexC"], graph.graph.get("fnT")
    found = []
    for start in ids.keys() & graph.nodes:
        for first in graph[start]:
            walk = [start, first]
            while walk[-1] not in ids:
                walk.append(next(node for node in graph[walk[-1]] if node != walk[-2]))
            if start < walk[-1]:
                path = [corners[it if original is None else original[it]].tolist() for it in walk]
                link: Design = {"from": ids[start], "to": ids[walk[-1]]}
                link |= {"cost": math.fsum(math.dist(*step) for step in pairwise(path))}
                found.append(link | ({"path": path} if len(path) > 2 else {}))
    return found


def solve(sites: Path, area: Path, topology: str, capacity: int, seconds: float, seed: int) -> Any:
    started = time.monotonic()
    places = rows(sites)
    turbines, hubs = (
        [it for it in places if (it["role"] == "hub") == hub] for hub in (False, True)
    )
    ids = {at: it["id"] for at, it in enumerate(turbines)}
    ids |= {at: it["id"] for at, it in enumerate(hubs, -len(hubs))}
    outlines: dict[str, list[Any]] = {"border": [], "obstacle": []}
    for feature in json.loads(area.read_text())["features"]:
        outline = numpy.array(feature["geometry"]["coordinates"][0][:-1])
        outlines[feature["properties"]["role"]].append(outline)
    is_tree = topology == "tree"
    network = WindFarmNetwork(
        # Its capacity is that of each half of a ring.
        capacity if is_tree else capacity // 2,
        *(
            numpy.array([(float(it["x"]), float(it["y"])) for it in some])
            for some in (turbines, hubs)
        ),
        outlines["border"][0],
        outlines["obstacle"],
        constraints=NetworkConstraints(topology="branched" if is_tree else "ringed"),
    )
    found = []

    def attempt(router: Any) -> None:
        network.optimize(router=router)
        found.append((network.length(), time.monotonic() - started, links(network, ids)))

    if is_tree:
        attempt(EWRouter())
    attempt(HGSRouter(HGS_SHARE * seconds, seed=seed))
    left = max(seconds - (time.monotonic() - started), HGS_SHARE * seconds)
    attempt(MILPRouter("ortools", left, mip_gap=1e-4, solver_options={"threads": 2}))
    return found


def main() -> None:
    sites, area, topology, capacity, seconds, seed, out = sys.argv[1:]
    case = Path(sites), Path(area), topology, int(capacity)
    try:
        solve(*case, WARM_UP_SECONDS, int(seed))
    except Exception as fault:  # So short a run need not find a design.
        print(f"while warming up: {fault!r}", file=sys.stderr)
    found = solve(*case, float(seconds), int(seed))
    cost, _, best = min(found, key=lambda attempt: attempt[0])
    trace = [(when, length) for length, when, _ in found]
    Path(out).write_text(json.dumps({"cost": cost, "trace": trace, "links": best}))


if __name__ == "__main__":
    main()
