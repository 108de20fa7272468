"""The command line and the clock that all peers share."""

import argparse
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ringbench import cvrplib
from ringbench.cvrplib import Instance, Ring


@dataclass
class Task:
    instance: Instance
    seed: int
    max_length: int | None
    seconds: float
    started: float
    homing: str = "single"
    trace: list[tuple[float, int]] = field(default_factory=list)

    def seconds_left(self) -> float:
        return max(self.started + self.seconds - time.perf_counter(), 0.0)

    def note(self, cost: int) -> None:
        """Records the cost of a valid design, if it is the best so far."""
        if not self.trace or cost < self.trace[-1][1]:
            self.trace.append((time.perf_counter() - self.started, cost))


def main(solve: Callable[[Task], list[Ring]]) -> None:
    """Runs `solve`, which returns no rings when it finds no valid design."""
    parser = argparse.ArgumentParser()
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--max-length", type=int)
    parser.add_argument("--homing", choices=("single", "dual", "any"), default="single")
    args = parser.parse_args()

    # Starting Python and importing the peer are not charged to it.
    started = time.perf_counter()
    instance = cvrplib.read(args.input)
    task = Task(instance, args.seed, args.max_length, args.time_limit, started, args.homing)
    rings = solve(task)
    cost = sum(map(instance.ring_cost, rings)) if rings else None
    if cost is not None:
        task.note(cost)
    args.output.write_text(json.dumps({"cost": cost, "rings": rings, "trace": task.trace}))
