"""Time, memory and cost from thousands of sites to a million."""

import math
from dataclasses import replace
from functools import partial
from operator import truediv

from ringbench import published
from ringbench.figures import cost, gap, megabytes, over, seconds
from ringbench.generated import SHAPES, shaped
from ringbench.model import Case, Result, Results, Setup, Solver, Suite
from ringbench.plots import cost_over_time
from ringbench.product import CAPMINSPANET, RINGSPAN, method
from ringbench.tables import (
    MEGABYTES,
    PERCENT,
    SECONDS,
    TIMES,
    WHOLE,
    at_least,
    at_most,
    blocks,
    cell,
    table,
    targets,
    verdict,
)

MILLION = 1_000_000
CAPACITY = 20
CHRISTOFIDES, MATCHING = method("christofides"), method("matching")

# Seconds, and the gap in percent that FILO2 reaches in twice that time.
BELGIAN = {"Leuven1": (40, 0.35), "Ghent1": (50, 0.59), "Flanders2": (80, 2.02)}
ITALIAN = "Trentino-Alto-Adige"
AWKWARD_SECONDS = 20


def large(setup: Setup) -> list[Case]:
    limits = {name: limit for name, (limit, _) in BELGIAN.items()} | {ITALIAN: 90}
    return [published.large(setup, name, limit) for name, limit in limits.items()]


def report_large(results: Results) -> str:
    *belgian, italian = results.cases
    figure = partial(over, results, RINGSPAN)
    rows = [
        at_most(f"{case.name}, gap in {limit} s", figure([case], gap), filo2)
        for case, (limit, filo2) in zip(belgian, BELGIAN.values(), strict=True)
    ]
    rows += [
        at_most(f"{ITALIAN}, cost in 90 s", figure([italian], cost), 103_000_000, WHOLE),
        at_most(f"{ITALIAN}, memory", figure([italian], megabytes), 400, MEGABYTES),
    ]
    lines = {case.name: results.of(RINGSPAN, case) for case in results.cases}
    return blocks(targets(rows), cost_over_time(results, "bench-large", "gap to best known", lines))


def million(setup: Setup) -> list[Case]:
    return [
        shaped(setup, "uniform", MILLION // 10, CAPACITY),
        shaped(setup, "uniform", MILLION, CAPACITY, seconds=60),
    ]


def saving(searched: float, constructed: float) -> float:
    return 100 * (1 - searched / constructed)


def report_million(results: Results) -> str:
    tenth, whole = results.cases
    paper = partial(over, results, CAPMINSPANET, [whole])
    search = partial(over, results, RINGSPAN, [whole])
    growth = paper(seconds).combine(over(results, CAPMINSPANET, [tenth], seconds), truediv)
    return targets(
        [
            at_most("`capminspanet`, time with reading and writing", paper(seconds), 10, SECONDS),
            at_most("`capminspanet`, memory", paper(megabytes), 1000, MEGABYTES),
            at_most("`capminspanet`, time against 100,000 sites", growth, 15, TIMES),
            at_most("`search`, time under a limit of 60 s", search(seconds), grace(60), SECONDS),
            at_most("`search`, memory", search(megabytes), 2000, MEGABYTES),
            at_least("`search`, saving", search(cost).combine(paper(cost), saving), 8),
        ]
    )


def grace(limit: float) -> float:
    """The longest that `--time-limit` lets a run take."""
    return 1.05 * limit + 0.1


def awkward(setup: Setup) -> list[Case]:
    shapes = [(shape, shape, CAPACITY) for shape in SHAPES]
    shapes += [("pairs", "uniform", 2), ("one-group", "uniform", MILLION)]
    return [
        replace(shaped(setup, shape, MILLION, capacity, seconds=AWKWARD_SECONDS), name=name)
        for name, shape, capacity in shapes
    ]


def report_awkward(results: Results) -> str:
    limits = [
        (CAPMINSPANET, seconds, 10, SECONDS),
        (CAPMINSPANET, megabytes, 1000, MEGABYTES),
        (RINGSPAN, seconds, grace(AWKWARD_SECONDS), SECONDS),
        (RINGSPAN, megabytes, 2000, MEGABYTES),
    ]
    rows = [["**target**", *(f"≤ {form.format(limit)}" for *_, limit, form in limits), "", ""]]
    for case in results.cases:
        found = [(over(results, by, [case], what), limit, form) for by, what, limit, form in limits]
        costs = [over(results, by, [case], cost) for by in (RINGSPAN, CAPMINSPANET)]
        met = all(figure.value <= limit for figure, limit, _ in found)
        rows.append(
            [
                case.name,
                *(cell(figure, form) for figure, _, form in found),
                cell(costs[0].combine(costs[1], saving), PERCENT),
                verdict(met, *costs),
            ]
        )
    search = f"`search`, limit {AWKWARD_SECONDS} s"
    return table(["shape", "`capminspanet`", "memory", search, "memory", "saving", "met"], rows)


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
        figure = partial(over, results, method_for(case), [case])
        time, kept = figure(seconds), figure(keeps_promise)
        promise = "optimal" if method_for(case) == MATCHING else "ratio 3.5"
        rows.append(
            [
                case.name,
                f"`{method_for(case).name}`",
                cell(time, SECONDS),
                cell(figure(megabytes), MEGABYTES),
                cell(kept, promise if kept.value == 1 else "nothing"),
                verdict(time.value <= 60 and kept.value == 1, time),
            ]
        )
    return table(["input", "method", "time (target ≤ 60 s)", "memory", "proved", "met"], rows)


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
