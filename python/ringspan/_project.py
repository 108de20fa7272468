"""The project file, whose keys become keywords. The command's own code reads it."""

import functools
import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ParamSpec, TypeVar, cast

from . import _native
from ._encoding import listed
from ._errors import FileError, InputError
from ._instance import Instance
from ._options import LIFTABLE, InputOptions, Path, pick

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

# The default of an argument that a project file may give.
FROM_PROJECT: Any = None
# These say what the command prints and writes, and how it is stopped.
COMMAND_ONLY = ("all", "json", "output", "progress_json", "quiet", "stop_on_eof", "top", "trace")


def takes_project(
    command: str, *, input_only: bool = False
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Has a function's `project` fill in what its caller leaves out, as it does for `command`."""
    positions = ("input", "design") if command in ("verify", "failures") else ("input",)

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        call = cast(Callable[..., Result], function)

        @functools.wraps(function)
        def filled(*sources: Any, **keywords: Any) -> Result:
            path = keywords.pop("project", None)
            filed = {} if path is None else _read(path, command, keywords)
            sources = _sources(sources, positions, filed, path)
            if input_only:
                return call(*sources, **pick(filed, InputOptions) | keywords)
            unused = [*COMMAND_ONLY, *positions]
            if isinstance(sources[0], Instance):
                unused += InputOptions.__annotations__
            taken = {key: it for key, it in filed.items() if key not in unused}
            result = call(*sources, **taken | keywords)
            if "output" in filed and hasattr(result, "_outputs"):
                result._outputs = tuple(map(os.path.abspath, listed(filed["output"])))
            return result

        return cast(Callable[Parameters, Result], filled)

    return decorate


def outputs(given: Iterable[Path | None], filed: Iterable[str]) -> list[Path]:
    """The files for a result's `save` to write."""
    paths = [path for path in given if path is not None] or list[Path](filed)
    if not paths:
        raise TypeError("give the path of a file, or name one as `output` in the project file")
    return paths


def _read(path: Path, command: str, keywords: Mapping[str, object]) -> dict[str, Any]:
    """The file's keys as keywords, but for those that `keywords` give anew or rule out."""
    try:
        with open(os.fspath(path), "rb") as file:
            # The reader refuses a file of this size, so it needs no more.
            content = file.read(1 << 21)
    except OSError as error:
        raise FileError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    given = [
        (key.replace("_", "-"), "false" if it is False else "true")
        for key, it in keywords.items()
        if it is not None
    ]
    found = json.loads(_native.read_project(path, content, command, given))
    filed = {key.replace("-", "_"): it for key, it in found.items()}
    return {
        key: None if key in LIFTABLE and str(it).lower() == "none" else it
        for key, it in filed.items()
    }


def _sources(
    given: tuple[Any, ...], positions: tuple[str, ...], filed: Mapping[str, Any], path: Path | None
) -> tuple[Any, ...]:
    """The source and perhaps the design. Where the file names the input, one is the design."""
    if len(positions) == 2 and len(given) == 1 and "input" in filed:
        given = given if isinstance(given[0], Instance) else (None, *given)
    sources = [*given, *[None] * (len(positions) - len(given))]
    for index, key in enumerate(positions):
        if sources[index] is None:
            if path is None:
                raise TypeError(f"give the {key}, or a project file that names it as project=")
            if key not in filed:
                remedy = f'add `{key} = "FILE"` to it, or give one as an argument'
                raise InputError(f"{os.fspath(path)} names no {key}; {remedy}")
            sources[index] = filed[key]
    return tuple(sources)
