"""Draws docs/img/qgis.png: the dialog of Design, and the layer tree and map of its result."""

from desktop import EXAMPLES, PROJECT, TOWN, add, design_dialog, run, use_command, wait_until
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsLayerTreeModel
from qgis.gui import QgsLayerTreeView, QgsMapCanvas
from qgis.PyQt.QtGui import QColor, QFont
from qgis.PyQt.QtWidgets import QHBoxLayout, QWidget


def main() -> None:
    use_command()
    QgsApplication.setFont(QFont("DejaVu Sans", 8))
    inputs = {
        "CABLES": add(TOWN / "fibre-cables.csv"),
        "DUCTS": add(TOWN / "streets.geojson"),
        "EXISTING_DUCTS": add(TOWN / "ducts.geojson"),
        "SITES": add(TOWN / "cabinets.csv", points=True),
    }
    job = {"DEMAND_COLUMN": "fibres", "TOPOLOGY": 1, "DIG_PRICE": 45, "TIME_LIMIT": 10, **inputs}
    run("design", load=True, **job, MORE="--road-prices secondary=70")
    root = PROJECT.layerTreeRoot()
    for node in root.findLayers():
        node.setItemVisibilityChecked(node.layer() not in inputs.values())
        node.setExpanded(node.name() in ("Design sites", "Design links", "Design trenches"))

    tree, model = QgsLayerTreeView(), QgsLayerTreeModel(root)
    model.setFlag(QgsLayerTreeModel.AllowNodeChangeVisibility)
    tree.setModel(model)
    tree.setFixedWidth(190)
    canvas = QgsMapCanvas()
    canvas.setCanvasColor(QColor("white"))
    canvas.enableAntiAliasing(True)
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:32630"))
    canvas.setLayers(root.checkedLayers())
    dialog = design_dialog({name: it.id() if name in inputs else it for name, it in job.items()})
    dialog.hideShortHelp()
    dialog.setFixedWidth(420)

    window = QWidget()
    row = QHBoxLayout(window)
    for part in (tree, canvas, dialog):
        part.setParent(window)
        row.addWidget(part)
    window.resize(1500, 680)
    window.show()
    drawn: list[bool] = []
    canvas.mapCanvasRefreshed.connect(lambda: drawn.append(True))
    [links] = PROJECT.mapLayersByName("Design links")
    canvas.setExtent(
        canvas.mapSettings().layerExtentToOutputExtent(links, links.extent()).buffered(110)
    )
    canvas.refresh()
    wait_until(lambda: drawn and not canvas.isDrawing())
    assert window.grab().save(str(EXAMPLES.parent / "docs" / "img" / "qgis.png"))
    PROJECT.clear()


main()
