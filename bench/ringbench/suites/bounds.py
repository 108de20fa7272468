"""How much the lower bounds and the exact method prove."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import truediv

from ringbench import published
from ringbench.execute import PACKAGE
from ringbench.figures import Figure, certified_gap, cost, over, seconds
from ringbench.generated import shaped
from ringbench.model import Case, Result, Results, Setup, Suite
from ringbench.product import RINGSPAN, QuickBounds, Solve
from ringbench.published import TOPOLOGIES, as_topology
from ringbench.suites.scale import CAPACITY, MILLION
from ringbench.tables import PERCENT, SECONDS, WHOLE, blocks, cell, table

PAGE = "bounds.md"
STRONG = Solve("strong", ("--bound", "strong"))
DEFAULT = Solve("default", ())
EXACT = Solve("exact", ("--method", "exact"))
QUICK = QuickBounds()

STRONG_SECONDS = {"hub-ring": 60, "spoked-ring": 60, "tree": 2}
# Each adds about a tenth to the cost of the 200 sites.
MAX_LENGTHS = {"hub-ring": 22_100, "spoked-ring": 17_250, "tree": 12_700}


def in_each_topology(cases: Sequence[Case]) -> list[Case]:
    return [as_topology(case, topology) for case in cases for topology in TOPOLOGIES]


def with_topology(results: Results, topology: str) -> list[Case]:
    return [case for case in results.cases if case.topology == topology]


def strong(setup: Setup) -> list[Case]:
    rings = [
        case
        for shape in TOPOLOGIES[:2]
        for case in published.ten(setup, shape, STRONG_SECONDS[shape])
    ]
    trees = published.trees(setup, STRONG_SECONDS["tree"])
    trees = [case for case in trees if case.name.startswith(("tc80", "te80"))]
    return [as_topology(case, case.topology) for case in [*rings, *trees]]


def report_strong(results: Results) -> str:
    figure = partial(over, results, STRONG)
    means = [
        [
            topology,
            "tc80 and te80" if topology == "tree" else "the ten",
            f"{limit} s",
            cell(figure(with_topology(results, topology), certified_gap), PERCENT),
        ]
        for topology, limit in STRONG_SECONDS.items()
    ]
    pairs = zip(*(with_topology(results, topology) for topology in TOPOLOGIES[:2]), strict=True)
    rows = [
        [pair[0].input.stem, *(cell(figure([case], certified_gap), PERCENT) for case in pair)]
        for pair in pairs
    ]
    return blocks(
        table(["topology", "instances", "time limit", "mean certified gap"], means),
        table(["instance", *TOPOLOGIES[:2]], rows),
    )


def default_inputs(setup: Setup) -> list[Case]:
    example = PACKAGE.parent.parent / "examples" / "district.csv"
    district = Case("district-k40", example, "spoked-ring", options=("--capacity", "40"))
    ten = [replace(case, seconds=None) for case in published.ten(setup, "hub-ring", 0)]
    return in_each_topology([district, shaped(setup, "uniform", 100, 10), *ten])


def gap_and_time(results: Results, solver: Solve, case: Case) -> str:
    figure = partial(over, results, solver, [case])
    return f"{cell(figure(certified_gap), PERCENT)} in {cell(figure(seconds), SECONDS)}"


def report_default(results: Results) -> str:
    triples = zip(*(with_topology(results, topology) for topology in TOPOLOGIES), strict=True)
    rows = [
        [
            cases[0].name.removesuffix(f"-{cases[0].topology}"),
            *(gap_and_time(results, DEFAULT, case) for case in cases),
        ]
        for cases in triples
    ]
    return table(["input", *TOPOLOGIES], rows)


def with_and_without_length(setup: Setup) -> list[Case]:
    def limited(case: Case) -> Case:
        options = (*case.options, "--max-length", str(MAX_LENGTHS[case.topology]))
        return replace(case, name=f"{case.name}-limited", options=options)

    free = in_each_topology([shaped(setup, "uniform", 200, 20)])
    return [*free, *map(limited, free)]


def report_length(results: Results) -> str:
    rows = []
    for topology in TOPOLOGIES:
        free, limited = with_topology(results, topology)
        before, after = (over(results, DEFAULT, [case], cost) for case in (free, limited))
        added = after.combine(before, lambda high, low: 100 * (high / low - 1))
        gaps = [gap_and_time(results, DEFAULT, case) for case in (free, limited)]
        rows.append([topology, f"{MAX_LENGTHS[topology]:,}", cell(added, PERCENT), *gaps])
    return blocks(
        table(["topology", "limit", "adds to the cost", "gap without it", "gap with it"], rows),
        "Default runs on 200 uniform sites, with a capacity of 20.",
    )


def huge(setup: Setup) -> list[Case]:
    addresses = [published.large(setup, name, 5) for name in published.LARGE_BEST_KNOWN]
    return in_each_topology([*addresses, shaped(setup, "uniform", MILLION, CAPACITY, seconds=20)])


def report_quick(results: Results) -> str:
    def gap_left(bound: Figure, case: Case) -> Figure:
        design = over(results, RINGSPAN, [case], cost)
        known = case.known or math.inf
        return bound.combine(design, lambda low, high: 100 * (1 - low / min(high, known)))

    rows = []
    for case in results.cases:
        figure = partial(over, results, QUICK, [case])
        paper = gap_left(figure(lambda result: result.outcome.paper_bound or 0), case)
        ours = gap_left(figure(lambda result: result.outcome.lower_bound or 0), case)
        share = ours.combine(paper, truediv)
        gaps = [cell(paper, PERCENT), cell(ours, PERCENT), cell(share, "{:.2f}")]
        rows.append([case.name, *gaps, cell(figure(seconds), SECONDS)])
    head = ["input", "paper's gap", "our gap", "ours / paper's", "time"]
    return blocks(
        table(head, rows),
        "Gaps are to the best known design where one is published, and otherwise to that of "
        "a 5 s search (20 s on a million sites).",
    )


def proved(result: Result) -> bool:
    return result.outcome.optimal and result.run.case.known in (None, result.cost)


def report_exact(results: Results) -> str:
    def state(case: Case) -> str:
        figure = partial(over, results, EXACT, [case])
        if figure(lambda result: result.outcome.optimal).value == 1:
            return f"{cell(figure(cost), '{:g}')} in {cell(figure(seconds), SECONDS)}"
        return cell(figure(certified_gap), f"gap {PERCENT}")

    counts = [
        cell(over(results, EXACT, with_topology(results, topology), proved, sum), WHOLE)
        for topology in TOPOLOGIES
    ]
    triples = zip(*(with_topology(results, topology) for topology in TOPOLOGIES), strict=True)
    rows = [[cases[0].input.stem, *map(state, cases)] for cases in triples]
    return table(["instance", *TOPOLOGIES], [*rows, ["**optima proved**", *counts]])


def small(setup: Setup) -> list[Case]:
    return in_each_topology(published.solved(setup, "small", 60))


SUITES = [
    Suite("bound-strong", "Strong bounds", strong, [STRONG], report_strong, page=PAGE),
    Suite("bound-default", "Default runs", default_inputs, [DEFAULT], report_default, page=PAGE),
    Suite(
        "bound-length",
        "Bounds under a limit on length",
        with_and_without_length,
        [DEFAULT],
        report_length,
        page=PAGE,
    ),
    Suite("bound-quick", "Near-linear bounds", huge, [QUICK, RINGSPAN], report_quick, page=PAGE),
    Suite("exact", "Proofs of optimality", small, [EXACT], report_exact, page=PAGE),
]
