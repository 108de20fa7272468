"""Progress, Ctrl-C, other threads and other processes."""

import contextlib
import csv
import multiprocessing
import os
import pty
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import pytest

import ringspan

# Most of an hour of search: a test that returns has stopped it.
ENDLESS: Any = {"capacity": 9, "iterations": 10**9, "threads": 1, "bound": "quick"}


@pytest.fixture
def town() -> ringspan.Instance:
    return ringspan.generate("clustered", sites=80, seed=1)


def test_the_callback_runs_on_the_callers_thread_and_may_stop(town: ringspan.Instance) -> None:
    seen = []

    def watch(progress: ringspan.Progress) -> None:
        if progress.cost is not None:
            seen.append((threading.current_thread(), progress.cost))
            raise StopIteration

    design = ringspan.solve(town, progress=watch, **ENDLESS)
    [(thread, cost)] = seen
    assert thread is threading.current_thread()
    assert design.cost <= cost and ringspan.verify(town, design)


def test_an_exception_in_the_callback_comes_through(town: ringspan.Instance) -> None:
    with pytest.raises(ZeroDivisionError):
        ringspan.solve(town, progress=lambda _: 1 / 0, **ENDLESS)


def test_other_threads_run_and_ctrl_c_keeps_the_best_design(town: ringspan.Instance) -> None:
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        # The timer's thread can send the signal only if the solver has let go of the GIL.
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt) as caught:
            ringspan.solve(town, **ENDLESS)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert ringspan.verify(town, vars(caught.value)["design"])


def test_ctrl_c_is_how_a_run_until_stopped_ends(town: ringspan.Instance) -> None:
    def interrupt(progress: ringspan.Progress) -> None:
        if progress.cost is not None:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        design = ringspan.solve(town, capacity=9, until_stopped=True, progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert ringspan.verify(town, design)
    with pytest.raises(ringspan.InputError):
        ringspan.solve(town, until_stopped=True, **ENDLESS)


def test_a_run_ends_once_its_gap_in_percent_is_proved(town: ringspan.Instance) -> None:
    assert ringspan.solve(town, until_gap=60, **ENDLESS).gap <= 0.6
    with pytest.raises(ringspan.InputError, match="from 0 to 100"):
        ringspan.solve(town, until_gap=-1, **ENDLESS)


def test_the_command_shows_progress_on_a_terminal_and_writes_on_ctrl_c(
    district: Path, tmp_path: Path
) -> None:
    screen, terminal = pty.openpty()
    options = ["--capacity=40", "--time-limit=120", "-o", tmp_path / "plan.json"]
    with subprocess.Popen(
        [sys.executable, "-m", "ringspan", "solve", district, *map(str, options)],
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Ctrl-C keeps the best" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        # Reading fails once the process has closed the terminal.
        with contextlib.suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert process.returncode == 0 and b"interrupted" in shown and b"Traceback" not in shown
    assert ringspan.verify(district, tmp_path / "plan.json")


def test_the_sweep_on_a_local_dask_cluster(repository: Path, district: Path) -> None:
    options = "--capacities 2 40 --seeds=2 --iterations=200 --bound=quick --workers=2"
    line = [sys.executable, f"{repository}/examples/sweep.py", str(district), *options.split()]
    refused, solved = csv.DictReader(subprocess.check_output(line, text=True).splitlines())
    same = ENDLESS | {"capacity": 40, "iterations": 200}
    here = [ringspan.solve(district, seed=seed, **same) for seed in (0, 1)]
    assert float(solved["cost"]) == min(design.cost for design in here)
    assert "capacity" in refused["reason"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_can_work_after_its_parent_has(district: Path) -> None:
    briefly: Any = {"capacity": 40, "iterations": 100, "threads": 1, "bound": "quick"}
    design = ringspan.solve(district, **briefly)
    assert ringspan.verify(district, design).valid

    def work() -> None:
        ringspan.verify(district, design)
        ringspan.compare(district, **briefly)

    child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    child.start()
    child.join(30)
    assert child.exitcode == 0
