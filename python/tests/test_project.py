"""The project file, which must mean to Python what it means to the command."""

import inspect
import json
import pickle
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import get_args

import pytest

import ringspan
from ringspan._project import COMMAND_ONLY

JOB = """
input = "district.csv"
hub-at = [52.91, -0.31]
topology = "hub-ring"
capacity = "40"
max-length = "none"
cable-price = 2
currency = "EUR"
iterations = 100
threads = 1
bound = "quick"
quiet = true
output = ["plan.json", "plan.svg"]

[compare]
topology = "tree"
capacity = "20..40:20"
output = "table.json"

[failures]
output = "failures.geojson"
"""

pytestmark = pytest.mark.filterwarnings("ignore::ringspan.InputWarning")


@pytest.fixture
def job(district: Path, tmp_path: Path) -> Path:
    shutil.copy(district, tmp_path)
    (tmp_path / "job.toml").write_text(JOB)
    return tmp_path / "job.toml"


def test_a_project_gives_the_commands_bytes(job: Path, command: Callable[..., str]) -> None:
    design = ringspan.solve(project=job)
    assert not job.with_name("plan.json").exists()
    pickle.loads(pickle.dumps(design)).save()
    written = job.with_name("plan.json").read_text()
    assert ringspan.verify(project=job).cost == pytest.approx(design.cost)
    assert ringspan.verify(design, project=job) and ringspan.failures(project=job)
    assert ringspan.bound(project=job).lower_bound <= design.cost
    assert command("solve", "--project", job, "--json") == written

    pickle.loads(pickle.dumps(ringspan.failures(project=job))).save()
    command("failures", "--project", job, "-o", "same.geojson")
    mapped = job.with_name("failures.geojson").read_text()
    assert "cut_off" in mapped and mapped == job.with_name("same.geojson").read_text()

    ringspan.compare(project=job).save()
    rows = json.loads(job.with_name("table.json").read_text())["rows"]
    assert [(row["topology"], row["capacity"]) for row in rows] == [("tree", 20), ("tree", 40)]


def test_arguments_win(job: Path, triangle: ringspan.Instance) -> None:
    assert [hub.id for hub in ringspan.read(project=job).hubs] == ["hub"]
    assert [hub.id for hub in ringspan.read(project=job, hub="Exchange").hubs] == ["Exchange"]
    design = ringspan.solve(triangle, project=job, topology="tree", cables=[(50, 3)], currency=None)
    assert (design.cost, design.currency, design.capacity) == (3 * 470, None, 40)


def test_faults_are_the_commands(job: Path) -> None:
    job.write_text("capacty = 40")
    with pytest.raises(ringspan.InputError, match=r"line 1: .* the nearest is `capacity`"):
        ringspan.solve(project=job)
    job.write_text("capacity = 40")
    with pytest.raises(ringspan.InputError, match="names no input"):
        ringspan.solve(project=job)
    with pytest.raises(ringspan.FileError, match="cannot read"):
        ringspan.solve(project=job.with_name("other.toml"))
    with pytest.raises(TypeError, match="give the input"):
        ringspan.solve()


@pytest.mark.parametrize("name", ["solve", "verify", "bound", "compare", "failures"])
def test_every_option_is_a_keyword(name: str, command: Callable[..., str]) -> None:
    options = re.findall(r"^  (?:-\w,|   ) --([\w-]+)", command(name, "--help"), re.MULTILINE)
    keys = {option.replace("-", "_") for option in options} - {"help", "save_project", "without"}
    signature = inspect.signature(getattr(ringspan, name))
    [keywords] = get_args(signature.parameters["options"].annotation)
    assert "capacity" in keys
    assert keys <= {*signature.parameters, *keywords.__annotations__, *COMMAND_ONLY}
