"""The parameters that stand for the command's options, each named as its option in capitals."""

from __future__ import annotations

import shlex
from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameters,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Definition

Parameters = dict[str, Any]


def amount(name: str, label: str) -> Definition:
    kind = QgsProcessingParameterNumber.Double
    return QgsProcessingParameterNumber(name, label, kind, optional=True, minValue=0)


def count(name: str, label: str) -> Definition:
    return QgsProcessingParameterNumber(name, label, optional=True, minValue=1)


def flag(name: str, label: str) -> Definition:
    return QgsProcessingParameterBoolean(name, label, defaultValue=False)


def text(name: str, label: str) -> Definition:
    return QgsProcessingParameterString(name, label, optional=True)


def choice(name: str, label: str, values: list[str]) -> Definition:
    return QgsProcessingParameterEnum(name, label, values, optional=True)


def field(name: str, label: str, layer: str) -> Definition:
    return QgsProcessingParameterField(name, label, parentLayerParameterName=layer, optional=True)


def advanced(definition: Definition) -> Definition:
    definition.setFlags(definition.flags() | Definition.FlagAdvanced)
    return definition


def option_of(name: str) -> str:
    return "--" + name.lower().replace("_", "-")


def arguments(
    definitions: Iterable[Definition], parameters: Parameters, context: QgsProcessingContext
) -> list[str]:
    """The options for the parameters that are set. The rest keep the command's defaults."""
    words = []
    for definition in definitions:
        option, asked = option_of(definition.name()), (definition, parameters, context)
        value = QgsProcessingParameters.parameterAsString(*asked)
        if definition.type() == "boolean":
            words += [option] if QgsProcessingParameters.parameterAsBoolean(*asked) else []
        elif value and definition.type() == "enum":
            index = QgsProcessingParameters.parameterAsEnum(*asked)
            words.append(f"{option}={definition.options()[index]}")
        elif value and definition.type() == "number":
            words.append(f"{option}={QgsProcessingParameters.parameterAsDouble(*asked):.15g}")
        elif value:
            words.append(f"{option}={value}")
    return words


def split(line: str) -> list[str]:
    """The words of a line that the user has typed. A backslash is part of a Windows path."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        return list(lexer)
    except ValueError as error:
        raise QgsProcessingException("A quote in the further options is not closed.") from error
