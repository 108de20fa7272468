"""How much the lower bounds and the exact method prove."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import truediv

from ringbench import published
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

STRONG_SECONDS = {"hub-ring": 8, "spoked-ring": 20, "tree": 2}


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


def hundred_sites(setup: Setup) -> list[Case]:
    smallest = replace(published.ten(setup, "hub-ring", 0)[0], seconds=None)
    return in_each_topology([smallest, shaped(setup, "uniform", 100, 10)])


def report_default(results: Results) -> str:
    rows = []
    for case in results.cases:
        figure = partial(over, results, DEFAULT, [case])
        rows.append(
            [case.name, cell(figure(certified_gap), PERCENT), cell(figure(seconds), SECONDS)]
        )
    return table(["input", "certified gap", "time"], rows)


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
    Suite(
        "bound-default",
        "A default run on 100 sites",
        hundred_sites,
        [DEFAULT],
        report_default,
        page=PAGE,
    ),
    Suite("bound-quick", "Near-linear bounds", huge, [QUICK, RINGSPAN], report_quick, page=PAGE),
    Suite("exact", "Proofs of optimality", small, [EXACT], report_exact, page=PAGE),
]
