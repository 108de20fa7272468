"""Brings a design's layers into the project, each with the style that its GeoPackage holds."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal, pyqtSlot


def address(package: str, layer: str) -> str:
    return f"{package}|layername={layer}"


def refuse_files_in_use(paths: Iterable[str], context: QgsProcessingContext) -> None:
    """Replacing such a file would lose an input, and on Windows would fail after the search."""
    stores = [context.temporaryLayerStore(), *filter(None, [context.project()])]
    existing = list(filter(os.path.exists, paths))
    for layer in (layer for store in stores for layer in store.mapLayers().values()):
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        source = parts.get("path") or ""
        if os.path.exists(source) and any(os.path.samefile(source, path) for path in existing):
            raise QgsProcessingException(
                f'{source} holds the layer "{layer.name()}". Choose another name for the output, '
                "or remove that layer from the project."
            )


def load_design(
    package: str, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> None:
    project = context.project()
    if project is None:
        return
    if feedback.isCanceled() and QThread.currentThread() != project.thread():
        # Processing loads nothing after Cancel.
        _LATE_LOADER.asked.emit(package, project)
        return
    for height, name in enumerate(_names(package)):
        # QGIS stacks the layers in the order of their ids, which begin with their first names.
        layer = QgsVectorLayer(address(package, name), f"ringspan{height:02}", "ogr")
        context.temporaryLayerStore().addMapLayer(layer)
        details = QgsProcessingContext.LayerDetails(_title(package, name), project, name.upper())
        details.forceName = True
        # From QGIS 3.32 on, this key decides.
        details.layerSortKey = height
        context.addLayerToLoadOnCompletion(layer.id(), details)


def _names(package: str) -> list[str]:
    """The layers from the bottom up. The file lists them from the top down."""
    query = "SELECT table_name FROM gpkg_contents WHERE data_type = 'features' ORDER BY rowid DESC"
    with closing(sqlite3.connect(package)) as database:
        return [name for (name,) in database.execute(query)]


def _title(package: str, name: str) -> str:
    stem = Path(package).stem
    # Processing names a temporary file after its parameter.
    return f"{'Design' if stem == 'OUTPUT' else stem} {name}"


class _LateLoader(QObject):
    """Loads a design on the project's thread, whichever thread asks."""

    asked = pyqtSignal(str, QgsProject)

    def __init__(self) -> None:
        super().__init__()
        self.asked.connect(self.load)

    @pyqtSlot(str, QgsProject)  # type: ignore[untyped-decorator]
    def load(self, package: str, project: QgsProject) -> None:
        for name in _names(package):
            project.addMapLayer(
                QgsVectorLayer(address(package, name), _title(package, name), "ogr")
            )


_LATE_LOADER = _LateLoader()
