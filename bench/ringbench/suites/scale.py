"""Time, memory and cost from thousands of sites to a million."""

import math
from dataclasses import replace
from operator import truediv

from ringbench import published
from ringbench.figures import Measure, cost, gap, megabytes, over, seconds
from ringbench.generated import SHAPES, shaped
from ringbench.model import Case, Result, Results, Setup, Solver, Suite
from ringbench.plots import cost_over_time
from ringbench.product import CAPMINSPANET, RINGSPAN, method
from ringbench.tables import (
    MEGABYTES,
    PERCENT,
    TIMES,
    WHOLE,
    blocks,
    cell,
    table,
    time_and_memory,
)

MILLION = 1_000_000
CAPACITY = 20
CHRISTOFIDES, MATCHING = method("christofides"), method("matching")

LARGE_SECONDS = {
    "Leuven1": 40,
    "Leuven2": 60,
    "Antwerp2": 60,
    "Ghent1": 50,
    "Flanders2": 80,
    "Trentino-Alto-Adige": 90,
}
# FILO2's result and time with default settings on one thread. The benchmark does not run it.
FILO2 = {
    "Leuven1": ("0.35%", "79 s"),
    "Ghent1": ("0.59%", "97 s"),
    "Flanders2": ("2.02%", "161 s"),
    "Trentino-Alto-Adige": ("about 103,000,000", "194 s"),
}
AWKWARD_SECONDS = 20


def large(setup: Setup) -> list[Case]:
    return [published.large(setup, name, limit) for name, limit in LARGE_SECONDS.items()]


def report_large(results: Results) -> str:
    def row(case: Case, *measures: tuple[Measure, str]) -> list[str]:
        ours = [cell(over(results, RINGSPAN, [case], what), form) for what, form in measures]
        return [case.name, f"{case.seconds:g} s", *ours, *FILO2.get(case.name, ("", ""))]

    *belgian, italian = results.cases
    lines = {case.name: results.of(RINGSPAN, case) for case in results.cases}
    return blocks(
        table(
            ["instance", "time limit", "gap", "FILO2's gap", "FILO2's time"],
            [row(case, (gap, PERCENT)) for case in belgian],
        ),
        table(
            ["instance", "time limit", "cost", "memory", "FILO2's cost", "FILO2's time"],
            [row(italian, (cost, WHOLE), (megabytes, MEGABYTES))],
        ),
        cost_over_time(results, "bench-large", "gap to best known", lines),
    )


def million(setup: Setup) -> list[Case]:
    return [
        shaped(setup, "uniform", MILLION // 10, CAPACITY),
        shaped(setup, "uniform", MILLION, CAPACITY, seconds=60),
    ]


def saving(results: Results, case: Case) -> str:
    """By how much the search's design is cheaper than the paper's."""
    search, paper = (over(results, solver, [case], cost) for solver in (RINGSPAN, CAPMINSPANET))
    return cell(search.combine(paper, lambda low, high: 100 * (1 - low / high)), PERCENT)


def report_million(results: Results) -> str:
    tenth, whole = results.cases
    small, big = (over(results, CAPMINSPANET, [case], seconds) for case in (tenth, whole))
    growth = cell(big.combine(small, truediv), TIMES)
    search = f"`search`, limit {whole.seconds:g} s"
    rows = [
        ["`capminspanet`", *time_and_memory(results, CAPMINSPANET, whole), growth, ""],
        [search, *time_and_memory(results, RINGSPAN, whole), "", saving(results, whole)],
    ]
    return table(["method", "time", "memory", "time against 100,000 sites", "saving"], rows)


def awkward(setup: Setup) -> list[Case]:
    shapes = [(shape, shape, CAPACITY) for shape in SHAPES]
    shapes += [("pairs", "uniform", 2), ("one-group", "uniform", MILLION)]
    return [
        replace(shaped(setup, shape, MILLION, capacity, seconds=AWKWARD_SECONDS), name=name)
        for name, shape, capacity in shapes
    ]


def report_awkward(results: Results) -> str:
    rows = [
        [
            case.name,
            *time_and_memory(results, CAPMINSPANET, case),
            *time_and_memory(results, RINGSPAN, case),
            saving(results, case),
        ]
        for case in results.cases
    ]
    search = f"`search`, limit {AWKWARD_SECONDS} s"
    return table(["shape", "`capminspanet`", "memory", search, "memory", "saving"], rows)


def matchings(setup: Setup) -> list[Case]:
    return [
        shaped(setup, shape, 100_000, capacity, topology)
        for shape in ("uniform", *SHAPES)
        for capacity, topology in [(CAPACITY, "hub-ring"), (2, "spoked-ring")]
    ]


def method_for(case: Case) -> Solver:
    return CHRISTOFIDES if case.topology == "hub-ring" else MATCHING


def keeps_promise(result: Result) -> bool:
    if result.run.solver == MATCHING:
        return result.outcome.optimal
    return (result.outcome.guarantee or math.inf) <= 3.5


def report_matchings(results: Results) -> str:
    rows = []
    for case in results.cases:
        solver = method_for(case)
        kept = over(results, solver, [case], keeps_promise)
        promise = "optimal" if solver == MATCHING else "ratio 3.5"
        proved = cell(kept, promise if kept.value == 1 else "nothing")
        rows.append(
            [case.name, f"`{solver.name}`", *time_and_memory(results, solver, case), proved]
        )
    return table(["input", "method", "time", "memory", "proved"], rows)


SUITES = [
    Suite("large", "Hub rings on 3,000 to 100,000 addresses", large, [RINGSPAN], report_large),
    Suite(
        "million",
        "Spoked rings on a million sites",
        million,
        [CAPMINSPANET, RINGSPAN],
        report_million,
        fits=lambda solver, case: solver == CAPMINSPANET or case.seconds is not None,
    ),
    Suite(
        "awkward",
        "A million sites in awkward shapes",
        awkward,
        [CAPMINSPANET, RINGSPAN],
        report_awkward,
    ),
    Suite(
        "matchings",
        "Methods that need a minimum matching, on 100,000 sites",
        matchings,
        [CHRISTOFIDES, MATCHING],
        report_matchings,
        fits=lambda solver, case: solver == method_for(case),
    ),
]
