"""Figures drawn from results. Each knows how much of its work was done."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from ringbench.model import Case, Result, Results, Solver

Measure = Callable[[Result], float]


@dataclass(frozen=True)
class Figure:
    value: float
    """Not a number if no case was run, and infinite if a run found no design."""
    done: int
    """How many of the cases it rests on."""
    cases: int

    @property
    def complete(self) -> bool:
        return self.done == self.cases

    def combine(self, other: "Figure", how: Callable[[float, float], float]) -> "Figure":
        done = min(self.done, other.done)
        return Figure(how(self.value, other.value) if done else math.nan, done, self.cases)


def over(
    results: Results,
    solver: Solver,
    cases: Sequence[Case],
    measure: Measure,
    how: Callable[[list[float]], float] = fmean,
) -> Figure:
    """Takes each case's mean over its seeds, and joins those by `how`."""
    runs = (results.of(solver, case) for case in cases)
    values = [fmean(map(measure, seeds)) for seeds in runs if seeds]
    return Figure(how(values) if values else math.nan, len(values), len(cases))


def cost(result: Result) -> float:
    return result.cost


def seconds(result: Result) -> float:
    return result.outcome.seconds


def megabytes(result: Result) -> float:
    return result.outcome.megabytes


def gap(result: Result) -> float:
    """Percent above the case's known cost."""
    return percent_above(result.cost, result.run.case.known or math.nan)


def certified_gap(result: Result) -> float:
    """The percentage of the cost that the run's own bound leaves in doubt."""
    return 100 * (1 - (result.outcome.lower_bound or 0) / result.cost)


def percent_above(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)
