"""The `ringspan` command, as the package installs it and as `python -m ringspan`."""

import signal
import sys
import time

from ._native import run_command


def main() -> int:
    # Python's handler would hold Ctrl-C back until the command has ended, and then raise.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Starting the interpreter counts towards --time-limit, and is nearly all processor time.
    return run_command(["ringspan", *sys.argv[1:]], time.process_time())


if __name__ == "__main__":
    sys.exit(main())
