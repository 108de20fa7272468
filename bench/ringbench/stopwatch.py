"""Runs a command and saves its exit status, time and peak memory: `FILE PATIENCE COMMAND...`.

This is a program of its own because a child's peak memory starts at its parent's, and the
benchmark's own process grows when it reads a large design.
"""

import json
import os
import signal
import sys
import time

MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


def main(output: str, patience: str, *command: str) -> None:
    started = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(patience))
    _, status, usage = os.wait4(child, 0)
    signal.setitimer(signal.ITIMER_REAL, 0)
    measured = {
        "status": os.waitstatus_to_exitcode(status),
        "seconds": time.perf_counter() - started,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "megabytes": usage.ru_maxrss * MAXRSS_BYTES / 1e6,
    }
    with open(output, "w", encoding="utf-8") as file:
        json.dump(measured, file)


if __name__ == "__main__":
    main(*sys.argv[1:])
