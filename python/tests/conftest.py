import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import ringspan


@pytest.fixture
def repository() -> Path:
    return Path(__file__).parents[2]


@pytest.fixture
def district(repository: Path) -> Path:
    return repository / "examples" / "district.csv"


@pytest.fixture
def triangle() -> ringspan.Instance:
    """One ring of 30 + 40 + 50 at the end of a spoke of 400."""
    points = [(0, 0), (400, 0), (430, 0), (430, 40)]
    return ringspan.from_arrays(points, [0, 2, 3, 4], ids=["exchange", "a", "b", "c"])


@pytest.fixture
def command(tmp_path: Path) -> Callable[..., str]:
    """Runs the package's command in the test's folder, and returns what it prints."""

    def run(*arguments: object) -> str:
        line = [sys.executable, "-m", "ringspan", *map(str, arguments)]
        return subprocess.check_output(line, cwd=tmp_path, text=True)

    return run
