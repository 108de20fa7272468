"""Runs the command on small inputs of our own making, and reads what it writes."""

import csv
import json
import os
import random
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from playwright.sync_api import Page

ROOT = Path(__file__).parents[2]
DISTRICT = ROOT / "examples" / "district.csv"
COMMAND = os.environ.get("RINGSPAN", str(ROOT / "target" / "debug" / "ringspan"))
QUICK = ("--iterations", 200, "--bound", "quick", "--threads", 1)

# Each would be markup, a formula, a number or a template's slot to a careless writer.
ODD_NAMES = [
    "=1+1",
    "@SUM(A1)",
    '<b>x</b> & "y"',
    "007",
    "7",
    "</script><script>window.ran=1</script>",
    "<img src=x onerror=window.ran=1>",
    "<!--<script>",
    "]]>",
    "{{scripts}}",
    "<r>rich</r>",
    "bell\x07\uffff",
    "Zürich 東京",
]


def attempt(*arguments: object) -> subprocess.CompletedProcess[str]:
    command = [COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def run(*arguments: object) -> str:
    done = attempt(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def solve(sites: Path, outputs: Iterable[Path], *options: object) -> Any:
    """Writes the outputs, and returns the design."""
    written = [part for output in outputs for part in ("-o", output)]
    return json.loads(run("solve", sites, *QUICK, *options, *written, "--json"))


def write_table(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def texts(svg: Path, tag: str = "text") -> list[str]:
    return [element.text or "" for element in ElementTree.parse(svg).iterfind(f".//{{*}}{tag}")]


def lines(svg: Path, kind: str) -> int:
    paths = ElementTree.parse(svg).iterfind(f".//{{*}}path[@class='{kind}']")
    return sum(path.attrib["d"].count("M") for path in paths)


def spot(page: Page, one: str, other: str | None = None) -> tuple[float, float]:
    """Where on the page a place is, or the middle between two."""
    x, y = page.evaluate(
        """(ids) => {
          const [a, b] = ids.map((id) => places.id.indexOf(id));
          const { left, top } = byId("map").getBoundingClientRect();
          return [left + (view.x(a) + view.x(b)) / 2, top + (view.y(a) + view.y(b)) / 2];
        }""",
        [one, other or one],
    )
    return x, y


def odd_sites(folder: Path) -> Path:
    """Odd text as ids, as cells of an unused column, and as that column's heading."""
    rows = [
        (name, 52 + index % 3 / 100, index / 100, "site", name, f"0{index}", index, "red")
        for index, name in enumerate(ODD_NAMES, 1)
    ]
    headings = ("id", "lat", "lon", "role", "=<i>note", "postcode", "floors", "colour")
    hub = ("<u>exchange</u>", 52, 0, "hub", "", "", "", "")
    return write_table(folder / "odd.csv", [headings, hub, *rows])


def scattered_sites(folder: Path, count: int) -> Path:
    draw = random.Random(1)
    sites = [
        (f"s{index}", draw.randrange(10**6), draw.randrange(10**6), draw.randrange(5), "site")
        for index in range(count)
    ]
    head = [("id", "x", "y", "demand", "role"), ("exchange", 500_000, 500_000, 0, "hub")]
    return write_table(folder / "scattered.csv", [*head, *sites])


def town(folder: Path) -> tuple[Path, Path]:
    """Sites beside a grid of streets, with `farm` at the end of a lane; and the streets."""
    lines = [[(column / 100, row / 100) for column in range(4)] for row in range(4)]
    lines += [[(lat, lon) for lon, lat in line] for line in lines]
    lines.append([(0.03, 0.03), (0.05, 0.03)])
    features = [
        {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": it}}
        for it in lines
    ]
    streets = folder / "streets.geojson"
    streets.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    places = [
        ("id", "lon", "lat", "role"),
        ("exchange", 0.01, 0.01, "hub"),
        ("mill", 0.025, 0.0005, "site"),
        ("dock", 0.0005, 0.025, "site"),
        ("school", 0.02, 0.02, "site"),
        ("farm", 0.05, 0.03, "site"),
    ]
    return write_table(folder / "town.csv", places), streets
