"""The algorithms, run as QGIS runs them: from Python and from their dialog."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any
from unittest import mock

from desktop import (
    EXAMPLES,
    PROJECT,
    TOWN,
    Log,
    add,
    design_dialog,
    layer_names,
    run,
    use_command,
    wait_until,
)
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QTextEdit

HUB_RING, TREE = 1, 2


def triangle(system: str = "crs=EPSG:25832&") -> QgsVectorLayer:
    """An unsaved layer: a ring of 30 + 40 + 50 at the end of a spoke of 400, and a far site."""
    fields = "field=fid:integer&field=label:string&field=kW:double"
    layer = QgsVectorLayer(f"Point?{system}{fields}", "scratch", "memory")
    layer.startEditing()
    places = [("Süd", 0, 0), ("007", 400, 0), ("b", 430, 0), ("c", 430, 40), ("far", 0, 9000)]
    for label, x, y in places:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([1, label, 3.0])
        feature.setGeometry(QgsGeometry.fromWkt(f"POINT ({500_000 + x} {5_400_000 + y})"))
        layer.addFeature(feature)
    PROJECT.addMapLayer(layer)
    layer.selectByExpression("label != 'far'")
    return layer


class PluginTest(unittest.TestCase):
    def setUp(self) -> None:
        use_command()
        self.folder = Path(tempfile.mkdtemp(suffix=" für Pläne"))
        self.addCleanup(shutil.rmtree, self.folder)
        self.addCleanup(PROJECT.clear)

    def triangle_job(self, layer: QgsVectorLayer | None = None) -> dict[str, Any]:
        sites = QgsProcessingFeatureSourceDefinition((layer or triangle()).id(), True)
        return {"SITES": sites, "ID_COLUMN": "label", "DEMAND_COLUMN": "kW", "HUB": "Süd"}

    def test_selected_unsaved_features_and_chosen_fields(self) -> None:
        made = run("design", **self.triangle_job(), CAPACITY=9)
        self.assertAlmostEqual(made["COST"], 520)
        sites = QgsVectorLayer(made["SITES"])
        self.assertEqual(sites.crs().authid(), "EPSG:25832")
        self.assertEqual({it["id"] for it in sites.getFeatures()}, {"Süd", "007", "b", "c"})
        links = QgsVectorLayer(made["LINKS"]).getFeatures()
        self.assertAlmostEqual(sum(link.geometry().length() for link in links), 520)

    def test_a_hub_picked_on_a_map_in_another_system(self) -> None:
        sites = add(EXAMPLES / "district.csv", points=True)
        made = run("design", SITES=sites, CAPACITY=40, HUB_AT="-33396,6964528 [EPSG:3857]")
        hub = next(QgsVectorLayer(made["SITES"]).getFeatures("role = 'hub'")).geometry().asPoint()
        self.assertAlmostEqual(hub.x(), -0.3, 3)
        self.assertAlmostEqual(hub.y(), 52.9, 3)

    def test_a_street_job_is_loaded_styled_verified_and_failed(self) -> None:
        ground = {
            "SITES": add(TOWN / "cabinets.csv", points=True),
            "DUCTS": add(TOWN / "streets.geojson"),
        }
        files = {
            "OUTPUT": str(self.folder / "plan.gpkg"),
            "SCHEDULES": str(self.folder / "plan.xlsx"),
        }
        job = {"DEMAND_COLUMN": "fibres", "TOPOLOGY": TREE, "DIG_PRICE": 45, "CURRENCY": "EUR"}
        log = Log()
        made = run(
            "design",
            log,
            load=True,
            CABLES=add(TOWN / "fibre-cables.csv"),
            **ground,
            **files,
            **job,
        )
        self.assertIn("Bill of quantities", log.text)
        self.assertTrue((self.folder / "plan.xlsx").exists())
        stack = [
            name for name in layer_names() if name in ("plan sites", "plan links", "plan trenches")
        ]
        self.assertEqual(stack, ["plan sites", "plan links", "plan trenches"])
        [links] = PROJECT.mapLayersByName("plan links")
        stored = PROJECT.addMapLayer(QgsVectorLayer(made["LINKS"]))
        self.assertTrue(stored.loadDefaultStyle()[1])
        self.assertEqual(links.renderer().dump(), stored.renderer().dump())

        verdict = run("verify", DESIGN=made["DESIGN"], **ground)
        self.assertTrue(verdict["VALID"])
        self.assertAlmostEqual(verdict["COST"], made["COST"], 2)
        with self.assertRaisesRegex(QgsProcessingException, "Streets or ducts"):
            run("verify", DESIGN=made["DESIGN"], SITES=ground["SITES"])

        sinks = {"LINES": "TEMPORARY_OUTPUT", "POINTS": "TEMPORARY_OUTPUT"}
        failed = run("failures", load=True, DESIGN=made["DESIGN"], **ground, **sinks)
        lines, points = (PROJECT.mapLayer(failed[name]) for name in sinks)
        self.assertEqual({lines.renderer().type(), points.renderer().type()}, {"graduatedSymbol"})
        self.assertEqual(lines.uniqueValues(lines.fields().indexOf("kind")), {"link", "duct"})
        self.assertEqual(next(points.getFeatures("kind = 'hub'"))["sites"], 44)

    def test_a_wind_farm_stays_in_its_lease(self) -> None:
        area = add(EXAMPLES / "farm-area.geojson")
        sites = add(EXAMPLES / "farm.csv", points=True)
        made = run("design", SITES=sites, AREA=area, TOPOLOGY=TREE, CAPACITY=8, NO_CROSSINGS=True)
        lease = next(area.getFeatures()).geometry().buffer(1e-5, 2)
        links = [link.geometry() for link in QgsVectorLayer(made["LINKS"]).getFeatures()]
        self.assertEqual(sum(map(lease.contains, links)), 47)
        self.assertTrue(json.loads(Path(made["DESIGN"]).read_text())["no_crossings"])

    def test_an_invalid_design_is_a_result_that_names_the_rule(self) -> None:
        job = self.triangle_job()
        design = run("design", **job, CAPACITY=9)["DESIGN"]
        verdict = run(
            "verify", SITES=job["SITES"], DESIGN=design, CAPACITY=5, VIOLATIONS="TEMPORARY_OUTPUT"
        )
        self.assertFalse(verdict["VALID"])
        self.assertEqual([row["rule"] for row in verdict["VIOLATIONS"].getFeatures()], ["capacity"])

    def test_a_design_made_from_a_named_layer_in_a_terminal(self) -> None:
        made = run("design", **self.triangle_job(), CAPACITY=9)
        design = self.folder / "plan.json"
        line = ["solve", made["OUTPUT"], "--layer", "sites", "--capacity", "9", "-o", str(design)]
        subprocess.run([os.environ["RINGSPAN"], *line], check=True, capture_output=True)
        self.assertTrue(run("verify", SITES=made["SITES"], DESIGN=str(design))["VALID"])

    def test_a_network_grows_from_an_earlier_design(self) -> None:
        layer = triangle()
        job = self.triangle_job(layer)
        built = run("design", **job, CAPACITY=9, TOPOLOGY=HUB_RING)["DESIGN"]
        grown = json.loads(
            Path(run("design", SITES=layer, START=built, KEEP=True)["DESIGN"]).read_text()
        )
        self.assertEqual((grown["topology"], grown["changes"]["kept"]), ("hub-ring", 4))

    def test_a_layer_without_a_coordinate_system(self) -> None:
        layer, log = triangle(""), Log()
        layer.setCrs(type(layer.crs())())
        job = self.triangle_job(layer)
        made = run("design", **job, CAPACITY=9)
        self.assertAlmostEqual(made["COST"], 520)
        run("failures", log, SITES=job["SITES"], DESIGN=made["DESIGN"])
        self.assertIn("link Süd - 007", log.text)

    def test_the_commands_errors_are_shown(self) -> None:
        with self.assertRaisesRegex(QgsProcessingException, "at least --capacity 3"):
            run("design", **self.triangle_job(), CAPACITY=1)
        with self.assertRaisesRegex(QgsProcessingException, "--max-sites"):
            run("design", **self.triangle_job(), CAPACITY=9, MORE="--max-site 2")

    def test_no_output_replaces_a_layer(self) -> None:
        path = self.folder / "plan.gpkg"
        made = run("design", **self.triangle_job(), CAPACITY=9, OUTPUT=str(path))
        before, log = path.read_bytes(), Log()
        with self.assertRaises(QgsProcessingException):
            run("design", log, SITES=made["SITES"], CAPACITY=9, OUTPUT=str(path))
        self.assertIn("Choose another name", log.text)
        self.assertEqual(path.read_bytes(), before)

    def test_a_missing_command_is_explained(self) -> None:
        design = QgsApplication.processingRegistry().algorithmById("ringspan:design")
        self.assertTrue(design.canExecute()[0])
        use_command(str(self.folder))
        self.assertIn("There is no program at", design.canExecute()[1])
        use_command("")
        log = Log()
        with (
            mock.patch("shutil.which", return_value=None),
            self.assertRaises(QgsProcessingException),
        ):
            run("design", log, **self.triangle_job(), CAPACITY=9)
        self.assertIn("cargo install", log.text)

    def test_cancel_in_the_dialog_loads_the_best_design(self) -> None:
        sites = add(EXAMPLES / "district.csv", points=True)
        design = self.folder / "plan.json"
        job = {"SITES": sites.id(), "CAPACITY": 40, "UNTIL_STOPPED": True, "DESIGN": str(design)}
        dialog = design_dialog(job | {"MORE": "--threads 1"})
        dialog.runAlgorithm()
        wait_until(lambda: "Cancel keeps the best" in shown_by(dialog))
        dialog.cancelButton().click()
        wait_until(lambda: "Design links" in layer_names() and dialog.runButton().isEnabled())
        self.assertEqual(layer_names()[0], "Design sites")
        self.assertTrue(run("verify", SITES=sites, DESIGN=str(design))["VALID"])

    def test_the_bar_moves(self) -> None:
        log, shares = Log(), list[float]()
        log.progressChanged.connect(shares.append)
        sites = add(EXAMPLES / "district.csv", points=True)
        run("design", log, SITES=sites, CAPACITY=40, TIME_LIMIT=1, MORE="--threads 1")
        self.assertLess(shares[0], shares[-1])
        self.assertEqual(shares[-1], 100)

    def test_the_command_is_found_on_the_path(self) -> None:
        (self.folder / "ringspan").symlink_to(os.environ["RINGSPAN"])
        use_command("")
        with mock.patch.dict(os.environ, PATH=str(self.folder)):
            made = run("design", **self.triangle_job(), CAPACITY=9, TOPOLOGY=TREE)
        self.assertAlmostEqual(made["COST"], 470)


def shown_by(dialog: Any) -> str:
    return str(dialog.findChild(QTextEdit, "txtLog").toPlainText())
