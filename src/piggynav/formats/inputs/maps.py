"""Reads KML, KMZ and shapefiles, as GeoJSON's features."""

import io
import json
import logging
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from piggynav.errors import InputError
from piggynav.formats.inputs.archives import is_zip, unpacked
from piggynav.formats.inputs.text import decode, read_bytes
from piggynav.formats.inputs.xml_text import parse_xml
from piggynav.formats.shapefiles import companions
from piggynav.settings.inputs import MOST_SITES

_SHAPEFILE = b"\x00\x00\x27\x0a"
_log = logging.getLogger(__name__)


def binary_features(data: bytes, path: Path, encoding: str | None) -> list[Any] | None:
    """Of a KMZ, a shapefile or a zipped one; None for any other file."""
    if data.startswith(_SHAPEFILE):
        beside = {other.suffix.lower(): read_bytes(other) for other in companions(path)}
        return _shapefile(beside | {".shp": data}, path, encoding)
    files = unpacked(data, path) if is_zip(data) else {}
    layers = [name for name in files if name.lower().endswith((".kml", ".shp"))]
    if layers[1:]:
        raise InputError(
            path, None, f"it holds several layers ({', '.join(layers):.200}); unpack it, and name one"
        )
    if layers and layers[0].lower().endswith(".kml"):
        return kml_features(decode(files[layers[0]], path, encoding), path)
    parts = {name[-4:].lower(): files[name] for layer in layers for name in files if name[:-4] == layer[:-4]}
    return _shapefile(parts, path, encoding) if layers else None


def kml_features(text: str, path: Path) -> list[Any]:
    placemarks = list(parse_xml(text, path).iter("placemark"))
    if not placemarks:
        raise InputError(path, None, "the file is XML or a web page with no KML placemark in it")
    if any(mark.find(".//placemark") is not None for mark in placemarks):
        raise InputError(path, None, "one placemark is inside another; save the file again from its program")
    return [_placemark(mark) for mark in placemarks]


def _placemark(mark: Element) -> dict[str, Any]:
    properties = {data.get("name", ""): data.findtext("value") for data in mark.iter("data")}
    properties |= {data.get("name", ""): data.text for data in mark.iter("simpledata")}
    properties |= {"name": name} if (name := mark.findtext("name")) else {}
    parts: list[dict[str, Any]] = []
    for shape in mark.iter():
        if shape.tag == "point":  # a height above the ground is none above the ellipsoid
            width = 2 if "relative" in shape.findtext("altitudemode", "") else 3
            parts.append({"type": "MultiPoint", "coordinates": [x[:width] for x in _positions(shape)]})
        elif shape.tag == "polygon":
            rings = shape.findall("outerboundaryis/linearring") + shape.findall("innerboundaryis/linearring")
            parts.append({"type": "Polygon", "coordinates": [_positions(ring) for ring in rings]})
        elif shape.tag in ("linestring", "track"):
            parts.append({"type": "LineString"})
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "GeometryCollection", "geometries": parts},
    }


def _positions(shape: Element) -> list[list[str]]:
    text = " ".join(shape.findtext("coordinates", "").split())
    return [position.split(",") for position in re.sub(" ?, ?", ",", text).split()]


def _shapefile(parts: Mapping[str, bytes], path: Path, encoding: str | None) -> list[Any]:
    import shapefile

    system = parts.get(".prj", b"").decode("latin-1").strip().upper()
    if system and not (system.startswith(("GEOG", "GEOD")) and "GREENWICH" in system and "DEGREE" in system):
        raise InputError(path, ".prj", "the coordinates are projected; export them as WGS84 (EPSG:4326)")
    if ".dbf" not in parts:
        _log.warning("%s: no .dbf file is beside it, so its places have no names or weights", path)
    page = re.sub(r"^(ANSI |OEM )?(\d{3,4})$", r"cp\2", parts.get(".cpg", b"").decode("latin-1").strip())
    files = {kind: io.BytesIO(parts[f".{kind}"]) for kind in ("shp", "dbf") if f".{kind}" in parts}
    try:
        if 2 * int.from_bytes(parts[".shp"][24:28]) > len(parts[".shp"]):  # the length that it states
            raise EOFError
        with warnings.catch_warnings(action="ignore"):
            layer = shapefile.Reader(**files, encoding=encoding or page or "utf-8")
            shapes = list(layer.iterShapes())
            if len(shapes) > MOST_SITES:
                raise InputError(path, None, f"too many features: the most is {MOST_SITES:,}")
            records = layer.iterRecords(deleted_as_None=True) if "dbf" in files else [{}] * len(shapes)
            pairs = zip(shapes, records, strict=True)
            return [_shape(shape, record) for shape, record in pairs if record is not None]
    except InputError:
        raise
    except Exception as error:  # a damaged shapefile can raise nearly anything
        cause = f"the shapefile is damaged or cut off ({type(error).__name__}); export it again"
        if isinstance(error, UnicodeError | LookupError) or "decod" in str(error):
            cause += ". If its names are not UTF-8, set sites.encoding (cp1252, cp1251, gb18030, ...)"
        raise InputError(path, None, cause) from None


def _shape(shape: Any, record: Any) -> dict[str, Any]:
    geometry = json.loads(json.dumps(shape.__geo_interface__)) if shape.points else None
    if geometry and geometry["type"] == "Point":
        geometry["coordinates"] = [*shape.points[0][:2], *getattr(shape, "z", ())]
    return {"type": "Feature", "properties": record.as_dict() if record else {}, "geometry": geometry}
