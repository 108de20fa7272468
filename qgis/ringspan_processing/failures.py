"""The algorithm Failures, which runs `ringspan failures`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterFeatureSink,
    QgsRendererRange,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from .algorithm import Algorithm, Results, Runner
from .options import Parameters, amount

# Each output's label, and its geometry as a parameter, a layer and GeoJSON name it.
OUTPUTS = {
    "LINES": (
        "Failures of links, ducts and risks",
        QgsProcessing.TypeVectorLine,
        QgsWkbTypes.MultiLineString,
        "MultiLineString",
    ),
    "POINTS": (
        "Failures of sites and hubs, and digs",
        QgsProcessing.TypeVectorPoint,
        QgsWkbTypes.Point,
        "Point",
    ),
}
FIELDS = {
    "rank": QVariant.Int,
    "kind": QVariant.String,
    "failure": QVariant.String,
    "sites": QVariant.Int,
    "demand": QVariant.Double,
    "cut_off": QVariant.String,
}
# By the sites cut off: the least, the most, the label and the colour.
CLASSES = [
    (1, 1, "1 site cut off", "#f29e4c"),
    (2, 5, "2 to 5", "#e8552d"),
    (6, 20, "6 to 20", "#c1121f"),
    (21, 1e12, "over 20", "#67000d"),
]


class Failures(Algorithm):
    """Fails each link, site, hub and duct of a design in turn, and maps the failures that cut off
    a site. Each has the sites and the demand that it cuts off, and the log lists the worst.

    Choose the layers that the design was made with. With the width of a dig, the digs that cut a
    ring twice are mapped too.
    """

    def initAlgorithm(self, _: object = None) -> None:
        self.add_design_file("DESIGN", "Design file")
        self.add_places(fields_matter=False)
        self.add_ground()
        self.add_options(amount("SEPARATION", "Width of a dig, along ducts"))
        for name, (label, kind, *_) in OUTPUTS.items():
            self.addParameter(QgsProcessingParameterFeatureSink(name, label, kind, optional=True))

    def work(
        self,
        run: Runner,
        folder: Path,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Results:
        design, path = self.design_file("DESIGN", parameters, context), folder / "failures.geojson"
        if not self.sources["SITES"].sourceCrs().isValid():
            feedback.pushConsoleInfo(run("--", design))
            feedback.pushWarning("To map the failures, give the sites a coordinate system.")
            return {}
        feedback.pushConsoleInfo(run(f"--output={path}", "--", design))
        found = json.loads(path.read_bytes())["features"]
        fields, results = QgsFields(), {}
        for name, kind in FIELDS.items():
            fields.append(QgsField(name, kind))
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        for name, (*_, kind, geojson_kind) in OUTPUTS.items():
            sink, layer = self.parameterAsSink(parameters, name, context, fields, kind, degrees)
            if sink is None:
                continue
            # The worst come last, so that they are drawn on top.
            for failure in reversed(found):
                if failure["geometry"] and failure["geometry"]["type"] == geojson_kind:
                    sink.addFeature(_feature(failure, fields))
            if context.willLoadLayerOnCompletion(layer):
                context.layerToLoadOnCompletionDetails(layer).setPostProcessor(_Style.create())
            results[name] = layer
        return results


def _feature(failure: dict[str, Any], fields: QgsFields) -> QgsFeature:
    feature, at = QgsFeature(fields), failure["geometry"]["coordinates"]
    feature.setAttributes([failure["properties"][name] for name in fields.names()])
    if failure["geometry"]["type"] == "Point":
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*at)))
    else:
        lines = [[QgsPointXY(*point) for point in line] for line in at]
        feature.setGeometry(QgsGeometry.fromMultiPolylineXY(lines))
    return feature


class _Style(QgsProcessingLayerPostProcessorInterface):
    """Darker and larger, the more sites a failure cuts off."""

    _alive: list[_Style] = []  # noqa: RUF012

    @classmethod
    def create(cls) -> _Style:
        """QGIS does not keep the Python half of a post-processor alive."""
        cls._alive.append(cls())
        return cls._alive[-1]

    def postProcessLayer(self, layer: QgsVectorLayer, *_: object) -> None:
        ranges = []
        for step, (least, most, label, colour) in enumerate(CLASSES):
            if layer.geometryType() == QgsWkbTypes.PointGeometry:
                look = {"color": colour, "size": str(2.6 + step), "outline_color": "white"}
                symbol = QgsMarkerSymbol.createSimple(look)
            else:
                look = {"color": colour, "width": str(0.9 + 0.4 * step), "capstyle": "round"}
                symbol = QgsLineSymbol.createSimple(look)
            ranges.append(QgsRendererRange(least, most, symbol, label))
        layer.setRenderer(QgsGraduatedSymbolRenderer("sites", ranges))
        layer.triggerRepaint()
