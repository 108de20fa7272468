"""What the three algorithms share: the input layers, and the way from them to the command."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterPoint,
)
from qgis.core import QgsProcessingParameterDefinition as Definition

from . import command, options
from .export import export
from .options import Parameters, advanced, field, text

Results = dict[str, Any]
Runner = Callable[..., str]

POINTS_OR_AREAS = [QgsProcessing.TypeVectorPoint, QgsProcessing.TypeVectorPolygon]
LAYERS = {
    "SITES": ("Sites", POINTS_OR_AREAS),
    "HUBS": ("Hubs, if they are a layer of their own", POINTS_OR_AREAS),
    "DUCTS": ("Streets or ducts to follow", [QgsProcessing.TypeVectorLine]),
    "EXISTING_DUCTS": ("Ducts that exist and need no digging", [QgsProcessing.TypeVectorLine]),
    "AREA": ("Area to stay in, on open ground", [QgsProcessing.TypeVectorPolygon]),
    "AVOID": ("Obstacles, on open ground", [QgsProcessing.TypeVectorPolygon]),
    "CABLES": ("Catalogue of cables, with capacity and price", [QgsProcessing.TypeVector]),
}


def _copy_of(layer: str) -> str:
    """The name of a layer's copy, which is also what a design file records of it."""
    return f"qgis-{layer.lower().replace('_', '-')}.{'csv' if layer == 'CABLES' else 'gpkg'}"


class Algorithm(QgsProcessingAlgorithm):
    """A subclass is named as the toolbox shows it, and has its help as its docstring."""

    def __init__(self) -> None:
        super().__init__()
        self._options: list[str] = []
        self._arguments: list[str] = []
        self.sources: dict[str, QgsProcessingFeatureSource] = {}

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.displayName().lower()

    def displayName(self) -> str:
        return type(self).__name__

    def shortHelpString(self) -> str:
        return "\n".join(" ".join(part.split()) for part in (self.__doc__ or "").split("\n\n"))

    def canExecute(self) -> tuple[bool, str]:
        try:
            command.find()
        except QgsProcessingException as error:
            return False, str(error)
        return True, ""

    def add_options(self, *definitions: Definition) -> None:
        for definition in definitions:
            self._options.append(definition.name())
            self.addParameter(definition)

    def add_layers(self, *names: str) -> None:
        for name in names:
            self.addParameter(
                QgsProcessingParameterFeatureSource(name, *LAYERS[name], optional=name != "SITES")
            )

    def add_design_file(self, name: str, label: str, *, optional: bool = False) -> Definition:
        kinds = "Design files (*.json *.sol)"
        self.addParameter(
            QgsProcessingParameterFile(name, label, optional=optional, fileFilter=kinds)
        )
        return self.parameterDefinition(name)

    def add_places(self, *, fields_matter: bool) -> None:
        """The sites and hubs. A design records the fields, so judging one needs none."""
        place: Callable[[Definition], Definition] = (lambda it: it) if fields_matter else advanced
        self.add_layers("SITES")
        self.add_options(
            place(field("ID_COLUMN", "Field of ids (found by name if not chosen)", "SITES")),
            place(field("DEMAND_COLUMN", "Field of demands (found by name, or 1 each)", "SITES")),
            place(text("HUB", "Id of the hub, unless a field named role marks it")),
        )
        self.add_layers("HUBS")
        point = QgsProcessingParameterPoint("HUB_AT", "Or a hub at this point", optional=True)
        self.addParameter(place(point))

    def add_ground(self) -> None:
        """The other layers, and the options that few runs need."""
        self.add_layers("DUCTS", "EXISTING_DUCTS", "AREA", "AVOID")
        self.add_options(
            advanced(field("ROLE_COLUMN", "Field that says hub for each hub", "SITES")),
            advanced(field("DIG_PRICE_COLUMN", "Field of the ducts' prices of digging", "DUCTS")),
            advanced(field("RISK_COLUMN", "Field of the ducts' shared risks", "DUCTS")),
        )
        self.addParameter(advanced(text("MORE", "Further options, as on the command line")))

    def prepareAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, _: QgsProcessingFeedback
    ) -> bool:
        """Takes all that belongs to the project, while still on the project's thread."""
        command.find()
        for name in filter(self.parameterDefinition, LAYERS):
            if (source := self.parameterAsSource(parameters, name, context)) is not None:
                self.sources[name] = source
            elif name == "SITES" or parameters.get(name):
                raise QgsProcessingException(self.invalidSourceError(parameters, name))
        definitions = map(self.parameterDefinition, self._options)
        self._arguments = [_copy_of("SITES"), *options.arguments(definitions, parameters, context)]
        layers = [name for name in self.sources if name != "SITES"]
        self._arguments += [f"{options.option_of(name)}={_copy_of(name)}" for name in layers]
        if parameters.get("HUB_AT") is not None and parameters["HUB_AT"] != "":
            system = self.sources["SITES"].sourceCrs()
            at = self.parameterAsPoint(parameters, "HUB_AT", context, system)
            first, second = (at.y(), at.x()) if system.isGeographic() else (at.x(), at.y())
            self._arguments.append(f"--hub-at={first},{second}")
        self._arguments += options.split(self.parameterAsString(parameters, "MORE", context))
        return True

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Results:
        with tempfile.TemporaryDirectory(prefix="ringspan-") as name:
            folder = Path(name)
            for layer, source in self.sources.items():
                export(source, folder / _copy_of(layer), context, feedback)

            def run(*more: str, on_progress: Callable[[command.Report], None] | None = None) -> str:
                line = [self.subcommand(), *self._arguments, *more]
                return command.run(line, folder, feedback, on_progress)

            return self.work(run, folder, parameters, context, feedback)

    def subcommand(self) -> str:
        return self.name()

    def work(
        self,
        run: Runner,
        folder: Path,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Results:
        """Calls `run` with the arguments that are its own. `folder` is for scratch files."""
        raise NotImplementedError

    def design_file(self, name: str, parameters: Parameters, context: QgsProcessingContext) -> str:
        """The full path of a design, if one is given. Its layers must be given too."""
        path = self.parameterAsFile(parameters, name, context)
        try:
            recorded = json.dumps(json.loads(Path(path).read_bytes())["input"])
        except (OSError, ValueError, LookupError, TypeError):
            # The command says what is wrong with it, if anything is.
            recorded = ""
        for layer, (label, _) in LAYERS.items():
            if f'"{_copy_of(layer)}"' in recorded and layer not in self.sources:
                raise QgsProcessingException(
                    f'{Path(path).name} was made with a layer under "{label}". Choose it again.'
                )
        return path and os.path.abspath(path)
