"""Hubs from a file of their own, and matrices that rule out links."""

import math
import pickle
from pathlib import Path

import pytest

import ringspan


def test_hubs_come_from_a_file_that_the_design_records(tmp_path: Path) -> None:
    sites, hubs, plan = (tmp_path / name for name in ("sites.csv", "hubs.csv", "plan.json"))
    sites.write_text("id,x,y\nforge,300,0\nkiln,5000,400\n")
    hubs.write_text("id,x,y\nwest,0,0\neast,5000,0\n")
    design = ringspan.solve(sites, hubs=hubs, topology="tree", capacity=1, iterations=50)
    assert design.cost == 700
    design.save(plan)
    assert ringspan.verify(sites, plan).valid
    assert not ringspan.verify(sites, plan, hub="forge").valid
    with pytest.raises(TypeError, match="give their ids as hub"):
        ringspan.read(sites, hubs=["west"])  # type: ignore[arg-type]


def test_an_infinite_cost_rules_a_link_out() -> None:
    matrix = [[0, 5, math.inf, 5], [5, 0, 5, 1], [math.inf, 5, 0, 5], [5, 1, 5, 0]]
    instance = pickle.loads(pickle.dumps(ringspan.from_arrays(matrix=matrix)))
    assert ringspan.solve(instance, topology="hub-ring", capacity=3, iterations=50).cost == 20
    with pytest.raises(ringspan.NoDesignFoundError, match="no way between `0` and `2`"):
        ringspan.solve(instance, topology="tree", capacity=1, iterations=50)


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.shp.zip"])
def test_layers_are_saved_and_read_again(tmp_path: Path, district: Path, name: str) -> None:
    design = ringspan.solve(district, capacity=40, iterations=1, bound="quick")
    design.save(tmp_path / name, tmp_path / "plan.shp", plan := tmp_path / "plan.json")
    assert design.render(name.removeprefix("plan")) == (tmp_path / name).read_bytes()
    assert ringspan.verify(tmp_path / name, plan, sheet="sites").valid
    assert ringspan.verify(tmp_path / "plan_sites.shp", plan).valid
    with pytest.raises(ringspan.InputError, match="several files"):
        design.render("shp")
