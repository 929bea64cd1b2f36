"""Which maps the report holds."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from geo_risk.common.text import Text
from geo_risk.export.layers import POLYGON, drawn_layers, is_layer, main_dimension, shapes_of, style_of
from geo_risk.export.print_sheet import GROUND, map_figure, zone_pages
from geo_risk.export.report.document import Document
from geo_risk.measures.dossier import Dossier
from geo_risk.measures.section import Category, Section, Style, Table

_LARGE_IN, _SMALL_IN = (6.7, 6.6), (6.7, 4.1)
_NEUTRAL = "#8a9199"


def site_map(document: Document, dossier: Dossier) -> None:
    if layers := _ground(dossier):
        document.figure(map_figure(dossier, document.lang, layers, size_in=_SMALL_IN), Text("Layout of the site"))


def zone_maps(document: Document, dossier: Dossier) -> None:
    for _, tables, subject in zone_pages(dossier):
        layers = [_unjudged(table) for table in tables]
        document.figure(map_figure(dossier, document.lang, layers, size_in=_SMALL_IN), subject)


def section_maps(document: Document, dossier: Dossier, section: Section) -> None:
    """One map of its styled layers. A hidden layer that would paint over another gets a map of its own."""
    layers = [table for table in section.tables if table.style and is_layer(table) and len(table.frame)]
    filled = sorted(filter(_is_filled, layers), key=lambda table: not style_of(table).visible)
    apart = {table.name: table for table in filled[1:] if not style_of(table).visible}
    together = [table for table in layers if table.name not in apart]
    for shown in filter(None, (together, *([table] for table in apart.values()))):
        title = shown[0].title if len(shown) == 1 else section.title
        document.figure(map_figure(dossier, document.lang, _in_context(dossier, shown), size_in=_LARGE_IN), title)


def _in_context(dossier: Dossier, layers: Sequence[Table]) -> list[Table]:
    """Over the ground; and with the contours, where the layers are only places on it."""
    own = {table.name: table for table in layers}
    only_places = all(
        table.name in (*GROUND, "workplaces") or not shapely.area(shapes_of(table)).any() for table in layers
    )
    contours = [dossier.tables["iso_risk"]] if only_places and "iso_risk" in dossier.tables else []
    return [*(table for table in (*_ground(dossier), *contours) if table.name not in own), *layers]


def _ground(dossier: Dossier) -> list[Table]:
    return [_unjudged(table) for table in drawn_layers(dossier) if table.name in GROUND]


def _unjudged(table: Table) -> Table:
    """Buildings without their verdicts, where a map is about something else."""
    if table.name != "population":
        return table
    plain = Style((Category(None, table.title, _NEUTRAL),), None, 0.6, 0.5, order=style_of(table).order)
    return replace(table, style=plain)


def _is_filled(table: Table) -> bool:
    return table.name not in GROUND and style_of(table).fill_opacity > 0 and main_dimension(table) == POLYGON
