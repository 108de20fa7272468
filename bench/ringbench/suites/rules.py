"""The search under planning rules."""

import math
from dataclasses import replace

from ringbench import published
from ringbench.figures import Figure, cost, gap, over, percent_above
from ringbench.generated import Point, write_cvrplib
from ringbench.model import Case, Result, Results, Setup, Suite
from ringbench.peers.runner import PYVRP
from ringbench.product import Solve
from ringbench.tables import PERCENT, WHOLE, blocks, cell, table

RINGSPAN = Solve("ringspan", may_find_none=True)

ONE_HUB: list[Point] = [(500, 500)]
FOUR_HUBS: list[Point] = [(250, 250), (750, 300), (300, 750), (700, 700)]
# Each length limit is a little above the way to the farthest corner and back, so that it binds.
RULES = {
    "hubs": (FOUR_HUBS, ()),
    "length": (ONE_HUB, ("--max-length", "1600")),
    "both": (FOUR_HUBS, ("--max-length", "1000")),
}
SIZES = (200, 500, 1000)
TIGHT_SECONDS = 2


def tight(setup: Setup) -> list[Case]:
    return [
        replace(case, options=("--max-groups", str(published.group_count(case))))
        for case in published.solved(setup, "x", TIGHT_SECONDS)
    ]


def found(result: Result) -> bool:
    return math.isfinite(result.cost)


def report_tight(results: Results) -> str:
    count = over(results, RINGSPAN, results.cases, found, sum)
    failed = sorted({result.run.case.name for result in results.all if not found(result)})
    solved = [case for case in results.cases if case.name not in failed]
    mean = cell(over(results, RINGSPAN, solved, gap), PERCENT)
    head = ["X instances", "solved", "mean gap to best known"]
    return blocks(
        table(head, [[str(len(results.cases)), cell(count, WHOLE), mean]]),
        f"No design was found for {', '.join(failed)}." if failed else "",
    )


def ruled(setup: Setup, rule: str, sites: int) -> Case:
    hubs, options = RULES[rule]
    return Case(
        f"{rule}-{sites}",
        setup.made(f"hubs{len(hubs)}-sites{sites}.vrp"),
        "hub-ring",
        seconds=10,
        options=options,
        make=lambda _, file: write_cvrplib(file, hubs, sites),
    )


def report_ruled(results: Results) -> str:
    def against_pyvrp(cases: list[Case]) -> Figure:
        def difference(result: Result) -> float:
            return percent_above(result.cost, over(results, PYVRP, [result.run.case], cost).value)

        rivalled = [case for case in cases if any(map(found, results.of(PYVRP, case)))]
        return replace(over(results, RINGSPAN, rivalled, difference), cases=len(cases))

    rows = [
        [
            case.name,
            *(cell(over(results, solver, [case], cost), WHOLE) for solver in (RINGSPAN, PYVRP)),
            cell(against_pyvrp([case]), PERCENT),
        ]
        for case in results.cases
    ]
    for rule in RULES:
        mean = against_pyvrp([case for case in results.cases if case.name.startswith(rule)])
        rows.append([f"**{rule}, mean**", "", "", cell(mean, PERCENT)])
    return table(["rule-sites", "ringspan", "PyVRP", "difference"], rows)


SUITES = [
    Suite("tight-groups", "A tight limit on groups", tight, [RINGSPAN], report_tight),
    Suite(
        "hubs-length",
        "Several hubs and a length limit",
        lambda setup: [ruled(setup, rule, sites) for rule in RULES for sites in SIZES],
        [RINGSPAN, PYVRP],
        report_ruled,
    ),
]
