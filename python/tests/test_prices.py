"""Prices as keywords, and money in the results."""

import pickle
from pathlib import Path
from typing import Any

import networkx
import pandas
import pytest

import ringspan

BRIEFLY: dict[str, Any] = {"topology": "tree", "iterations": 100, "threads": 1, "bound": "quick"}
CABLES = [("thin", 4, 1.0), ("thick", 10, 2.0)]
SITES = pandas.DataFrame({"id": ["h", "a", "b"], "demand": [0, 2, 3], "role": ["hub", "", ""]})
STREETS = pandas.DataFrame(
    {"from": ["h", "a"], "to": ["a", "b"], "length": [400, 30], "dig_price": [7, 2.5]}
)


def test_a_catalogue_may_come_in_any_form(triangle: ringspan.Instance, tmp_path: Path) -> None:
    frame = pandas.DataFrame(CABLES, columns=["name", "capacity", "price"])
    frame.to_csv(path := tmp_path / "cables.csv", index=False)
    forms: list[Any] = [path, frame, frame.set_index("name"), CABLES, frame.to_dict("records")]
    designs = [ringspan.solve(triangle, cables=form, **BRIEFLY) for form in forms]
    assert all(design == designs[0] for design in designs)
    spoke = designs[0].groups[0].links[0]
    assert (spoke.cost, spoke.length, spoke.load, spoke.cable) == (800, 400, 9, "thick")
    assert designs[0].capacity == 10
    assert ringspan.solve(triangle, cables=[(4, 1), (10, 2)], **BRIEFLY).cost == designs[0].cost
    with pytest.raises(ringspan.InputError, match="input"):
        designs[0].save(path)


@pytest.mark.parametrize(
    ("cables", "words"),
    [
        ([(4, -1)], "negative"),
        ([(4, float("nan"))], "empty"),
        ([4], "give each"),
        ([], "no cables"),
    ],
)
def test_a_bad_catalogue_is_bad_input(triangle: ringspan.Instance, cables: Any, words: str) -> None:
    with pytest.raises(ringspan.InputError, match=words):
        ringspan.solve(triangle, cables=cables)


def test_ducts_bring_their_prices_in_frames_and_graphs() -> None:
    graph = networkx.from_pandas_edgelist(STREETS, "from", "to", edge_attr=True)
    existing = pandas.DataFrame({"from": ["a"], "to": ["h"]})
    for ducts in (STREETS, graph):
        instance = ringspan.from_frame(SITES, ducts=ducts, existing_ducts=existing)
        instance = pickle.loads(pickle.dumps(instance))
        design = ringspan.solve(instance, cables=CABLES, currency="EUR", **BRIEFLY)
        design = pickle.loads(pickle.dumps(design))
        assert design.costs == ringspan.Costs(cable=830, digging=75, groups=0)
        assert (design.cost, design.length, design.currency) == (905, 430, "EUR")
        trenches = {(it.length, it.price, it.existing) for it in design.trenches}
        assert trenches == {(400, 0, True), (30, 2.5, False)}
        assert sum(line.cost for line in design.bill or ()) == 905
        assert ringspan.verify(instance, design).costs == design.costs
        assert design.to_frame("trenches").cost.sum() == 75
        edge = design.to_graph()["h"]["a"][0]
        assert (edge["weight"], edge["cost"], edge["cable"]) == (400, 800, "thick")


def test_a_missing_or_unused_price_is_named() -> None:
    with pytest.raises(ringspan.InputError, match="no price for digging"):
        ringspan.solve(SITES, ducts=STREETS.assign(dig_price=[7, None]), capacity=9)
    with pytest.warns(ringspan.InputWarning, match="`price` looks like a price"):
        ducts = STREETS.rename(columns={"dig_price": "price"})
        assert ringspan.solve(SITES, ducts=ducts, capacity=9, **BRIEFLY).cost == 430


def test_a_road_class_has_its_price() -> None:
    ducts = STREETS.drop(columns="dig_price").assign(highway=["primary", "service"])
    prices = {"primary": 9, "service": 0.5}
    design = ringspan.solve(SITES, ducts=ducts, road_prices=prices, capacity=9, **BRIEFLY)
    assert design.cost == 430 + 3600 + 15


def test_a_design_takes_other_prices(triangle: ringspan.Instance) -> None:
    plain = ringspan.solve(triangle, capacity=20, **BRIEFLY)
    assert (plain.length, plain.costs, plain.bill, plain.trenches) == (470, None, None, ())
    priced = ringspan.read_design(triangle, plain, cable_price=2, dig_price=3)
    assert (priced.cost, priced.optimal) == (2350, False)
    assert list(priced.to_geoframe("trenches").geometry.length) == [400, 30, 40]
    assert ringspan.verify(triangle, priced, cable_price=None, dig_price=None).cost == 470

    grown = ringspan.solve(triangle, start=priced, cables=CABLES, **BRIEFLY)
    assert grown.capacity == 10 and "cable_price" not in grown.rules
    assert "cables" not in ringspan.solve(triangle, start=grown, cable_price=1, **BRIEFLY).rules


def test_a_comparison_is_in_money(triangle: ringspan.Instance) -> None:
    comparison = ringspan.compare(triangle, capacity=9, cable_price=2, currency="EUR", **BRIEFLY)
    assert (comparison[0].cost, comparison[0].length, comparison.currency) == (940, 470, "EUR")
    assert comparison.to_frame().cable_cost[0] == 940
