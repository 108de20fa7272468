"""Arrays, frames and graphs in; frames, graphs, files and pictures out."""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import geopandas
import networkx
import numpy
import pandas
import pytest

import ringspan

BRIEFLY: Any = {"iterations": 200, "threads": 1, "bound": "quick"}
POINTS = numpy.array([(0, 0), (400, 0), (430, 0), (430, 40)])


def test_points_and_their_matrix_give_the_same_design() -> None:
    matrix = numpy.linalg.norm(POINTS[:, None] - POINTS[None], axis=2)
    matrix[1, 3] += 1e-12
    labels = ["h", "a", "b", "c"]
    for instance in (
        ringspan.from_arrays(POINTS, numpy.array([0, 2, 3, 4])),
        ringspan.from_arrays(matrix=numpy.asfortranarray(matrix)),
        ringspan.from_arrays(matrix=pandas.DataFrame(matrix, labels, labels), hub="h"),
        ringspan.from_arrays(POINTS[::-1].astype("float32"), hub=numpy.array([3])),
    ):
        design = ringspan.solve(instance, capacity=10, **BRIEFLY)
        assert design.cost == pytest.approx(520)


def test_latitude_and_longitude_are_metres() -> None:
    instance = ringspan.from_arrays(lat_lon=[(0, 0), (0, 1)])
    assert (instance.unit, instance.cost(0, 1)) == ("m", pytest.approx(111_319.49))


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({}, "no places"),
        ({"xy": POINTS.T}, "two numbers"),
        ({"xy": [1, 2]}, "wrong shape"),
        ({"xy": POINTS, "demands": [1, 2]}, "demands has 2 rows"),
        ({"xy": POINTS, "demands": dict.fromkeys(range(4), 7)}, "of type dict"),
        ({"xy": 5}, "of type int"),
        ({"xy": POINTS, "hub": 4}, "`4`"),
        ({"xy": [(0, 0), (numpy.nan, 1)]}, "NaN"),
        ({"matrix": [[0, 1], [2, 0]]}, "symmetric"),
        ({"matrix": [[0, 1]]}, "as many numbers"),
    ],
)
def test_bad_arrays_are_refused(arrays: Any, message: str) -> None:
    with pytest.raises(ringspan.InputError, match=message):
        ringspan.from_arrays(**arrays)


def test_a_frame_is_read_as_its_file_is(district: Path) -> None:
    places = ringspan.read(district).places
    frame = pandas.read_csv(district)
    points = geopandas.points_from_xy(frame.lon, frame.lat, crs=4326)
    layer = geopandas.GeoDataFrame(frame.drop(columns=["lat", "lon"]), geometry=points)
    for form in (frame, frame.set_index("id"), frame.convert_dtypes(), layer):
        assert ringspan.from_frame(form).places == places
    projected = ringspan.from_frame(layer.to_crs(32630).rename_geometry("where"))
    ends = places[0].id, places[-1].id
    assert projected.cost(*ends) == pytest.approx(ringspan.read(district).cost(*ends), rel=1e-3)


def test_a_frames_numbers_stay_what_they_are() -> None:
    demands = numpy.array([numpy.nan, 0.1, 0.2], dtype="float32")
    columns = {"id": [7.0, 8.0, 9.0], "x": [0, 1.234, 2.345], "y": [0, 0, 500], "demand": demands}
    instance = ringspan.from_frame(pandas.DataFrame(columns), hub=7)
    assert [(it.id, it.x, it.demand) for it in instance.sites] == [
        ("8", 1.234, 0.1),
        ("9", 2.345, 0.2),
    ]
    with pytest.raises(ringspan.InputError, match="demand"):
        ringspan.from_frame(pandas.DataFrame(columns), hub=8)


def test_single_precision_demands_add_up_as_written() -> None:
    instance = ringspan.from_arrays(POINTS[:3], numpy.array([0, 0.1, 0.2], dtype="float32"))
    assert len(ringspan.solve(instance, capacity=0.3, **BRIEFLY).groups) == 1


def test_a_label_of_the_index_is_not_silently_taken_for_a_row_number() -> None:
    frame = pandas.DataFrame(POINTS, columns=["x", "y"])
    with pytest.warns(ringspan.InputWarning, match="counted from 1"):
        assert ringspan.from_frame(frame, hub=1).hubs[0].x == 0
    assert ringspan.from_frame(frame.rename_axis("id"), hub=1).hubs[0].x == 400


def test_a_layer_of_areas_has_its_sites_at_their_centres() -> None:
    plots = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(*POINTS.T).buffer(5))
    places = ringspan.from_frame(plots.set_axis(list("habc")), hub="h", crs="plane").places
    assert numpy.array([(it.x, it.y) for it in places]) == pytest.approx(POINTS, abs=1e-9)


def test_a_design_as_frames(district: Path) -> None:
    design = ringspan.solve(district, capacity=40, **BRIEFLY)
    links, sites, groups = design.to_frame(), design.to_frame("sites"), design.to_frame("groups")
    assert links["length"].sum() == pytest.approx(design.cost)
    assert (links["role"] == "spoke").sum() == len(groups) == len(design.groups)
    assert list(sites.groupby("group")["demand"].sum()) == list(groups["load"])
    assert list(sites["kind"]) == list(pandas.read_csv(district)["kind"])
    lengths = design.to_geoframe().to_crs(32630).length
    assert list(lengths) == pytest.approx(list(links["length"]), rel=1e-3)
    assert list(design.to_geoframe("sites").geometry.y) == list(sites["lat"])


def test_networkx_agrees_that_hub_rings_have_no_bridge(district: Path) -> None:
    design = ringspan.solve(district, capacity=40, topology="hub-ring", **BRIEFLY)
    graph = design.to_graph()
    assert graph.size("weight") == pytest.approx(design.cost)
    assert not networkx.has_bridges(graph)
    assert set(networkx.articulation_points(graph)) == {"Exchange"}


def test_a_design_without_sites_has_empty_frames() -> None:
    design = ringspan.solve(ringspan.from_arrays([(0, 0)]), capacity=1)
    assert (len(design.to_frame()), len(design.to_geoframe()), len(design.to_graph())) == (0, 0, 1)


def test_a_design_saves_to_every_format_and_draws_itself(district: Path, tmp_path: Path) -> None:
    design = ringspan.solve(district, capacity=40, **BRIEFLY)
    for extension in ("json", "sol", "svg", "html", "geojson", "kml", "csv", "xlsx"):
        design.save(tmp_path / f"plan.{extension}")
        assert (tmp_path / f"plan.{extension}").read_bytes() == design.render(extension)
    assert ElementTree.fromstring(design._repr_svg_() or "").tag.endswith("svg")


def test_saving_never_replaces_the_input(district: Path, tmp_path: Path) -> None:
    copy = tmp_path / "sites.csv"
    copy.write_bytes(district.read_bytes())
    design = ringspan.solve(copy, capacity=40, **BRIEFLY)
    with pytest.raises(ringspan.InputError, match="it is the input"):
        design.save(tmp_path / "plan.json", copy)
    with pytest.raises(OSError, match="folder does not exist"):
        design.save(tmp_path / "absent" / "plan.json")
    assert list(tmp_path.iterdir()) == [copy] and copy.read_bytes() == district.read_bytes()


def test_pickles_keep_costs_columns_and_projection() -> None:
    east, north = (POINTS + numpy.array([500_000, 5_500_000])).T
    frame = pandas.DataFrame({"x": east, "y": north, "owner": ["p", "", "q", "r"]})
    design = ringspan.solve(frame, hub="3", crs=25832, capacity=2, **BRIEFLY)
    copy = pickle.loads(pickle.dumps(design))
    assert copy == design and str(copy) == str(design)
    assert copy.to_geoframe("sites").equals(design.to_geoframe("sites"))
    assert ringspan.solve(copy.instance, capacity=2, **BRIEFLY) == design


def test_results_and_designs_from_elsewhere_pickle(triangle: ringspan.Instance) -> None:
    links = [{"from": "exchange", "to": site} for site in "abc"]
    star = ringspan.read_design(triangle, {"groups": [{"links": links}]}, capacity=9)
    table = ringspan.compare(triangle, capacity=9, **BRIEFLY)
    for result in (star, table, ringspan.verify(triangle, star), ringspan.failures(triangle, star)):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and repr(copy) == repr(result)


def test_no_other_package_is_needed() -> None:
    script = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "pandas", "geopandas", "networkx"]))
import ringspan
design = ringspan.solve(ringspan.from_arrays([(0, 0), (3, 4)]), capacity=1)
print(design.cost, design.groups[0].sites)
design.to_frame()
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stdout == "5.0 ('1',)\n"
    assert "pip install pandas" in ran.stderr
