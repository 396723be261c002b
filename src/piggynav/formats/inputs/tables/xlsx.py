"""Reads the sheets of an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.rows import Row, to_cell

MOST_UNPACKED_BYTES = 200_000_000
_MOST_COLUMNS = 256
_LAST_ROW = 1_048_576  # of an Excel sheet


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


class Workbook:
    def __init__(self, data: bytes, path: Path) -> None:
        self._data, self._path = data, path
        with self._reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than the size that an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                cause = (
                    f"the workbook unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB; save one sheet as CSV"
                )
                raise InputError(path, None, cause)
            if not any(name.endswith("workbook.xml") for name in archive.namelist()):
                raise InputError(path, None, "an archive that is no .xlsx workbook; save it as .xlsx or CSV")
            self._values = self._open(data_only=True)

    def sheets(self, *, hidden: bool) -> list[str]:
        return [sheet.title for sheet in self._values.worksheets if hidden or sheet.sheet_state == "visible"]

    def rows(self, name: str) -> Iterator[Row]:
        """Rows that are not blank. A formula gives its stored result, or else its own text."""
        with self._reading():
            pairs = zip(_cells(self._values[name]), _cells(self._formulas[name]), strict=True)
        for number in range(1, _LAST_ROW + 1):
            with self._reading():
                pair = next(pairs, None)
            if pair is None:
                return
            cells = [
                to_cell(typed.value if stored.value is None and stored.data_type == "n" else stored.value)
                for stored, typed in zip(pair[0][:_MOST_COLUMNS], pair[1], strict=False)
            ]
            if any(cells):
                yield Row(f"sheet {name}, row {number}", cells)

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def _open(self, *, data_only: bool) -> Any:
        from openpyxl import load_workbook  # parses through defusedxml, so entities are refused

        return load_workbook(io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions
                yield
        except InputError:
            raise
        except Exception as error:  # a damaged workbook can raise nearly anything
            cause = f"the workbook is damaged or cut off ({type(error).__name__}); save it again, or as CSV"
            raise InputError(self._path, None, cause) from None


def _cells(sheet: Any) -> Any:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows()
