"""PyVRP with its default settings and as many vehicles as it could want."""

from typing import Any

import numpy as np
import pyvrp

from ringbench.cvrplib import Ring
from ringbench.peers.program import Task, main

UNLIMITED = int(np.iinfo(np.int64).max)


def problem(task: Task) -> pyvrp.ProblemData:
    instance = task.instance
    hubs, sites = range(instance.hubs), range(instance.hubs, len(instance.demands))
    fleets = [
        pyvrp.VehicleType(
            num_available=len(sites) // len(hubs),
            capacity=[instance.capacity],
            start_depot=hub,
            end_depot=hub,
            max_distance=task.max_length or UNLIMITED,
        )
        for hub in hubs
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
    first_site = task.instance.hubs
    return [
        [route.start_depot(), *(first_site + visit.idx for visit in route if visit.is_client())]
        for route in best.routes()
    ]


if __name__ == "__main__":
    main(solve)
