"""Rings along ducts: known optima, the price of real protection, and a whole town."""

import json
import math
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from ringbench import town
from ringbench.figures import Figure, cost, megabytes, over, percent_above, seconds
from ringbench.model import Case, Result, Results, Setup, Suite
from ringbench.product import Solve
from ringbench.repricing import Duct
from ringbench.tables import MEGABYTES, PERCENT, SECONDS, WHOLE, blocks, cell, table

RINGSPAN = Solve("ringspan", options=())

POLSKA_OPTIMA = {3: 3455.26, 4: 2937.98, 6: 2330.35, 11: 2203.76}
TOWN_SITES, TOWN_DUCTS = 5_000, 200_000
TOWN_SECONDS = 110


def polska(setup: Setup) -> list[Case]:
    graph = setup.data / "ducts" / "polska.gml"
    return [
        Case(
            f"polska-{capacity}",
            graph,
            "hub-ring",
            known=optimum,
            options=("--hub", "Warsaw", "--capacity", str(capacity)),
        )
        for capacity, optimum in POLSKA_OPTIMA.items()
    ]


def helsinki(setup: Setup) -> list[Case]:
    folder = setup.data / "streets"
    options = ("--ducts", str(folder / "Helsinki.osm.pbf"), "--capacity", "20", "--disjoint")
    sites = folder / "helsinki-sites.csv"
    return [
        Case(f"helsinki-{rule}", sites, "hub-ring", seconds=9.5, options=(*options, rule))
        for rule in ("none", "ducts", "junctions")
    ]


def generated_town(setup: Setup) -> Case:
    streets = setup.made("town-streets.geojson")

    def make(_: Setup, sites: Path) -> None:
        town.write(sites, streets, TOWN_SITES, TOWN_DUCTS)

    options = ("--ducts", str(streets), "--capacity", "40")
    return Case("town", setup.made("town.csv"), "hub-ring", TOWN_SECONDS, None, options, make)


def ducts_of(route: list[str]) -> set[Duct]:
    return set(map(frozenset, pairwise(route)))


def is_whole(group: dict[str, Any], down: set[int]) -> bool:
    """Whether all sites of a group reach its hub without the links of these indices."""
    up = [{link["from"], link["to"]} for at, link in enumerate(group["links"]) if at not in down]
    reached = {group["hub"]}
    while ends := next((ends for ends in up if len(ends & reached) == 1), None):
        reached |= ends
    return reached.issuperset(group["sites"])


def avoidable_cuts(result: Result) -> list[set[Duct]]:
    """Cuts each duct in turn. For each ring: those that cut off a site, bridges aside."""
    design = json.loads((result.run.folder / "design.json").read_text())
    bridges = {duct for run in design.get("exposed", []) for duct in ducts_of(run["route"])}
    found = []
    for group in design["groups"]:
        links_in: defaultdict[Duct, set[int]] = defaultdict(set)
        for at, link in enumerate(group["links"]):
            for duct in ducts_of(link["route"]) - bridges:
                links_in[duct].add(at)
        found.append({duct for duct, down in links_in.items() if not is_whole(group, down)})
    return found


def open_rings(result: Result) -> int:
    return sum(map(bool, avoidable_cuts(result)))


def is_proved_optimum(result: Result) -> bool:
    return result.outcome.optimal and math.isclose(result.cost, result.run.case.known or 0)


def report(results: Results) -> str:
    def of(name: str, measure: Callable[[Result], float]) -> Figure:
        return over(results, RINGSPAN, [it for it in results.cases if it.name == name], measure)

    def row(label: str, name: str) -> list[str]:
        sharing = of("helsinki-none", cost).value if name.startswith("helsinki") else None
        extra = sharing and cell(of(name, lambda it: percent_above(it.cost, sharing)), PERCENT)
        return [
            label,
            cell(of(name, cost), "{:,.0f} m"),
            extra or "",
            cell(of(name, lambda it: it.outcome.lower_bound or 0), "{:,.0f} m"),
            cell(of(name, lambda it: len(avoidable_cuts(it))), WHOLE),
            cell(of(name, open_rings), WHOLE),
        ]

    known = [case for case in results.cases if case.known]
    proved = over(results, RINGSPAN, known, is_proved_optimum, sum)
    measures = [
        [f"polska: optima reached and proved, of {len(known)}", cell(proved, WHOLE)],
        ["Helsinki, `--disjoint ducts`: time", cell(of("helsinki-ducts", seconds), SECONDS)],
        ["town: time", cell(of("town", seconds), SECONDS)],
        ["town: memory", cell(of("town", megabytes), MEGABYTES)],
    ]
    head = ["hub rings", "cost", "over sharing", "lower bound", "rings", "open to one cut"]
    rows = [
        row("Helsinki, `--disjoint none`", "helsinki-none"),
        row("Helsinki, `--disjoint ducts`", "helsinki-ducts"),
        row("Helsinki, `--disjoint junctions`", "helsinki-junctions"),
        row("town, `--disjoint ducts`", "town"),
    ]
    return blocks(table(head, rows), table(["measure", "result"], measures))


def cases(setup: Setup) -> list[Case]:
    return [*polska(setup), *helsinki(setup), generated_town(setup)]


SUITES = [Suite("ducts", "Along ducts", cases, [RINGSPAN], report, page="ducts.md")]
