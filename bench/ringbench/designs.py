"""Writes a peer's rings as a file that `ringspan verify` reads."""

import json
from itertools import pairwise
from pathlib import Path

from ringbench import cvrplib
from ringbench.cvrplib import Ring
from ringbench.model import Case


def write_sol(folder: Path, rings: list[Ring], cost: float) -> str:
    routes = [
        f"Route #{number}: {' '.join(map(str, ring[1:]))}\n"
        for number, ring in enumerate(rings, start=1)
    ]
    (folder / "design.sol").write_text("".join([*routes, f"Cost {cost}\n"]))
    return "design.sol"


def write_hub_rings(folder: Path, case: Case, rings: list[Ring]) -> str:
    """Writes a JSON design, which unlike a `.sol` file can say which hubs a group is on."""
    instance = cvrplib.read(case.input)
    groups = [
        {
            "hub": str(ring[0] + 1),
            **({"second_hub": str(ring[-1] + 1)} if instance.is_chain(ring) else {}),
            "sites": [str(site + 1) for site in instance.walk(ring)[1:-1]],
            "load": sum(instance.demands[site] for site in ring[1:]),
            "cost": instance.ring_cost(ring),
            "links": [
                {"from": str(a + 1), "to": str(b + 1), "cost": int(instance.costs[a, b])}
                for a, b in pairwise(instance.walk(ring))
            ],
        }
        for ring in rings
    ]
    design = {
        "format_version": 2 if any(map(instance.is_chain, rings)) else 1,
        "topology": "hub-ring",
        "capacity": instance.capacity,
        "cost": sum(map(instance.ring_cost, rings)),
        "groups": groups,
    }
    (folder / "design.json").write_text(json.dumps(design))
    return "design.json"
