"""Nothing enters a table until `ringspan verify` has accepted it and no bound contradicts it."""

import json
import math
import subprocess
from collections import defaultdict
from collections.abc import Iterator

from ringbench.model import BenchmarkError, Result, Run
from ringbench.product import fingerprint, problem_command

# The design file promises costs that are correct to six digits.
TOLERANCE = 1e-6


def all_finished(plans: dict[str, list[Run]]) -> dict[str, list[Result]]:
    """Checks each suite's finished runs, and raises an error that names every fault."""
    faults: list[str] = []
    checked: dict[str, list[Result]] = {name: [] for name in plans}
    for name, runs in plans.items():
        for run in filter(lambda run: run.finished, runs):
            try:
                checked[name].append(verified(run))
            except BenchmarkError as error:
                faults.append(f"{run}: {error}")
    faults += false_bounds([result for results in checked.values() for result in results])
    if faults:
        raise BenchmarkError("\n".join(["nothing is reported, because", *faults]))
    return checked


def verified(run: Run) -> Result:
    outcome = run.outcome()
    if outcome.design is None or outcome.cost is None:
        return Result(run, outcome, math.inf)
    # Kept for each binary, since a large design takes seconds to check.
    saved = run.folder / f"verified-{fingerprint(run.setup.ringspan)}.json"
    if not saved.exists():
        command = [*problem_command(run, "verify"), str(run.folder / outcome.design), "--json"]
        command = [part for part in command if part not in getattr(run.solver, "waived", ())]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode or not json.loads(done.stdout)["valid"]:
            raise BenchmarkError(f"verify rejects the design\n{done.stderr}{done.stdout[:2000]}")
        saved.write_text(done.stdout)
    cost = float(json.loads(saved.read_text())["cost"])
    if differ(cost, outcome.cost):
        raise BenchmarkError(f"the design is said to cost {outcome.cost}, but costs {cost}")
    if reprice := run.case.reprice:
        repriced = reprice(json.loads((run.folder / outcome.design).read_bytes()))
        if differ(repriced, cost):
            raise BenchmarkError(f"verify prices the design at {cost}, the benchmark at {repriced}")
    return Result(run, outcome, cost)


def differ(a: float, b: float) -> bool:
    """Whole numbers must be equal; others may differ by the rounding of a design file."""
    if a % 1 == 0 and b % 1 == 0:
        return a != b
    return not math.isclose(a, b, rel_tol=TOLERANCE)


def false_bounds(results: list[Result]) -> Iterator[str]:
    """Holds each bound, and each claim to be optimal, against all designs for the same problem."""
    cheapest: defaultdict[object, float] = defaultdict(lambda: math.inf)
    for result in results:
        case = result.run.case
        cheapest[case.problem] = min(cheapest[case.problem], result.cost, case.known or math.inf)
    for result in results:
        outcome, design = result.outcome, cheapest[result.run.case.problem]
        claims = [outcome.lower_bound, outcome.paper_bound, outcome.optimal and result.cost]
        bound = max(claim or 0 for claim in claims)
        if bound > design and differ(bound, design):
            yield f"{result.run}: the lower bound {bound} passes a design that costs {design}"
