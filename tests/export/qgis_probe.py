"""Runs in QGIS's own Python: `qgis_probe.py FOLDER` prints what QGIS makes of the results, and saves two pictures."""

import json
import sys
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsProviderRegistry,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize


def described(layer):
    found = {"name": layer.name(), "valid": layer.isValid(), "source": layer.source(), "crs": layer.crs().authid()}
    if not isinstance(layer, QgsVectorLayer) or not layer.isSpatial():
        return found
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    labels = layer.labelsEnabled() and QgsExpression(layer.labeling().settings().fieldName)
    renderer.startRender(context, layer.fields())
    found |= {"colours": [], "labels": []}
    for feature in layer.getFeatures():
        values = QgsExpressionContext()
        values.setFeature(feature)
        context.setExpressionContext(values)
        found["colours"].append([symbol.color().name() for symbol in renderer.symbolsForFeature(feature, context)])
        if labels:
            found["labels"].append(str(labels.evaluate(values)))
    renderer.stopRender(context)
    return found


def draw(layers, project, path):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(900, 900))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(path))
    extent = settings.visibleExtent()
    return {
        "extent": [extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()],
        "labels": [label.labelText for label in job.takeLabelingResults().labelsWithinRect(extent)],
    }


def probe(folder):
    project = QgsProject.instance()
    is_read = project.read(str(folder / "risk.qgz"))
    root = project.layerTreeRoot()
    sublayers = QgsProviderRegistry.instance().querySublayers(
        str(folder / "risk.gpkg"), Qgis.SublayerQueryFlag.ResolveGeometryType
    )
    dragged = [QgsVectorLayer(one.uri(), one.name(), "ogr") for one in sublayers]
    rasters = [layer for layer in project.mapLayers().values() if layer.source().endswith("potential_risk.tif")]
    return {
        "read": is_read,
        "title": project.title(),
        "crs": project.crs().authid(),
        "credit": project.readEntry("CopyrightLabel", "/Label")[0],
        "layers": [described(node.layer()) for node in root.findLayers()],
        "dragged": [described(layer) for layer in dragged],
        "stops": [item.value for item in rasters[0].renderer().shader().rasterShaderFunction().colorRampItemList()],
        "map": draw([layer for layer in root.checkedLayers() if layer.isSpatial()], project, folder / "qgis_map.png"),
        "raster": draw(rasters, project, folder / "qgis_raster.png"),
    }


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    print(json.dumps(probe(Path(sys.argv[1]))))
    application.exitQgis()
