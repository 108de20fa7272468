"""Prices a design from its input files, using none of the lengths or costs that it states."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

from ringbench.model import BenchmarkError, Design, rows

Duct = frozenset[str]
"""The benchmark's networks have no parallel ducts, so two junctions name one."""


def steps(design: Design) -> Counter[Duct]:
    """How many cables lie in each duct."""
    routes = (link["route"] for group in design["groups"] for link in group["links"])
    return Counter(frozenset(step) for route in routes for step in pairwise(route))


def table_lengths(ducts: Path) -> dict[Duct, float]:
    return {frozenset((row["from"], row["to"])): float(row["length"]) for row in rows(ducts)}


def trench_cost(
    design: Design, lengths: Mapping[Duct, float], cable_price: float, dig_price: float
) -> float:
    """Each cable pays for its whole route, and each duct that holds any is dug once."""
    cables = steps(design)
    if missing := cables.keys() - lengths.keys():
        raise BenchmarkError(f"no duct joins {' and '.join(min(map(sorted, missing)))}")
    return math.fsum(
        lengths[duct] * (count * cable_price + dig_price) for duct, count in cables.items()
    )


def catalogue_cost(
    design: Design, sites: Path, catalogue: Path, laid: Mapping[frozenset[str], float] | None = None
) -> float:
    """Trees on sites of demand 1, each link with the cheapest cable for its load.

    A link is straight, unless `laid` has its length under its two ends.
    """
    points = {row["id"]: (float(row["x"]), float(row["y"])) for row in rows(sites)}
    cables = [(float(row["capacity"]), float(row["price"])) for row in rows(catalogue)]
    costs = []
    for group in design["groups"]:
        for (parent, child), load in tree_loads(group).items():
            prices = [price for capacity, price in cables if capacity >= load]
            if not prices:
                raise BenchmarkError(f"no cable carries {load} from {parent} to {child}")
            straight = math.dist(points[parent], points[child])
            costs.append(min(prices) * (laid or {}).get(frozenset((parent, child)), straight))
    return math.fsum(costs)


def tree_loads(group: Design) -> dict[tuple[str, str], int]:
    """The number of sites behind each link, which is named from its end nearer to the hub."""
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    for link in group["links"]:
        neighbours[link["from"]].append(link["to"])
        neighbours[link["to"]].append(link["from"])
    order, parents = [group["hub"]], {group["hub"]: ""}
    for place in order:
        for child in neighbours[place]:
            if child not in parents:
                parents[child] = place
                order.append(child)
    if len(order) != len(group["links"]) + 1:
        raise BenchmarkError(f"a group at {group['hub']} is no tree")
    behind = Counter(order)
    for site in reversed(order[1:]):
        behind[parents[site]] += behind[site]
    return {(parents[site], site): behind[site] for site in order[1:]}
