"""CSV and XLSX, as Python's csv module and openpyxl read them."""

from pathlib import Path

import openpyxl
import pytest
from product import DISTRICT, ODD_NAMES, odd_sites, read_table, scattered_sites, solve


def test_one_csv_holds_all_tables_and_its_totals_add_up(tmp_path: Path) -> None:
    hubs = ("--hub", "Exchange", "--hub", "Ashby Mast")
    design = solve(DISTRICT, [tmp_path / "plan.csv"], "--capacity", 40, "--group-cost", 500, *hubs)
    rows = read_table(tmp_path / "plan.csv")
    cable = design["cost"] - 500 * len(design["groups"])
    for record in ("total", "hub", "group", "link"):
        lengths = [float(row["length"]) for row in rows if row["record"] == record]
        assert sum(lengths) == pytest.approx(cable)
    assert float(rows[0]["cost"]) == pytest.approx(design["cost"])
    kinds = {row["id"]: row["kind"] for row in rows if row["record"] == "site"}
    assert kinds == {row["id"]: row["kind"] for row in read_table(DISTRICT)}


@pytest.mark.parametrize("topology", ["spoked-ring", "hub-ring"])
def test_no_other_open_link_balances_a_ring_better(tmp_path: Path, topology: str) -> None:
    sites = scattered_sites(tmp_path, 150)
    demand = {row["id"]: int(row["demand"]) for row in read_table(sites)}
    outputs = [tmp_path / "plan.groups.csv", tmp_path / "plan.links.csv"]
    groups = solve(sites, outputs, "--capacity", 15, "--topology", topology)["groups"]
    rows, links = map(read_table, outputs)
    for group, row in zip(groups, rows, strict=True):
        ring = ["exchange"] * (topology == "hub-ring") + group["sites"]
        marked = [
            it for it in links if it["group"] == row["group"] and it["normally_open"] == "true"
        ]
        if len(ring) == 1:
            assert not marked
            continue
        loads = [demand[site] for site in ring[1:]]
        sides = {
            (ring[cut], ring[(cut + 1) % len(ring)]): (sum(loads[:cut]), sum(loads[cut:]))
            for cut in range(len(ring))
        }
        sides = {ends[::-1]: both[::-1] for ends, both in sides.items()} | sides
        assert [(it["from"], it["to"]) for it in marked] == [(row["open_from"], row["open_to"])]
        first, second = sides[row["open_from"], row["open_to"]]
        assert {first, second} == {float(row["load_from_side"]), float(row["load_to_side"])}
        assert len(ring) == 2 or first == float(row["load_from_side"])
        assert abs(first - second) == min(abs(a - b) for a, b in sides.values())


def test_names_stay_text(tmp_path: Path) -> None:
    table, book = tmp_path / "plan.sites.csv", tmp_path / "plan.xlsx"
    solve(odd_sites(tmp_path), [table, book], "--capacity", 5)
    rows = read_table(table)[1:]
    defused = ["'" * name.startswith(("=", "@")) + name for name in ODD_NAMES]
    assert [row["id"] for row in rows] == [row["'=<i>note"] for row in rows] == defused

    workbook = openpyxl.load_workbook(book)
    assert workbook.sheetnames == ["Totals", "Groups", "Links", "Sites"]
    assert all(cell.data_type != "f" for sheet in workbook for row in sheet.rows for cell in row)
    columns = {column[0]: column[2:] for column in workbook["Sites"].iter_cols(values_only=True)}
    # openpyxl leaves Excel's escape for a control character as it is.
    expected = tuple(name.replace("\x07\uffff", "_x0007_\ufffd") for name in ODD_NAMES)
    assert columns["id"] == columns["=<i>note"] == expected
    assert (columns["postcode"][0], columns["floors"][0]) == ("01", 1)


def test_the_same_run_gives_the_same_bytes(tmp_path: Path) -> None:
    kinds = ["svg", "html", "geojson", "kml", "csv", "xlsx"]
    runs = [[tmp_path / f"{stem}.{kind}" for kind in kinds] for stem in ("first", "second")]
    for outputs in runs:
        solve(DISTRICT, outputs, "--capacity", 20)
    for first, second in zip(*runs, strict=True):
        assert first.read_bytes() == second.read_bytes(), first.suffix
