"""Cost reached in seconds, on instances with published results."""

from functools import partial

from ringbench import published
from ringbench.figures import gap, over
from ringbench.model import Case, Results, Setup, Solver, Suite
from ringbench.peers.closing import ClosedRings
from ringbench.peers.runner import HYGESE, ORTOOLS, PYVRP
from ringbench.plots import by_solver, cost_over_time
from ringbench.product import CAPMINSPANET, RINGSPAN, Solve
from ringbench.tables import PERCENT, WHOLE, blocks, cell, gaps_by_case, table

ONE_SECOND = Solve("ringspan-1s", seconds=1)
ON_HUB_RINGS: dict[str, Solver] = {
    "ringspan": RINGSPAN,
    "ringspan, 1 s": ONE_SECOND,
    "PyVRP": PYVRP,
    "HGS-CVRP": HYGESE,
    "OR-Tools": ORTOOLS,
}
ON_SPOKED_RINGS: dict[str, Solver] = {
    "ringspan": RINGSPAN,
    "PyVRP, closed": ClosedRings(source_suite="ten"),
    "capminspanet": CAPMINSPANET,
}

TREE_FAMILIES = {"tc80 and te80": ("tc80", "te80"), "all cm": ("cm50", "cm100", "cm200")}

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


def report_ten(results: Results) -> str:
    lines = by_solver(results, ON_HUB_RINGS)
    return blocks(
        cost_over_time(results, "bench-ten", "mean gap to best known", lines),
        gaps_by_case(results, "best known", ON_HUB_RINGS),
    )


def report_spoked(results: Results) -> str:
    lines = by_solver(results, ON_SPOKED_RINGS)
    return blocks(
        cost_over_time(results, "bench-spoked", "mean gap to the baseline", lines),
        gaps_by_case(results, "baseline", ON_SPOKED_RINGS),
    )


def other_x(setup: Setup) -> list[Case]:
    ten = {case.name for case in published.ten(setup, "hub-ring", 10)}
    return [case for case in published.solved(setup, "x", 10) if case.name not in ten]


def report_other_x(results: Results) -> str:
    return gaps_by_case(results, "best known", {"gap": RINGSPAN})


def report_trees(results: Results) -> str:
    def row(label: str, prefixes: tuple[str, ...]) -> list[str]:
        cases = [case for case in results.cases if case.name.startswith(prefixes)]
        figure = partial(over, results, RINGSPAN, cases)
        return [
            label,
            cell(figure(gap), PERCENT),
            cell(figure(gap, max), PERCENT),
            cell(figure(lambda run: gap(run) <= 0, sum), WHOLE),
            str(len(cases)),
        ]

    rows = []
    for label, families in TREE_FAMILIES.items():
        rows += [*(row(family, (family,)) for family in families), row(f"**{label}**", families)]
    return table(["set", "mean gap", "worst gap", "at best known", "cases"], rows)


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
        list(ON_HUB_RINGS.values()),
        report_ten,
        seeds=2,
    ),
    Suite("other-x", "Hub rings on the other X instances", other_x, [RINGSPAN], report_other_x),
    Suite(
        "spoked",
        "Spoked rings on the ten",
        lambda setup: published.ten(setup, "spoked-ring", 10),
        list(ON_SPOKED_RINGS.values()),
        report_spoked,
        seeds=2,
    ),
    Suite(
        "trees",
        "Trees from OR-Library",
        lambda setup: published.trees(setup, 10),
        [RINGSPAN],
        report_trees,
    ),
    Suite("single-ring", "A single ring", single_rings, [RINGSPAN], report_single_rings),
]
