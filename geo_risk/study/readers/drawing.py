"""A layer of a DXF drawing, as shapes with no columns."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from geo_risk.common.arrays import Array
from geo_risk.common.errors import InputError, Problems
from geo_risk.common.text import Text
from geo_risk.study import limits
from geo_risk.study.readers.files import choose_part
from geo_risk.study.readers.gdal_formats import read_features
from geo_risk.study.readers.table import Table

_UNITS = {"1": "in", "2": "ft", "4": "mm", "5": "cm", "7": "km"}
_LETTERING = re.compile("Text|Dimension|Leader|Attribute")
# From AutoCAD 2007 on a drawing is in UTF-8, though it still names a code page, which GDAL believes.
_FIRST_IN_UTF8 = b"AC1021"
# Entities that may outline something, and that GDAL passes over without a word.
_UNREAD = re.compile(r"REGION|MPOLYGON|3DSOLID|BODY|MESH|\w*SURFACE|ACAD_PROXY_ENTITY|AEC\w+")
_SHAPES = ("POINT", "LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "HATCH")


class _Entity(NamedTuple):
    kind: str
    handle: str
    layer: str
    # The block that it is part of, and the one that it inserts.
    within: str
    inserts: str


def read_dxf(path: Path, layer: str | None, encoding: str | None) -> Table:
    """`layer` is a CAD layer; its lettering is left out."""
    import fiona

    with path.open("rb") as stream:
        head = stream.read(100_000)
    if head.startswith((b"AutoCAD Binary DXF", b"AC10")):
        raise InputError("is a binary DXF or a DWG; save it as an ASCII DXF")
    if not encoding and _variable(head, b"ACADVER") >= _FIRST_IN_UTF8:
        encoding = "UTF-8"
    with fiona.Env(**({"DXF_ENCODING": encoding} if encoding else {})):
        table = read_features(path, "DXF")
    shapes = np.full(len(table), None) if table.geometry is None else table.geometry
    kinds = [kind or "" for kind in table.columns["SubClasses"]]
    drawn = np.array([not _LETTERING.search(kind) for kind in kinds], dtype=bool)
    drawn &= np.array([not on_paper for on_paper in table.columns["PaperSpace"]], dtype=bool)
    layers = np.array(table.columns["Layer"], dtype=object)
    code_page = encoding or _variable(head, b"DWGCODEPAGE").decode().upper().replace("ANSI_", "cp")
    entities = list(_entities(path, code_page))
    unread = [entity for entity in entities if not entity.within and _UNREAD.fullmatch(entity.kind)]
    layer = choose_part(sorted({*layers[drawn], *(entity.layer for entity in unread)}), layer, "layer")
    problems = Problems()
    for entity in [entity for entity in unread if entity.layer == layer][: limits.PROBLEMS_PER_TABLE]:
        problems.add(
            f"found a {entity.kind}, which is not read; redraw it as a polyline", "", f"entity {entity.handle}"
        )
    problems.raise_any()
    drawn &= layers == layer
    is_hatch = np.array(["Hatch" in kind for kind in kinds], dtype=bool)
    kept = np.flatnonzero(drawn & ~_fills_an_outline(shapes, drawn & is_hatch, drawn & ~is_hatch))
    places = [f"entity {table.columns['EntityHandle'][index] or index + 1}" for index in kept]
    doubts = [*_drawn_twice(shapes[kept], places), *_hidden_in_blocks(entities, layer)]
    return Table(
        {}, places, shapes[kept], drawing_unit=_UNITS.get(_variable(head, b"INSUNITS").decode()), doubts=doubts
    )


def _variable(head: bytes, name: bytes) -> bytes:
    found = re.search(rb"\$" + name + rb"\s+\d+\s+(\w+)", head)
    return found[1] if found else b""


def _text(data: bytes, code_page: str) -> str:
    try:
        return data.decode(code_page, errors="replace")
    except LookupError:
        return data.decode("cp1252", errors="replace")


def _entities(path: Path, code_page: str) -> Iterator[_Entity]:
    """Those that GDAL does not give as they are: in blocks, inserts of blocks, and the kinds that it cannot read."""
    section, block = b"", b""
    tags: dict[bytes, bytes] = {}
    with path.open("rb") as stream:
        for code, value in zip(map(bytes.strip, stream), map(bytes.strip, stream), strict=False):
            if code == b"0":
                kind, name = tags.get(b"0", b"").decode("latin-1"), tags.get(b"2", b"")
                if kind == "SECTION":
                    section, block = name, b""
                elif kind == "BLOCK":
                    block = name
                is_wanted = kind == "INSERT" or _UNREAD.fullmatch(kind) or (block and kind in _SHAPES)
                if is_wanted and section in (b"BLOCKS", b"ENTITIES") and tags.get(b"67") != b"1":
                    texts = (tags.get(b"5", b""), tags.get(b"8", b"0"), block, name)
                    yield _Entity(kind, *(_text(text, code_page) for text in texts))
                tags = {}
            tags.setdefault(code, value)


def _hidden_in_blocks(entities: list[_Entity], layer: str) -> Iterator[tuple[Text, str]]:
    """CAD shows a block's shapes on their own layers, and GDAL on the layer of its insert."""
    # Layer 0 inside a block stands for the layer of its insert.
    holding = {entity.within for entity in entities if entity.within and entity.layer == layer != "0"}
    inserts = {(entity.within, entity.layer, entity.inserts) for entity in entities if entity.kind == "INSERT"}
    while outer := {within for within, _, block in inserts if within and block in holding} - holding:
        holding |= outer
    text = Text("has shapes of this layer, but is inserted on another, so they were left out; explode the block")
    for within, on, block in sorted(inserts):
        if not within and on != layer and block in holding:
            yield text, f"block {block}"


def _drawn_twice(shapes: Array, places: list[str]) -> Iterator[tuple[Text, str]]:
    first: dict[bytes, str] = {}
    for outline, place in zip(shapely.to_wkb(shapely.normalize(shapes)), places, strict=True):
        if outline and first.setdefault(outline, place) != place:
            yield Text("is drawn on top of an equal shape, and both count"), place


def _fills_an_outline(shapes: Array, is_hatch: Array, is_outline: Array) -> Array:
    """A hatch inside its own outline would count the feature twice."""
    fills = np.zeros(len(shapes), dtype=bool)
    outlines = shapely.STRtree(shapely.convex_hull(shapes[is_outline]))
    for index in np.flatnonzero(is_hatch):
        hull = shapes[index].convex_hull
        near = outlines.geometries.take(outlines.query(hull))
        fills[index] = (shapely.area(shapely.symmetric_difference(near, hull)) < 0.01 * hull.area).any()
    return fills
