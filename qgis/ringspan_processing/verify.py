"""The algorithm Verify, which runs `ringspan verify`."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsField,
    QgsFields,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
)
from qgis.PyQt.QtCore import QVariant

from .algorithm import Algorithm, Results, Runner
from .options import Parameters, advanced, amount, flag


class Verify(Algorithm):
    """Says whether a design is valid for these layers and what it costs, and names every rule that
    it breaks.

    Choose the layers that the design was made with, as they are today. Its rules, prices and
    fields hold unless you give others, such as a smaller capacity or a new obstacle.
    """

    def initAlgorithm(self, _: object = None) -> None:
        self.add_design_file("DESIGN", "Design file")
        self.add_places(fields_matter=False)
        self.add_ground()
        self.add_options(
            amount("CAPACITY", "Another capacity"),
            advanced(amount("SEPARATION", "Width of a dig that must not cut a ring twice")),
            advanced(flag("NO_CROSSINGS", "Let no links cross, on open ground")),
            advanced(amount("CLEARANCE", "Clearance between links and other sites")),
        )
        table = QgsProcessing.TypeVector
        self.addParameter(
            QgsProcessingParameterFeatureSink("VIOLATIONS", "Broken rules", table, optional=True)
        )
        self.addOutput(QgsProcessingOutputBoolean("VALID", "Valid"))
        self.addOutput(QgsProcessingOutputNumber("COST", "Cost"))

    def work(
        self,
        run: Runner,
        folder: Path,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Results:
        verdict = json.loads(run("--json", "--", self.design_file("DESIGN", parameters, context)))
        fields = QgsFields()
        for name in ("rule", "message"):
            fields.append(QgsField(name, QVariant.String))
        sink, table = self.parameterAsSink(parameters, "VIOLATIONS", context, fields)
        for violation in verdict["violations"]:
            feedback.reportError(f"{violation['rule']}: {violation['message']}")
            row = QgsFeature(fields)
            row.setAttributes([violation[name] for name in fields.names()])
            if sink is not None:
                sink.addFeature(row)
        for note in verdict["notes"]:
            feedback.pushInfo(note)
        valid, cost = verdict["valid"], verdict["cost"]
        feedback.pushInfo(
            f"The design is valid, and costs {cost:,.2f}." if valid else "The design is invalid."
        )
        return {"VALID": valid, "COST": cost, "VIOLATIONS": table}
