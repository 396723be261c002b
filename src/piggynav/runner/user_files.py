"""The user's files that a study names, as its rules take them."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from piggynav.atomic import known_checksum
from piggynav.errors import InputError
from piggynav.formats.inputs.archives import is_zip, unpacked
from piggynav.formats.inputs.text import read_bytes
from piggynav.formats.shapefiles import companions
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.settings.inputs import SiteSource
from piggynav.settings.sources import PLACEHOLDER, file_sources, public


class UserFile(NamedTuple):
    key: str  # of its section
    path: Path
    download: dict[str, str] | None  # where to fetch it from, if it is missing
    made_here: bool  # whether it is a result of another design of the same study
    skylines: tuple[Path, ...] = ()  # the files that a table of sites names

    @property
    def checksum(self) -> str:
        """Dates would not do: a file put in another's place may be the older. But they do for a result."""
        if self.download or self.made_here:
            return self.download["sha256"] if self.download else ""
        return "".join(map(_checksum, [self.path, *companions(self.path), *self.skylines]))


def take_files(
    settings: Mapping[str, Any], results: Path, designs: list[str], has_trade: bool = False
) -> list[UserFile]:
    """Check the files that the settings name, and leave only their names there. A file's folder is no setting
    of the result: the rule's input says where it is. Nor is any secret in its URL."""
    files, layout = [], ResultsLayout(results)
    for key, source in file_sources(settings):
        path = Path(source["file"])
        maker = next((name for name in designs if path.parent == (results / name).resolve()), None)
        of_the_trade = has_trade and path.is_relative_to(layout.file("cases").resolve())
        cause = ""
        if any(path.parent == layout.front_design(name, 0).parent.resolve() for name in designs):
            cause = "a new search would give its name to another design"
        elif of_the_trade or (maker and (not key.startswith("designs.") or key == f"designs.{maker}")):
            cause = f"{f'design {maker}' if maker else 'the trade'} would both depend on it and replace it"
        if cause:
            raise InputError(path, None, f"{cause}; copy it out of results_dir, and name the copy in {key}")
        download = None if path.exists() else source.get("download")
        if not (path.is_file() or download or maker):
            cause = "is a folder" if path.is_dir() else "no such file"
            raise InputError(path, None, f"{cause}; check {key}.file and data_dir")
        if PLACEHOLDER.search(source["file"]):
            raise InputError(
                path, None, "Snakemake reads { } and < > in a path as a wildcard or a variable; rename it"
            )
        skylines = (
            _skyline_files(SiteSource.model_validate(source)) if key == "sites" and path.is_file() else ()
        )
        files.append(UserFile(key, path, download, bool(maker), skylines))
        source |= public(source) | {"file": path.name}
    return files


def _skyline_files(source: SiteSource) -> tuple[Path, ...]:
    """Every job asks, so the table is read only if the word occurs in it."""
    path = Path(source.file or "")
    parts = list(map(read_bytes, [path, *companions(path)]))
    parts += unpacked(parts[0], path).values() if is_zip(parts[0]) else []
    if not (source.columns.get("skyline") or any(b"skyline" in x.replace(b"\0", b"").lower() for x in parts)):
        return ()
    from piggynav.formats.inputs.sites import read_sites

    logging.disable(logging.WARNING)  # the stage that reads it gives those
    try:
        return tuple(each.path for each in read_sites(source).profiles()[0] if each.path)
    finally:
        logging.disable(logging.NOTSET)


def _checksum(path: Path) -> str:
    try:
        return known_checksum(path)
    except OSError as error:
        raise InputError(path, None, str(error.strerror)) from None
