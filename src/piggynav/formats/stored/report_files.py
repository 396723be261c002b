"""report.html, figures/ and tables/, which may share their folders with files of the user's.

Each of the two folders lists what we wrote in `.sha256`, as `sha256sum` prints it. Nothing else is ever
replaced or deleted.
"""

import contextlib
import hashlib
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from piggynav.atomic import checksum, matches_its_checksum, replacing, write_text
from piggynav.errors import InputError
from piggynav.formats.stored.layout import ResultsLayout

LIST = ".sha256"
NOT_OURS = "piggynav did not write it, or it has been changed since, and it would be replaced"

# By folder: the suffix, the items of the study, and those of each design.
_ITEMS = {
    "figures": (
        ".png",
        "comparison drift_windows inclinations planner_five_impulse planner_least_fuel planner_low_thrust "
        "polygons reach sites sweep trade_off trades",
        "accuracy augmentation availability_map budget burns constellation convergence dop_cube dop_map "
        "dop_series front fuel in_view launch_risk outages planes rollout scheme service transfer "
        "years",
    ),
    "tables": (
        ".csv",
        "availability bounds comparison impulses inclinations inputs reach settings sweep trade_off trades",
        "budget budgets failures front launch_risk launches parameters rollout satellites sites transfer "
        "years",
    ),
}
_NAMED_ON_THE_PAGE = re.compile(r'<span class="file">((?:figures|tables)/[\w/-]+\.\w+)</span>')


def possible_files(layout: ResultsLayout, designs: Iterable[str]) -> list[Path]:
    """All that a report on these designs may write."""
    paths = [layout.file("report")]
    for kind, (suffix, of_the_study, of_a_design) in _ITEMS.items():
        items = [
            *of_the_study.split(),
            *(f"{name}/{item}" for name in designs for item in of_a_design.split()),
        ]
        paths += [layout.file(kind) / f"{item}{suffix}" for item in items]
    return paths


def written_files(layout: ResultsLayout) -> set[Path]:
    """The files of an earlier report that are as we left them."""
    page, lists = layout.file("report"), [layout.file(kind) / LIST for kind in _ITEMS]
    if not any(path.is_file() for path in lists):
        return _named_on(page)
    written = {page} if matches_its_checksum(page) else set()
    for listing in filter(Path.is_file, lists):
        lines = set(listing.read_text("utf-8", "replace").splitlines())
        for path in filter(Path.is_file, (page, *listing.parent.glob("*.*"), *listing.parent.glob("*/*.*"))):
            name = _name_in(listing.parent, path)
            if any(line.endswith(f"  {name}") for line in lines) and f"{checksum(path)}  {name}" in lines:
                written.add(path)
    return written


def _named_on(page: Path) -> set[Path]:
    """Release 0.1.0 kept no lists, but its page names each of its files."""
    text = page.read_text("utf-8", "replace") if page.is_file() else ""
    names = _NAMED_ON_THE_PAGE.findall(text)
    if "tables/settings.csv" not in names or matches_its_checksum(page) is False:
        return set()
    return {page, *filter(Path.is_file, (page.parent / name for name in names))}


def write_files(layout: ResultsLayout, files: Mapping[Path, bytes], checksummed: bool) -> None:
    """In place of an earlier report's. If anything else is in the way, nothing is written."""
    earlier = written_files(layout)
    for path in files:
        if path.exists() and path not in earlier:
            raise InputError(path, None, f"{NOT_OURS}; move it, or name another folder")
    new = [(path, hashlib.sha256(content).hexdigest()) for path, content in files.items()]
    _list(layout, [*new, *((path, checksum(path)) for path in earlier)])  # in case this is cut short
    for path, content in files.items():
        with replacing(path, checksummed and path == layout.file("report")) as scratch:
            scratch.write_bytes(content)
    for path in earlier - files.keys():
        path.unlink()
        with contextlib.suppress(OSError):
            path.parent.rmdir()
    _list(layout, new)


def _list(layout: ResultsLayout, digests: list[tuple[Path, str]]) -> None:
    for folder in map(layout.file, _ITEMS):
        lines = [
            f"{digest}  {_name_in(folder, path)}\n"
            for path, digest in sorted(digests)
            if path.is_relative_to(folder) or path == layout.file("report")
        ]
        write_text(folder / LIST, "".join(lines))


def _name_in(folder: Path, path: Path) -> str:
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else f"../{path.name}"
