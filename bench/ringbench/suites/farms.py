"""Wind farms: within a border, round obstacles and without crossings, against OptiWindNet."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ringbench import open_ground, wind_farm
from ringbench.execute import Process
from ringbench.figures import certified_gap, cost, gap, over, percent_above, seconds
from ringbench.model import Case, Outcome, Results, Run, Setup, Solver, Suite, rows
from ringbench.peers.runner import best_so_far
from ringbench.product import Solve
from ringbench.suites import prices
from ringbench.suites.ducts import RINGSPAN
from ringbench.tables import PERCENT, SECONDS, WHOLE, Row, blocks, cell, table, time_and_memory

TIME_LIMIT, LARGE_TIME_LIMIT = 10, 60
CAPACITY = "8"
LARGE_TURBINES, LARGE_OBSTACLES = 10_000, 1_000
# Each topology's name in a case, and its further options.
TOPOLOGIES = {
    "tree": ("trees", ()),
    "hub-ring": ("rings", ("--lone-links", "1", "--homing", "any")),
}
# The references are rounded to a decimetre, and a true bound may lie above the rounded figure.
ROUNDING = 0.05

QUICK = Solve("ringspan-1s", seconds=1)


@dataclass(frozen=True)
class OptiWindNet:
    """One process, whose MILP has both cores."""

    name: str = "optiwindnet"
    waived: tuple[str, ...] = ("--no-crossings",)
    """Its detours bend at the very position of a turbine, so they touch other links."""

    def solve(self, run: Run) -> Outcome:
        case, answer = run.case, run.folder / "answer.json"
        area = case.options[case.options.index("--area") + 1]
        given = (case.input, area, case.topology, CAPACITY, case.seconds, run.seed, answer)
        command = [sys.executable, "-m", f"ringbench.peers.{self.name}", *map(str, given)]
        usage = Process(run, "solve", command).wait()
        found = json.loads(answer.read_text())
        run.save_trace(best_so_far(found["trace"]))
        # The links alone say which groups they form.
        design = {"format_version": 2, "groups": groups_of(found["links"], case.input)}
        (run.folder / "design.json").write_text(json.dumps(design))
        ended = found["trace"][-1][0]
        return Outcome(ended, usage.cpu_seconds, usage.megabytes, "design.json", found["cost"])


OPTIWINDNET = OptiWindNet()


def groups_of(links: list[dict[str, str]], sites: Path) -> list[dict[str, object]]:
    """Links are in one group where they share a site."""
    hubs = {row["id"] for row in rows(sites) if row["role"] == "hub"}
    groups: list[tuple[set[str], list[dict[str, str]]]] = []
    for link in links:
        members, own = {link["from"], link["to"]} - hubs, [link]
        for joined in [group for group in groups if group[0] & members]:
            groups.remove(joined)
            members, own = members | joined[0], own + joined[1]
        groups.append((members, own))
    return [{"links": own} for _, own in groups]


def on_ground(name: str, sites: Path, topology: str, limit: float) -> Case:
    area, (plural, more) = sites.with_suffix(".area.geojson"), TOPOLOGIES[topology]
    options = ("--area", str(area), "--no-crossings", "--capacity", CAPACITY, *more)
    reprice = partial(open_ground.length, sites=sites, area=area)
    return Case(f"{plural}-{name}", sites, topology, limit, None, options, reprice=reprice)


def farms(setup: Setup) -> list[Case]:
    folder = setup.data / "farms"
    return [
        replace(
            on_ground(row["farm"], folder / f"{row['farm']}.csv", topology, TIME_LIMIT),
            known=float(row[topology]) + ROUNDING,
        )
        for topology in TOPOLOGIES
        for row in rows(folder / "reference.csv")
    ]


def uncrossed(case: Case) -> Case:
    catalogue = Path(case.options[case.options.index("--cables") + 1])
    reprice = partial(open_ground.catalogue_cost, sites=case.input, catalogue=catalogue)
    return replace(case, options=(*case.options, "--no-crossings"), reprice=reprice)


def large(setup: Setup) -> list[Case]:
    sites = setup.made("large-farm.csv")

    def make(_: Setup, file: Path) -> None:
        wind_farm.write(file, sites.with_suffix(".area.geojson"), LARGE_TURBINES, LARGE_OBSTACLES)

    cases = (on_ground("", sites, topology, LARGE_TIME_LIMIT) for topology in TOPOLOGIES)
    return [replace(case, name=f"large-{case.topology}", make=make) for case in cases]


def cases(setup: Setup) -> list[Case]:
    return [*farms(setup), *map(uncrossed, prices.wind_farms(setup)), *large(setup)]


def fits(solver: Solver, case: Case) -> bool:
    return solver == RINGSPAN or case.name.startswith(("trees-", "rings-"))


def farm_table(results: Results, plural: str) -> str:
    def figures(cases: Sequence[Case]) -> Row:
        ours, quick, peer = (partial(over, results, it, cases) for it in SOLVERS)
        slower = quick(gap).combine(ours(gap), lambda a, b: percent_above(100 + a, 100 + b))
        shares = (ours(gap), ours(certified_gap), slower, peer(gap))
        return [*(cell(it, PERCENT) for it in shares), cell(peer(seconds), SECONDS)]

    def row(case: Case) -> Row:
        ours = cell(over(results, RINGSPAN, [case], cost), WHOLE)
        return [case.name.partition("-")[2], WHOLE.format(case.known), ours, *figures([case])]

    family = [case for case in results.cases if case.name.startswith(plural)]
    head = [plural, "reference, m", "ringspan, m", "gap", "certified gap", "longer in 1 s"]
    head += ["OptiWindNet's gap", "its time"]
    return table(head, [*map(row, family), ["**mean**", "", "", *figures(family)]])


def report(results: Results) -> str:
    def large_row(case: Case) -> Row:
        figure = partial(over, results, RINGSPAN, [case])
        found = [cell(figure(cost), WHOLE), cell(figure(certified_gap), PERCENT)]
        return [case.topology, *found, *time_and_memory(results, RINGSPAN, case)]

    title = f"{LARGE_TURBINES:,} turbines, {LARGE_OBSTACLES:,} obstacles"
    return blocks(
        *(farm_table(results, plural) for plural, _ in TOPOLOGIES.values()),
        prices.family_table(results, "cables-", "with a catalogue"),
        table(
            [title, "length, m", "certified gap", "time", "memory"],
            [large_row(case) for case in results.cases if case.name.startswith("large-")],
        ),
    )


SOLVERS: list[Solver] = [RINGSPAN, QUICK, OPTIWINDNET]
SUITES = [Suite("farms", "Wind farms without crossings", cases, SOLVERS, report, fits=fits)]
