"""The algorithm Design, which runs `ringspan solve`."""

from __future__ import annotations

import json
import math
import os
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterFileDestination,
)

from . import loading
from .algorithm import Algorithm, Results, Runner
from .command import Report
from .options import Parameters, advanced, amount, choice, count, flag, text

# Each file's label and kind, and whether it is always written.
FILES = {
    "OUTPUT": ("Layers", "GeoPackage (*.gpkg)", True),
    "DESIGN": ("Design file, for Verify and Failures", "Design file (*.json)", True),
    "SCHEDULES": ("Schedules and bill of quantities", "Workbook (*.xlsx)", False),
    "MAP": ("Map for a browser", "HTML files (*.html)", False),
}
FIGURES = {"COST": "Cost", "LOWER_BOUND": "Lower bound", "GAP": "Gap, as a fraction of the cost"}
PHASES = {"construct": "Building", "search": "Improving", "bound": "Bounding"}
# QGIS logs each new text, so it changes only this often, in seconds.
TEXT_INTERVAL = 2


class Design(Algorithm):
    """Joins the sites to their hubs by cheap rings or trees, and proves how far the cost can be
    from the least.

    A spoked ring survives a cut in the ring, a hub ring the loss of any link or site, and a tree
    nothing. With dual homing, hub rings run between two hubs and survive the loss of one.

    Give a capacity, or a catalogue of cables. With any price, the design is the cheapest in money,
    and the log ends with its bill of quantities. Lengths are in metres, or in the unit of a
    projected layer.

    Cancel ends the search. The best design so far is still written and loaded.
    """

    def subcommand(self) -> str:
        return "solve"

    def initAlgorithm(self, _: object = None) -> None:
        self.add_places(fields_matter=True)
        self.add_options(
            choice(
                "TOPOLOGY",
                "Topology (spoked-ring if not chosen)",
                ["spoked-ring", "hub-ring", "tree"],
            ),
            amount("CAPACITY", "Capacity: the most demand in one group"),
            amount("TIME_LIMIT", "Time limit in seconds"),
        )
        self.add_ground()
        self.add_layers("CABLES")
        self.add_options(
            amount("DIG_PRICE", "Price of digging, for each unit of length"),
            flag("NO_CROSSINGS", "Let no links cross, on open ground"),
            *map(
                advanced,
                [
                    choice("HOMING", "Where a hub ring ends", ["single", "dual", "any"]),
                    amount("CABLE_PRICE", "Price of cable, without a catalogue"),
                    text("CURRENCY", "Currency"),
                    count("MAX_SITES", "Most sites in one group"),
                    amount("MAX_LENGTH", "Most cable in one group"),
                    count("MAX_GROUPS", "Most groups at each hub"),
                    amount("SEPARATION", "Width of a dig that must not cut a ring twice"),
                    amount("CLEARANCE", "Clearance between links and other sites"),
                    amount("UNTIL_GAP", "End once the proved gap is at most, in percent"),
                    flag("UNTIL_STOPPED", "Go on improving until cancelled"),
                ],
            ),
        )
        advanced(self.add_design_file("START", "Earlier design to begin from", optional=True))
        self.add_options(advanced(flag("KEEP", "Keep the groups of the earlier design")))
        for name, (label, kind, always) in FILES.items():
            self.addParameter(
                QgsProcessingParameterFileDestination(
                    name, label, kind, optional=not always, createByDefault=always
                )
            )
        for name in ("LINKS", "SITES"):
            self.addOutput(QgsProcessingOutputVectorLayer(name, name.capitalize()))
        for name, label in FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))
        self.addOutput(QgsProcessingOutputBoolean("OPTIMAL", "Proved optimal"))

    def prepareAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        super().prepareAlgorithm(parameters, context, feedback)
        paths = {name: self.parameterAsFileOutput(parameters, name, context) for name in FILES}
        self._files = {name: os.path.abspath(path) for name, path in paths.items() if path}
        for name, (label, kind, always) in FILES.items():
            ending = kind[kind.index("*") + 1 : -1]
            if (always or paths[name]) and not paths[name].lower().endswith(ending):
                raise QgsProcessingException(f'Give a name that ends in {ending} under "{label}".')
        # The command sees only copies, so it cannot tell that an output is one of the layers.
        loading.refuse_files_in_use(self._files.values(), context)
        return True

    def work(
        self,
        run: Runner,
        folder: Path,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Results:
        more = [f"--output={path}" for path in self._files.values()]
        if start := self.design_file("START", parameters, context):
            more.append(f"--start={start}")
        gauge = Gauge(feedback, self.parameterAsDouble(parameters, "TIME_LIMIT", context))
        feedback.pushConsoleInfo(run(*more, on_progress=gauge.show))
        feedback.setProgress(100)

        package = self._files["OUTPUT"]
        loading.load_design(package, context, feedback)
        design = json.loads(Path(self._files["DESIGN"]).read_bytes())
        layers = {name: loading.address(package, name.lower()) for name in ("LINKS", "SITES")}
        return self._files | layers | {name: design[name.lower()] for name in [*FIGURES, "OPTIMAL"]}


class Gauge:
    """Shows the command's reports in the progress bar and its text."""

    def __init__(self, feedback: QgsProcessingFeedback, time_limit: float) -> None:
        self._feedback, self._time_limit = feedback, time_limit
        self._text, self._shown_at = "", -math.inf

    def show(self, report: Report) -> None:
        seconds, cost, bound = report["seconds"], report["cost"], report["lower_bound"]
        if self._time_limit:
            self._feedback.setProgress(min(100, 100 * seconds / self._time_limit))
        elif report["phase"] == "search" and report["done"] is not None:
            self._feedback.setProgress(100 * report["done"])
        if cost is None:
            return
        text = f"{PHASES.get(report['phase'], 'Proving')}: cost {cost:,.1f}"
        text += f", lower bound {bound:,.1f}" if bound is not None else ""
        if text != self._text and seconds >= self._shown_at + TEXT_INTERVAL:
            self._text, self._shown_at = text, seconds
            self._feedback.setProgressText(f"{text}. Cancel keeps the best so far.")
