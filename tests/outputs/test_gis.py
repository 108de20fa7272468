"""GeoJSON and KML, as GDAL's ogrinfo reads them."""

import re
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest
from product import (
    DISTRICT,
    ODD_NAMES,
    attempt,
    odd_sites,
    scattered_sites,
    solve,
    town,
    write_table,
)

pytestmark = pytest.mark.parametrize("name", ["plan.geojson", "plan.kml"])


def features(path: Path) -> list[dict[str, str]]:
    """Each feature's fields, with its WKT as `geometry`."""
    done = subprocess.run(["ogrinfo", "-ro", "-al", "-q", path], capture_output=True, check=True)
    assert not done.stderr
    found = []
    for text in done.stdout.decode().split("OGRFeature(")[1:]:
        fields = dict(re.findall(r"^  (.+?) \([\w()]+\) = (.*)$", text, re.MULTILINE))
        geometry = re.search(r"^  ((?:MULTI)?(?:POINT|LINESTRING|POLYGON).*)$", text, re.MULTILINE)
        found.append(fields | {"geometry": geometry[1] if geometry else ""})
    return found


def points(wkt: str) -> list[tuple[float, float]]:
    return [(float(x), float(y)) for x, y in re.findall(r"[(,](-?[\d.]+) (-?[\d.]+)", wkt)]


def test_links_and_sites_have_their_attributes(tmp_path: Path, name: str) -> None:
    design = solve(DISTRICT, [tmp_path / name], "--capacity", 40)
    found = features(tmp_path / name)
    links = [it for it in found if "from" in it]
    assert sum(float(link["length"]) for link in links) == pytest.approx(design["cost"])
    assert sum(link["role"] == "spoke" for link in links) == len(design["groups"])
    rings = sum(len(group["sites"]) > 1 for group in design["groups"])
    assert sum(link["normally_open"] == "1" for link in links) == rings
    sites = {it["id"]: it for it in found if it["geometry"].startswith("POINT")}
    assert len(sites) == 61
    assert points(sites["Ashby School"]["geometry"]) == [(-0.37461, 52.92523)]
    assert (sites["Ashby School"]["demand"], sites["Ashby School"]["kind"]) == ("7", "school")


def test_lines_are_cut_at_the_date_line(tmp_path: Path, name: str) -> None:
    rows = [("id", "lat", "lon"), ("west", -16, 179), ("east", -20, -177)]
    sites = write_table(tmp_path / "sites.csv", rows)
    solve(sites, [tmp_path / name], "--capacity", 1, "--hub", "west")
    (link,) = (it for it in features(tmp_path / name) if "from" in it)
    assert link["geometry"].startswith("MULTILINESTRING")
    assert points(link["geometry"]) == [(179, -16), (180, -17), (-180, -17), (-177, -20)]


def test_names_stay_text(tmp_path: Path, name: str) -> None:
    solve(odd_sites(tmp_path), [tmp_path / name], "--capacity", 5)
    sites = [it for it in features(tmp_path / name) if "demand" in it]
    legal = "\ufffd\ufffd" if name.endswith("kml") else "\x07\uffff"
    expected = [it.replace("\x07\uffff", legal) for it in ODD_NAMES]
    assert [site["id"] for site in sites] == [site["=<i>note"] for site in sites] == expected
    assert (sites[0]["postcode"], sites[0]["input_colour"]) == ("01", "red")
    tags = {tag for it in sites for tag in re.findall(r"</?(\w+)", it.get("description", ""))}
    assert tags <= {"b", "br"}


def test_projected_input_needs_its_system(tmp_path: Path, name: str) -> None:
    sites = scattered_sites(tmp_path, 3)
    refused = attempt("solve", sites, "--capacity", 9, "-o", tmp_path / name)
    assert refused.returncode == 2 and "--crs" in refused.stderr
    assert not (tmp_path / name).exists()
    solve(sites, [tmp_path / name], "--capacity", 9, "--crs", "EPSG:32631")
    (hub,) = (it for it in features(tmp_path / name) if it["role"] == "hub")
    assert points(hub["geometry"])[0] == pytest.approx((3, 4.5236), abs=1e-3)


def test_routes_follow_the_streets(tmp_path: Path, name: str) -> None:
    sites, streets = town(tmp_path)
    solve(sites, [tmp_path / name], "--ducts", streets, "--capacity", 4, "--topology", "hub-ring")
    found = features(tmp_path / name)
    routes = [points(it["geometry"]) for it in found if "route" in it]
    assert len(routes) == 5
    for route in routes:
        assert all(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(route))
    assert [it["id"] for it in found if it.get("exposed") == "1"] == ["farm"]
    assert {it["id"] for it in found if "junction" in it} == {"mill", "dock"}
    assert sum(it["geometry"].startswith("MULTILINESTRING") for it in found) == 1
