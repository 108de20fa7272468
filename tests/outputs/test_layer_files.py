"""Shapefiles and GeoPackages: we read what GDAL writes, and GDAL reads what we write."""

import json
import shutil
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import geopandas
import pytest
from product import (
    ODD_NAMES,
    attempt,
    odd_sites,
    run,
    scattered_sites,
    solve,
    town,
    write_table,
)
from pyproj import CRS, Transformer
from shapely import LineString, MultiPoint, Point, Polygon, box, from_wkt

both = pytest.mark.parametrize("extension", ["gpkg", "shp"])
RING = ("--capacity", 9, "--topology", "hub-ring")
# A right triangle of 3, 4 and 5 hundred metres, near Munich in UTM zone 32.
EAST, NORTH = 690_000, 5_330_000
CORNERS = [Point(EAST, NORTH), Point(EAST + 300, NORTH), Point(EAST + 300, NORTH + 400)]


def layer(shapes: list[Any], crs: object = 25832, **columns: object) -> Any:
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs)


def triangle(**columns: object) -> Any:
    return layer(CORNERS, **{"name": ["h", "a", "b"], "role": ["hub", "", ""], **columns})


def written(path: Path, name: str) -> Any:
    if path.suffix == ".shp":
        return geopandas.read_file(path.with_stem(f"{path.stem}_{name}".removesuffix("_links")))
    return geopandas.read_file(path, layer=name)


def ids(design: Any) -> set[str]:
    return {site for group in design["groups"] for site in group["sites"]}


def refusal(*arguments: object) -> str:
    done = attempt("solve", *arguments, *RING)
    assert done.returncode == 2, done.stderr
    return done.stderr


def pack(path: Path, files: list[Path], folder: str = "") -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, folder + file.name.upper())
            archive.writestr(f"__MACOSX/{folder}._{file.name}", "shadow")
    return path


@pytest.mark.parametrize(
    ("extension", "system", "lon", "lat"),
    [
        ("gpkg", "EPSG:4326", 11.5, 48.1),
        ("gpkg", "EPSG:3857", 11.5, 48.1),
        ("gpkg", "ESRI:102003", -96, 38),
        ("gpkg", "+proj=laea +lat_0=47 +lon_0=12 +x_0=7000 +ellps=GRS80 +units=ft", 11.5, 48.1),
        ("shp", "EPSG:4326", 11.5, 48.1),
        ("shp", "EPSG:4267", -96, 38),
        ("shp", "EPSG:3857", 11.5, 48.1),
        ("shp", "EPSG:27700", -1.5, 52.5),
        ("shp", "EPSG:2263", -73.9, 40.7),
        ("shp", "EPSG:31468", 11.5, 48.1),
        ("shp", "EPSG:2056", 8.5, 47.3),
        ("shp", "EPSG:5514", 14.4, 50.1),
        ("shp", "EPSG:27572", 2.3, 48.8),
        ("shp", "+proj=tmerc +lon_0=10.5 +k=0.9999 +x_0=70000 +ellps=GRS80", 11.5, 48.1),
    ],
)
def test_a_system_is_read_from_the_file_and_written_back(
    tmp_path: Path, extension: str, system: str, lon: float, lat: float
) -> None:
    points = [Point(lon, lat), Point(lon + 0.01, lat), Point(lon, lat + 0.01)]
    given = layer(points, 4326, role=["hub", "", ""]).to_crs(system)
    given.to_file(sites := tmp_path / f"in.{extension}")
    outputs = [tmp_path / "plan.gpkg", tmp_path / "plan.shp"]
    done = attempt("solve", sites, *RING, "-o", outputs[0], "-o", outputs[1])
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    for output in outputs:
        found = written(output, "sites")
        assert found.get_coordinates().values == pytest.approx(
            given.get_coordinates().values, abs=1e-6
        )
        assert found.to_crs(4326).geom_equals_exact(layer(points, 4326).geometry, 1e-6).all()
        assert system.startswith("+") or found.crs.to_authority() == tuple(system.split(":"))
        assert [found.lon[0], found.lat[0]] == pytest.approx([lon, lat], abs=1e-4)


@both
def test_a_system_given_as_a_proj_string_is_written(tmp_path: Path, extension: str) -> None:
    system = "+proj=utm +zone=33 +ellps=intl +towgs84=-87,-98,-121"
    plan = tmp_path / f"plan.{extension}"
    solve(scattered_sites(tmp_path, 2), [plan], *RING, "--crs", system)
    hub = written(plan, "sites").to_crs(4326).geometry[0]
    to_earth = Transformer.from_crs(system, 4326, always_xy=True)
    assert (hub.x, hub.y) == pytest.approx(to_earth.transform(500_000, 500_000), abs=1e-7)


@pytest.mark.parametrize("version", ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"])
def test_a_prj_goes_by_its_parameters_and_not_its_name(tmp_path: Path, version: str) -> None:
    triangle().to_file(sites := tmp_path / "sites.shp")
    changed = CRS(23032).to_wkt("WKT1_ESRI").replace("500000.0", "600000.0")
    sites.with_suffix(".prj").write_text(CRS(changed).to_wkt(version))
    solve(sites, [plan := tmp_path / "plan.gpkg"], *RING)
    hub = written(plan, "sites").iloc[0]
    expected = Transformer.from_crs(23032, 4326, always_xy=True).transform(EAST - 100_000, NORTH)
    assert (hub.lon, hub.lat) == pytest.approx(expected, abs=1e-4)


def test_a_system_that_is_missing_or_unknown_is_not_guessed(tmp_path: Path) -> None:
    triangle().to_file(sites := tmp_path / "sites.shp")
    prj = sites.with_suffix(".prj")
    known = prj.read_text()
    prj.write_text(known.replace("Transverse_Mercator", "Dymaxion"))
    assert "not built in" in refusal(sites)
    assert solve(sites, [], *RING, "--crs", 25832)["unit"] == "m"
    prj.write_text(known.replace("ETRS", "Mine").replace("6378137.0", "6378000.0"))
    assert (
        "the datum of `Mine_1989_UTM_Zone_32N` is unknown" in attempt("solve", sites, *RING).stderr
    )
    prj.unlink()
    done = attempt("solve", sites, *RING, "--json")
    assert "no .prj" in done.stderr and json.loads(done.stdout)["cost"] == 1200
    layer([LineString([*CORNERS, CORNERS[0]])]).to_file(ducts := tmp_path / "ducts.shp")
    done = attempt("solve", sites, *RING, "--ducts", ducts, "--json")
    assert "which is EPSG:25832" in done.stderr and json.loads(done.stdout)["cost"] == 1200


@both
def test_heights_measures_and_multipoints_are_points(tmp_path: Path, extension: str) -> None:
    triangle().to_file(plain := tmp_path / "plain.gpkg")
    for number, options in enumerate(["-dim XYZ", "-dim XYM", "-dim XYZM -nlt MULTIPOINT"]):
        sites = tmp_path / f"{number}.{extension}"
        subprocess.run(["ogr2ogr", *options.split(), sites, plain], check=True)
        assert solve(sites, [], *RING)["cost"] == 1200
    sites = tmp_path / f"faulty.{extension}"
    layer([MultiPoint(CORNERS)], role=["hub"]).to_file(sites)
    assert "no single point" in refusal(sites)
    triangle().set_geometry([*CORNERS[:2], None], crs=25832).to_file(sites)
    assert "feature 3" in refusal(sites)


@pytest.mark.parametrize(
    ("encoding", "cpg", "name"),
    [
        ("UTF-8", "UTF-8", "Zürich 東京"),
        ("UTF-8", None, "Łódź"),
        ("CP1252", "ANSI 1252", "Süd café"),
        ("CP1250", "1250", "Łódź"),
        ("ISO-8859-2", "88592", "Świnoujście"),
        ("CP850", "OEM 850", "Mühle"),
        ("CP932", "SJIS", "東京"),
        ("CP1251", None, "Нижний Новгород"),
    ],
)
def test_encodings(tmp_path: Path, encoding: str, cpg: str | None, name: str) -> None:
    triangle(name=["h", "a", name]).to_file(sites := tmp_path / "sites.shp", encoding=encoding)
    sites.with_suffix(".cpg").unlink()
    if cpg:
        sites.with_suffix(".cpg").write_text(cpg + "\r\n")
    done = attempt("solve", sites, *RING, "--json")
    assert ids(json.loads(done.stdout)) == {"a", name}
    assert ("--encoding" in done.stderr) == (encoding == "CP1251")


def test_a_shapefile_as_people_keep_it(tmp_path: Path) -> None:
    given = layer([*CORNERS, Point(0, 0)], name=list("habx"), households=[0, 2, 3, 4])
    given.to_file(sites := tmp_path / "sites.shp")
    table = bytearray(sites.with_suffix(".dbf").read_bytes())
    table[-1 - int.from_bytes(table[10:12], "little")] = ord("*")
    sites.with_suffix(".dbf").write_bytes(table)
    options = (*RING, "--hub", "h", "--demand-column", "households_2030")
    packed = pack(tmp_path / "sites.zip", list(tmp_path.glob("sites.*")), "export/")
    sites.with_suffix(".shx").unlink()
    sites.with_suffix(".prj").rename(tmp_path / "SITES.PRJ")
    for path in [sites, sites.with_suffix(".dbf"), packed]:
        design = solve(path, [], *options)
        assert (design["cost"], design["unit"], design["groups"][0]["load"]) == (1200, "m", 5)
    triangle(households=1, househol_1=2).to_file(twins := tmp_path / "twins.shp")
    assert "names no column" in refusal(twins, "--demand-column", "households_2030")
    sites.with_suffix(".dbf").write_bytes(table[:-20])
    assert ".dbf is cut short" in refusal(sites)
    sites.with_suffix(".dbf").unlink()
    assert "no .dbf" in refusal(sites)
    sites.write_bytes(sites.read_bytes()[:-9])
    assert ".shp is cut short" in refusal(sites)


@pytest.mark.parametrize("name", ["job.gpkg", "job.zip"])
def test_layers_are_told_apart_by_geometry_and_name(tmp_path: Path, name: str) -> None:
    corners = [*CORNERS, Point(EAST, NORTH + 400), CORNERS[0]]
    wall = box(EAST + 100, NORTH - 40, EAST + 200, NORTH + 40)
    layers = {
        "schools": layer(CORNERS[1:], name=["a", "b"]),
        "hubs": layer(CORNERS[:1], name=["h"]).to_crs(4326),
        "streets": layer([LineString(corners)], dig_price=[2.0]),
        "existing_ducts": layer([LineString(corners[:2])]),
        "area": layer([box(EAST - 900, NORTH - 900, EAST + 900, NORTH + 900)]),
        "obstacles": layer([wall]),
    }

    def save(job: Path) -> Path:
        for own, frame in layers.items():
            frame.to_file(job if job.suffix == ".gpkg" else tmp_path / f"_{own}.shp", layer=own)
        return job if job.suffix == ".gpkg" else pack(job, list(tmp_path.glob("_*")))

    job = save(tmp_path / name)
    done = attempt("solve", job, *RING, "--json")
    assert json.loads(done.stdout)["cost"] == pytest.approx(1200, abs=0.01)
    assert "streets` (lines)" in done.stderr.lower()
    ducts = ("--hubs", job, "--ducts", job, "--existing-ducts", job)
    design = solve(job, [plan := tmp_path / "plan.json"], *RING, *ducts)
    assert design["costs"]["digging"] == pytest.approx(2 * 1100, abs=0.1)
    run("verify", job, plan)
    run("failures", job, plan)
    detour = 2 * (100**2 + 40**2) ** 0.5 - 200
    for polygons in [("--area", job), ("--avoid", job), ("--area", job, "--avoid", job)]:
        design = solve(job, [], *RING, *polygons)
        assert design["cost"] == pytest.approx(1200 + detour, abs=0.1)

    layers["wells"] = layer(CORNERS[1:2], name=["w"])
    message = refusal(save(job)).lower()
    assert "--sheet" in message and "wells` (points)" in message and "schools` (points)" in message
    assert ids(solve(job, [], *RING, "--sheet", "wells" if "gpkg" in name else "_wells")) == {"w"}
    assert "no layer `mills`" in refusal(job, "--sheet", "mills")


@both
def test_holes_and_parts_of_polygons(tmp_path: Path, extension: str) -> None:
    triangle().to_file(sites := tmp_path / "sites.gpkg")
    hole = box(EAST + 100, NORTH - 40, EAST + 200, NORTH + 40).exterior
    area = Polygon(box(EAST - 900, NORTH - 900, EAST + 900, NORTH + 900).exterior, [hole])
    far = box(EAST + 1000, NORTH, EAST + 1100, NORTH + 100)
    layer([far.union(area), None]).to_file(path := tmp_path / f"land.{extension}")
    plan = tmp_path / f"plan.{extension}"
    cost = solve(sites, [plan], *RING, "--area", path)["cost"]
    assert cost == pytest.approx(1000 + 2 * (100**2 + 40**2) ** 0.5, abs=0.1)
    assert written(plan, "polygons").union_all().equals(far.union(area))
    assert written(plan, "links").length.sum() == pytest.approx(cost)


def test_curves_are_read_only_where_they_are_straight(tmp_path: Path) -> None:
    triangle().to_file(sites := tmp_path / "sites.gpkg")
    ring = ",".join(f"{it.x} {it.y}" for it in [*CORNERS, CORNERS[0]])
    arc = f"CIRCULARSTRING({ring.rsplit(',', 1)[0]})"
    for name, wkt in [("straight", f"MULTICURVE(COMPOUNDCURVE(({ring})))"), ("arc", arc)]:
        table = write_table(tmp_path / "ducts.csv", [("id", "WKT"), (1, wkt)])
        convert = ["ogr2ogr", "-a_srs", "EPSG:25832", "-oo", "KEEP_GEOM_COLUMNS=NO"]
        subprocess.run([*convert, tmp_path / f"{name}.gpkg", table], check=True)
    design = solve(sites, [], *RING, "--ducts", tmp_path / "straight.gpkg")
    assert design["cost"] == from_wkt(f"LINESTRING({ring})").length
    assert "CONVERT_TO_LINEAR" in refusal(sites, "--ducts", tmp_path / "arc.gpkg")


def test_a_geopackage_that_is_open_elsewhere_and_its_views(tmp_path: Path) -> None:
    odd = 'my "sites"; DROP TABLE gpkg_contents; --'
    triangle().to_file(job := tmp_path / "job.gpkg", layer="raw", SPATIAL_INDEX="NO")

    def add_view(name: str, query: str) -> None:
        quoted = name.replace('"', '""')
        editor.execute(f'CREATE VIEW "{quoted}" AS {query}')
        editor.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'features')", [name]
        )
        editor.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'POINT', 25832, 0, 0)", [name]
        )

    with closing(sqlite3.connect(job, isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("UPDATE raw SET name = 'new' WHERE name = 'a'")
        before = {file: file.read_bytes() for file in tmp_path.iterdir()}
        assert ids(solve(job, [], *RING)) == {"new", "b"}
        assert before == {file: file.read_bytes() for file in tmp_path.iterdir()}
        add_view(odd, "SELECT * FROM raw WHERE name != 'b'")
        count = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)"
        add_view("endless", f"{count} SELECT raw.* FROM n, raw WHERE i < 0")
        shutil.copy(f"{job}-wal", tmp_path / "plan.gpkg-wal")
    assert ids(solve(job, [tmp_path / "plan.gpkg"], *RING, "--sheet", odd)) == {"new"}
    assert not (tmp_path / "plan.gpkg-wal").exists()
    assert "limit" in refusal(job, "--sheet", "endless")
    job.write_bytes(job.read_bytes()[:20_000])
    assert "damaged or cut short" in refusal(job)


def test_tables_without_geometry_serve_as_tables(tmp_path: Path) -> None:
    tables = {
        "sites": [("id", "role"), ("h", "hub"), ("a", ""), ("b", "")],
        "ducts": [("from", "to", "length"), ("h", "a", 3), ("a", "b", 4), ("b", "h", 5)],
        "cables": [("capacity", "price"), (9, 10)],
    }
    job = tmp_path / "job.gpkg"
    for name, rows in tables.items():
        table = write_table(tmp_path / f"{name}.csv", rows)
        subprocess.run(["ogr2ogr", "-append", "-oo", "AUTODETECT_TYPE=YES", job, table], check=True)
    assert solve(job, [], *RING, "--ducts", job, "--cables", job)["cost"] == 120
    assert solve(job, [], *RING, "--matrix", job, "--matrix-sheet", "ducts")["cost"] == 12


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.shp", "plan.shp.zip"])
def test_each_layer_holds_its_schedule(tmp_path: Path, name: str) -> None:
    sites, streets = town(tmp_path)
    design = solve(sites, [plan := tmp_path / name], *RING, "--ducts", streets, "--dig-price", 5)
    report = subprocess.run(["ogrinfo", "-ro", "-al", plan], capture_output=True, check=True)
    assert not report.stderr
    links, trenches = written(plan, "links"), written(plan, "trenches")
    assert links["length"].sum() == pytest.approx(design["length"])
    assert links.to_crs(32631).length.sum() == pytest.approx(design["length"], rel=0.05)
    assert trenches.cost.sum() == pytest.approx(design["costs"]["digging"])
    assert list(written(plan, "sites").query("exposed == 1").id) == ["farm"]
    (stretch,) = written(plan, "exposed").itertuples()
    assert (stretch.cause, stretch.geometry.bounds) == ("bridge", (0.03, 0.03, 0.05, 0.03))


@both
def test_text_and_plain_coordinates_come_back(tmp_path: Path, extension: str) -> None:
    plan = tmp_path / f"plan.{extension}"
    solve(odd_sites(tmp_path), [plan], "--capacity", 5)
    sites = written(plan, "sites")[1:]
    assert list(sites.id) == list(sites["=<i>note"]) == ODD_NAMES
    assert (sites.postcode[1], sites.floors[1]) == ("01", 1)

    headings = (
        "id",
        "x",
        "y",
        "role",
        "fid",
        "geom",
        'a" TEXT); --',
        "inhabitants1",
        "inhabitants2",
    )
    rows = [("h", 0, 0, "hub", 7, "g", "q", 1, 2), ("a", 900, 0.5, "", 7, "ü" * 200, "", 3, 4)]
    solve(write_table(tmp_path / "plain.csv", [headings, *rows]), [plan], *RING)
    sites = written(plan, "sites")
    assert list(sites.geometry) == [Point(0, 0), Point(900, 0.5)]
    assert sites.crs is None or sites.crs.is_engineering
    carried = sites.drop(columns="geometry").iloc[:, -5:]
    assert list(carried.iloc[0]) == [7, "g", "q", 1, 2]
    assert carried.iloc[1, 1] == "ü" * (200 if extension == "gpkg" else 127)


def test_every_layer_has_a_style_that_uses_its_fields(tmp_path: Path) -> None:
    cables = write_table(
        tmp_path / "cables.csv", [("name", "capacity", "price"), ("<o'\\>", 40, 1)]
    )
    sites, streets = town(tmp_path)
    options = ("--cables", cables, "--ducts", streets, "--dig-price", 5, "--topology", "hub-ring")
    solve(sites, [plan := tmp_path / "plan.gpkg"], *options)
    with closing(sqlite3.connect(plan)) as database:
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles"))
    assert set(styles) == set(geopandas.list_layers(plan).name) - {"layer_styles"}
    filters = {}
    for name, style in styles.items():
        tree = ElementTree.fromstring(style)
        filters[name] = [rule.attrib["filter"] for rule in tree.iter("rule")]
        computed = [it.attrib["value"] for it in tree.iterfind(".//*[@name='expression']")]
        used = {field for it in filters[name] + computed for field in it.split('"')[1::2]}
        assert used <= set(written(plan, name).columns)
    assert filters["links"][0] == r""""cable" = '<o''\\>'"""


def test_shapefiles_are_whole_or_absent(tmp_path: Path) -> None:
    sites, streets = town(tmp_path)
    solve(sites, [plan := tmp_path / "plan.shp"], *RING, "--ducts", streets)
    (tmp_path / "plan.qix").write_text("an index to the earlier shapes")
    (tmp_path / "plan_trenches.shp").write_text("someone else's")
    solve(sites, [plan], *RING)
    left = {file.name for file in tmp_path.glob("plan*")}
    parts = ["shp", "shx", "dbf", "prj", "cpg", "qml"]
    ours = {f"{stem}.{part}" for stem in ["plan", "plan_sites"] for part in parts}
    assert left == ours | {"plan_trenches.shp"}
    assert "it is the input" in refusal(tmp_path / "plan_sites.shp", "-o", plan)

    if Path("/dev/full").exists():
        (tmp_path / "plan_sites.dbf").unlink()
        before = {file: file.read_bytes() for file in tmp_path.iterdir()}
        (full := tmp_path / "plan_sites.dbf").symlink_to("/dev/full")
        assert "the disk is full" in refusal(sites, "--ducts", streets, "-o", plan)
        full.unlink()
        assert before == {file: file.read_bytes() for file in tmp_path.iterdir()}
