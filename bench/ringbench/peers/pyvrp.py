"""PyVRP with its default settings and as many vehicles as it could want."""

from itertools import combinations
from typing import Any

import numpy as np
import pyvrp

from ringbench.cvrplib import Ring
from ringbench.peers.program import Task, main

UNLIMITED = int(np.iinfo(np.int64).max)


def hub_pairs(task: Task) -> list[tuple[int, int]]:
    """Where a vehicle may start and end. Costs are symmetric, so one direction is enough."""
    hubs = range(task.instance.hubs)
    rings = [(hub, hub) for hub in hubs if task.homing != "dual"]
    return rings if task.homing == "single" else [*rings, *combinations(hubs, 2)]


def problem(task: Task) -> pyvrp.ProblemData:
    instance = task.instance
    hubs, sites = range(instance.hubs), range(instance.hubs, len(instance.demands))
    pairs = hub_pairs(task)
    fleets = [
        pyvrp.VehicleType(
            num_available=len(sites) // len(pairs),
            capacity=[instance.capacity],
            start_depot=start,
            end_depot=end,
            max_distance=task.max_length or UNLIMITED,
        )
        for start, end in pairs
    ]
    # PyVRP's stubs give the element type where NumPy expects the shape.
    costs: Any = instance.costs
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in instance.points],
        clients=[pyvrp.Client(site, delivery=[instance.demands[site]]) for site in sites],
        depots=[pyvrp.Depot(hub) for hub in hubs],
        vehicle_types=fleets,
        distance_matrices=[costs],
        duration_matrices=[np.zeros_like(costs)],
    )


def solve(task: Task) -> list[Ring]:
    def stop(best_cost: int) -> bool:
        if best_cost < UNLIMITED:
            task.note(best_cost)
        return task.seconds_left() == 0

    best = pyvrp.solve(problem(task), stop, seed=task.seed, collect_stats=False).best
    if not best.is_feasible():
        return []

    def ring(route: pyvrp.Route) -> Ring:
        sites = [task.instance.hubs + visit.idx for visit in route if visit.is_client()]
        start, end = route.start_depot(), route.end_depot()
        return [start, *sites] if start == end else [start, *sites, end]

    return [ring(route) for route in best.routes()]


if __name__ == "__main__":
    main(solve)
