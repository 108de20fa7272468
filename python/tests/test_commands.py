"""The functions, held to the command and to costs worked out by hand."""

import doctest
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import pytest

import ringspan

BRIEFLY: Any = {"iterations": 200, "threads": 1, "bound": "quick"}


def test_the_example_in_the_docstring() -> None:
    assert doctest.testmod(ringspan) == (0, 4)


def test_solve_gives_the_commands_bytes(district: Path, command: Callable[..., str]) -> None:
    instance = ringspan.read(district, hub="Exchange")
    design = ringspan.solve(instance, capacity=40, topology="hub-ring", max_sites=9, **BRIEFLY)
    options = "--hub Exchange --capacity 40 --topology hub-ring --max-sites 9 --iterations 200"
    line = ["solve", district, *options.split(), "--threads=1", "--bound=quick"]
    assert design.to_json() == command(*line, "--json")
    assert f"{design}\n" == command(*line)
    assert design.gap == pytest.approx(1 - design.lower_bound / design.cost)
    served = sorted(site for group in design.groups for site in group.sites)
    assert served == sorted(site.id for site in instance.sites)


def test_verify_takes_a_design_in_any_form(triangle: ringspan.Instance, tmp_path: Path) -> None:
    design = ringspan.solve(triangle, capacity=10, **BRIEFLY)
    design.save(tmp_path / "plan.json", tmp_path / "plan.sol")
    forms: list[Any] = [design, design.to_dict(), tmp_path / "plan.json", f"{tmp_path}/plan.sol"]
    for form in forms:
        verdict = ringspan.verify(triangle, form, capacity=9)
        assert verdict.valid and verdict.cost == 520
    assert ringspan.read_design(triangle, tmp_path / "plan.json") == design

    broken = ringspan.verify(triangle, design, capacity=8, max_sites=2)
    assert not broken
    assert {violation.rule for violation in broken.violations} == {"capacity", "max-sites"}


@pytest.mark.filterwarnings("ignore:.*replace the file's hubs")
def test_a_path_is_read_with_the_options_that_the_design_records(district: Path) -> None:
    design = ringspan.solve(district, hub_at=(52.91, -0.31), capacity=40, **BRIEFLY)
    assert ringspan.verify(district, design)
    assert not ringspan.verify(ringspan.read(district), design)


def test_bound(triangle: ringspan.Instance) -> None:
    bounds = ringspan.bound(triangle, capacity=10, **BRIEFLY)
    assert bounds.by_name["mst"] == 470
    assert 470 <= bounds.lower_bound == max(bounds.by_name.values()) <= 520


def test_failures(triangle: ringspan.Instance) -> None:
    failures = ringspan.failures(triangle, ringspan.solve(triangle, capacity=10, **BRIEFLY))
    harm = {(it.kind, *it.ids): (it.demand, sorted(it.cut_off)) for it in failures if it.sites}
    assert harm == {
        ("hub", "exchange"): (9, ["a", "b", "c"]),
        ("link", "exchange", "a"): (9, ["a", "b", "c"]),
        ("site", "a"): (7, ["b", "c"]),
    }
    assert list(failures.to_frame()["sites"]) == [3, 3, 2, 0, 0, 0, 0, 0]


def test_compare(triangle: ringspan.Instance, tmp_path: Path) -> None:
    table = ringspan.compare(triangle, capacity=10, **BRIEFLY)
    assert [row.topology for row in table] == ["tree", "spoked-ring", "hub-ring"]
    assert [row.worst_sites for row in table] == [3, 3, 0]
    assert table[1].extra_cost == 50
    table.save(tmp_path / "table.json")
    assert json.loads((tmp_path / "table.json").read_text())["rows"][0]["cost"] == 470

    frame = ringspan.compare(triangle, capacity=numpy.arange(3, 10, 3), **BRIEFLY).to_frame()
    assert list(frame["groups"].fillna(0)) == [0, 2, 1]
    assert "`c`" in frame["reason"][0]


def test_homings_are_priced_and_a_lost_hub_is_taken_over(tmp_path: Path) -> None:
    street = tmp_path / "street.csv"
    hubs = "id,x,y,demand,role\nwest,0,0,0,hub\neast,10,0,0,hub\n"
    street.write_text(hubs + "a,1,0,1,\nb,4,0,1,\nc,7,0,1,\n")
    table = ringspan.compare(street, topology="hub-ring", homing="all", capacity=2, **BRIEFLY)
    figures = [(it.homing, it.cost, it.homing_cost, it.hub_sites, it.takeover_load) for it in table]
    assert figures[:2] == [("single", 14, None, 2, None), ("dual", 20, 6, 0, 3)]
    assert list(table.to_frame()["homing"]) == ["single", "dual", "any"]
    assert "homing" not in ringspan.compare(street, capacity=2, **BRIEFLY).to_frame()

    design = ringspan.solve(street, topology="hub-ring", homing="dual", capacity=2, **BRIEFLY)
    lost = next(it for it in ringspan.failures(street, design) if it.ids == ("west",))
    assert lost.takeovers == (ringspan.Takeover("east", demand=3, load=3, usual_load=1.5),)


def test_compare_gives_the_commands_rows_for_all(
    triangle: ringspan.Instance, command: Callable[..., str], tmp_path: Path
) -> None:
    triangle.to_frame().to_csv(tmp_path / "sites.csv", index=False)
    table = ringspan.compare(triangle, topology="all", method="all", capacity=10, **BRIEFLY)
    options = "--topology all --method all --capacity 10 --iterations 200 --threads 1 --bound quick"
    assert f"{table}\n" == command("compare", "sites.csv", *options.split())
    assert len(table) == 9 and not any(row.reason for row in table)


def test_none_is_no_keyword_but_lifts_a_limit(triangle: ringspan.Instance) -> None:
    counts: Any = {"max_sites": numpy.float64(2), "iterations": 2e2}
    pairs = ringspan.solve(triangle, capacity=10, topology=None, seed=None, **BRIEFLY | counts)
    assert len(pairs.groups) == 2
    assert ringspan.verify(triangle, pairs, capacity=None).groups == 2
    assert ringspan.solve(triangle, start=pairs, max_sites=None, **BRIEFLY).cost == 520


def test_a_network_grows_under_the_rules_of_its_start(triangle: ringspan.Instance) -> None:
    built = ringspan.solve(triangle, capacity=10, topology="hub-ring", **BRIEFLY)
    frame = triangle.to_frame()
    frame.loc[len(frame)] = ["d", "site", 1, 200, 0]
    grown = ringspan.solve(frame, start=built, keep=True, **BRIEFLY)
    assert built.changes is None and grown.changes is not None
    assert (grown.topology, grown.changes.kept, grown.changes.new_cable) == ("hub-ring", 3, 400)


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({}, ringspan.InputError, "no capacity"),
        ({"capacity": 3}, ringspan.InputError, "`c`"),
        ({"capacity": float("nan")}, ringspan.InputError, "capacity=NaN"),
        ({"capacity": "10"}, ringspan.InputError, "capacity="),
        ({"capacity": 10, "topology": "star"}, ringspan.InputError, "hub-ring"),
        ({"capacity": 10, "time_limit": -1}, ringspan.InputError, "time_limit"),
        ({"capacity": 10, "threads": 0}, ringspan.InputError, "threads=0"),
        ({"capacity": 4, "max_groups": 1}, ringspan.ImpossibleError, "proved impossible"),
        ({"capacity": 10, "start": "absent.json"}, ringspan.FileError, "absent.json"),
        ({"capacity": 10, "max_site": 2}, TypeError, "did you mean 'max_sites'"),
        ({"capacity": 10, "hub": "a"}, TypeError, "read already"),
    ],
)
def test_errors_carry_the_messages(
    triangle: ringspan.Instance, options: Any, kind: type[Exception], message: str
) -> None:
    with pytest.raises(kind, match=message):
        ringspan.solve(triangle, **options)


def test_a_warning_points_at_the_callers_line() -> None:
    instance = ringspan.from_arrays(
        matrix=[[0, 1, 90, 90], [1, 0, 1, 1], [90, 1, 0, 1], [90, 1, 1, 0]]
    )
    with pytest.warns(ringspan.InputWarning, match="triangle") as caught:
        ringspan.solve(instance, capacity=3, **BRIEFLY)
    assert caught[0].filename == __file__
    with pytest.warns(ringspan.InputWarning, match="triangle"):
        ringspan.compare(instance, capacity=3, **BRIEFLY)


def test_an_argument_of_the_wrong_kind_is_named(triangle: ringspan.Instance) -> None:
    wrong: Any = triangle
    with pytest.raises(TypeError, match="frame, not Instance"):
        ringspan.from_frame(wrong)
    with pytest.raises(TypeError, match="graph, not Instance"):
        ringspan.from_graph(wrong)
    with pytest.raises(TypeError, match="design file, not Instance"):
        ringspan.verify(triangle, wrong)
    with pytest.raises(TypeError, match="from_arrays"):
        ringspan.from_frame(triangle.to_frame(), matrix=wrong)


def test_only_what_is_listed_is_public() -> None:
    assert {name for name in dir(ringspan) if name[0] != "_"} == set(ringspan.__all__)
    assert repr(ringspan.InputError) == "<class 'ringspan.InputError'>"


def test_a_design_is_not_saved_over_the_one_it_came_from(
    triangle: ringspan.Instance, tmp_path: Path
) -> None:
    built = tmp_path / "built.json"
    ringspan.solve(triangle, capacity=10, **BRIEFLY).save(built)
    grown = ringspan.solve(triangle, start=built, **BRIEFLY)
    for design in (grown, ringspan.read_design(triangle, built)):
        with pytest.raises(ringspan.InputError, match="it is the input"):
            design.save(built)
