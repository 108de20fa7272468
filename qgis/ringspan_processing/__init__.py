"""ringspan in the Processing toolbox of QGIS. It runs the installed command."""

from .provider import Plugin


def classFactory(_interface: object) -> Plugin:
    return Plugin()
