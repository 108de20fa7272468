"""Markdown tables."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ringbench.figures import Figure, gap, megabytes, over, seconds
from ringbench.model import Case, Results, Solver

Row = Sequence[str]

PERCENT, SECONDS, MEGABYTES = "{:z.2f}%", "{:.1f} s", "{:,.0f} MB"
WHOLE, TIMES = "{:,.0f}", "{:.2f} times"


def table(head: Row, rows: Iterable[Row]) -> str:
    lines = [head, ["---", *["---:"] * (len(head) - 1)], *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def cell(figure: Figure, form: str) -> str:
    if not figure.done:
        return "not run"
    text = form.format(figure.value) if math.isfinite(figure.value) else "no design"
    return text if figure.complete else f"{text} ({figure.done} of {figure.cases} run)"


def time_and_memory(results: Results, solver: Solver, case: Case) -> Row:
    return [
        cell(over(results, solver, [case], seconds), SECONDS),
        cell(over(results, solver, [case], megabytes), MEGABYTES),
    ]


def gaps_by_case(results: Results, known: str, solvers: Mapping[str, Solver]) -> str:
    """A row for each case with each solver's gap to the known cost, and their means."""

    def cells(cases: Sequence[Case]) -> list[str]:
        return [cell(over(results, each, cases, gap), PERCENT) for each in solvers.values()]

    body = [[case.name, WHOLE.format(case.known), *cells([case])] for case in results.cases]
    return table(["instance", known, *solvers], [*body, ["**mean**", "", *cells(results.cases)]])


def blocks(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))
