"""A small file of each format, all made up."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pyproj
import shapefile
import xlwt

CASES = Path(__file__).parent / "cases"
SEM = """2  MADEUP.AL3
 100 405504

1
61
0
 1.00000000000000E-03  5.57749073643900E-03 -2.54647908947033E-09
 5.15360000000000E+03  3.18309886183791E-01  1.59154943091895E-01
 6.36619772367581E-01  0.00000000000000E+00  0.00000000000000E+00
0
11

2
62
0
 1.00000000000000E-03  5.57749073643900E-03 -2.54647908947033E-09
 5.15360000000000E+03  3.18309886183791E-01  1.59154943091895E-01
 9.00000000000000E-01  0.00000000000000E+00  0.00000000000000E+00
63
11
"""
ALMANACS = {"yuma": (CASES / "almanac_yuma.txt").read_text(), "sem": SEM}
ROWS = [["name", "lat", "lon", "weight"], ["Tromsø", 69.65, 18.96, 2], ["Lima", -12.04, -77.03, 1.5]]
MARKS = "".join(
    f"<Placemark><name>{name}</name><ExtendedData><Data name='weight'><value>{weight}</value></Data>"
    f"</ExtendedData><Point><coordinates>\n {lon}, {lat},0 </coordinates></Point></Placemark>\n"
    for name, lat, lon, weight in ROWS[1:]
)
KML = f'<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>\n{MARKS}</Folder></kml>\n'
GEOGRAPHIC = pyproj.CRS(4326).to_wkt("WKT1_ESRI").encode()


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def shapefile_parts(encoding="utf-8", polygons=None):
    parts = {kind: io.BytesIO() for kind in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as layer:
        layer.field("NAME", "C")
        layer.field("WEIGHT", "N", decimal=2)
        for k, (name, lat, lon, weight) in enumerate(ROWS[1:]):
            layer.poly(polygons[k]) if polygons else layer.point(lon, lat)
            layer.record(name, weight)
    return {f"places.{kind}": part.getvalue() for kind, part in parts.items()} | {"places.prj": GEOGRAPHIC}


def xlsx(rows=ROWS, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xls(rows=ROWS):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number + 2, column + 1, value)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(rows=ROWS):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    return ods_of("".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows))


def ods_of(body):
    """With the million blank rows that LibreOffice writes under a table."""
    blank = '<table:table-cell table:number-columns-repeated="1024"/>'
    body += f'<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row>'
    names = (
        f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {' '.join(names)}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})
