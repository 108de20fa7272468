"""The command line of `bench/run`."""

import argparse
import re
from pathlib import Path

from ringbench.execute import PACKAGE
from ringbench.suites import SUITES

ROOT = PACKAGE.parent.parent


def absolute(path: str) -> Path:
    return Path(path).resolve()


def positive(number: str) -> int:
    if int(number) < 1:
        raise ValueError(number)
    return int(number)


def parse(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=description,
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
    add("--redo-stale", action="store_true", help="discard chosen runs by other builds first")
    add(
        "--time-limit",
        type=positive,
        metavar="SECONDS",
        help="shorten longer limits to this; such runs are kept apart, in RESULTS/limit-SECONDS",
    )
    add("--stop-after", type=float, metavar="SECONDS", help="start no run after this time")
    step = parser.add_mutually_exclusive_group().add_argument
    step("--no-report", action="store_true", help="run, but check and write nothing yet")
    step("--report-only", action="store_true", help="check and write what is finished")
    args = parser.parse_intermixed_args()

    if args.time_limit:
        args.results /= f"limit-{args.time_limit}"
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
