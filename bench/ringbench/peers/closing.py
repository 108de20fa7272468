"""What a planner could do without ringspan: close PyVRP's groups into spoked rings."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ringbench import cvrplib, designs
from ringbench.cvrplib import Instance, Ring
from ringbench.execute import execute
from ringbench.model import Outcome, Run
from ringbench.peers.runner import PYVRP, attempts

# Or-opt moves strings of up to three sites.
LONGEST_STRING = 3


@dataclass(frozen=True)
class ClosedRings:
    source_suite: str
    """The suite whose hub-ring runs of PyVRP are reused."""
    name: str = "pyvrp-closed"

    def solve(self, run: Run) -> Outcome:
        hub_rings = replace(run.case, topology="hub-ring")
        source = Run(run.setup, self.source_suite, PYVRP, hub_rings, run.seed)
        execute(source)
        started = time.process_time()
        instance = cvrplib.read(run.case.input)
        closed = [[close(instance, ring) for ring in each.rings] for each in attempts(source)]
        if not closed:
            return source.outcome()
        cost, rings = min((sum(spoked_cost(instance, r) for r in each), each) for each in closed)
        design = designs.write_sol(run.folder, rings, cost)
        seconds = run.case.seconds or 0
        run.save_trace([(seconds + time.process_time() - started, cost)])
        return replace(source.outcome(), design=design, cost=cost)


def spoked_cost(instance: Instance, ring: Ring) -> int:
    hub, *sites = ring
    return instance.ring_cost(sites) + int(instance.costs[hub, sites].min())


def close(instance: Instance, ring: Ring) -> Ring:
    """Drops the hub and polishes the sites' own ring to a local optimum."""
    hub, *sites = ring
    costs: list[list[int]] = instance.costs[sites][:, sites].tolist()

    def length(order: list[int]) -> int:
        return sum(costs[order[i - 1]][order[i]] for i in range(len(order)))

    order = list(range(len(sites)))
    while length(best := min(neighbours(order), key=length, default=order)) < length(order):
        order = best
    return [hub, *(sites[i] for i in order)]


def neighbours(order: list[int]) -> Iterator[list[int]]:
    """Every ring that is one 2-opt or or-opt move away."""
    for turn in range(len(order)):
        turned = order[turn:] + order[:turn]
        for size in range(2, len(order) // 2 + 1):
            yield turned[:size][::-1] + turned[size:]
        for size in range(1, LONGEST_STRING + 1):
            string, rest = turned[:size], turned[size:]
            for place in range(1, len(rest)):
                yield rest[:place] + string + rest[place:]
                yield rest[:place] + string[::-1] + rest[place:]
