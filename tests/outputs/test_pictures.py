"""The SVG map and the plots of `compare`."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import Page
from product import (
    DISTRICT,
    ODD_NAMES,
    QUICK,
    lines,
    odd_sites,
    read_table,
    run,
    scattered_sites,
    solve,
    texts,
    town,
    write_table,
)


@pytest.mark.parametrize("topology", ["tree", "spoked-ring", "hub-ring"])
def test_every_link_and_place_is_drawn(tmp_path: Path, topology: str) -> None:
    svg = tmp_path / "plan.svg"
    groups = solve(DISTRICT, [svg], "--capacity", 40, "--topology", topology)["groups"]
    links = [link for group in groups for link in group["links"]]
    spokes = sum("Exchange" in (link["from"], link["to"]) for link in links)
    assert (lines(svg, "spokes"), lines(svg, "links")) == (spokes, len(links) - spokes)
    named = {f"{site}, group {at}" for at, it in enumerate(groups, 1) for site in it["sites"]}
    assert named < set(texts(svg, "title"))


def test_names_stay_text(show: Callable[..., Page], tmp_path: Path) -> None:
    svg = tmp_path / "plan.svg"
    solve(odd_sites(tmp_path), [svg], "--capacity", 5)
    titles = {title.partition(", group")[0] for title in texts(svg, "title")}
    assert {name.replace("\x07\uffff", "\ufffd\ufffd") for name in ODD_NAMES} < titles
    assert show(svg).evaluate("window.ran") is None


def test_nearest_sites_of_other_groups_differ_in_colour(tmp_path: Path) -> None:
    table = tmp_path / "plan.sites.csv"
    solve(scattered_sites(tmp_path, 400), [table], "--capacity", 20)
    sites = read_table(table)[1:]
    where = {site["id"]: (float(site["x"]), float(site["y"])) for site in sites}
    borders = 0
    for site in sites:
        by_distance = sorted(sites, key=lambda it: math.dist(where[it["id"]], where[site["id"]]))
        if by_distance[1]["group"] != site["group"]:
            borders += 1
            assert by_distance[1]["colour"] != site["colour"]
    assert borders > 10


def test_growth_shows_links_kept_added_and_removed(tmp_path: Path) -> None:
    earlier, svg, table = (tmp_path / name for name in ("old.json", "new.svg", "new.links.csv"))
    solve(scattered_sites(tmp_path, 20), [earlier], "--capacity", 20)
    grown = solve(scattered_sites(tmp_path, 26), [svg, table], "--start", earlier, "--keep")
    added, removed = (len(grown["changes"][kind]) for kind in ("added", "removed"))
    assert (lines(svg, "added"), lines(svg, "removed")) == (added, removed)
    assert {f"Added ({added})", f"Kept ({grown['changes']['kept']})"} < set(texts(svg))
    new = sum(float(link["length"]) for link in read_table(table) if link["change"] == "added")
    assert new == pytest.approx(grown["changes"]["new_cable"])


def test_routes_are_drawn_over_the_ducts(tmp_path: Path) -> None:
    (sites, streets), svg = town(tmp_path), tmp_path / "plan.svg"
    design = solve(sites, [svg], "--ducts", streets, "--capacity", 4, "--topology", "hub-ring")
    assert lines(svg, "ducts") >= 9
    assert lines(svg, "drops") == len(design["drops"]) == 2
    assert lines(svg, "bridges") == lines(svg, "exposed") == 1


@pytest.mark.parametrize(
    "places",
    [
        [(52, 0), (52, 0), (52, 0)],
        [(90, 0), (89, 10), (89, -170)],
        [(10, 0), (10, 120), (10, -120)],
        [(0, 180), (0, -180), (1e-12, 180)],
    ],
    ids=["one spot", "pole", "round the Earth", "date line"],
)
def test_awkward_places_stay_on_the_page(tmp_path: Path, places: list[tuple[int, int]]) -> None:
    svg = tmp_path / "plan.svg"
    sites = write_table(tmp_path / "sites.csv", [("lat", "lon"), *places])
    solve(sites, [svg], "--capacity", 2, "--hub", 1, "--topology", "hub-ring")
    assert "NaN" not in svg.read_text(encoding="utf-8")
    core = ElementTree.parse(svg).find(".//*[@class='hub']/{*}circle")
    assert core is not None
    assert 0 < float(core.attrib["cx"]) < 1200 and 0 < float(core.attrib["cy"]) < 1000


def test_plots_show_each_row(tmp_path: Path) -> None:
    svg = tmp_path / "plot.svg"
    table = json.loads(run("compare", DISTRICT, *QUICK, "--capacity", 40, "-o", svg, "--json"))
    costs = [float(text.removesuffix(" km")) for text in texts(svg) if text.endswith(" km")]
    assert costs == pytest.approx([row["cost"] / 1000 for row in table["rows"]], rel=1e-3)
    assert "nobody" in texts(svg)

    run("compare", DISTRICT, *QUICK, "--capacity", "1,30,50", "--topology", "all", "-o", svg)
    assert {"tree", "spoked-ring", "hub-ring", "30", "50"} < set(texts(svg))
    assert any("No design in 3 runs" in text for text in texts(svg))
