"""Markdown tables."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from ringbench.figures import Figure, gap, over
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


def targets(rows: Iterable[Row]) -> str:
    return table(["measure", "reached", "target", "met"], rows)


def at_most(label: str, figure: Figure, limit: float | Figure, form: str = PERCENT) -> Row:
    limit = limit if isinstance(limit, Figure) else Figure(limit, 1, 1)
    met = verdict(figure.value <= limit.value, figure, limit)
    if figure.value > limit.value and form.format(figure.value) == form.format(limit.value):
        # A narrow miss must not read as equal to its target.
        form = re.sub(r"\.(\d)f", lambda digits: f".{int(digits[1]) + 1}f", form)
    return [label, cell(figure, form), f"≤ {cell(limit, form)}", met]


def at_least(label: str, figure: Figure, limit: float, form: str = PERCENT) -> Row:
    met = verdict(figure.value >= limit, figure)
    return [label, cell(figure, form), f"≥ {form.format(limit)}", met]


def verdict(met: bool, *figures: Figure) -> str:
    if not all(figure.complete for figure in figures):
        return "open"
    return "yes" if met else "**no**"


def gaps_by_case(results: Results, known: str, solvers: Mapping[str, Solver]) -> str:
    """A row for each case with each solver's gap to the known cost, and their means."""

    def cells(cases: Sequence[Case]) -> list[str]:
        return [cell(over(results, each, cases, gap), PERCENT) for each in solvers.values()]

    body = [[case.name, WHOLE.format(case.known), *cells([case])] for case in results.cases]
    return table(["instance", known, *solvers], [*body, ["**mean**", "", *cells(results.cases)]])


def blocks(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))
