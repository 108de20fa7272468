"""Gives a peer both cores: two seeds at once, of which the better counts."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

from ringbench import designs
from ringbench.cvrplib import Ring
from ringbench.execute import Process
from ringbench.model import BenchmarkError, Outcome, Run, Trace

# A peer that had less of its time limit on a core than this would flatter ringspan.
FAIR_SHARE = 0.95


@dataclass(frozen=True)
class Attempt:
    """What a peer made of one seed."""

    cost: int | None
    rings: list[Ring]
    trace: Trace


@dataclass(frozen=True)
class Peer:
    name: str

    def solve(self, run: Run) -> Outcome:
        command = [sys.executable, "-m", f"ringbench.peers.{self.name}", str(run.case.input)]
        options = ["--time-limit", str(run.case.seconds), *run.case.options]
        processes = [
            Process(run, file.stem, [*command, str(file), "--seed", str(seed), *options])
            for seed, file in attempt_files(run).items()
        ]
        usages = [process.wait() for process in processes]
        least = min(usage.cpu_seconds for usage in usages)
        if least < FAIR_SHARE * (run.case.seconds or 0):
            raise BenchmarkError(f"it had only {least:.1f} s of CPU; repeat it on two idle cores")

        found = attempts(run)
        run.save_trace(best_so_far([point for attempt in found for point in attempt.trace]))
        best = min(found, key=lambda attempt: attempt.cost or 0, default=None)
        if best is None or best.cost is None:
            design = None
        elif "--homing" in options or any(ring[0] != 0 for ring in best.rings):
            design = designs.write_hub_rings(run.folder, run.case, best.rings)
        else:
            design = designs.write_sol(run.folder, best.rings, best.cost)
        return Outcome(
            seconds=max(usage.seconds for usage in usages),
            cpu_seconds=sum(usage.cpu_seconds for usage in usages),
            megabytes=sum(usage.megabytes for usage in usages),
            design=design,
            cost=best.cost if best else None,
        )


def attempt_files(run: Run) -> dict[int, Path]:
    return {seed: run.folder / f"seed-{seed}.json" for seed in (2 * run.seed - 1, 2 * run.seed)}


def attempts(run: Run) -> list[Attempt]:
    """The attempts of a peer's run that ended in a design."""
    saved = [Attempt(**json.loads(file.read_text())) for file in attempt_files(run).values()]
    return [attempt for attempt in saved if attempt.rings]


def best_so_far(points: Trace) -> Trace:
    trace: Trace = []
    for seconds, cost in sorted(points):
        if not trace or cost < trace[-1][1]:
            trace.append((seconds, cost))
    return trace


PYVRP, HYGESE, ORTOOLS = PEERS = Peer("pyvrp"), Peer("hygese"), Peer("ortools")
