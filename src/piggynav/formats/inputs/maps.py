"""Tells which kind of map a file is, and has GDAL read a copy of it that leads to no other file."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from itertools import filterfalse
from pathlib import Path
from typing import Any

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.document import BINARY_MAPS, NO_WORKBOOK, Document
from piggynav.formats.inputs.tables.rows import NamedValues
from piggynav.formats.inputs.text import read_bytes
from piggynav.formats.inputs.xml_text import is_xml, walk_xml
from piggynav.formats.shapefiles import companions
from piggynav.settings.inputs import MOST_SITES, SiteSource

_PACKED = (".kml", ".shp", ".gpkg", ".fgb", ".gpx", ".gml")
_DEEPEST_JSON = 100
_POSITION = re.compile(r"(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?:,|$)){1,3}")


def read_map(document: Document, source: SiteSource) -> tuple[list[NamedValues], np.ndarray] | None:
    """Each feature's attributes and its geometry, in WGS84. None if the file is no map."""
    files, tags = _files(document), Counter[str]()
    if not files:
        return None
    from piggynav.formats.inputs.map_layers import RAW, read_layers  # loads GDAL

    if ".xml" in files:
        files = _xml_map(document, files[".xml"].decode(), tags)
    if ".shp" in files and 2 * int.from_bytes(files[".shp"][24:28]) > len(files[".shp"]):  # its stated length
        raise InputError(document.path, None, "the shapefile is cut off; export it again")
    if ".shp" in files and ".dbf" not in files:
        document.findings.note("no .dbf file is beside it, so its places have no names or weights")
    if ".cpg" in files:  # ArcGIS writes "ANSI 1252", which GDAL does not know
        files[".cpg"] = re.sub(rb"^(ANSI|OEM) ", b"", files[".cpg"])
    listed = document.json.get("features") if isinstance(document.json, dict) else document.json
    expected = len(listed) if isinstance(listed, list) else tags["placemark"] + tags["wpt"]
    if expected > MOST_SITES:
        raise InputError(document.path, None, f"too many features: the most is {MOST_SITES:,}")
    attributes, shapes, encoding = read_layers(files, source)
    if expected > len(shapes) and not source.layer:  # GDAL passes over what it does not recognise
        cause = f"only {len(shapes)} of its {expected} features can be read; export it again"
        raise InputError(document.path, None, cause)
    if encoding == RAW:
        _decode_texts(attributes, document)
    records = [NamedValues(f"feature {number}", values) for number, values in enumerate(attributes, 1)]
    tabled = [x.place for x in records if re.search(r"(?i)<t[dh]\b", str(x.values.get("description")))]
    document.findings.note(
        "the description holds a table, which is not read; export it as attributes", tabled
    )
    return records, shapes


def _files(document: Document) -> dict[str, bytes]:
    """By suffix, with the one to open first. Text is in UTF-8."""
    if document.packed and document.sheets is None:
        return _unpacked(document)
    if is_xml(document.text):
        return {".xml": document.text.encode()}
    if _is_json_map(document.json):
        return {".json": _json_map(document.json, document.path)}
    for start, suffix in BINARY_MAPS.items():
        if document.data.startswith(start):
            return {suffix: document.data} | {
                x.suffix.lower(): read_bytes(x) for x in companions(document.path)
            }
    return {}


def _unpacked(document: Document) -> dict[str, bytes]:
    layers = [Path(name) for name in document.packed if name.lower().endswith(_PACKED)]
    if len(layers) != 1:
        several = f"it holds several layers ({', '.join(map(str, layers)):.200}); unpack it, and name one"
        raise InputError(document.path, None, several if layers else NO_WORKBOOK)
    stem = layers[0].with_suffix("")
    parts = {
        Path(x).suffix.lower(): data
        for x, data in document.packed.items()
        if Path(x.rpartition(".")[0]) == stem
    }
    suffix = layers[0].suffix.lower()
    if suffix not in BINARY_MAPS.values():
        return {".xml": document.decoded(parts[suffix]).encode()}
    return {x: parts[x] for x in (suffix, ".dbf", ".prj", ".cpg") if x in parts}


def _xml_map(document: Document, text: str, tags: Counter[str]) -> dict[str, bytes]:
    if not is_xml(text):
        raise InputError(document.path, None, "the map in it is not XML; export it again")

    def check_position(tag: str, value: str, attributes: Mapping[str, str], line: int) -> None:
        """GDAL would take a word for 0, and 20,5,10,5 for 20° E and 5° N."""
        value = f"{attributes.get('lon')},{attributes.get('lat')}" if tag == "wpt" else value
        tuples = (
            re.sub(r"\s*,\s*", ",", value).split() if tag in ("coordinates", "pos", "poslist", "wpt") else ()
        )
        for wrong in filterfalse(_POSITION.fullmatch, tuples):
            raise InputError(
                document.path, f"line {line}", f"{wrong!r:.40} should be numbers, such as 20.5,10.5"
            )

    walk_xml(text, document.path, lambda tag, _: tags.update([tag]), check_position)
    if tags["networklink"]:
        document.findings.note("its links to other files are not followed; save their places into this one")
    found = {".kml": tags["placemark"], ".gpx": tags["gpx"], ".gml": "opengis.net/gml" in text[:20_000]}
    if (suffix := next(filter(found.get, found), None)) is None:
        raise InputError(
            document.path, None, "the file is XML or a web page with no KML, GPX or GML places in it"
        )
    if suffix == ".kml":  # GDAL would drop typed attributes that have no schema, and cut 2,5 down to 2
        text = re.sub(r"(?s)<Schema\s.*?</Schema>|</?SchemaData[^>]*>", "", text)
        text = re.sub(
            r"(?s)<SimpleData(\s[^>]*[^/])>(.*?)</SimpleData>", r"<Data\1><value>\2</value></Data>", text
        )
    return {suffix: re.sub(r"^\s*(<\?xml[^>]*>)?", '<?xml version="1.0" encoding="UTF-8"?>', text).encode()}


def _is_json_map(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    keys = set(first) if isinstance(first, dict) else set()
    parts, kinds = (
        {"features", "geometry", "geometries", "coordinates"},
        {"type", "spatialReference", "fields"},
    )
    return bool(keys & parts and keys & kinds)


def _json_map(document: Any, path: Path) -> bytes:
    """GeoJSON or Esri JSON. Features that come in a list, or one to a line, are made a collection."""
    level = [document]
    for _ in range(_DEEPEST_JSON):
        objects = [node for node in level if isinstance(node, dict)]
        systems = (
            json.dumps(value) for node in objects for key, value in node.items() if key.lower() == "crs"
        )
        if any(re.search(r'(?i)"type": "(link|url)', system) for system in systems):
            raise InputError(path, "crs", "a link is not followed; name the system, as EPSG:4326 does")
        inner = (node.values() if isinstance(node, dict) else node for node in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise InputError(path, None, f"the JSON is nested too deeply: the most is {_DEEPEST_JSON} levels")
    whole = {"type": "FeatureCollection", "features": document} if isinstance(document, list) else document
    return json.dumps(dict(sorted(whole.items(), key=lambda pair: pair[0] == "features"))).encode()


def _decode_texts(attributes: list[dict[str, Any]], document: Document) -> None:
    """Of a shapefile whose code page is not stated, or is overruled. They are decoded together."""
    texts = list({x: x for row in attributes for pair in row.items() for x in pair if isinstance(x, str)})
    data = "".join(f"{text.replace(chr(10), ' ').replace(chr(13), ' ')}\n" for text in texts).encode(
        "latin-1"
    )
    decoded = dict(zip(texts, document.decoded(data).split("\n"), strict=False)) if texts else {}
    attributes[:] = [{decoded[key]: decoded.get(x, x) for key, x in row.items()} for row in attributes]
