"""Runs benchmark suites, checks every design, and writes the tables and plots into the docs."""

import argparse
import re
import sys
import time
from pathlib import Path

from ringbench import check, pages
from ringbench.execute import PACKAGE, execute, forget
from ringbench.model import BenchmarkError, Results, Run, Setup, Suite
from ringbench.suites import SUITES

ROOT = PACKAGE.parent.parent
FAILED, BAD_USAGE, STOPPED_EARLY, INTERRUPTED = 1, 2, 3, 130


def absolute(path: str) -> Path:
    return Path(path).resolve()


def positive(number: str) -> int:
    if int(number) < 1:
        raise ValueError(number)
    return int(number)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {s.name:15} {s.title}" for s in SUITES.values()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "data", type=absolute, metavar="DATA_DIR", help="the folder that holds x/, large/ and so on"
    )
    add("suites", nargs="*", default=[], metavar="SUITE", help="default: all")
    for option, metavar, default, meaning in [
        ("--ringspan", "PATH", "target/release/ringspan", "use this binary and build nothing"),
        ("--results", "DIR", "target/bench-results", "where runs are kept"),
        ("--docs", "DIR", "docs", "where tables and plots go"),
    ]:
        text = f"{meaning} (default: {default})"
        add(option, type=absolute, metavar=metavar, default=ROOT / default, help=text)
    add("--solvers", metavar="A,B", help="run only these solvers")
    add("--seeds", type=positive, metavar="N", help="seeds 1 to N (default: the suite's own)")
    add("--only", metavar="REGEX", default="", help="run only where SUITE/SOLVER/CASE/SEED matches")
    add(
        "--redo",
        metavar="SOLVER",
        action="append",
        default=[],
        help="discard its chosen runs first",
    )
    add("--stop-after", type=float, metavar="SECONDS", help="start no run after this time")
    step = parser.add_mutually_exclusive_group().add_argument
    step("--no-report", action="store_true", help="run, but check and write nothing yet")
    step("--report-only", action="store_true", help="check and write what is finished")
    args = parser.parse_intermixed_args()

    if not args.data.is_dir():
        parser.error(f"{args.data} is not a folder; bench/README.md says what data is needed")
    if unknown := set(args.suites) - set(SUITES):
        parser.error(f"no suite is called {min(unknown)}; choose from {', '.join(SUITES)}")
    args.suites = [SUITES[name] for name in dict.fromkeys(args.suites or SUITES)]
    names = sorted({solver.name for suite in args.suites for solver in suite.solvers})
    args.solvers = args.solvers.split(",") if args.solvers else names
    if unknown := {*args.solvers, *args.redo} - set(names):
        parser.error(f"these suites have no solver {min(unknown)}; choose from {', '.join(names)}")
    try:
        args.only = re.compile(args.only)
    except re.error as error:
        parser.error(f"--only is no regular expression: {error}")
    return args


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
            tables = suite.report(Results(suite.cases(setup), results, docs))
            text = f"{tables}\n\n{pages.provenance(suite, plans[name], results)}"
            pages.update(docs / suite.page, suite, text)
            print(f"## {suite.title}\n\n{text}\n")


def main() -> int:
    args = arguments()
    setup = Setup(args.data, args.results, args.ringspan)
    suites: list[Suite] = args.suites
    plans = {suite.name: list(suite.runs(setup, args.seeds)) for suite in suites}
    chosen = [
        run
        for runs in plans.values()
        for run in runs
        if run.solver.name in args.solvers and args.only.search(str(run)) and not args.report_only
    ]
    for run in chosen:
        if run.solver.name in args.redo:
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
