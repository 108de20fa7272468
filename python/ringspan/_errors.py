"""What can go wrong. Messages are those of the command, where `--max-sites` is `max_sites`."""

import inspect
import os
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of all exceptions that ringspan raises."""


class InputError(Error, ValueError):
    """The input or an option makes no sense."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class ImpossibleError(Error):
    """It is proved that no design meets the rules."""


class NoDesignFoundError(Error):
    """No design that meets the rules was found in the time, though one may exist."""


class InputWarning(UserWarning):
    """Something about the input or its design that may not be what was meant."""


def warn(messages: Iterable[str]) -> None:
    """Raises each message as a warning at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
