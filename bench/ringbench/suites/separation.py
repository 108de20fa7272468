"""Rings that one dig cannot cut twice, beside the same rings planned without that rule."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ringbench import divided_streets
from ringbench.digs import Map
from ringbench.figures import Figure, cost, over, percent_above, seconds
from ringbench.model import BenchmarkError, Case, Outcome, Result, Results, Run, Setup, Suite
from ringbench.product import Solve
from ringbench.suites.ducts import generated_town, helsinki
from ringbench.tables import PERCENT, SECONDS, WHOLE, cell, table

WIDTH = 15
GRID_SITES, GRID_STREETS = 200, 20
MAP = "design.geojson"


@dataclass(frozen=True)
class Drawn:
    """`ringspan solve`, which also draws its design for the check."""

    name: str = "ringspan"

    def solve(self, run: Run) -> Outcome:
        return Solve(self.name, ("-o", str(run.folder / MAP))).solve(run)


RINGSPAN = Drawn()


def grid(setup: Setup) -> Case:
    streets = setup.made("divided-streets.geojson")

    def make(_: Setup, sites: Path) -> None:
        divided_streets.write(sites, streets, GRID_SITES, GRID_STREETS)

    options = ("--ducts", str(streets), "--capacity", "20")
    return Case("grid", setup.made("divided.csv"), "hub-ring", 9.5, None, options, make)


def cases(setup: Setup) -> list[Case]:
    city = next(case for case in helsinki(setup) if case.name == "helsinki-ducts")
    # Without a time limit, the town shows what the rule costs in time.
    town = replace(generated_town(setup), seconds=None)
    plain = [grid(setup), replace(city, name="helsinki"), town]
    rule = ("--separation", str(WIDTH))
    return plain + [replace(it, name=f"{it.name}-apart", options=it.options + rule) for it in plain]


@cache
def at_risk(folder: Path, is_apart: bool) -> dict[str, bool]:
    """For each site at risk, whether one dig is shown to cut all its ways to the hub."""
    drawn = Map(folder / MAP, WIDTH)
    if not is_apart:
        return {site: False for site, _, _ in drawn.digs()}
    sites = drawn.forced()
    exposed = json.loads((folder / "design.json").read_bytes()).get("exposed", [])
    if silent := sites.keys() - {site for entry in exposed for site in entry["sites"]}:
        raise BenchmarkError(f"{folder}: `exposed` does not name {sorted(silent)}")
    return sites


def report(results: Results) -> str:
    def of(name: str, measure: Callable[[Result], float]) -> Figure:
        return over(results, RINGSPAN, [it for it in results.cases if it.name == name], measure)

    def row(name: str) -> list[str]:
        plain_name = name.removesuffix("-apart")
        is_apart, plain = name != plain_name, of(plain_name, cost).value

        def sites(result: Result) -> dict[str, bool]:
            return at_risk(result.run.folder, is_apart)

        extra = is_apart and plain and of(name, lambda it: percent_above(it.cost, plain))
        return [
            f"{plain_name}, `--separation {WIDTH}`" if is_apart else name,
            cell(of(name, cost), "{:,.0f} m"),
            cell(extra, PERCENT) if extra else "",
            cell(of(name, lambda it: len(sites(it))), WHOLE),
            cell(of(name, lambda it: sum(sites(it).values())), WHOLE) if is_apart else "",
            cell(of(name, seconds), SECONDS),
        ]

    head = ["hub rings", "cost", "over plain", "sites at risk", "of them forced", "time"]
    return table(head, [row(name) for name in sorted(case.name for case in results.cases)])


SUITES = [Suite("separation", "Rings that keep their distance", cases, [RINGSPAN], report)]
