"""What `--bound strong` proves on thousands of sites."""

from ringbench import published
from ringbench.figures import certified_gap, megabytes, over
from ringbench.model import Case, Results, Setup, Suite
from ringbench.suites.bounds import PAGE, STRONG, in_each_topology
from ringbench.tables import MEGABYTES, PERCENT, blocks, cell, table

NAMES = ("Leuven1", "Ghent1", "Flanders2")
TIME_LIMIT = 60


def cases(setup: Setup) -> list[Case]:
    return in_each_topology([published.large(setup, name, TIME_LIMIT) for name in NAMES])


def report(results: Results) -> str:
    rows = [
        [
            case.name,
            cell(over(results, STRONG, [case], certified_gap), PERCENT),
            cell(over(results, STRONG, [case], megabytes), MEGABYTES),
        ]
        for case in results.cases
    ]
    return blocks(
        table(["input", "certified gap", "memory"], rows), f"Each run has {TIME_LIMIT} s."
    )


SUITES = [Suite("bound-large", "Strong bounds on large inputs", cases, [STRONG], report, page=PAGE)]
