"""Priced designs in every format: the bill of quantities, trenches and types of cable."""

import json
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import Page, expect
from product import (
    DISTRICT,
    ODD_NAMES,
    QUICK,
    attempt,
    lines,
    read_table,
    run,
    scattered_sites,
    solve,
    spot,
    texts,
    write_table,
)

Show = Callable[..., Page]
KINDS = ["json", "csv", "bill.csv", "trenches.csv", "xlsx", "svg", "html", "geojson", "kml"]

# The ducts form a tree, so there is one design. Its bill is worked out by hand.
PLACES = [
    ("id", "lon", "lat", "demand", "role"),
    ("exchange", 0, 50, "", "hub"),
    ("mill", 0.01, 50, 3, "site"),
    ("dock", 0.02, 50, 2, "site"),
    ("farm", 0.02, 50.01, 1, "site"),
]
DUCTS = [
    ("from", "to", "length", "dig_price"),
    ("exchange", "mill", 700, 0),
    ("mill", "dock", 720, ""),
    ("dock", "farm", 1100, 4),
]
CABLES = [("name", "capacity", "price"), ("thin", 1, 2), ("thick", 6, 3)]
BILL = [
    ("cable", "thin", 1100, 2200),
    ("cable", "thick", 1420, 4260),
    ("new-trench", None, 1100, 4400),
    ("new-trench", None, 720, 7200),
    ("existing-duct", None, 700, 0),
    ("groups", None, None, 5000),
]


@pytest.fixture(scope="module")
def plan(tmp_path_factory: pytest.TempPathFactory) -> dict[str, Path]:
    folder = tmp_path_factory.mktemp("priced")
    files = {kind: folder / f"plan.{kind}" for kind in KINDS}
    solve(
        write_table(folder / "sites.csv", PLACES),
        files.values(),
        *("--ducts", write_table(folder / "ducts.csv", DUCTS), "--unit", "m"),
        *("--cables", write_table(folder / "cables.csv", CABLES), "--topology", "tree"),
        *("--dig-price", 10, "--group-cost", 5000, "--currency", "EUR"),
    )
    return files


def billed(rows: list[dict[str, Any]]) -> list[tuple[object, ...]]:
    def line(row: dict[str, Any]) -> tuple[object, ...]:
        length = float(row["length"]) if row["length"] else None
        return row["item"], row["cable"] or None, length, float(row["cost"])

    return list(map(line, rows))


def test_every_schedule_holds_the_bill(plan: dict[str, Path]) -> None:
    stacked = read_table(plan["csv"])
    assert billed(read_table(plan["bill.csv"])) == BILL
    assert billed([row for row in stacked if row["record"] == "bill"]) == BILL
    workbook = openpyxl.load_workbook(plan["xlsx"])
    assert workbook.sheetnames == ["Totals", "Bill", "Groups", "Links", "Trenches", "Sites"]
    headings, *rows = workbook["Bill"].values
    assert billed([dict(zip(map(str, headings), row, strict=True)) for row in rows]) == BILL

    totals = {"cost": 23060, "cable_cost": 6460, "digging_cost": 11600, "groups_cost": 5000}
    totals |= {"length": 2520, "spoke_length": 700, "new_trench_length": 1820}
    assert {name: float(stacked[0][name]) for name in totals} == totals
    links = {(it["length"], it["load"], it["cable"]) for it in stacked if it["record"] == "link"}
    assert links == {("700", "6", "thick"), ("720", "3", "thick"), ("1100", "1", "thin")}
    trenches = {(it["item"], it["length"], it["cost"]) for it in read_table(plan["trenches.csv"])}
    new = {("new-trench", "720", "7200"), ("new-trench", "1100", "4400")}
    assert trenches == new | {("existing-duct", "700", "0")}


def test_the_picture_shows_trenches_and_cables(plan: dict[str, Path]) -> None:
    svg = plan["svg"]
    assert (lines(svg, "new-trench"), lines(svg, "existing-duct")) == (2, 1)
    legend = {"New trench (1,820 m)", "Existing duct (700 m)", "Cable thin (1,100 m)"}
    assert legend | {"23,060 EUR", "2,520 m"} < set(texts(svg))
    paths = ElementTree.parse(svg).iterfind(".//{*}path[@class='links']")
    thick, thin = (float(path.attrib["stroke-width"]) for path in paths)
    assert thick > 2 * thin


def test_gis_features_have_their_kind_and_width(plan: dict[str, Path]) -> None:
    features = json.loads(plan["geojson"].read_text())["features"]
    of_kind = {
        kind: [it for it in features if it["properties"]["record"] == kind]
        for kind in ("trench", "link")
    }
    (existing,) = (it for it in of_kind["trench"] if it["properties"]["item"] == "existing-duct")
    assert sorted(existing["geometry"]["coordinates"]) == [[0, 50], [0.01, 50]]
    assert len({it["properties"]["stroke"] for it in of_kind["trench"]}) == 2
    widths = {it["properties"]["cable"]: it["properties"]["stroke-width"] for it in of_kind["link"]}
    assert widths["thick"] > widths["thin"]

    kml = ElementTree.parse(plan["kml"])
    styles = {f"#{it.attrib['id']}" for it in kml.iterfind(".//{*}Style")}
    assert {it.text for it in kml.iterfind(".//{*}styleUrl")} <= styles
    assert len(kml.findall(".//{*}Folder[{*}name='trenches']/{*}Placemark")) == 3


def test_the_page_has_the_bill_and_the_details_of_a_duct(show: Show, plan: dict[str, Path]) -> None:
    page = show(plan["html"])
    expect(page.locator("#bill tr").last).to_have_text("Total23,060")
    expect(page.locator("#legend")).to_contain_text("Existing duct (700 m)")
    page.mouse.move(*spot(page, "mill", "dock"))
    for part in ("New trench", "7,200 EUR", "720 m, load 3, cable thick"):
        expect(page.locator("#tip")).to_contain_text(part)


def test_the_bill_of_rings_along_ducts_matches_their_routes(tmp_path: Path) -> None:
    ducts = {
        frozenset((f"{x}/{y}", f"{x + right}/{y + up}")): (100 + 7 * x + y, 3 * (x % 3))
        for x in range(5)
        for y in range(5)
        for right, up in ((1, 0), (0, 1))
        if max(x + right, y + up) < 5
    }
    rows = [(*sorted(ends), *figures) for ends, figures in ducts.items()]
    network = write_table(tmp_path / "ducts.csv", [DUCTS[0], *rows])
    sites = [("id", "role"), ("2/2", "hub"), *((f"{x}/{x * 3 % 5}", "site") for x in range(5))]
    bill = tmp_path / "plan.bill.csv"
    options = ("--ducts", network, "--capacity", 2, "--topology", "hub-ring", "--cable-price", 2)
    design = solve(write_table(tmp_path / "sites.csv", sites), [bill], *options)
    routes = [link["route"] for group in design["groups"] for link in group["links"]]
    uses = Counter(frozenset(step) for route in routes for step in pairwise(route))
    expected = Counter({("cable", 2): sum(ducts[duct][0] * it for duct, it in uses.items())})
    for length, price in map(ducts.__getitem__, uses):
        expected["new-trench" if price else "existing-duct", price] += length
    *found, _ = read_table(bill)
    assert {(it["item"], float(it["price"])): float(it["length"]) for it in found} == expected
    assert sum(float(it["cost"]) for it in found) == design["cost"]


def test_growth_tells_built_trench_from_new_and_length_from_money(tmp_path: Path) -> None:
    earlier, table = tmp_path / "old.json", tmp_path / "new.csv"
    prices = ("--cable-price", 3, "--dig-price", 10, "--currency", "EUR", "--unit", "m")
    solve(scattered_sites(tmp_path, 20), [earlier], "--capacity", 20, *prices)
    options = ("--start", earlier, "--keep", "-o", table, "-o", table.with_suffix(".json"))
    said = " ".join(run("solve", scattered_sites(tmp_path, 26), *QUICK, *options).split())
    changes = json.loads(table.with_suffix(".json").read_text())["changes"]
    added, removed = (sum(it["length"] for it in changes[key]) for key in ("added", "removed"))
    assert f"{added:,.0f} m of new cable, which costs {3 * added:,.0f} EUR" in said
    total, *rows = read_table(table)
    assert float(total["added_length"]) == pytest.approx(added)
    assert float(total["new_trench_length"]) == pytest.approx(added)
    assert float(total["built_trench_length"]) == pytest.approx(float(total["length"]) - added)
    gone = sum(float(row["length"]) for row in rows if row["record"] == "removed")
    assert gone == pytest.approx(removed)


def test_names_of_cables_and_the_currency_stay_text(show: Show, tmp_path: Path) -> None:
    names, currency = ODD_NAMES[:11], "=<img src=x onerror=window.ran=1>"
    cables = [CABLES[0], *((name, size, size) for size, name in enumerate(names, 1))]
    chain = [(f"s{at}", at / 100, 50, 1, "site") for at in range(1, len(names) + 1)]
    files = {kind: tmp_path / f"plan.{kind}" for kind in KINDS}
    solve(
        write_table(tmp_path / "sites.csv", [*PLACES[:2], *chain]),
        files.values(),
        *("--cables", write_table(tmp_path / "cables.csv", cables), "--topology", "tree"),
        *("--dig-price", 1000, f"--currency={currency}"),
    )
    rows = read_table(files["bill.csv"])[: len(names)]
    assert [row["cable"] for row in rows] == ["'" * it.startswith(("=", "@")) + it for it in names]
    assert rows[0]["currency"] == f"'{currency}"
    workbook = openpyxl.load_workbook(files["xlsx"])
    assert all(cell.data_type != "f" for sheet in workbook for row in sheet.rows for cell in row)
    assert [cell.value for cell in workbook["Bill"]["B"][1 : len(names) + 1]] == names
    legend = ElementTree.parse(files["kml"]).findtext("./{*}Document/{*}description", "")
    assert "&lt;img" in legend and "<img" not in legend
    assert any(text.startswith(f"Cable {names[2]}") for text in texts(files["svg"]))
    assert show(files["svg"]).evaluate("window.ran") is None

    page = show(files["html"])
    expect(page.locator("#bill")).to_contain_text(f"Cost ({currency})")
    page.mouse.move(*spot(page, "s4", "s5"))
    expect(page.locator("#tip")).to_contain_text(f"Load7Cable{names[6]}")
    assert page.evaluate("window.ran") is None


def test_a_bill_without_prices_is_refused(tmp_path: Path) -> None:
    done = attempt("solve", DISTRICT, "--capacity", 40, "-o", tmp_path / "plan.bill.csv")
    assert done.returncode == 2 and "needs prices" in done.stderr
    assert not list(tmp_path.iterdir())


def test_compare_gives_the_price_of_protection_in_money(tmp_path: Path) -> None:
    svg, table = tmp_path / "plot.svg", tmp_path / "table.csv"
    options = ("--capacity", 40, "--cable-price", 2, "--dig-price", 10, "--currency", "EUR")
    found = json.loads(run("compare", DISTRICT, *QUICK, *options, "-o", svg, "-o", table, "--json"))
    assert (found["priced"], found["currency"], found["unit"]) == (True, "EUR", "m")
    tree, *rings = found["rows"]
    for ring, row in zip(rings, read_table(table)[1:], strict=True):
        extra = 12 * (ring["length"] - tree["length"])
        assert [ring["extra_cost"], float(row["extra_cost"])] == pytest.approx([extra] * 2)
        assert any(f"+{extra:,.0f} EUR" in text for text in texts(svg))
    assert not any(text.endswith(" km") for text in texts(svg))
