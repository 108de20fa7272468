"""The public instances in the data folder, with their best known costs."""

import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from ringbench.model import BenchmarkError, Case, Outcome, Run, Setup, rows

TOPOLOGIES = ("hub-ring", "spoked-ring", "tree")

LARGE_BEST_KNOWN = {
    "Leuven1": 192_848,
    "Leuven2": 111_395,
    "Antwerp2": 291_350,
    "Ghent1": 469_531,
    "Flanders2": 4_373_244,
    "Trentino-Alto-Adige": 102_377_714,
}


@dataclass(frozen=True)
class PublishedDesign:
    """Stands in for a solver, and hands in the `.sol` file beside the input."""

    name: str = "published"

    def solve(self, run: Run) -> Outcome:
        shutil.copyfile(run.case.input.with_suffix(".sol"), run.folder / "design.sol")
        return Outcome(0, 0, 0, design="design.sol", cost=run.case.known)


def solved(setup: Setup, folder: str, seconds: float | None = None) -> list[Case]:
    """The instances that have a `.sol` file, as hub rings, smallest first."""
    files = sorted((setup.data / folder).rglob("*.sol"), key=natural_order)
    if not files:
        raise BenchmarkError(f"{setup.data / folder} holds no .sol file; see bench/README.md")
    return [
        Case(file.stem, file.with_suffix(".vrp"), "hub-ring", seconds, stated_cost(file))
        for file in files
    ]


def natural_order(file: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), str(file))


def stated_cost(solution: Path) -> float:
    stated = re.search(r"^Cost:?\s+([\d.]+)", solution.read_text(), re.MULTILINE | re.IGNORECASE)
    if not stated:
        raise BenchmarkError(f"{solution} has no line that states its cost")
    return float(stated[1])


def group_count(case: Case) -> int:
    """How many groups the best known design has."""
    return case.input.with_suffix(".sol").read_text().count("Route")


def ten(setup: Setup, topology: str, seconds: float) -> list[Case]:
    column = {"hub-ring": "hub_ring_best_known", "spoked-ring": "spoked_ring_baseline"}[topology]
    folder = setup.data / "x"
    return [
        Case(name := row["instance"], folder / f"{name}.vrp", topology, seconds, int(row[column]))
        for row in rows(folder / "ten.csv")
    ]


def trees(setup: Setup, seconds: float) -> list[Case]:
    folder = setup.data / "orlib-cmst"
    return [
        Case(
            f"{row['instance']}-k{row['capacity']}",
            folder / row["file"],
            "tree",
            seconds,
            int(row["best_known"]),
            ("--instance", row["instance"], "--capacity", row["capacity"]),
        )
        for row in rows(folder / "best-known.csv")
    ]


def large(setup: Setup, name: str, seconds: float) -> Case:
    file = setup.data / "large" / f"{name}.vrp"
    return Case(name, file, "hub-ring", seconds, LARGE_BEST_KNOWN[name])


def as_topology(case: Case, topology: str) -> Case:
    """The case under a name that says its topology. A known cost holds for its own alone."""
    known = case.known if topology == case.topology else None
    return replace(case, name=f"{case.name}-{topology}", topology=topology, known=known)
