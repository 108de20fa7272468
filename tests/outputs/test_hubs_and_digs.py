"""Chains, the loss of a hub, digs and shared risks, in every output."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest
from playwright.sync_api import Page, expect
from product import DISTRICT, lines, read_table, run, solve, spot, texts, write_table
from test_gis import features, points

Show = Callable[..., Page]
HUBS = ("--hub", "Exchange", "--hub", "Ashby Mast", "--hub", "Brook Mast")
RISK = "<b>old</b> tunnel"


def degrees(east: float, north: float) -> tuple[float, float]:
    """So many metres from a point at 60° north."""
    return 25 + east / 55_800, 60 + north / 111_412


def river(folder: Path) -> tuple[Path, Path]:
    """A ring that must cross on two bridges 8 m apart, and then pass one tunnel twice."""
    streets = [
        ([(0, 0), (0, 200), (300, 200), (300, 4), (400, 4), (400, 200), (600, 200)], ""),
        ([(0, 0), (0, -200), (300, -200), (300, -4), (400, -4), (400, -200), (600, -200)], ""),
        ([(600, 200), (800, 200)], RISK),
        ([(600, -200), (800, -200)], RISK),
        ([(800, 200), (800, 0), (800, -200)], ""),
    ]
    rows = [
        ("LINESTRING ({})".format(", ".join("{} {}".format(*degrees(*it)) for it in line)), risk)
        for line, risk in streets
    ]
    places = {"exchange": (0, 0), "near": (150, 200), "mill": (500, 200), "far": (800, 0)}
    sites = [(id, *degrees(*at), "site" if any(at) else "hub") for id, at in places.items()]
    return (
        write_table(folder / "sites.csv", [("id", "lon", "lat", "role"), *sites]),
        write_table(folder / "ducts.csv", [("wkt", "risk"), *rows]),
    )


@pytest.fixture(scope="module")
def chains(tmp_path_factory: pytest.TempPathFactory) -> Path:
    stem = tmp_path_factory.mktemp("chains") / "plan"
    outputs = map(stem.with_suffix, [".html", ".json", ".csv", ".sol", ".geojson"])
    solve(DISTRICT, outputs, "--capacity", 40, "--topology", "hub-ring", "--homing", "any", *HUBS)
    return stem


@pytest.fixture(scope="module")
def exposed(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("exposed")
    (sites, ducts), stem = river(folder), folder / "plan"
    outputs = map(stem.with_suffix, [".html", ".json", ".svg", ".csv", ".geojson", ".kml"])
    rules = ("--capacity", 3, "--topology", "hub-ring", "--separation", 15)
    solve(sites, outputs, "--ducts", ducts, *rules)
    return stem


def design_of(stem: Path) -> Any:
    return json.loads(stem.with_suffix(".json").read_text())


def failures_of(sites: Path, stem: Path, kind: str) -> list[Any]:
    listed = json.loads(run("failures", sites, stem.with_suffix(".json"), "--json"))["failures"]
    return [failure for failure in listed if failure["kind"] == kind]


def cut_off(page: Page) -> set[str]:
    return set(page.locator("#status li").all_text_contents())


def test_schedules_name_both_hubs_and_open_each_chain(chains: Path) -> None:
    design, rows = design_of(chains), read_table(chains.with_suffix(".csv"))
    groups, hubs = ([it for it in rows if it["record"] == kind] for kind in ("group", "hub"))
    second_hubs = [group.get("second_hub", "") for group in design["groups"]]
    assert [it["second_hub"] for it in groups] == second_hubs
    assert "" in second_hubs and any(second_hubs)
    for row in groups:
        assert float(row["load_from_side"]) + float(row["load_to_side"]) == float(row["load"])
    assert sum(float(it["length"]) for it in hubs) == pytest.approx(design["cost"])
    assert sum(int(it["groups"]) for it in hubs) == len(groups) + sum(map(bool, second_hubs))
    for takeover in failures_of(DISTRICT, chains, "hub")[0]["takeovers"]:
        row = next(it for it in hubs if it["hub"] == takeover["hub"])
        assert float(row["load"]) == takeover["usual_load"]
    drawn = {it.get("second_hub", "") for it in features(chains.with_suffix(".geojson"))}
    assert drawn == set(second_hubs)


def test_a_sol_keeps_its_chains(chains: Path) -> None:
    solution = chains.with_suffix(".sol")
    verdict = json.loads(run("verify", DISTRICT, solution, "--capacity", 40, *HUBS, "--json"))
    assert verdict["valid"] and verdict["cost"] == pytest.approx(design_of(chains)["cost"])


def test_the_page_says_what_the_other_hubs_take(show: Show, chains: Path) -> None:
    page = show(chains.with_suffix(".html"))
    for failure in failures_of(DISTRICT, chains, "hub"):
        page.mouse.click(*spot(page, failure["id"]))
        rows = [it.split("\t") for it in page.locator("#takeovers tr").all_inner_texts()[1:]]
        shown = {hub: (float(load), float(usual)) for hub, load, usual in rows}
        assert shown == {it["hub"]: (it["load"], it["usual_load"]) for it in failure["takeovers"]}
        lost = page.evaluate("state.failure.cutOff.map((site) => places.id[site])")
        assert sorted(lost) == sorted(failure["cut_off"])


def test_the_page_plays_digs_and_risks_as_the_command_does(show: Show, exposed: Path) -> None:
    sites, page = exposed.with_name("sites.csv"), show(exposed.with_suffix(".html"))
    expect(page.locator("#legend")).to_contain_text("One dig cuts sites off")
    marks = page.evaluate(
        """marks.map(({ point, risk }) => {
          const { left, top } = byId("map").getBoundingClientRect();
          return [risk === null ? "dig" : "risk", left + view.x(point), top + view.y(point)];
        })"""
    )
    assert {kind for kind, _, _ in marks} == {"dig", "risk"}
    for kind, x, y in marks:
        page.mouse.click(x, y)
        assert cut_off(page) == set(failures_of(sites, exposed, kind)[0]["cut_off"])
        assert cut_off(page) == ({"mill", "far"} if kind == "dig" else {"far"})
        page.mouse.click(x, y)
        assert page.evaluate("state.failure") is None


def test_a_click_digs_and_offers_the_risks_of_what_it_cuts(show: Show, exposed: Path) -> None:
    page = show(exposed.with_suffix(".html"))
    (west, middle), (east, _), (_, top) = (spot(page, it) for it in ("exchange", "far", "mill"))
    metre = (east - west) / 800
    page.mouse.click(west + 650 * metre, top)
    expect(page.locator("#status")).to_contain_text("A dig 15 m wide. 1 link down")
    page.click("text=Fail risk")
    assert cut_off(page) == {"far"}
    expect(page.locator("#status")).to_contain_text(RISK)
    # Beside the hub, both sides of any ring lie close.
    page.evaluate("view.fitPoints([0]); view.zoom(20)")
    x, y = spot(page, "exchange")
    page.mouse.click(x + 20, y)
    assert cut_off(page) == {"near", "mill", "far"}
    expect(page.locator("#status")).to_contain_text("excuses this dig for 3 sites")
    assert middle > top and page.locator("b").count() == 0


def test_pictures_and_schedules_mark_each_exposed_place(exposed: Path) -> None:
    stretches, svg = design_of(exposed)["exposed"], exposed.with_suffix(".svg")
    causes = ["risk" if "risk" in it else "dig" for it in stretches]
    groups = ElementTree.parse(svg).iterfind(".//{*}g")
    assert [it.get("class") for it in groups if it.get("class") in ("dig", "risk")] == causes
    assert lines(svg, "bridges") == 2 * len(stretches)
    assert f"Risk {RISK} cuts off 1 site" in texts(svg, "title")
    rows = read_table(exposed.with_suffix(".csv"))
    listed = [it for it in rows if it["record"] == "exposure"]
    assert [it["cause"] for it in listed] == causes
    assert [it["beside"].split(" > ") for it in listed] == [it["beside"] for it in stretches]
    assert {it["id"] for it in rows if it["exposed"] == "true"} == {"mill", "far"}


@pytest.mark.parametrize("suffix", [".geojson", ".kml"])
def test_gis_layers_hold_both_runs_and_the_dig(exposed: Path, suffix: str) -> None:
    stretches, found = design_of(exposed)["exposed"], features(exposed.with_suffix(suffix))
    runs = [it for it in found if it.get("cause")]
    assert [it.get("risk") for it in runs] == [it.get("risk") for it in stretches]
    assert all(it["geometry"].startswith("MULTILINESTRING") for it in runs)
    digs = [points(it["geometry"])[0] for it in found if it.get("separation")]
    assert digs == [pytest.approx(tuple(it["at"]), abs=1e-6) for it in stretches if "at" in it]
