"""Carries out single runs and measures their processes."""

import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from ringbench.model import BenchmarkError, Run

PACKAGE = Path(__file__).parent
# A process still running this long after its time limit is taken to hang.
PATIENCE_SECONDS = 180


@dataclass(frozen=True)
class Usage:
    status: int
    seconds: float
    cpu_seconds: float
    megabytes: float


class Process:
    """A started command, whose output goes to `NAME.out` and `NAME.err` in the run's folder."""

    def __init__(self, run: Run, name: str, command: list[str]) -> None:
        self.output = run.folder / f"{name}.out"
        self._errors = run.folder / f"{name}.err"
        self._usage = run.folder / f"{name}.usage.json"
        self._command = command
        patience = (run.case.seconds or 0) + PATIENCE_SECONDS
        stopwatch = [sys.executable, "-IS", str(PACKAGE / "stopwatch.py")]
        with self.output.open("w") as output, self._errors.open("w") as errors:
            self._process = subprocess.Popen(
                [*stopwatch, str(self._usage), str(patience), *command],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                cwd=PACKAGE.parent,
            )

    def wait(self, *, allowed: tuple[int, ...] = (0,)) -> Usage:
        ending = "did not run"
        if self._process.wait() == 0:
            usage = Usage(**json.loads(self._usage.read_text()))
            if usage.status in allowed:
                return usage
            ending = f"ended with status {usage.status} after {usage.seconds:.1f} s"
        errors = self._errors.read_text().strip()
        raise BenchmarkError(f"`{' '.join(self._command)}` {ending}\n{errors}")


def execute(run: Run) -> None:
    """Makes the run, unless it is finished."""
    if run.finished:
        return
    case = run.case
    if case.make and not case.input.exists():
        partial = case.input.with_stem("partial")
        partial.parent.mkdir(parents=True, exist_ok=True)
        case.make(run.setup, partial)
        partial.replace(case.input)
    forget(run)
    run.folder.mkdir(parents=True)
    run.finish(run.solver.solve(run))


def forget(run: Run) -> None:
    if run.folder.exists():
        shutil.rmtree(run.folder)
