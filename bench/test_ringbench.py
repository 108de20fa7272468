"""Tests of the benchmark's own judgement. They need neither data nor a ringspan binary."""

import json
import math
import tempfile
import unittest
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from ringbench import check, cvrplib, generated, pages, tables
from ringbench.figures import gap, over
from ringbench.model import BenchmarkError, Case, Outcome, Result, Results, Run, Setup
from ringbench.peers import closing
from ringbench.product import RINGSPAN, fingerprint, is_stale
from ringbench.suites import SUITES, threads

CASE = Case("a", Path("a.vrp"), "hub-ring", known=100)


class BenchmarkTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.paths = Setup(self.folder, self.folder, self.folder / "ringspan")

    def result(self, cost: float, bound: float | None = None, case: Case = CASE) -> Result:
        outcome = Outcome(1, 1, 1, "design.sol", cost, bound)
        return Result(Run(self.paths, "suite", RINGSPAN, case, 1), outcome, cost)

    def verify_with(self, answer: dict[str, object], claimed: float) -> Result:
        self.paths.ringspan.write_text(f"#!/bin/sh\necho '{json.dumps(answer)}'\n")
        self.paths.ringspan.chmod(0o755)
        result = self.result(claimed)
        result.run.folder.mkdir(parents=True)
        result.run.finish(result.outcome)
        return check.verified(result.run)

    def test_an_invalid_design_fails(self) -> None:
        with self.assertRaisesRegex(BenchmarkError, "rejects"):
            self.verify_with({"valid": False, "cost": 100}, 100)

    def test_a_whole_cost_must_be_exact(self) -> None:
        with self.assertRaisesRegex(BenchmarkError, "said to cost"):
            self.verify_with({"valid": True, "cost": 100_000_001}, 100_000_000)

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
