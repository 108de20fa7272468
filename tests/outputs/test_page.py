"""The HTML map, used with mouse, keys and fingers."""

import json
import math
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import Page, expect
from product import (
    DISTRICT,
    ODD_NAMES,
    odd_sites,
    read_table,
    run,
    scattered_sites,
    solve,
    spot,
    town,
    write_table,
)

Show = Callable[..., Page]
PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True}


def cut_off(page: Page) -> set[str]:
    return set(page.locator("#status li").all_text_contents())


def find(page: Page, text: str) -> None:
    page.fill("#search", text)
    page.press("#search", "Enter")


@pytest.fixture(scope="module")
def district(tmp_path_factory: pytest.TempPathFactory) -> Path:
    page = tmp_path_factory.mktemp("district") / "plan.html"
    solve(DISTRICT, [page, *map(page.with_suffix, [".json", ".sites.csv"])], "--capacity", 40)
    return page


def test_figures_legend_and_scale_bar(show: Show, district: Path) -> None:
    design = json.loads(district.with_suffix(".json").read_text())
    page = show(district)
    cost, bound, gap = page.locator("#figures dd").all_text_contents()
    assert float(cost.removesuffix(" km")) == pytest.approx(design["cost"] / 1000, rel=1e-3)
    assert 0.998 < float(bound.removesuffix(" km")) * 1000 / design["lower_bound"] <= 1
    assert 0 <= float(gap.removesuffix("%")) - 100 * design["gap"] < 0.1
    expect(page.locator("#legend")).to_contain_text("Gateway")

    link = design["groups"][0]["links"][0]
    pixels = math.dist(spot(page, link["from"]), spot(page, link["to"]))
    figure, unit = page.inner_text("#scale").split()
    metres = float(figure) * {"m": 1, "km": 1000}[unit]
    bar = page.evaluate("byId('scale').offsetWidth")
    assert pixels / bar * metres == pytest.approx(link["cost"], rel=0.03)


def test_sites_are_painted_in_their_groups_colours(show: Show, district: Path) -> None:
    sites = [it for it in read_table(district.with_suffix(".sites.csv")) if it["role"] == "site"]
    painted = show(district).evaluate(
        """(ids) => ids.map((id) => {
          const site = places.id.indexOf(id);
          const pen = new OffscreenCanvas(1, 1).getContext("2d");
          pen.drawImage(networkCanvas, -Math.floor(view.x(site)), -Math.floor(view.y(site)));
          return [...pen.getImageData(0, 0, 1, 1).data].slice(0, 3);
        })""",
        [site["id"] for site in sites],
    )
    assert [f"#{bytes(it).hex()}" for it in painted] == [site["colour"] for site in sites]


def test_dragging_pans_and_the_wheel_zooms_about_the_pointer(show: Show, district: Path) -> None:
    page = show(district)
    (x, y), far = spot(page, "Exchange"), spot(page, "Ashby Mast")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y - 30, steps=3)
    page.mouse.up()
    assert spot(page, "Exchange") == pytest.approx((x + 60, y - 30), abs=1)
    assert not cut_off(page)
    page.mouse.wheel(0, -250)
    page.wait_for_function("() => view.scale > view.overview")
    assert spot(page, "Exchange") == pytest.approx((x + 60, y - 30), abs=2)
    page.click("#zoom-all")
    assert spot(page, "Ashby Mast") == pytest.approx(far)


def test_hover_and_search_show_details(show: Show, district: Path) -> None:
    page = show(district)
    page.mouse.move(*spot(page, "Ashby School"))
    expect(page.locator("#tip")).to_contain_text("Ashby School")
    expect(page.locator("#tip")).to_contain_text("kindschool")
    find(page, "ashby lib")
    expect(page.locator("#status h2")).to_have_text("Ashby Library")
    assert page.evaluate("view.x(state.place) / view.width") == pytest.approx(0.5)
    page.fill("#search", "no such site")
    expect(page.locator("#matches")).to_have_text("No site matches")


def test_the_table_sorts_and_leads_to_the_map(show: Show, district: Path) -> None:
    groups = json.loads(district.with_suffix(".json").read_text())["groups"]
    page = show(district)
    loads = page.locator("tr[data-group] td:nth-child(3)")
    for is_falling in (False, True):
        page.click("th >> text=Load")
        expected = sorted((group["load"] for group in groups), reverse=is_falling)
        assert list(map(float, loads.all_text_contents())) == expected
    page.click("tr[data-group='2']")
    expect(page.locator("#status h2")).to_have_text("Group 3")
    page.mouse.click(*spot(page, groups[2]["sites"][0]))
    expect(page.locator("tr[aria-selected=true]")).to_have_attribute("data-group", "2")
    assert cut_off(page) == set(groups[2]["sites"][1:])


def test_a_click_fails_a_spoke_and_two_cuts_open_a_ring(show: Show, district: Path) -> None:
    groups = json.loads(district.with_suffix(".json").read_text())["groups"]
    sites = next(group["sites"] for group in groups if "Garth Farm" in group["sites"])
    page = show(district)
    page.mouse.click(*spot(page, "Exchange", sites[0]))
    assert cut_off(page) == set(sites)
    page.click("text=Repair")
    page.mouse.click(*spot(page, sites[0], sites[1]))
    expect(page.locator("#status h2")).to_have_text("Nobody loses the hub")
    page.keyboard.down("Shift")
    page.mouse.click(*spot(page, sites[2], sites[3]))
    assert cut_off(page) == {sites[1], sites[2]}


@pytest.mark.parametrize("topology", ["tree", "spoked-ring", "hub-ring"])
def test_every_failure_agrees_with_the_command(show: Show, tmp_path: Path, topology: str) -> None:
    html, design = tmp_path / "plan.html", tmp_path / "plan.json"
    hubs = ("--hub", "Exchange", "--hub", "Ashby Mast")
    solve(DISTRICT, [html, design], "--capacity", 40, "--topology", topology, *hubs)
    listed = json.loads(run("failures", DISTRICT, design, "--json"))["failures"]
    expected = [
        [it.get("id") or f"{it['from']} \u2013 {it['to']}", sorted(it["cut_off"])] for it in listed
    ]
    shown = show(html).evaluate(
        """[["place", allPlaces], ["link", allLinks]]
          .flatMap(([kind, all]) => all.map((index) => ({ kind, index })))
          .map((it) => [nameOf(it), fail([it]).cutOff.map((site) => places.id[site]).sort()])"""
    )
    assert sorted(shown) == sorted(expected)


def test_a_click_cuts_a_duct_with_every_link_in_it(show: Show, tmp_path: Path) -> None:
    (sites, streets), html = town(tmp_path), tmp_path / "plan.html"
    solve(sites, [html], "--ducts", streets, "--capacity", 4, "--topology", "hub-ring")
    page = show(html)
    expect(page.locator("#legend")).to_contain_text("Exposed site")
    x, y = spot(page, "farm")
    page.mouse.click(x - 40, y)
    expect(page.locator("#status")).to_contain_text("2 links down")
    assert cut_off(page) == {"farm"}


def test_names_stay_text(show: Show, tmp_path: Path) -> None:
    html = tmp_path / "plan.html"
    solve(odd_sites(tmp_path), [html], "--capacity", 5)
    page = show(html)
    assert page.title().endswith("<u>exchange</u>")
    for name in ODD_NAMES:
        find(page, name)
        assert page.text_content("#status h2") == name
        page.mouse.move(*spot(page, name))
    find(page, "exchange")
    page.click("text=Fail it")
    assert cut_off(page) == set(ODD_NAMES)
    assert page.locator("b, i, u, img").count() == 0
    assert page.evaluate("window.ran") is None


def test_tiles_are_fetched_only_when_asked_for(show: Show, district: Path) -> None:
    asked: list[str] = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg"/>')

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = show(district)
        page.click("text=Tile address")
        page.fill("#tile-address", f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}")
        page.click("#zoom-in")
        assert not asked
        page.check("#show-tiles")
        page.wait_for_function(
            "() => document.images[0] && [...document.images].every(it => it.complete)"
        )
        server.shutdown()

    count = 2 ** int(asked[0].split("/")[1])
    column = (180 - 0.3) / 360 * count
    row = (1 - math.asinh(math.tan(math.radians(52.9))) / math.pi) / 2 * count
    box = page.locator(f"img[src$='/{int(column)}/{int(row)}']").bounding_box()
    assert box
    on_tile = (box["x"] + column % 1 * box["width"], box["y"] + row % 1 * box["height"])
    assert spot(page, "Exchange") == pytest.approx(on_tile, abs=1)
    page.uncheck("#show-tiles")
    expect(page.locator("#tiles img")).to_have_count(0)


def test_a_phone_can_tap_and_pinch(show: Show, district: Path) -> None:
    page = show(district, **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.touchscreen.tap(*spot(page, "Exchange"))
    expect(page.locator("#status h2")).to_contain_text("60 sites cut off")
    expect(page.locator("#status h2")).to_be_in_viewport()
    session = page.context.new_cdp_session(page)
    for kind, reach in [("touchStart", 40), ("touchMove", 60), ("touchMove", 80)]:
        points = [{"x": 195 + side * reach, "y": 350, "id": 1 + side} for side in (-1, 1)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_function("() => Math.abs(view.scale / view.overview - 2) < 0.01")


def test_a_matrix_gets_a_layout_and_an_empty_design_a_page(show: Show, tmp_path: Path) -> None:
    html = tmp_path / "plan.html"
    costs = [("", "h", "a", "b"), ("h", 0, 30, 40), ("a", 30, 0, 50), ("b", 40, 50, 0)]
    solve(write_table(tmp_path / "costs.csv", costs), [html], "--capacity", 1, "--hub", "h")
    page = show(html)
    expect(page.locator("#note")).to_contain_text("Computed layout")
    expect(page.locator("#scale")).to_be_hidden()
    hub, a, b = (spot(page, name) for name in "hab")
    assert math.dist(hub, a) / math.dist(a, b) == pytest.approx(0.6, rel=0.01)

    solve(scattered_sites(tmp_path, 0), [html], "--capacity", 1)
    page = show(html)
    page.mouse.click(*spot(page, "exchange"))
    expect(page.locator("#status h2")).to_have_text("Nobody else loses the hub")


def test_a_hundred_thousand_sites(show: Show, tmp_path: Path) -> None:
    html = tmp_path / "plan.html"
    sites = scattered_sites(tmp_path, 100_000)
    groups = solve(sites, [html], "--capacity", 60, "--method", "capminspanet")["groups"]
    page = show(html)
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    page.evaluate("byId('groups').scrollTop = 1e9")
    expect(page.locator("tr[data-group]").last).to_have_attribute(
        "data-group", f"{len(groups) - 1}"
    )
    gateway, *others = next(group["sites"] for group in groups if 5 < len(group["sites"]) < 40)
    find(page, gateway)
    page.keyboard.press("Enter")
    assert cut_off(page) == set(others)


def test_every_duct_cut_agrees_with_the_command(show: Show, tmp_path: Path) -> None:
    (sites, streets), html, design = town(tmp_path), tmp_path / "plan.html", tmp_path / "plan.json"
    solve(sites, [html, design], "--ducts", streets, "--capacity", 2)
    listed = json.loads(run("failures", sites, design, "--json"))["failures"]
    cuts = [[it["id"], *sorted(it["cut_off"])] for it in listed if it["kind"] == "duct"]
    shown = show(html).evaluate(
        """[...linksInDuct.keys()].map((index) => [
          ducts.id[index],
          ...fail([{ kind: "duct", index }]).cutOff.map((site) => places.id[site]).sort(),
        ])"""
    )
    assert {tuple(cut) for cut in shown} == {tuple(cut) for cut in cuts}
    assert any(len(cut) > 2 for cut in cuts)
