"""Copies what an algorithm is given of a layer to a file that the command reads.

A copy serves for every kind of layer, and holds its filter, selection and unsaved edits.
"""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsVectorFileWriter,
    QgsWkbTypes,
)


def export(
    source: QgsProcessingFeatureSource,
    path: Path,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
) -> None:
    """Writes a GeoPackage, or for a `.csv` the attributes alone."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.fileEncoding = "UTF-8"
    if path.suffix == ".csv":
        options.driverName, kind = "CSV", QgsWkbTypes.NoGeometry
    else:
        options.driverName, kind = "GPKG", QgsWkbTypes.linearType(source.wkbType())
        # A layer's own `fid` need not be unique, so it must not become the key.
        options.layerOptions = ["FID=qgis_row", "SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(
        str(path), source.fields(), kind, source.sourceCrs(), context.transformContext(), options
    )
    # The command judges geometries by itself, and says what is wrong with one.
    unchecked = QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks
    try:
        for feature in source.getFeatures(QgsFeatureRequest(), unchecked):
            if feedback.isCanceled():
                raise QgsProcessingException("Cancelled.")
            geometry = feature.geometry()
            if QgsWkbTypes.isCurvedType(geometry.wkbType()):
                geometry.convertToStraightSegment()
                feature.setGeometry(geometry)
            if writer.hasError() or not writer.addFeature(feature):
                why = writer.errorMessage()
                raise QgsProcessingException(f"Cannot copy the layer {source.sourceName()}: {why}")
    finally:
        # This closes the file.
        del writer
