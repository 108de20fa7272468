"""Rings and chains among four hubs, under each kind of homing."""

from collections import Counter
from itertools import pairwise
from pathlib import Path

from ringbench import cvrplib
from ringbench.figures import cost, over, percent_above
from ringbench.generated import write_cvrplib
from ringbench.model import BenchmarkError, Case, Design, Results, Setup, Suite
from ringbench.peers.runner import PYVRP
from ringbench.product import RINGSPAN
from ringbench.suites.rules import FOUR_HUBS, SIZES
from ringbench.tables import PERCENT, WHOLE, cell, table

HOMINGS = ("single", "any", "dual")
# About 9 and 36 sites in a group.
CAPACITIES = (50, 200)


def checked_cost(file: Path, homing: str, design: Design) -> float:
    """What a design costs by its links, if it is valid under `homing`."""
    instance = cvrplib.read(file)
    served: list[int] = []
    total = 0
    for group in design["groups"]:
        ids = [group["hub"], *group["sites"], group.get("second_hub", group["hub"])]
        first, *sites, last = walk = [int(name) - 1 for name in ids]
        links = Counter(frozenset((link["from"], link["to"])) for link in group["links"])
        if links != Counter(map(frozenset, pairwise(ids))) or max(first, last) >= instance.hubs:
            raise BenchmarkError(f"the links of {ids} do not run from hub to hub in that order")
        if homing == ("dual" if first == last else "single"):
            raise BenchmarkError(f"{ids} breaks --homing {homing}")
        if sum(instance.demands[site] for site in sites) > instance.capacity:
            raise BenchmarkError(f"{ids} exceeds the capacity")
        served += sites
        total += instance.ring_cost(walk)
    if sorted(served) != list(range(instance.hubs, len(instance.demands))):
        raise BenchmarkError("not every site is served once")
    return total


def homed(setup: Setup, sites: int, capacity: int, homing: str) -> Case:
    file = setup.made(f"hubs4-sites{sites}-k{capacity}.vrp")
    return Case(
        f"{sites}-k{capacity}-{homing}",
        file,
        "hub-ring",
        seconds=10,
        options=("--homing", homing),
        make=lambda _, file: write_cvrplib(file, FOUR_HUBS, sites, capacity),
        reprice=lambda design: checked_cost(file, homing, design),
    )


def cases(setup: Setup) -> list[Case]:
    return [
        homed(setup, sites, capacity, homing)
        for sites in SIZES
        for capacity in CAPACITIES
        for homing in HOMINGS
    ]


def report(results: Results) -> str:
    def row(name: str) -> list[str]:
        case = {each.name: [each] for each in results.cases}
        single = over(results, RINGSPAN, case[f"{name}-single"], cost)
        cells = [name, cell(single, WHOLE)]
        for homing in HOMINGS[1:]:
            ours, theirs = (
                over(results, solver, case[f"{name}-{homing}"], cost)
                for solver in (RINGSPAN, PYVRP)
            )
            against = (ours.combine(other, percent_above) for other in (single, theirs))
            cells += [cell(ours, WHOLE), *(cell(figure, PERCENT) for figure in against)]
        return cells

    head = ["sites-capacity", "`single`"]
    for homing in HOMINGS[1:]:
        head += [f"`{homing}`", "against `single`", "against PyVRP"]
    return table(head, [row(f"{sites}-k{k}") for sites in SIZES for k in CAPACITIES])


SUITES = [
    Suite(
        "homing",
        "Chains between two hubs",
        cases,
        [RINGSPAN, PYVRP],
        report,
        fits=lambda solver, case: solver != PYVRP or "single" not in case.options,
    )
]
