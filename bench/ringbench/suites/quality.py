"""Cost reached in seconds, on instances with published results."""

import math
import re
from functools import partial

from ringbench import published
from ringbench.figures import gap, over, percent_above
from ringbench.model import Case, Result, Results, Setup, Solver, Suite
from ringbench.peers.closing import ClosedRings
from ringbench.peers.runner import HYGESE, ORTOOLS, PYVRP
from ringbench.plots import by_solver, cost_over_time
from ringbench.product import CAPMINSPANET, RINGSPAN, Solve
from ringbench.tables import PERCENT, WHOLE, blocks, cell, gaps_by_case, table

ONE_SECOND = Solve("ringspan-1s", seconds=1)
ON_HUB_RINGS: dict[str, Solver] = {"10 s": RINGSPAN, "1 s": ONE_SECOND}
# A run of 10 s begins its last turn after 2.7 s. It is stopped on either side of that.
PLANNED_FOR_A_QUARTER = {2.6: Solve("ringspan-0.65s", seconds=0.65), 4.0: ONE_SECOND}
PEERS: dict[str, Solver] = {"PyVRP": PYVRP, "HGS-CVRP": HYGESE, "OR-Tools": ORTOOLS}
SPOKED_PEERS: dict[str, Solver] = {
    "PyVRP, closed": ClosedRings(source_suite="ten-peers"),
    "capminspanet": CAPMINSPANET,
}

OPTIMAL_TOURS = {
    "burma14": 3323,
    "gr17": 2085,
    "ulysses22": 7013,
    "bayg29": 1610,
    "bays29": 2020,
    "att48": 10628,
    "berlin52": 7542,
    "brazil58": 25395,
    "gr96": 55209,
    "si175": 21407,
    "a280": 2579,
    "dsj1000": 18660188,
    "pr1002": 259045,
}


def gap_when_stopped(seconds: float, result: Result) -> float:
    """That of the best design which the run had by then."""
    costs = (cost for at, cost in result.run.trace() if at <= seconds)
    return percent_above(min(costs, default=math.inf), result.run.case.known or math.nan)


def report_ten(results: Results) -> str:
    stopped = [
        [
            f"{seconds:g} s",
            cell(
                over(results, RINGSPAN, results.cases, partial(gap_when_stopped, seconds)), PERCENT
            ),
            cell(over(results, planned, results.cases, gap), PERCENT),
        ]
        for seconds, planned in PLANNED_FOR_A_QUARTER.items()
    ]
    lines = by_solver(results, ON_HUB_RINGS)
    return blocks(
        cost_over_time(results, "bench-ten", "mean gap to best known", lines),
        gaps_by_case(results, "best known", ON_HUB_RINGS),
        table(["after", "the run of 10 s", "a run planned for a quarter of that"], stopped),
    )


def other_x(setup: Setup) -> list[Case]:
    ten = {case.name for case in published.ten(setup, "hub-ring", 10)}
    return [case for case in published.solved(setup, "x", 10) if case.name not in ten]


def report_gaps(results: Results) -> str:
    return gaps_by_case(results, "best known", {"gap": RINGSPAN})


def family(case: Case) -> str:
    """Such as `tc80` or `cm200`."""
    return "".join(re.findall(r"^[a-z]+\d+", case.name))


def trees(setup: Setup, *, are_largest: bool) -> list[Case]:
    return [case for case in published.trees(setup, 10) if (family(case) == "cm200") == are_largest]


def report_trees(results: Results) -> str:
    def row(label: str) -> list[str]:
        cases = [case for case in results.cases if family(case) == label]
        figure = partial(over, results, RINGSPAN, cases)
        return [
            label,
            cell(figure(gap), PERCENT),
            cell(figure(gap, max), PERCENT),
            cell(figure(lambda run: gap(run) <= 0, sum), WHOLE),
            str(len(cases)),
        ]

    families = dict.fromkeys(map(family, results.cases))
    return table(["set", "mean gap", "worst gap", "at best known", "cases"], map(row, families))


def single_rings(setup: Setup) -> list[Case]:
    # One group, as several rings can undercut the tour where the costs are not metric.
    options = ("--hub", "1", "--capacity", "2000", "--max-groups", "1")
    return [
        Case(name, setup.data / "tsplib" / f"{name}.tsp", "hub-ring", 5, optimum, options)
        for name, optimum in OPTIMAL_TOURS.items()
    ]


def report_single_rings(results: Results) -> str:
    return gaps_by_case(results, "optimal tour", {"gap": RINGSPAN})


def report_published(results: Results) -> str:
    return (
        f"`ringspan verify` accepts {len(results.all)} of the {len(results.cases)} "
        "published `.sol` files at exactly their stated cost."
    )


SUITES = [
    Suite(
        "published",
        "Published designs",
        lambda setup: published.solved(setup, ""),
        [published.PublishedDesign()],
        report_published,
    ),
    Suite(
        "ten",
        "Hub rings on the ten",
        lambda setup: published.ten(setup, "hub-ring", 10),
        [RINGSPAN, *PLANNED_FOR_A_QUARTER.values()],
        report_ten,
        seeds=2,
    ),
    Suite(
        "ten-peers",
        "Other solvers on the ten",
        lambda setup: published.ten(setup, "hub-ring", 10),
        list(PEERS.values()),
        lambda results: gaps_by_case(results, "best known", PEERS),
        seeds=2,
    ),
    Suite("other-x", "Hub rings on the other X instances", other_x, [RINGSPAN], report_gaps),
    Suite(
        "roads",
        "Hub rings on road distances",
        lambda setup: published.solved(setup, "matrix", 10),
        [RINGSPAN],
        report_gaps,
    ),
    Suite(
        "spoked",
        "Spoked rings on the ten",
        lambda setup: published.ten(setup, "spoked-ring", 10),
        [RINGSPAN],
        lambda results: gaps_by_case(results, "baseline", {"gap": RINGSPAN}),
    ),
    Suite(
        "spoked-peers",
        "Other methods for spoked rings",
        lambda setup: published.ten(setup, "spoked-ring", 10),
        list(SPOKED_PEERS.values()),
        lambda results: gaps_by_case(results, "baseline", SPOKED_PEERS),
        seeds=2,
    ),
    Suite(
        "trees", "Trees from OR-Library", partial(trees, are_largest=True), [RINGSPAN], report_trees
    ),
    Suite(
        "small-trees",
        "Smaller trees from OR-Library",
        partial(trees, are_largest=False),
        [RINGSPAN],
        report_trees,
    ),
    Suite("single-ring", "A single ring", single_rings, [RINGSPAN], report_single_rings),
]
