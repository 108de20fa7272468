"""Runs the ringspan binary as a user would."""

import hashlib
import json
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ringbench.execute import Process
from ringbench.model import BenchmarkError, Outcome, Run, Setup

NO_DESIGN = 1
PAPER_BOUNDS = ("mst", "spoke")


@dataclass(frozen=True)
class Solve:
    """`ringspan solve` with a given set of options."""

    name: str
    options: tuple[str, ...] = ("--bound", "quick")
    threads: int = 2
    seconds: float | None = None
    """Replaces the case's time limit."""
    timed: bool = True
    may_find_none: bool = False
    """Under rules, finding no design is a result. Otherwise it is a fault."""

    def solve(self, run: Run) -> Outcome:
        design = run.folder / "design.json"
        command = [*problem_command(run, "solve"), *self.options, "-o", str(design)]
        command += ["--threads", str(self.threads), "--seed", str(run.seed)]
        if self.timed and (seconds := self.seconds or run.case.seconds):
            command += ["--time-limit", str(seconds), "--trace", str(run.trace_file)]
        allowed = (0, NO_DESIGN) if self.may_find_none else (0,)
        usage = Process(run, "solve", command).wait(allowed=allowed)
        fields = {} if usage.status == NO_DESIGN else top_level(design)
        return Outcome(
            usage.seconds,
            usage.cpu_seconds,
            usage.megabytes,
            design=design.name if fields else None,
            cost=fields.get("cost"),
            lower_bound=fields.get("lower_bound"),
            optimal=fields.get("optimal", False),
            guarantee=fields.get("guarantee"),
            build=fingerprint(run.setup.ringspan),
        )


@dataclass(frozen=True)
class QuickBounds:
    """`ringspan bound`, which names each bound that it finds."""

    name: str = "bound"

    def solve(self, run: Run) -> Outcome:
        command = [*problem_command(run, "bound"), "--bound", "quick", "--threads", "2", "--json"]
        process = Process(run, "bound", command)
        usage = process.wait()
        bounds = json.loads(process.output.read_text())
        return Outcome(
            usage.seconds,
            usage.cpu_seconds,
            usage.megabytes,
            lower_bound=bounds["lower_bound"],
            paper_bound=max(bounds[name] for name in PAPER_BOUNDS),
            build=fingerprint(run.setup.ringspan),
        )


def method(name: str) -> Solve:
    """A published method, which runs to its end."""
    return Solve(name, ("--method", name, "--bound", "quick"), timed=False)


def problem_command(run: Run, verb: str) -> list[str]:
    case = run.case
    binary = str(run.setup.ringspan)
    return [binary, verb, str(case.input), "--topology", case.topology, *case.options]


def generate(setup: Setup, file: Path, *options: str) -> None:
    command = [str(setup.ringspan), "generate", *options, "-o", str(file)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BenchmarkError(f"`{' '.join(command)}` failed\n{done.stderr.strip()}")


def top_level(design: Path) -> dict[str, Any]:
    """A design file without its groups, which for a million sites would fill a gigabyte."""
    fields: dict[str, Any] = json.loads(
        design.read_bytes(), object_hook=lambda item: item if "format_version" in item else None
    )
    return fields


def is_stale(run: Run) -> bool:
    """Whether another build of ringspan made this run. A peer's run never is."""
    return run.finished and run.outcome().build not in (None, fingerprint(run.setup.ringspan))


@cache
def fingerprint(binary: Path) -> str:
    return hashlib.sha256(binary.read_bytes()).hexdigest()[:12]


RINGSPAN = Solve("ringspan")
CAPMINSPANET = method("capminspanet")
