"""Clears what a killed run was writing: `.NAME.PID.part`, where NAME is that of one of our results."""

import contextlib
import re
from collections.abc import Collection

from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.report_files import possible_files

_SCRATCH = re.compile(r"\.+(?P<name>.+?)(\.sha256)?\.\d+\.part")
_TRANSFER = re.compile(r"\d{3,}\.nc")


def remove_scratch(layout: ResultsLayout, designs: Collection[str], cases: Collection[str]) -> None:
    layouts = [layout, *map(layout.case, cases)]
    results = set(possible_files(layout, designs))
    results |= {path for each in layouts for path in each.study_files()}
    results |= {path for each in layouts for name in designs for path in each.design_files(name)}
    of_transfers = {each.transfer(name, 1).parent for each in layouts for name in designs}
    for folder in of_transfers | {path.parent for path in results}:
        for scratch in folder.glob(".*.part"):
            name = found["name"] if (found := _SCRATCH.fullmatch(scratch.name)) else ""
            if folder / name in results or (folder in of_transfers and _TRANSFER.fullmatch(name)):
                with contextlib.suppress(OSError):
                    scratch.unlink()
