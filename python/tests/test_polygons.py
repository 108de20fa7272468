"""Areas and obstacles from files and from memory, and the paths that go round them."""

import json
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import jsonschema
import pandas
import pytest
import shapely

import ringspan

QUICK: Any = {"topology": "tree", "capacity": 1, "iterations": 50, "threads": 1, "bound": "quick"}
SITES = pandas.DataFrame({"id": ["h", "a"], "x": [0, 1000], "y": [0, 0], "role": ["hub", "site"]})
WALL = shapely.box(400, -350, 600, 300)
PATH = ((0, 0), (400, 300), (600, 300), (1000, 0))


@pytest.mark.parametrize(
    "given",
    [
        {"avoid": WALL},
        {"avoid": [shapely.box(0, 90, 9, 99), WALL.__geo_interface__]},
        {"avoid": geopandas.GeoSeries([WALL])},
        {"avoid": pandas.DataFrame({"wkt": [WALL.wkt]})},
        {"area": shapely.box(-9, -900, 1009, 900).difference(WALL)},
        {
            "area": geopandas.GeoDataFrame(
                {"role": ["border", "obstacle"]}, geometry=[shapely.box(-9, -900, 1009, 900), WALL]
            )
        },
    ],
)
def test_polygons_in_memory_bend_the_link(given: Any) -> None:
    design = pickle.loads(pickle.dumps(ringspan.solve(SITES, **given, **QUICK)))
    (link,) = design.groups[0].links
    assert link.path in (PATH, PATH[::-1]) and link.length == 1200
    assert design.instance.cost("h", "a") == 1200
    assert design.to_geoframe().length.sum() == 1200
    assert len(design.to_frame("bends")) == 2


def test_a_design_finds_its_files_again_unless_they_are_replaced(
    tmp_path: Path, command: Callable[..., str]
) -> None:
    (tmp_path / "wall.wkt").write_text(WALL.wkt)
    design = ringspan.solve(SITES, avoid=tmp_path / "wall.wkt", **QUICK)
    design.save(tmp_path / "plan.json")
    jsonschema.validate(design.to_dict(), json.loads(command("schema")))
    assert ringspan.verify(SITES, tmp_path / "plan.json")
    assert not ringspan.verify(SITES, tmp_path / "plan.json", avoid=WALL.buffer(9))
    assert ringspan.solve(SITES, start=tmp_path / "plan.json", **QUICK).cost == 1200
    assert ringspan.solve(SITES, start=tmp_path / "plan.json", avoid="none", **QUICK).cost == 1000
    with pytest.raises(TypeError, match="avoid holds a int"):
        ringspan.solve(SITES, avoid=[3], **QUICK)


def test_each_frame_brings_its_own_system() -> None:
    def placed(shapes: list[Any], **columns: Any) -> Any:
        moved = geopandas.GeoSeries(shapes).translate(500_000, 6_000_000)
        return geopandas.GeoDataFrame(columns, geometry=moved, crs=32631)

    points = [shapely.Point(0, 0), shapely.Point(1000, 0)]
    sites, wall = placed(points, id=["h", "a"], role=["hub", ""]), placed([WALL], name=["wall"])
    for of_sites, of_wall in [(32631, 4326), (4326, 32631), (3857, 25831)]:
        design = ringspan.solve(sites.to_crs(of_sites), avoid=wall.to_crs(of_wall), **QUICK)
        assert design.cost == pytest.approx(1200, rel=1e-3)
        path = geopandas.GeoSeries(
            [shapely.LineString(design.groups[0].links[0].path)], crs=of_sites
        )
        assert path.to_crs(32631).length.sum() == pytest.approx(1200, abs=0.01)
        assert ringspan.verify(design.instance, design.to_dict())
        polygons = design.to_geoframe("polygons").to_crs(32631)
        assert (list(polygons["id"]), list(polygons["role"])) == (["wall"], ["obstacle"])
        assert polygons.area.sum() == pytest.approx(WALL.area, rel=1e-6)


def test_a_link_keeps_the_clearance_and_a_design_can_be_audited_at_another() -> None:
    row = ringspan.from_arrays([(0, 0), (100, 0), (200, 0)], [0, 1, 1], ids=["h", "near", "far"])
    design = ringspan.solve(row, no_crossings=True, clearance=10, **QUICK)
    (path,) = [link.path for group in design.groups for link in group.links if link.path]
    assert 10 <= shapely.LineString(path).distance(shapely.Point(100, 0)) < 10.1
    assert ringspan.verify(row, design).valid
    assert not ringspan.verify(row, design, clearance=20).valid
    assert ringspan.solve(row, start=design, no_crossings=False, **QUICK).cost == 300
