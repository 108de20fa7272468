"""Graphs as the input, and ducts from memory."""

import pickle
from pathlib import Path
from typing import Any

import geopandas
import networkx
import numpy
import pandas
import pytest
import shapely

import ringspan

RINGS: Any = {"topology": "hub-ring", "iterations": 200, "threads": 1, "bound": "quick"}
CORNERS = {"h": (0, 0), "a": (300, 0), "b": (300, 400), "c": (0, 400)}


@pytest.fixture
def block() -> Any:
    """Four streets round a block: a ring that uses none twice costs all 1,400."""
    graph = networkx.Graph()
    graph.add_nodes_from((name, {"pos": corner}) for name, corner in CORNERS.items())
    for start, end, length in [("h", "a", 300), ("a", "b", 400), ("b", "c", 300), ("c", "h", 400)]:
        graph.add_edge(start, end, length=numpy.float64(length))
    return graph


def test_a_graphs_costs_are_networkxs_shortest_paths() -> None:
    graph = networkx.petersen_graph()
    for start, end, data in graph.edges(data=True):
        data["weight"] = 1 + (start * 7 + end) % 5
    networkx.set_node_attributes(graph, {node: f"town {node}" for node in graph}, "name")
    networkx.set_node_attributes(graph, numpy.int64(2), "demand")
    instance = ringspan.from_graph(graph, hub=0)
    for start, lengths in networkx.all_pairs_dijkstra_path_length(graph):
        assert {end: instance.cost(start, end) for end in graph} == lengths
    design = ringspan.solve(instance, capacity=6, **RINGS)
    assert sum(group.load for group in design.groups) == 18
    assert ringspan.verify(graph, design)


def test_ducts_may_be_a_graph_a_table_or_lines(block: Any) -> None:
    sites = pandas.DataFrame({"id": ["h", "a"], "x": [0, 300], "y": [0, 0], "role": ["hub", None]})
    table = networkx.to_pandas_edgelist(block, "from", "to")
    streets = [shapely.LineString([CORNERS[start], CORNERS[end]]) for start, end in block.edges]
    for ducts in (block, table, geopandas.GeoDataFrame(geometry=streets)):
        design = ringspan.solve(sites, ducts=ducts, capacity=1, **RINGS)
        assert design.cost == 1400
        assert ringspan.verify(sites, design, ducts=ducts)


def test_routes_reach_frames_failures_and_pickles(block: Any) -> None:
    instance = ringspan.from_frame(pandas.DataFrame({"id": ["h", "a"]}), hub="h", ducts=block)
    design = pickle.loads(pickle.dumps(ringspan.solve(instance, capacity=1, **RINGS)))
    assert sorted(len(link.route) for link in design.groups[0].links) == [2, 4]
    assert sorted(design.to_geoframe().length) == [300, 1100]
    cuts = [it for it in ringspan.failures(design.instance, design) if it.kind == "duct"]
    assert [cut.sites for cut in cuts] == [0, 0, 0, 0]


def test_a_node_that_is_a_tuple_is_one_hub() -> None:
    grid = networkx.grid_2d_graph(2, 2)
    networkx.set_edge_attributes(grid, 100, "length")
    design = ringspan.solve(grid, hub=(0, 1), capacity=3, **RINGS)
    assert (design.groups[0].hub, design.cost) == ("(0, 1)", 400)


@pytest.mark.filterwarnings("ignore:You will likely lose")
@pytest.mark.parametrize("crs", [27700, "+proj=tmerc +lat_0=52 +ellps=WGS84"])
def test_lines_bring_their_coordinate_system(district: Path, crs: int | str) -> None:
    streets = geopandas.read_file(district.with_name("district-streets.geojson"))
    costs = [
        ringspan.read(district, ducts=ducts).cost("Exchange", "Ashby Mast")
        for ducts in (streets, streets.to_crs(crs))
    ]
    assert costs[1] == pytest.approx(costs[0], rel=1e-3)


def test_a_chain_names_its_second_hub(block: Any) -> None:
    design = ringspan.solve(block, hub=["h", "b"], capacity=1, homing="dual", **RINGS)
    assert [{group.hub, group.second_hub} for group in design.groups] == [{"h", "b"}] * 2
    assert (design.cost, design.exposed) == (1400, ())
    assert design.to_frame("groups")["second_hub"].notna().all()


def test_risks_come_from_graphs_and_frames(block: Any) -> None:
    block["h"]["a"]["risk"], block["h"]["c"]["risk"] = {"weir", "mill"}, numpy.array(["x", "weir"])
    frame = networkx.to_pandas_edgelist(block).rename(columns={"risk": "shares"})
    sites = pandas.DataFrame({"id": list(CORNERS)})
    for design in (
        ringspan.solve(block, hub="h", capacity=3, **RINGS),
        ringspan.solve(sites, hub="h", ducts=frame, risk_column="shares", capacity=3, **RINGS),
    ):
        (stretch,) = design.exposed
        assert (stretch.risk, stretch.at, sorted(stretch.sites)) == ("weir", None, ["a", "b", "c"])
        assert {*stretch.route, *(stretch.beside or ())} == {"h", "a", "c"}


def test_a_dig_between_two_carriageways_is_announced_and_failed(block: Any) -> None:
    corners = {"h": (0, 0), "a": (300, 0), "b": (300, 8), "c": (0, 8)}
    networkx.set_node_attributes(block, corners, "pos")
    sites = pandas.DataFrame({"id": ["h", "b"]})
    design = ringspan.solve(sites, hub="h", ducts=block, capacity=1, separation=15, **RINGS)
    assert [stretch.sites for stretch in design.exposed] == [("b",)]
    (dig,) = [it for it in ringspan.failures(design.instance, design) if it.kind == "dig"]
    assert dig.cut_off == ("b",)
    assert dig.at is not None
    assert 30 < dig.at[0] < 270
