"""Finds the ringspan command, and runs it under the eyes of QGIS."""

from __future__ import annotations

import json
import os
import queue
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

SETTING = "RINGSPAN_COMMAND"
# Where installers put it. QGIS often starts with a PATH that has none of these.
USUAL_FOLDERS = ("~/.cargo/bin", "~/.local/bin", "/usr/local/bin", "/opt/homebrew/bin")
WHERE_TO_SET = "Settings > Options > Processing > Providers > ringspan"
HOW_TO_INSTALL = (
    "To install it, get Rust from https://rustup.rs and run "
    "`cargo install --locked --path crates/ringspan-cli` in ringspan's source folder."
)
# How often the Cancel button is looked at, in seconds.
TICK = 0.1
# How the lines of warnings start. The later lines of one are indented.
HARMLESS = ("warning: ", "note: ", " ")

Report = dict[str, Any]


def find() -> str:
    if chosen := ProcessingConfig.getSetting(SETTING):
        if found := shutil.which(os.path.expanduser(chosen)):
            return os.path.abspath(found)
        raise QgsProcessingException(
            f"There is no program at {chosen}. Correct or clear that path under {WHERE_TO_SET}."
        )
    folders = [*os.get_exec_path(), *map(os.path.expanduser, USUAL_FOLDERS)]
    if found := shutil.which("ringspan", path=os.pathsep.join(folders)):
        return os.path.abspath(found)
    raise QgsProcessingException(
        f"This plugin runs the ringspan command, which was not found. {HOW_TO_INSTALL} "
        f"If you have it already, give its path under {WHERE_TO_SET}."
    )


def run(
    arguments: list[str],
    folder: Path,
    feedback: QgsProcessingFeedback,
    on_progress: Callable[[Report], None] | None = None,
) -> str:
    """Returns what the command prints, and raises its errors.

    With `on_progress`, Cancel closes the command's standard input, on which it writes its best
    design. That needs no signal, which Windows lacks. Without, Cancel kills it.
    """
    line = [find(), *arguments]
    if on_progress:
        line += ["--progress-json", "--stop-on-eof"]
    feedback.pushCommandInfo(shlex.join(line))
    errors: list[str] = []
    with tempfile.TemporaryFile() as printed, _start(line, folder, printed) as process:
        assert process.stdin and process.stderr
        try:
            for message in _lines(process.stderr):
                if feedback.isCanceled():
                    process.stdin.close()
                    if not on_progress:
                        raise QgsProcessingException("Cancelled.")
                if on_progress and message.startswith('{"'):
                    on_progress(json.loads(message))
                elif message and (errors or not message.startswith(HARMLESS)):
                    errors.append(message.removeprefix("error: "))
                elif message:
                    feedback.pushWarning(message)
        except BaseException:
            process.kill()
            raise
        status = process.wait()
        printed.seek(0)
        output = printed.read().decode(errors="replace")
    if any("unexpected argument '--progress-json'" in error for error in errors):
        raise QgsProcessingException(f"{line[0]} is too old for this plugin. {HOW_TO_INSTALL}")
    # An invalid design has the status 1 and no message.
    if status != 0 and (errors or status != 1):
        raise QgsProcessingException("\n".join(errors) or f"ringspan ended with status {status}.")
    return output


def _start(line: list[str], folder: Path, printed: IO[bytes]) -> subprocess.Popen[bytes]:
    environment = dict(os.environ)
    # A command that pip has installed may run on another Python, which these would break.
    if not Path(line[0]).is_relative_to(environment.get("PYTHONHOME", sys.prefix)):
        environment.pop("PYTHONHOME", None)
        environment.pop("PYTHONPATH", None)
    try:
        return subprocess.Popen(
            line,
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=printed,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise QgsProcessingException(
            f"Cannot start {line[0]}: {error.strerror}. Choose the command under {WHERE_TO_SET}."
        ) from error


def _lines(pipe: IO[bytes]) -> Iterator[str]:
    """The lines of a pipe, and an empty one for each quiet tick. Windows cannot poll pipes."""
    lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()

    def read() -> None:
        try:
            for line in pipe:
                lines.put(line)
        finally:
            lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            line = lines.get(timeout=TICK)
        except queue.Empty:
            line = b""
        if line is None:
            return
        yield line.decode(errors="replace").rstrip()
