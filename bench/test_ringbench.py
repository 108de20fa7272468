"""Tests of the benchmark's own judgement. They need neither data nor a ringspan binary."""

import json
import math
import tempfile
import unittest
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path

from ringbench import (
    check,
    cvrplib,
    generated,
    open_ground,
    pages,
    repricing,
    street_lengths,
    tables,
)
from ringbench.figures import gap, over
from ringbench.model import BenchmarkError, Case, Design, Outcome, Result, Results, Run, Setup
from ringbench.peers import closing
from ringbench.product import RINGSPAN, fingerprint, is_stale
from ringbench.suites import SUITES, homing, threads

CASE = Case("a", Path("a.vrp"), "hub-ring", known=100)


def design_of(*routes: str) -> Design:
    """One group at `h`, with a link along each route of space-separated junctions."""
    links = [{"from": it[0], "to": it[-1], "route": it} for it in map(str.split, routes)]
    return {"groups": [{"hub": "h", "links": links}]}


class BenchmarkTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.paths = Setup(self.folder, self.folder, self.folder / "ringspan")

    def result(self, cost: float, bound: float | None = None, case: Case = CASE) -> Result:
        outcome = Outcome(1, 1, 1, "design.sol", cost, bound)
        return Result(Run(self.paths, "suite", RINGSPAN, case, 1), outcome, cost)

    def verify_with(self, answer: dict[str, object], claimed: float, case: Case = CASE) -> Result:
        self.paths.ringspan.write_text(f"#!/bin/sh\necho '{json.dumps(answer)}'\n")
        self.paths.ringspan.chmod(0o755)
        result = self.result(claimed, case=case)
        result.run.folder.mkdir(parents=True)
        (result.run.folder / "design.sol").write_text("{}")
        result.run.finish(result.outcome)
        return check.verified(result.run)

    def test_an_invalid_design_fails(self) -> None:
        with self.assertRaisesRegex(BenchmarkError, "rejects"):
            self.verify_with({"valid": False, "cost": 100}, 100)

    def test_a_whole_cost_must_be_exact(self) -> None:
        with self.assertRaisesRegex(BenchmarkError, "said to cost"):
            self.verify_with({"valid": True, "cost": 100_000_001}, 100_000_000)

    def file(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def test_a_price_that_only_ringspan_finds_fails(self) -> None:
        case = replace(CASE, reprice=lambda _: 101)
        with self.assertRaisesRegex(BenchmarkError, "the benchmark at 101"):
            self.verify_with({"valid": True, "cost": 100}, 100, case)

    def test_a_shared_trench_is_dug_once(self) -> None:
        ducts = self.file("ducts.csv", "from,to,length\nh,j,5\nj,a,2\nb,j,3\na,b,9\n")
        lengths = repricing.table_lengths(ducts)
        cost = repricing.trench_cost(design_of("h j a", "a j b"), lengths, 1, 10)
        self.assertEqual(cost, (7 + 5) + 10 * (5 + 2 + 3))
        with self.assertRaisesRegex(BenchmarkError, "no duct joins a and h"):
            repricing.trench_cost(design_of("h a"), lengths, 1, 10)

    def test_a_link_gets_the_cheapest_cable_for_its_load(self) -> None:
        sites = self.file("sites.csv", "id,x,y\nh,0,0\na,3,4\nb,3,6\nc,4,6\nd,0,4\n")
        cables = self.file("cables.csv", "capacity,price\n1,10\n2,40\n3,30\n")
        chain = ("c b", "h a", "b a")
        cost = repricing.catalogue_cost(design_of(*chain), sites, cables)
        self.assertEqual(cost, 5 * 30 + 2 * 30 + 1 * 10)
        for extra, fault in [("a d", "no cable carries 4"), ("a c", "no tree")]:
            with self.assertRaisesRegex(BenchmarkError, fault):
                repricing.catalogue_cost(design_of(*chain, extra), sites, cables)

    def test_paths_are_measured_and_held_to_the_ground(self) -> None:
        sites = self.file("sites.csv", "id,x,y\nh,0,0\na,80,0\nb,40,90\nc,0,90\n")

        def square(role: str, low: tuple[int, int], high: tuple[int, int]) -> Design:
            outline = [low, (high[0], low[1]), high, (low[0], high[1]), low]
            geometry = {"type": "Polygon", "coordinates": [outline]}
            return {"properties": {"role": role}, "geometry": geometry}

        features = [square("border", (-9, -9), (99, 99)), square("obstacle", (40, -5), (41, 30))]
        area = self.file("area.geojson", json.dumps({"features": features}))

        def measure(*links: tuple[str, str, list[tuple[float, float]] | None]) -> float:
            stated = [{"from": a, "to": b, "path": path} for a, b, path in links]
            design = {"no_crossings": True, "groups": [{"links": stated}]}
            return open_ground.length(design, sites, area)

        around = ("h", "a", [(0, 0), (40, 30), (41, 30), (80, 30), (80, 0)])
        self.assertEqual(measure(around, ("h", "c", None)), 50 + 40 + 30 + 90)
        for links, fault in [
            ([("h", "a", None)], "enters an obstacle"),
            ([("h", "c", [(0, 0), (-10, 9), (0, 90)])], "leaves the area"),
            ([("h", "c", [(0, 0), (0, 89)])], "does not join"),
            ([("h", "b", None), ("a", "c", None)], "meets"),
            ([("h", "b", None), ("h", "b", None)], "meets"),
            ([("h", "b", [(0, 0), (0.5, 90), (40, 90)])], "too near c"),
        ]:
            with self.assertRaisesRegex(BenchmarkError, fault):
                measure(*links)

    def test_a_tap_splits_its_street(self) -> None:
        lines = [[[0, 0], [0.001, 0]], [[0, 0], [0, -0.001]]]
        features = [{"geometry": {"coordinates": line}} for line in lines]
        streets = self.file("streets.geojson", json.dumps({"features": features}))
        sites = self.file("sites.csv", "id,lon,lat\na,0.00025,0.0001\n")
        lengths = street_lengths.measure(design_of("j3 j1 tap:a", "j3 j2"), sites, streets)
        # At the equator a degree is 111,319.5 m to the east, and 110,574.3 m to the north.
        found = {" ".join(sorted(duct)): round(length, 3) for duct, length in lengths.items()}
        self.assertEqual(found, {"j1 j3": 110.574, "j1 tap:a": 27.83})

    def test_a_time_limit_only_shortens_and_is_reported(self) -> None:
        cases = [replace(CASE, seconds=limit) for limit in (None, 2, 10)]
        suite = replace(SUITES["other-x"], cases=lambda _: cases)
        runs = list(suite.runs(replace(self.paths, time_limit=3)))
        self.assertEqual([run.case.seconds for run in runs], [None, 2, 3])
        self.assertIn("other-x --time-limit 3`", pages.provenance(suite, runs, []))

    def test_a_bound_may_meet_but_not_pass_a_design(self) -> None:
        def faults(*results: Result) -> int:
            return len(list(check.false_bounds(list(results))))

        self.assertEqual(faults(self.result(105, 100)), 0)
        self.assertEqual(faults(self.result(105, 101)), 1)
        self.assertEqual(faults(self.result(105, 100), self.result(99)), 1)
        tree = replace(CASE, topology="tree")
        self.assertEqual(faults(self.result(105, 100), self.result(99, case=tree)), 0)
        dear = self.result(105)
        self.assertEqual(faults(replace(dear, outcome=replace(dear.outcome, optimal=True))), 1)

    def test_a_mean_says_when_a_case_lacks_a_run_or_a_design(self) -> None:
        def mean(*found: Result) -> str:
            cases = [CASE, replace(CASE, name="b")]
            figure = over(Results(cases, found, self.folder), RINGSPAN, cases, gap)
            return tables.cell(figure, tables.PERCENT)

        first, other = self.result(101), replace(CASE, name="b")
        self.assertEqual(mean(), "not run")
        self.assertEqual(mean(first), "1.00% (1 of 2 run)")
        self.assertEqual(mean(first, self.result(102, case=other)), "1.50%")
        self.assertEqual(mean(first, self.result(math.inf, case=other)), "no design")

    def test_only_a_run_by_another_build_is_stale(self) -> None:
        self.paths.ringspan.write_text("this build")
        result = self.result(100)
        self.assertFalse(is_stale(result.run))
        result.run.folder.mkdir(parents=True)
        for build in (None, fingerprint(self.paths.ringspan), "another"):
            result.run.finish(replace(result.outcome, build=build))
            self.assertEqual(is_stale(result.run), build == "another")

    def test_a_page_keeps_its_prose(self) -> None:
        page = self.folder / "page.md"
        page.write_text("Before\n<!-- bench:ten -->\nold\n<!-- /bench:ten -->\nAfter\n")
        pages.update(page, SUITES["ten"], "new")
        self.assertEqual(
            page.read_text(), "Before\n<!-- bench:ten -->\n\nnew\n\n<!-- /bench:ten -->\nAfter\n"
        )
        page.write_text("<!-- bench:ten -->\nProse\n")
        with self.assertRaises(BenchmarkError):
            pages.update(page, SUITES["ten"], "new")

    def test_closing_finds_the_best_small_ring(self) -> None:
        file = self.folder / "sites.vrp"
        for sites in range(1, 7):
            generated.write_cvrplib(file, [(0, 0)], sites)
            instance, members = cvrplib.read(file), range(1, sites + 1)
            best = min(closing.spoked_cost(instance, [0, *ring]) for ring in permutations(members))
            closed = closing.close(instance, [0, *members])
            self.assertEqual(closing.spoked_cost(instance, closed), best)

    def test_speed_up_interpolates_in_log_time(self) -> None:
        gaps = {2: 3.0, 4: 2.0, 8: 1.0}
        found = [threads.speed_up(one_thread, gaps) for one_thread in (3.5, 2, 1.5, 0.5)]
        self.assertEqual(found, ["at least 4", "2.0", "1.4", "under 1"])


class HomingTest(unittest.TestCase):
    def test_a_design_is_priced_by_its_links_or_refused(self) -> None:
        def design(*walk: str) -> Design:
            links = [{"from": a, "to": b} for a, b in pairwise(walk)]
            group = {"hub": walk[0], "sites": walk[1:-1], "second_hub": walk[-1], "links": links}
            return {"groups": [group]}

        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "two-hubs.vrp"
            generated.write_cvrplib(file, [(0, 0), (1000, 0)], 2)
            costs, chain = cvrplib.read(file).costs, design("1", "3", "4", "2")
            length = costs[0, 2] + costs[2, 3] + costs[3, 1]
            self.assertEqual(homing.checked_cost(file, "dual", chain), length)
            ring, short = design("1", "3", "4", "1"), design("1", "3", "2")
            for kind, broken in [("single", chain), ("dual", ring), ("any", short)]:
                self.assertRaises(BenchmarkError, homing.checked_cost, file, kind, broken)
