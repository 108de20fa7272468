"""What a benchmark is made of: a suite runs each of its solvers on each case with each seed."""

import csv
import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

Trace = list[tuple[float, float]]
"""Seconds and cost at each improvement."""
Design = dict[str, Any]
"""A design file, or one group of it."""


class BenchmarkError(Exception):
    """A fault that ends the benchmark with a message."""


@dataclass(frozen=True)
class Setup:
    data: Path
    results: Path
    ringspan: Path
    time_limit: float | None = None
    """Shortens every case's time limit to this."""

    def made(self, name: str) -> Path:
        """Where an input that the benchmark makes itself is kept."""
        return self.results / "inputs" / name


@dataclass(frozen=True)
class Case:
    name: str
    input: Path
    topology: str
    seconds: float | None = None
    """The time limit; without one, a method runs to its end."""
    known: float | None = None
    """The cost of a published design, which gaps are measured from and no bound may pass."""
    options: tuple[str, ...] = ()
    """Options that define the problem, such as capacity and rules."""
    make: Callable[[Setup, Path], None] | None = field(default=None, compare=False)
    """Writes the input, if the benchmark makes it itself."""
    reprice: Callable[[Design], float] | None = field(default=None, compare=False)
    """What a design costs, worked out without ringspan."""

    @property
    def problem(self) -> tuple[Path, str, tuple[str, ...]]:
        """Cases that agree in this have the same valid designs."""
        return self.input, self.topology, self.options


@dataclass(frozen=True)
class Outcome:
    seconds: float
    cpu_seconds: float
    megabytes: float
    design: str | None = None
    """The design's file name; none if the solver found none, or only bounds."""
    cost: float | None = None
    """As the solver claims it."""
    lower_bound: float | None = None
    paper_bound: float | None = None
    """The larger of the paper's two bounds."""
    optimal: bool = False
    guarantee: float | None = None
    build: str | None = None
    """Tells one ringspan binary from another."""


class Solver(Protocol):
    @property
    def name(self) -> str: ...

    def solve(self, run: "Run") -> Outcome:
        """Leaves the design and trace in the run's folder."""


@dataclass(frozen=True)
class Run:
    setup: Setup
    suite: str
    solver: Solver
    case: Case
    seed: int

    def __str__(self) -> str:
        return f"{self.suite}/{self.solver.name}/{self.case.name}/{self.seed}"

    @property
    def folder(self) -> Path:
        return self.setup.results / str(self)

    @property
    def finished(self) -> bool:
        return (self.folder / "outcome.json").exists()

    def outcome(self) -> Outcome:
        return Outcome(**json.loads((self.folder / "outcome.json").read_text()))

    def finish(self, outcome: Outcome) -> None:
        partial = self.folder / "outcome.partial"
        partial.write_text(json.dumps(asdict(outcome)))
        partial.replace(self.folder / "outcome.json")

    @property
    def trace_file(self) -> Path:
        return self.folder / "trace.csv"

    def trace(self) -> Trace:
        if not self.trace_file.exists():
            return []
        return [(float(row["seconds"]), float(row["cost"])) for row in rows(self.trace_file)]

    def save_trace(self, trace: Trace) -> None:
        lines = [f"{seconds:.4f},{cost}\n" for seconds, cost in trace]
        self.trace_file.write_text("".join(["seconds,cost\n", *lines]))


@dataclass(frozen=True)
class Result:
    """A finished run whose design, if it has one, `ringspan verify` has accepted."""

    run: Run
    outcome: Outcome
    cost: float
    """As `ringspan verify` found it; infinite without a design."""


@dataclass(frozen=True)
class Results:
    """One suite's results so far."""

    cases: Sequence[Case]
    all: Sequence[Result]
    docs: Path

    def of(self, solver: Solver, case: Case) -> list[Result]:
        """One result for each finished seed."""
        return [each for each in self.all if (each.run.solver, each.run.case) == (solver, case)]


@dataclass(frozen=True)
class Suite:
    name: str
    title: str
    cases: Callable[[Setup], Sequence[Case]]
    solvers: Sequence[Solver]
    report: Callable[[Results], str]
    """Gives the Markdown that stands between the suite's markers."""
    seeds: int = 1
    page: str = "benchmarks.md"
    fits: Callable[[Solver, Case], bool] = lambda solver, case: True
    """Leaves out the pairs that make no sense."""

    def timed_cases(self, setup: Setup) -> list[Case]:
        """The cases, with no time limit above the set-up's."""
        limit = setup.time_limit or math.inf
        return [
            replace(case, seconds=case.seconds and min(case.seconds, limit))
            for case in self.cases(setup)
        ]

    def runs(self, setup: Setup, seeds: int | None = None) -> Iterator[Run]:
        cases = self.timed_cases(setup)
        for seed in range(1, (seeds or self.seeds) + 1):
            for case in cases:
                for solver in self.solvers:
                    if self.fits(solver, case):
                        yield Run(setup, self.name, solver, case, seed)


def rows(table: Path) -> list[dict[str, str]]:
    with table.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
