"""The area, the obstacles and the bends in every output, and the example farm."""

import json
import re
import shlex
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
import shapely
from playwright.sync_api import Page, expect
from product import (
    ODD_NAMES,
    QUICK,
    ROOT,
    attempt,
    lines,
    read_table,
    run,
    solve,
    texts,
    write_table,
)
from shapely.affinity import translate
from test_gis import features

Show = Callable[..., Page]
# The one link goes round the wall's north end, in steps of 500, 200 and 500.
EAST, NORTH = 500_000, 6_000_000
PATH = [(0, 0), (400, 300), (600, 300), (1000, 0)]
WALL = shapely.box(400, -350, 600, 300)
LEASE = shapely.box(-100, -400, 1100, 500).difference(shapely.box(800, 300, 900, 400))
WALL_NAME = ODD_NAMES[5] + ODD_NAMES[2]
SUFFIXES = [".html", ".svg", ".geojson", ".kml", ".links.csv", ".bends.csv", ".json"]


def placed(shape: Any) -> Any:
    return translate(shape, EAST, NORTH)


def yard(folder: Path) -> tuple[Path, list[object]]:
    """Two places with a wall between them, and the options to plan them with."""
    rows = [("id", "x", "y", "role"), ("h", EAST, NORTH, "hub"), ("a", EAST + 1000, NORTH, "")]
    zones = [("lease", "border", placed(LEASE).wkt), (WALL_NAME, "obstacle", placed(WALL).wkt)]
    area = write_table(folder / "area.csv", [("name", "role", "wkt"), *zones])
    options = ["--area", area, "--crs", "EPSG:32631", "--capacity", 1, "--topology", "tree"]
    return write_table(folder / "sites.csv", rows), options


@pytest.fixture(scope="module")
def plan(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("yard")
    sites, options = yard(folder)
    solve(sites, [folder / f"plan{suffix}" for suffix in SUFFIXES], *options)
    return folder / "plan"


def test_schedules_hold_the_laid_length_and_each_bend(plan: Path) -> None:
    (link,) = read_table(plan.with_suffix(".links.csv"))
    assert [float(link[key]) for key in ("length", "bends", "detour")] == [1200, 2, 200]
    bends = read_table(plan.with_suffix(".bends.csv"))
    found = [(float(it["x"]) - EAST, float(it["y"]) - NORTH) for it in bends]
    assert found == (PATH if link["from"] == "h" else PATH[::-1])[1:-1]
    assert [(it["order"], it["distance"]) for it in bends] == [("1", "500"), ("2", "700")]


def test_the_summary_names_rules_and_detours_and_a_sol_is_refused(tmp_path: Path) -> None:
    sites, options = yard(tmp_path)
    summary = " ".join(run("solve", sites, *QUICK, *options).split())
    assert "Links stay in the area and keep out of 2 obstacles. They may cross" in summary
    assert "bends, which adds 200 m" in summary
    refused = attempt("solve", sites, *options[:-1], "hub-ring", "-o", tmp_path / "plan.sol")
    assert refused.returncode == 2 and "would lose the paths" in refused.stderr


def test_the_picture_has_polygons_and_bends(show: Show, plan: Path) -> None:
    svg = plan.with_suffix(".svg")
    assert [lines(svg, kind) for kind in ("area", "obstacle", "bends")] == [2, 1, 2]
    assert {"Area", "Obstacle", "Bend"} <= set(texts(svg))
    assert WALL_NAME in texts(svg, "title")
    assert show(svg).evaluate("window.ran") is None


def test_the_page_follows_the_bends(show: Show, plan: Path) -> None:
    page = show(plan.with_suffix(".html"))

    def at(x: float, y: float) -> tuple[float, float]:
        """On the zone's central meridian, the grid's north is the map's."""
        left, top, right = page.evaluate(
            """() => { const box = byId("map").getBoundingClientRect();
              return [box.left + view.x(0), box.top + view.y(0), box.left + view.x(1)]; }"""
        )
        return left + x * (right - left) / 1000, top - y * (right - left) / 1000

    page.mouse.move(*at(800, 150))
    expect(page.locator("#tip")).to_contain_text("Bends2")
    page.mouse.move(*at(500, 0))
    expect(page.locator("#tip h2")).to_have_text(WALL_NAME)
    page.mouse.click(*at(800, 0))
    expect(page.locator("#status h2")).to_have_count(0)
    page.mouse.click(*at(800, 150))
    expect(page.locator("#status h2")).to_contain_text("1 site cut off")
    assert page.evaluate("window.ran") is None

    page.keyboard.press("Escape")
    opacity = """([x, y]) => { const box = byId("map").getBoundingClientRect();
      const pen = new OffscreenCanvas(1, 1).getContext("2d");
      pen.drawImage(networkCanvas, Math.round(box.left - x), Math.round(box.top - y));
      return pen.getImageData(0, 0, 1, 1).data[3]; }"""
    wall, ground, hole = (
        page.evaluate(opacity, at(*it)) for it in [(500, 0), (800, 0), (850, 350)]
    )
    assert wall > ground > hole == 0


@pytest.mark.parametrize("suffix", [".geojson", ".kml"])
def test_gis_layers_hold_the_ground_and_can_be_read_again(plan: Path, suffix: str) -> None:
    found = features(plan.with_suffix(suffix))
    lease, wall, link = (shapely.from_wkt(it["geometry"]) for it in found[:3])
    assert [(it["id"], it["role"]) for it in found[:2]] == [
        ("lease", "area"),
        (WALL_NAME, "obstacle"),
    ]
    assert lease.is_valid and lease.exterior.is_ccw and len(lease.interiors) == 1
    assert len(link.coords) == 4 and lease.covers(link) and link.touches(wall)
    verdict = run(
        "verify",
        *(plan.with_name("sites.csv"), plan.with_suffix(".json"), "--json"),
        *("--area", plan.with_suffix(suffix)),
    )
    assert json.loads(verdict)["valid"]


def test_the_guide_runs_as_written_and_its_farm_stays_in_the_lease(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "guide.md").read_text().replace("\\\n", "")
    for command in re.findall(r"^ringspan (.*)$", page, re.MULTILINE):
        words = shlex.split(command)
        run(*words, *(QUICK if words[0] in ("solve", "compare") else ()))
    found = [(it, shapely.from_wkt(it["geometry"])) for it in features(Path("farm.geojson"))]
    lease, *zones = (shape for it, shape in found if shape.geom_type == "Polygon")
    links = [shape for it, shape in found if "from" in it]
    # A link is straight on the Earth, which in degrees is off by some decimetres.
    ground = lease.difference(shapely.union_all(zones)).buffer(1e-5)
    assert len(zones) == 2 and all(shapely.covers(ground, links))
    assert len(links) == len(read_table(ROOT / "examples" / "farm.csv")) - 1
