"""Sweeps regions, capacities and seeds on Dask, and prints the best design of each as CSV.

    pip install . distributed
    python examples/sweep.py examples/district.csv --capacities 20 30 40 --seeds 4

It starts worker processes on this machine. With --scheduler it uses your cluster, whose workers
need the same version of ringspan, but none of the files: instances and designs travel as pickles.
"""

import argparse
import csv
import sys
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from distributed import Client, LocalCluster

import ringspan


def cheapest(designs: Sequence[ringspan.Design]) -> ringspan.Design:
    return min(designs, key=lambda design: design.cost)


def sweep(
    client: Client,
    regions: Mapping[str, ringspan.Instance],
    capacities: Sequence[float],
    seeds: int,
    options: Mapping[str, Any],
) -> dict[tuple[str, float], ringspan.Design | ringspan.Error]:
    """For each region and capacity, the cheapest design over the seeds, or why there is none."""
    # Each region is sent once, however many tasks use it.
    sent = dict(zip(regions, client.scatter(list(regions.values()), hash=False), strict=True))
    best = {}
    for region, capacity in product(regions, capacities):
        runs = [
            client.submit(ringspan.solve, sent[region], capacity=capacity, seed=seed, **options)
            for seed in range(seeds)
        ]
        best[region, capacity] = client.submit(cheapest, runs)

    results: dict[tuple[str, float], ringspan.Design | ringspan.Error] = {}
    for case, future in best.items():
        try:
            results[case] = future.result()
        except ringspan.Error as error:
            results[case] = error
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description="Sweep regions, capacities and seeds on Dask.")
    parser.add_argument("regions", nargs="+", help="input files")
    parser.add_argument("--capacities", nargs="+", type=float, required=True)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--iterations", type=int, default=50_000)
    parser.add_argument("--bound", choices=["auto", "quick", "strong"], default="auto")
    parser.add_argument("--workers", type=int, help="local processes [default: one for each core]")
    parser.add_argument("--scheduler", help="the address of a running cluster")
    given = parser.parse_args()

    regions = {path: ringspan.read(path) for path in given.regions}
    # Dask spreads the tasks over the cores, so each takes one thread. Counting iterations instead
    # of seconds makes the result the same on fast and slow workers.
    options = {"threads": 1, "iterations": given.iterations, "bound": given.bound}
    cluster = given.scheduler or LocalCluster(
        n_workers=given.workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with Client(cluster) as client:
        results = sweep(client, regions, given.capacities, given.seeds, options)
    if not given.scheduler:
        cluster.close()

    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["region", "capacity", "groups", "cost", "lower_bound", "reason"])
    for case, result in results.items():
        if isinstance(result, ringspan.Design):
            table.writerow([*case, len(result.groups), result.cost, result.lower_bound, ""])
        else:
            table.writerow([*case, "", "", "", result])


if __name__ == "__main__":
    main()
