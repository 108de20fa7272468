"""HGS-CVRP with its default settings. It sizes its own fleet, and gives only its last design."""

import hygese

from ringbench.cvrplib import Ring
from ringbench.peers.program import Task, main


def solve(task: Task) -> list[Ring]:
    instance = task.instance
    # Coordinates, not a matrix alone: SWAP* and the route order need the angles.
    data = {
        "x_coordinates": instance.points[:, 0],
        "y_coordinates": instance.points[:, 1],
        "demands": instance.demands,
        "vehicle_capacity": instance.capacity,
    }
    # To HGS, a limit of zero is no limit.
    parameters = hygese.AlgorithmParameters(
        timeLimit=max(task.seconds_left(), 0.001), seed=task.seed
    )
    result = hygese.Solver(parameters, verbose=False).solve_cvrp(data, rounding=True)
    return [[0, *route] for route in result.routes]


if __name__ == "__main__":
    main(solve)
