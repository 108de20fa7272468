"""Puts a suite's tables between its markers on a page, and keeps all else."""

from pathlib import Path

from ringbench.model import BenchmarkError, Result, Run, Suite


def update(page: Path, suite: Suite, text: str) -> None:
    """A page that lacks the suite's markers gets a new section at its end."""
    start, end = f"<!-- bench:{suite.name} -->", f"<!-- /bench:{suite.name} -->"
    old = page.read_text(encoding="utf-8") if page.exists() else f"# {page.stem.capitalize()}\n"
    if start not in old and end not in old:
        old = f"{old.rstrip()}\n\n## {suite.title}\n\n{start}\n{end}\n"
    before, _, rest = old.partition(start)
    _, closed, after = rest.partition(end)
    if not closed:
        raise BenchmarkError(f"{page} needs both `{start}` and, after it, `{end}`")
    page.parent.mkdir(parents=True, exist_ok=True)
    partial = page.with_suffix(".partial")
    partial.write_text(f"{before}{start}\n\n{text}\n\n{end}{after}", encoding="utf-8")
    partial.replace(page)


def provenance(suite: Suite, planned: list[Run], results: list[Result]) -> str:
    """Says how the tables were made, and what makes them less than a full run."""
    seeds = max(run.seed for run in planned)
    option = "" if seeds == suite.seeds else f" --seeds {seeds}"
    if limit := planned[0].setup.time_limit:
        option += f" --time-limit {limit:g}"
    averaged = "one seed" if seeds == 1 else f"mean of {seeds} seeds"
    text = f"From `bench/run DATA_DIR {suite.name}{option}`, {averaged}."
    if len(results) < len(planned):
        text += f" Only {len(results)} of its {len(planned)} runs were made."
    builds = {result.outcome.build for result in results} - {None}
    if len(builds) > 1:
        text += f" The runs come from {len(builds)} different builds of ringspan."
    return text
