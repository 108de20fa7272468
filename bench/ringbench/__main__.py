"""Runs benchmark suites, checks every design, and writes the tables and plots into the docs."""

import sys
import time
from pathlib import Path

from ringbench import arguments, check, pages
from ringbench.execute import execute, forget
from ringbench.model import BenchmarkError, Results, Run, Setup, Suite
from ringbench.product import is_stale
from ringbench.suites import SUITES

FAILED, BAD_USAGE, STOPPED_EARLY, INTERRUPTED = 1, 2, 3, 130


def execute_all(runs: list[Run], stop_after: float | None, faults: list[str]) -> int:
    """Returns how many runs were left for later."""
    started = time.monotonic()
    for number, run in enumerate(runs):
        if stop_after is not None and time.monotonic() - started >= stop_after:
            return len(runs) - number
        try:
            execute(run)
        except BenchmarkError as error:
            faults.append(f"{run}: {error}")
            state = "failed"
        else:
            outcome = run.outcome()
            state = f"cost {outcome.cost}, {outcome.seconds:.1f} s, {outcome.megabytes:.0f} MB"
        print(f"[{number + 1}/{len(runs)}] {run}: {state}", file=sys.stderr)
    return 0


def report(setup: Setup, plans: dict[str, list[Run]], docs: Path, faults: list[str]) -> None:
    """Writes nothing if a design is invalid or a bound is false."""
    try:
        checked = check.all_finished(plans)
    except BenchmarkError as error:
        faults.append(str(error))
        return
    for name, results in checked.items():
        if results:
            suite = SUITES[name]
            tables = suite.report(Results(suite.timed_cases(setup), results, docs))
            text = f"{tables}\n\n{pages.provenance(suite, plans[name], results)}"
            pages.update(docs / suite.page, suite, text)
            print(f"## {suite.title}\n\n{text}\n")


def main() -> int:
    args = arguments.parse(__doc__)
    setup = Setup(args.data, args.results, args.ringspan, args.time_limit)
    suites: list[Suite] = args.suites
    plans = {suite.name: list(suite.runs(setup, args.seeds)) for suite in suites}
    chosen = [
        run
        for runs in plans.values()
        for run in runs
        if run.solver.name in args.solvers and args.only.search(str(run)) and not args.report_only
    ]
    for run in chosen:
        if run.solver.name in args.redo or (args.redo_stale and is_stale(run)):
            forget(run)

    faults: list[str] = []
    left = execute_all([run for run in chosen if not run.finished], args.stop_after, faults)
    if left:
        print(f"{left} runs are left; repeat the command without --redo", file=sys.stderr)
    elif not args.no_report:
        report(setup, plans, args.docs, faults)
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return FAILED if faults else STOPPED_EARLY if left else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_USAGE)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
