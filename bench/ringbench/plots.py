"""Cost over time, as small SVG files."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from statistics import fmean

import numpy as np

from ringbench.figures import percent_above
from ringbench.model import Result, Results, Solver, Trace

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000")
# Enough points for a smooth line in a file of a few kilobytes.
SAMPLES = 60
EARLIEST_SECONDS = 0.05
GAP_TICKS = (-5, -2, -1, -0.5, 0, 0.25, 0.5, 1, 2, 5, 10, 20, 50)


def mean_gap_curve(results: Sequence[Result]) -> Trace:
    """The mean gap over time, from the moment that every run has a design."""
    traces = [result.run.trace() or [(result.outcome.seconds, result.cost)] for result in results]
    start = max(EARLIEST_SECONDS, *(trace[0][0] for trace in traces))
    end = max(start, *(trace[-1][0] for trace in traces))

    def gaps_at(moment: float) -> list[float]:
        return [
            percent_above(min(cost for at, cost in trace if at <= moment), known)
            for trace, result in zip(traces, results, strict=True)
            if (known := result.run.case.known)
        ]

    moments = np.geomspace(start, end, SAMPLES).clip(start, end)
    return [(float(moment), fmean(gaps_at(moment))) for moment in moments]


def by_solver(results: Results, solvers: Mapping[str, Solver]) -> dict[str, list[Result]]:
    """Leaves out a solver that lacks a case, since its mean would not be comparable."""
    return {
        label: [result for case in results.cases for result in results.of(solver, case)]
        for label, solver in solvers.items()
        if all(results.of(solver, case) for case in results.cases)
    }


def cost_over_time(
    results: Results, name: str, axis: str, lines: Mapping[str, Sequence[Result]]
) -> str:
    """Writes `img/NAME.svg`, and returns the Markdown that shows it."""
    curves = {
        label: mean_gap_curve(runs)
        for label, runs in lines.items()
        if runs and all(run.outcome.design for run in runs)
    }
    if not curves:
        return ""
    # Imported late: it takes a second, which a slice of runs should not pay.
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import FixedLocator, NullLocator

    figure = Figure(figsize=(7.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for (label, curve), colour in zip(curves.items(), cycle(COLOURS)):
        times, gaps = zip(*curve, strict=True)
        axes.plot(times, gaps, color=colour, label=label, marker="o", markevery=[-1])
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=1)
    axes.autoscale_view()
    axes.yaxis.set_major_locator(FixedLocator(GAP_TICKS))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="seconds", ylabel=axis)
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(frameon=False, loc="outside right upper")

    file = results.docs / "img" / f"{name}.svg"
    file.parent.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(file, metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return f"![{axis.capitalize()} over time](img/{file.name})"
