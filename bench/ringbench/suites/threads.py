"""The speed-up of two threads over one, as the time that they need for an equal cost.

An annealing search paces itself by its time limit, so a trace cannot say how soon it could
have reached a cost. Whole runs under several limits can.
"""

import math
from itertools import pairwise

from ringbench import published
from ringbench.figures import gap, over
from ringbench.model import Case, Result, Results, Setup, Suite
from ringbench.product import Solve
from ringbench.tables import PERCENT, blocks, cell, table

SECONDS = 8
ONE_THREAD = Solve("one-thread", threads=1, seconds=SECONDS)
TWO_THREADS = {limit: Solve(f"two-threads-{limit}s", seconds=limit) for limit in (2, 4, SECONDS)}


def cases(setup: Setup) -> list[Case]:
    """Inputs so large that more time still shows in the cost."""
    addresses = [published.large(setup, name, SECONDS) for name in ("Leuven1", "Ghent1")]
    return [*published.ten(setup, "hub-ring", SECONDS)[-2:], *addresses]


def speed_up(one_thread: float, two_threads: dict[int, float]) -> str:
    """Finds where two threads reach one thread's gap, taking gap as linear in log time."""
    if two_threads[shortest := min(two_threads)] <= one_thread:
        return f"at least {SECONDS / shortest:g}"
    for (early, above), (late, below) in pairwise(sorted(two_threads.items())):
        if below <= one_thread:
            needed = early * (late / early) ** ((above - one_thread) / (above - below))
            return f"{SECONDS / needed:.1f}"
    return "under 1"


def busy_cores(result: Result) -> float:
    return result.outcome.cpu_seconds / result.outcome.seconds


def report(results: Results) -> str:
    solvers = [ONE_THREAD, *TWO_THREADS.values()]
    rows = [
        [
            f"{solver.threads}, {solver.seconds} s",
            *(cell(over(results, solver, [case], gap), PERCENT) for case in results.cases),
            cell(over(results, solver, results.cases, gap), PERCENT),
            cell(over(results, solver, results.cases, busy_cores), "{:.2f}"),
        ]
        for solver in solvers
    ]
    names = [case.name for case in results.cases]
    gaps = table(["threads, time", *names, "mean gap", "cores busy"], rows)
    one, *two = means = [over(results, solver, results.cases, gap) for solver in solvers]
    if not all(mean.complete and math.isfinite(mean.value) for mean in means):
        return gaps
    factor = speed_up(one.value, dict(zip(TWO_THREADS, (mean.value for mean in two), strict=True)))
    return blocks(
        gaps,
        f"The speed-up is **{factor}**: one thread's {SECONDS} s over the time in which two "
        "threads reach the same mean gap, interpolated between these rows.",
    )


SUITES = [
    Suite("threads", "Two threads against one", cases, [ONE_THREAD, *TWO_THREADS.values()], report)
]
