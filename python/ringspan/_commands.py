"""The commands as functions. Each takes an instance, or a path, frame or graph to make one from."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, Unpack

from . import _native, _rules
from ._design import Design
from ._encoding import encode, listed, plain
from ._errors import warn
from ._instance import Instance
from ._options import CompareOptions, Effort, JudgeOptions, Path, RunOptions, check, pick
from ._project import FROM_PROJECT, takes_project
from ._results import Bounds, Comparison, Failures, Progress, Verdict
from ._sources import Source, load

DesignSource: TypeAlias = Design | Path | Mapping[str, Any]

# From the least protection to the most.
ALL_TOPOLOGIES = ("tree", "spoked-ring", "hub-ring")
ALL_HOMINGS = ("single", "dual", "any")


@takes_project("solve")
def solve(
    source: Source = FROM_PROJECT,
    /,
    *,
    method: str = "search",
    start: DesignSource | None = None,
    keep: bool = False,
    until_gap: float | None = None,
    until_stopped: bool = False,
    **options: Unpack[RunOptions],
) -> Design:
    """Designs a network, verifies it, and proves how far it can be from the cheapest.

    The keywords are the options of `ringspan solve`. The rules of `start` hold unless given anew,
    and so do the input and the options of a `project` file. `until_gap` is in percent.

    `progress` is called on this thread with a `Progress`, up to twenty times a second, and may
    raise `StopIteration` to end the run with the best design so far. Ctrl-C raises
    `KeyboardInterrupt`, which has that design as its attribute `design`; with `until_stopped`
    it returns the design instead.
    """
    check(
        options,
        [*RunOptions.__annotations__, "method", "start", "keep", "until_gap", "until_stopped"],
    )
    earlier = None if start is None else _file_of(start)
    instance = load(source, options, earlier)
    ending = {"until_gap": until_gap, "until_stopped": bool(until_stopped)}
    request = _request(options, instance, earlier, method=method, keep=keep, **ending)
    native, raised = _native.solve(instance._native, request)
    design = Design(native, instance, _paths_of(start) + _rules.files_of(options))
    if raised is not None and not (until_stopped and isinstance(raised, KeyboardInterrupt)):
        vars(raised).setdefault("design", design)
        raise raised
    warn(design.warnings)
    return design


@takes_project("bound")
def bound(source: Source = FROM_PROJECT, /, **options: Unpack[RunOptions]) -> Bounds:
    """Proves lower bounds on the cost of any design under the rules."""
    check(options, RunOptions.__annotations__)
    instance = load(source, options)
    return Bounds._parse(*_native.bound(instance._native, _request(options, instance)))


@takes_project("compare")
def compare(
    source: Source = FROM_PROJECT,
    /,
    *,
    topology: str | Iterable[str] | None = None,
    homing: str | Iterable[str] | None = None,
    method: str | Iterable[str] | None = None,
    capacity: float | Iterable[float] | None = None,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """Solves every combination of topologies, methods and capacities, sharing the time limit.

    `"all"` is every topology, every homing, or every method but `exact` that fits. With no list of
    several methods or capacities and no `topology`, the three topologies are compared. A `homing`
    holds for hub rings only, and is set beside `single`.
    """
    check(options, CompareOptions.__annotations__)
    instance = load(source, options)
    topologies, homings, methods, capacities = (
        [] if values is None else listed(values) for values in (topology, homing, method, capacity)
    )
    lists = {
        "topology": ALL_TOPOLOGIES if "all" in topologies else topologies,
        "homing": ALL_HOMINGS if "all" in homings else homings,
        "method": [name for name in methods if name != "all"],
        "all_methods": "all" in methods,
        "capacity": capacities,
    }
    document = _native.compare(instance._native, _request(options, instance), encode(lists))
    return Comparison(document, instance._files + _rules.files_of(options))


@takes_project("verify")
def read_design(
    source: Source = FROM_PROJECT,
    design: DesignSource = FROM_PROJECT,
    /,
    **options: Unpack[JudgeOptions],
) -> Design:
    """Takes up a design file, a .sol or a parsed design file for `source`, without checking it.

    The rules and input options that it records hold unless given anew. With other prices than its
    own, it has its costs at those.
    """
    check(options, JudgeOptions.__annotations__)
    file = _file_of(design)
    instance = load(source, options, file)
    native = file.design(instance._native, _rules.settle(options, instance, file, judging=True))
    return Design(native, instance, _paths_of(design) + _rules.files_of(options))


@takes_project("verify")
def verify(
    source: Source = FROM_PROJECT,
    design: DesignSource = FROM_PROJECT,
    /,
    **options: Unpack[JudgeOptions],
) -> Verdict:
    """Judges a design from its links alone, and names every broken rule."""
    return Verdict._parse(*read_design(source, design, **options)._native.verify())


@takes_project("failures")
def failures(
    source: Source = FROM_PROJECT,
    design: DesignSource = FROM_PROJECT,
    /,
    **options: Unpack[JudgeOptions],
) -> Failures:
    """Lists who is cut off by each single failure, worst first."""
    return Failures(read_design(source, design, **options))


def _file_of(design: DesignSource) -> _native.DesignFile:
    if isinstance(design, Design):
        return _native.DesignFile.parse(design.to_json())
    if isinstance(design, Mapping):
        return _native.DesignFile.parse(json.dumps(design, default=plain))
    if isinstance(design, str | os.PathLike):
        return _native.DesignFile.read(design)
    kind = type(design).__name__
    raise TypeError(f"give a Design, the path of one or a parsed design file, not {kind}")


def _paths_of(design: DesignSource | None) -> tuple[str, ...]:
    return (os.path.abspath(design),) if isinstance(design, str | os.PathLike) else ()


def _request(
    options: Mapping[str, Any],
    instance: Instance,
    start: _native.DesignFile | None = None,
    **more: object,
) -> "_native.Request":
    effort: dict[str, Any] = pick(options, Effort) | more
    callback = effort.pop("progress", None)
    return {
        "rules": _rules.settle(options, instance, start),
        "effort": encode(effort),
        "start": start,
        "progress": None if callback is None else lambda *report: callback(Progress(*report)),
    }
