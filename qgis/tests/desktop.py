"""A QGIS without a screen, with the plugin loaded from its zip. scripts/test-qgis sets that up."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas
from qgis.testing import start_app

EXAMPLES = Path(__file__).parents[2] / "examples"
TOWN = EXAMPLES / "town"
BRIEFLY = "--iterations 200 --threads 1 --bound quick"
# Only a run that hangs takes this many seconds.
PATIENCE = 120

start_app()
# The dialogs ask QGIS's main window for little more than its map.
CANVAS = QgsMapCanvas()
qgis.utils.iface = mock.Mock(
    mainWindow=lambda: None,
    mapCanvas=lambda: CANVAS,
    activeLayer=lambda: None,
    browserModel=lambda: None,
)

# Processing can be imported only once QGIS runs.
import processing  # noqa: E402
from processing.core.Processing import Processing  # noqa: E402
from processing.core.ProcessingConfig import ProcessingConfig  # noqa: E402
from processing.gui.AlgorithmDialog import AlgorithmDialog  # noqa: E402

Processing.initialize()
qgis.utils.plugin_paths = os.environ["PYTHONPATH"].split(os.pathsep)
qgis.utils.updateAvailablePlugins()
assert qgis.utils.loadPlugin("ringspan_processing")
assert qgis.utils.startProcessingPlugin("ringspan_processing")
PROJECT = QgsProject.instance()


class Log(QgsProcessingFeedback):
    """Keeps all that the dialog would show."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""

    def pushInfo(self, text: str, *_: object) -> None:
        self.text += f"{text}\n"

    pushCommandInfo = pushConsoleInfo = pushWarning = reportError = setProgressText = pushInfo


def use_command(path: str = os.environ["RINGSPAN"]) -> None:
    ProcessingConfig.setSettingValue("RINGSPAN_COMMAND", path)


def add(path: Path, *, points: bool = False) -> QgsVectorLayer:
    """Adds a file to the project; with `points`, a table that has `lat` and `lon`."""
    if points:
        address = f"{path.as_uri()}?xField=lon&yField=lat&crs=EPSG:4326"
        layer = QgsVectorLayer(address, path.stem, "delimitedtext")
    else:
        layer = QgsVectorLayer(str(path), path.stem, "ogr")
    assert layer.isValid()
    return PROJECT.addMapLayer(layer)


def run(name: str, log: Log | None = None, /, *, load: bool = False, **parameters: object) -> Any:
    if name == "design":
        parameters = {"OUTPUT": "TEMPORARY_OUTPUT", "DESIGN": "TEMPORARY_OUTPUT"} | parameters
        parameters.setdefault("MORE", BRIEFLY)
    runner = processing.runAndLoadResults if load else processing.run
    return runner(f"ringspan:{name}", parameters, feedback=log or Log())


def design_dialog(parameters: dict[str, Any]) -> Any:
    dialog = AlgorithmDialog(
        QgsApplication.processingRegistry().createAlgorithmById("ringspan:design")
    )
    dialog.setParameters(parameters)
    return dialog


def layer_names() -> list[str]:
    """From the top down."""
    return [node.name() for node in PROJECT.layerTreeRoot().findLayers()]


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        QgsApplication.processEvents()
        time.sleep(0.02)
