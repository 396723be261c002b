"""Reads the sheets of an .xlsx, .xls or .ods workbook, with calamine.

calamine holds a sheet as one rectangle, and ends its process if that does not fit in memory. Two cells far
apart would do it, so it runs in a process of its own.
"""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

from piggynav.errors import InputError
from piggynav.formats.inputs.archives import is_zip, unpacked
from piggynav.formats.inputs.tables.rows import Row, to_cell

_MOST_COLUMNS = 256
_MOST_MEMORY = 2 * 2**30
_CALAMINE = f"""
import pickle, resource, sys, io
from python_calamine import CalamineWorkbook, SheetVisibleEnum
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_DATA, ({_MOST_MEMORY}, {_MOST_MEMORY}))
book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
for about in book.sheets_metadata:
    sheet = book.get_sheet_by_name(about.name)
    top, left = sheet.start or (0, 0)
    rows = enumerate(sheet.to_python(), top + 1)
    filled = [(k, ([""] * left + row)[:{_MOST_COLUMNS}]) for k, row in rows if row.count("") < len(row)]
    sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, filled))
pickle.dump(sheets, sys.stdout.buffer)
"""
# calamine gives an empty cell for an error such as #N/A, and for a formula that was never computed.
_ERROR = re.compile(rb'(<c [^<>]{0,99}t=)"e"')
_UNCOMPUTED = re.compile(
    rb'<c (r="\w+")(?![^<>]{0,99}t="str")[^<>]{0,99}><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


class Sheet(NamedTuple):
    visible: bool
    rows: list[Row]  # those that are not blank


def is_workbook(data: bytes) -> bool:
    return is_zip(data) or data.startswith(b"\xd0\xcf\x11\xe0")


def read_sheets(data: bytes, path: Path) -> dict[str, Sheet]:
    data = _with_faults_as_text(data, path) if is_zip(data) else data
    reading = subprocess.run(
        [sys.executable, "-P", "-c", _CALAMINE], input=data, capture_output=True, check=False
    )
    if reading.returncode:
        cause = "the workbook is damaged or cut off, has a password, or has cells far from its table"
        raise InputError(path, None, f"{cause}; copy the table into a new workbook, or save it as CSV")
    sheets = {}
    for name, visible, filled in pickle.loads(reading.stdout):
        rows = (Row(f"sheet {name}, row {number}", [to_cell(x) for x in values]) for number, values in filled)
        sheets[name] = Sheet(visible, [row for row in rows if any(row.cells)])
    return sheets


def _with_faults_as_text(data: bytes, path: Path) -> bytes:
    files, repacked = unpacked(data, path), io.BytesIO()
    if not any(re.search(r"workbook\.(xml|bin)$|^content\.xml$", name) for name in files):
        raise InputError(path, None, "an archive that is no workbook; unpack it, and name the file in it")
    with zipfile.ZipFile(repacked, "w") as archive:
        for name, content in files.items():
            if b"<!ENTITY" in content[:10_000]:
                raise InputError(path, None, "the workbook is damaged: it has XML entities; save it again")
            if "worksheets/" in name:
                content = _UNCOMPUTED.sub(rb'<c \1 t="str"><v>=\2</v></c>', _ERROR.sub(rb'\1"str"', content))
            archive.writestr(zipfile.ZipInfo(name), content)
    return repacked.getvalue()
