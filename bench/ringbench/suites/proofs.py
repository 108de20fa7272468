"""How much the exact method proves of 100 sites. `--only` picks a topology by its name."""

from collections.abc import Sequence
from statistics import fmean

from ringbench import published
from ringbench.figures import certified_gap, over
from ringbench.model import Case, Result, Results, Setup, Suite
from ringbench.published import TOPOLOGIES
from ringbench.suites.bounds import EXACT, in_each_topology, report_exact, with_topology
from ringbench.tables import PERCENT, WHOLE, blocks, cell, table

SECONDS = 60


def hundred(setup: Setup) -> list[Case]:
    return in_each_topology(published.solved(setup, "hundred", SECONDS))


def meets_known(result: Result) -> bool:
    return result.cost == result.run.case.known


def mean_of_open(gaps: Sequence[float]) -> float:
    return fmean([gap for gap in gaps if gap > 0] or [0])


def report(results: Results) -> str:
    cases = [with_topology(results, topology) for topology in TOPOLOGIES]
    gaps = [cell(over(results, EXACT, own, certified_gap, mean_of_open), PERCENT) for own in cases]
    optima = cell(over(results, EXACT, with_topology(results, "hub-ring"), meets_known, sum), WHOLE)
    return blocks(
        report_exact(results),
        table(["", *TOPOLOGIES], [["mean gap where not proved", *gaps]]),
        f"Hub-ring designs that cost the published optimum: {optima}.",
    )


SUITES = [Suite("exact-hundred", "Proofs of 100 sites", hundred, [EXACT], report, page="exact.md")]
