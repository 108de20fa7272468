"""OR-Tools' routing solver with guided local search, and no Python in its inner loop."""

import math
import random

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from ringbench.cvrplib import Ring
from ringbench.peers.program import Task, main

# The fleet that HGS-CVRP allows itself: never binding, yet few empty routes to search.
FLEET_FACTOR = 1.3
SPARE_VEHICLES = 3


def solve(task: Task) -> list[Ring]:
    instance = task.instance
    # The solver has no seed, so the seed orders the sites and picks the first design.
    sites = range(1, len(instance.demands))
    nodes = [0, *random.Random(task.seed).sample(sites, len(sites))]
    starts = routing_enums_pb2.FirstSolutionStrategy
    start = starts.SAVINGS if task.seed % 2 else starts.PATH_CHEAPEST_ARC

    vehicles = math.ceil(FLEET_FACTOR * sum(instance.demands) / instance.capacity) + SPARE_VEHICLES
    manager = pywrapcp.RoutingIndexManager(len(nodes), vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    costs = model.RegisterTransitMatrix(instance.costs[np.ix_(nodes, nodes)].tolist())
    model.SetArcCostEvaluatorOfAllVehicles(costs)
    demands = model.RegisterUnaryTransitVector([instance.demands[node] for node in nodes])
    model.AddDimension(demands, 0, instance.capacity, True, "load")
    model.AddAtSolutionCallback(lambda: task.note(model.CostVar().Value()))

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = start
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(math.ceil(1000 * task.seconds_left()))
    solution = model.SolveWithParameters(parameters)
    if solution is None:
        return []

    rings = []
    for vehicle in range(vehicles):
        ring, index = [], model.Start(vehicle)
        while not model.IsEnd(index):
            ring.append(nodes[manager.IndexToNode(index)])
            index = solution.Value(model.NextVar(index))
        if len(ring) > 1:
            rings.append(ring)
    return rings


if __name__ == "__main__":
    main(solve)
