"""`piggynav archive`: what can be done with archive.nc alone."""

import json
import shutil
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from piggynav.atomic import write_text
from piggynav.errors import InputError
from piggynav.formats.stored import archive
from piggynav.formats.stored.differences import differences
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.migration import current_settings
from piggynav.runner.results_table import results_table
from piggynav.settings.methods import Report
from piggynav.settings.stages import STAGES
from piggynav.verification.standing import Standing
from piggynav.verification.verdict import rules_after

_JUDGED = ("valid", "meets_requirement", "score", "cost")


def check(arguments: Namespace) -> int:
    with archive.checked(arguments.archive) as file:
        count = len(archive.by_place(json.loads(file.checksums)))
        print(f"{arguments.archive}: all {count} checksums match")
        print(f"format {file.format_version}, written by piggynav {file.piggynav_version}, seed {file.seed}")
    return 0


def verify(arguments: Namespace) -> int:
    from piggynav.runner.job import Job
    from piggynav.stages import verify_submission

    with _unpacked(arguments.archive) as (layout, settings):
        rules, sound = current_settings(settings, *STAGES["verify_submission"].sections), True
        rules["waived"] = rules_after(json.loads(layout.file("summary").read_bytes())["piggynav_version"])
        for name in settings["designs"]:
            path = layout.file("verdict", name)
            then = json.loads(path.read_bytes())
            verify_submission.run(Job(layout, rules, settings["seed"], name))
            now = json.loads(path.read_bytes())
            moved = [f"{key} was {then[key]}" for key in _JUDGED if now[key] != then.get(key, now[key])]
            if miss := Standing.model_validate(now).miss:
                print(f"{name} {miss}")
            figures = f"score {now['score']}, cost {now['cost']}, {now['satellites']} satellites"
            print(
                f"{name}: {'valid' if now['valid'] else 'INVALID'}, {figures};",
                ", ".join(moved) or "as archived",
            )
            sound = sound and now["valid"] and not moved
    return 0 if sound else 1


def report(arguments: Namespace) -> int:
    from piggynav.formats.stored.results import open_results
    from piggynav.report.page import write_report
    from piggynav.runner.machine import usable_cores

    cores = min(usable_cores(), STAGES["write_report"].width) if arguments.is_the_program else 1
    with _filling(arguments.folder), _unpacked(arguments.archive) as (layout, settings):
        results, asked = open_results(layout.root), Report.model_validate(settings["report"])
        write_report(results, asked, arguments.folder, cores)
    print(f"Report: {ResultsLayout(arguments.folder).file('report')}")
    return 0


def unpack(arguments: Namespace) -> int:
    with _filling(arguments.folder):
        settings = archive.unpack(arguments.archive, arguments.folder)
        settings |= current_settings(settings, "mission", "spacecraft")  # or they would take today's defaults
        write_text(arguments.folder / "study.yaml", yaml.safe_dump(settings, allow_unicode=True))
    print(results_table(ResultsLayout(arguments.folder)).lstrip())
    return 0


def compare(arguments: Namespace) -> int:
    found = differences(arguments.archive, arguments.other)
    for heading, lines in found.items():
        print(heading, *(f"  {line}" for line in lines), sep="\n")
    if not found:
        print("The versions, inputs, settings and every stored value are the same.")
    return 1 if found else 0


@contextmanager
def _unpacked(path: Path) -> Iterator[tuple[ResultsLayout, dict[str, Any]]]:
    with tempfile.TemporaryDirectory(prefix="piggynav-") as folder:
        yield ResultsLayout(Path(folder)), archive.unpack(path, Path(folder))


@contextmanager
def _filling(folder: Path) -> Iterator[None]:
    """For writing to a new or empty folder, which is left as it was unless the block ends well."""
    existed = folder.exists()
    if existed and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(folder, None, "it is already in use, and is left as it is; name a new folder")
    try:
        yield
    except BaseException:
        for path in list(folder.iterdir()) if existed else [folder]:
            shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink(missing_ok=True)
        raise
