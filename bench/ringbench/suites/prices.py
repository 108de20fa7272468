"""Designs for the least money: trenches that are paid once, and cables from a catalogue."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ringbench import repricing, street_lengths
from ringbench.figures import certified_gap, cost, gap, over, seconds
from ringbench.model import Case, Design, Results, Setup, Suite, rows
from ringbench.suites.ducts import RINGSPAN, generated_town, open_rings
from ringbench.tables import PERCENT, SECONDS, WHOLE, Row, blocks, cell, table, time_and_memory

TIME_LIMIT = 10
# Cable price and dig price.
BOTH, DIGGING = (1, 10), (0, 1)
# Each case's tables, capacity, prices and reference cost.
STREETS = {
    "helsinki-both": ("Helsinki", 20, BOTH, 219_746),
    "helsinki-digging": ("Helsinki", 20, DIGGING, 17_963),
    "town-tables": ("town", 8, BOTH, 342_205),
}
LARGE_TOWN = "large-town"
HEAD = ["cost", "reference", "gap", "certified gap", "time"]


def priced(
    case: Case,
    prices: tuple[int, int],
    lengths: Callable[[Design], Mapping[repricing.Duct, float]],
) -> Case:
    cable, dig = prices
    return replace(
        case,
        options=(*case.options, "--cable-price", str(cable), "--dig-price", str(dig)),
        reprice=lambda design: repricing.trench_cost(design, lengths(design), cable, dig),
    )


def along_table(case: Case, ducts: Path, capacity: int, prices: tuple[int, int]) -> Case:
    case = replace(case, options=("--ducts", str(ducts), "--capacity", str(capacity)))
    return priced(case, prices, lambda _: repricing.table_lengths(ducts))


def streets(setup: Setup) -> list[Case]:
    folder = setup.data / "streets"
    return [
        along_table(
            Case(name, folder / f"{place.lower()}-junctions.csv", "hub-ring", TIME_LIMIT, known),
            folder / f"{place.lower()}-ducts.csv",
            capacity,
            prices,
        )
        for name, (place, capacity, prices, known) in STREETS.items()
    ]


def steiner(setup: Setup) -> list[Case]:
    """With room for all sites in one tree and free cable, the cheapest is a Steiner tree."""
    folder, cases = setup.data / "steiner", []
    for row in rows(folder / "best.csv"):
        name, optimum = row["instance"], int(row["optimum"])
        case = Case(f"steiner-{name}", folder / f"{name}.sites.csv", "tree", TIME_LIMIT, optimum)
        cases.append(
            along_table(case, folder / f"{name}.ducts.csv", int(row["terminals"]), DIGGING)
        )
    return cases


def wind_farms(setup: Setup) -> list[Case]:
    folder, cases = setup.data / "cables", []
    for row in rows(folder / "best.csv"):
        name, feeders = row["instance"], row["max_feeders"]
        sites, catalogue = folder / f"{name}.sites.csv", folder / f"{name}.cables.csv"
        options = ("--cables", str(catalogue), *(("--max-groups", feeders) if feeders else ()))
        reprice = partial(repricing.catalogue_cost, sites=sites, catalogue=catalogue)
        best = float(row["best_2018"])
        cases.append(
            Case(f"cables-{name}", sites, "tree", TIME_LIMIT, best, options, reprice=reprice)
        )
    return cases


def large_town(setup: Setup) -> Case:
    town = replace(generated_town(setup), name=LARGE_TOWN)
    ducts = Path(town.options[town.options.index("--ducts") + 1])
    return priced(town, BOTH, lambda design: street_lengths.measure(design, town.input, ducts))


def cases(setup: Setup) -> list[Case]:
    return [*streets(setup), *steiner(setup), *wind_farms(setup), large_town(setup)]


def gaps_and_time(results: Results, cases: Sequence[Case]) -> Row:
    figure = partial(over, results, RINGSPAN, cases)
    gaps = [cell(figure(measure), PERCENT) for measure in (gap, certified_gap)]
    return [*gaps, cell(figure(seconds), SECONDS)]


def against_reference(results: Results, case: Case) -> Row:
    ours = cell(over(results, RINGSPAN, [case], cost), WHOLE)
    return [ours, WHOLE.format(case.known), *gaps_and_time(results, [case])]


def family_table(results: Results, prefix: str, heading: str) -> str:
    family = [case for case in results.cases if case.name.startswith(prefix)]
    body = [[case.name.removeprefix(prefix), *against_reference(results, case)] for case in family]
    return table([heading, *HEAD], [*body, ["**mean**", "", "", *gaps_and_time(results, family)]])


def report(results: Results) -> str:
    def unprotected(case: Case) -> str:
        return cell(over(results, RINGSPAN, [case], open_rings), WHOLE)

    named = {case.name: case for case in results.cases}
    rings = [
        [
            f"{place}, cable {cable}, digging {dig}",
            *against_reference(results, named[name]),
            unprotected(named[name]),
        ]
        for name, (place, _, (cable, dig), _) in STREETS.items()
    ]
    town = named[LARGE_TOWN]
    figure = partial(over, results, RINGSPAN, [town])
    large = [
        "large town, cable {}, digging {}".format(*BOTH),
        cell(figure(cost), WHOLE),
        cell(figure(certified_gap), PERCENT),
        *time_and_memory(results, RINGSPAN, town),
        unprotected(town),
    ]
    return blocks(
        table(["hub rings", *HEAD, "open to one cut"], rings),
        table(["hub rings", "cost", "certified gap", "time", "memory", "open to one cut"], [large]),
        family_table(results, "steiner-", "Steiner tree"),
        family_table(results, "cables-", "wind farm"),
    )


SUITES = [Suite("prices", "Trenches and cable catalogues", cases, [RINGSPAN], report)]
