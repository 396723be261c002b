"""Turns the tables that a Python caller gives as settings into files, which are then read as any other."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from piggynav.coverage.sites import Sites
from piggynav.errors import InputError
from piggynav.formats.csv_text import to_csv
from piggynav.formats.inputs.site_skylines import FIELDS
from piggynav.formats.inputs.tables.columns import squeezed
from piggynav.formats.listings import sites_csv, skyline_csv


@contextmanager
def as_plain_settings(settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """With each path as text, and each table as a file. An error in such a file names the table's row."""
    with TemporaryDirectory(prefix="piggynav-") as folder:
        tables: dict[str, str] = {}

        def plain(value: Any, key: str) -> Any:
            if isinstance(value, Mapping):
                return {name: plain(item, key if name == "file" else name) for name, item in value.items()}
            if isinstance(value, list | tuple):
                return [plain(item, f"{key}_{number}") for number, item in enumerate(value, 1)]
            if isinstance(value, pd.DataFrame | Sites):
                path = Path(folder, f"{key}.csv").resolve()
                path.write_text(
                    _sites_csv(value, path.parent) if isinstance(value, Sites) else _csv(value),
                    encoding="utf-8",
                )
                tables[str(path)] = f"the table given as {key}"
                return str(path)
            return (
                fspath(value)
                if isinstance(value, PathLike)
                else value.tolist()
                if isinstance(value, np.generic | np.ndarray)
                else value
            )

        try:
            yield plain(settings, "")
        except InputError as error:
            if error.source not in tables:
                raise
            place, cause = (re.sub(r"\bline (\d+)", _row, text) for text in (error.place or "", error.cause))
            raise InputError(tables[error.source], place or None, cause) from None


def _row(line: re.Match[str]) -> str:
    """Counted from 0, as `iloc` does."""
    return f"row {int(line[1]) - 2}" if line[1] != "1" else "the columns"


def _sites_csv(sites: Sites, folder: Path) -> str:
    """Its profiles are written beside it."""
    profiles, own = sites.profiles()
    written = [replace(each, name=f"skyline_{number}.csv") for number, each in enumerate(profiles, 1)]
    for each in written:
        (folder / each.name).write_text(skyline_csv(each), encoding="utf-8")
    skylines = tuple(written[own[k]] if own[k] >= 0 else each for k, each in enumerate(sites.skylines))
    return sites_csv(replace(sites, skylines=skylines))


def _csv(frame: pd.DataFrame) -> str:
    """An index counts if it has a name. A GeoDataFrame's geometries become WKT, in WGS84. A skyline's
    file is relative to the working directory."""
    frame = frame.to_crs(4326) if getattr(frame, "crs", None) else frame
    frame = frame.reset_index(drop=not any(frame.index.names))
    cells = frame.astype(object).where(frame.notna(), None)
    for title in (x for x in cells.columns if squeezed(str(x)) in FIELDS["skyline"].spellings.split()):
        cells[title] = [
            str(Path(x).expanduser().absolute()) if pd.notna(x) and x else "" for x in cells[title]
        ]
    return to_csv(list(map(str, frame.columns)), cells.itertuples(index=False))
