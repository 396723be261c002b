"""A whole study in one NetCDF-4 file. Each stored NetCDF file is a group; any other file is its bytes.

/sites /launches /existing /search_space /trades
/designs/NAME/design, gdop, availability, failures, front, manifest, plan, launch_risk, rollout,
    cash_flow, sooner, timeline, transfers/001 ...
/files, /designs/NAME/files, /inputs, /skylines
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from piggynav.atomic import checksum, intact, replacing
from piggynav.errors import InputError
from piggynav.formats.shapefiles import companions
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.groups import copy_values, define_like, group_checksums, walk
from piggynav.formats.stored.layout import (
    ResultsLayout,
    is_netcdf,
    is_of_a_design,
    is_of_a_real_mission,
    is_of_a_trade,
)
from piggynav.settings.sources import file_sources
from piggynav.settings.stages import ARCHIVED

_KINDS = [kind for kind in ARCHIVED if kind != "transfer"]
_STUDY_GROUPS, _STUDY_FILES, _DESIGN_GROUPS, _DESIGN_FILES = (
    [kind for kind in _KINDS if (is_of_a_design(kind), is_netcdf(kind)) == sort]
    for sort in ((False, True), (False, False), (True, True), (True, False))
)
# Earlier results lack the first of these, and only a front has the last two.
_OPTIONAL = (
    "plan",
    "launch_risk",
    "launch_risk_csv",
    "rollout",
    "rollout_csv",
    "timeline",
    *filter(is_of_a_real_mission, _KINDS),
    "front",
    "front_csv",
)
_CHECKSUMS = "checksums"
_MOST_NAMED = 5  # damaged places in one message


def pack(
    layout: ResultsLayout,
    originals: Sequence[Path],
    provenance: netcdf.Provenance,
    versions: Mapping[str, str],
) -> None:
    """Write the archive of the designs that the settings name. `originals` are the users' input files."""
    # The archive holds its own checksums, for it travels alone.
    with (
        netcdf.writing(layout.file("archive"), checksummed=False) as scratch,
        netCDF4.Dataset(scratch, "w") as archive,
    ):
        archive.setncatts(provenance.attributes("Archive of a study"))
        archive.package_versions = json.dumps(versions)
        inputs = {f"input_{k}": path for k, path in enumerate(originals, 1)}
        beside = {f"{name}_{x.suffix[1:]}": x for name, path in inputs.items() for x in companions(path)}
        _pack_files(archive, "inputs", inputs | beside)
        if skylines := _skyline_files(layout, originals):
            _pack_files(archive, "skylines", {f"skyline_{k}": x for k, x in enumerate(skylines.values(), 1)})
            archive["skylines"].places = json.dumps(list(skylines))
        left_out = [] if provenance.settings.get("trades") else list(filter(is_of_a_trade, _KINDS))
        _pack_files(
            archive, "files", {kind: layout.file(kind) for kind in _STUDY_FILES if kind not in left_out}
        )
        groups = {kind: layout.file(kind) for kind in _STUDY_GROUPS if kind not in left_out}
        for name in provenance.settings["designs"]:
            lacking = [kind for kind in _OPTIONAL if not layout.file(kind, name).exists()]
            files = {kind: layout.file(kind, name) for kind in _DESIGN_FILES if kind not in lacking}
            rows = 0 if "front" in lacking else len(netcdf.read(layout.file("front", name))["file"])
            files |= {f"front_{k}": layout.front_design(name, k) for k in range(1, rows + 1)}
            _pack_files(archive, f"designs/{name}/files", files)
            groups |= {
                f"designs/{name}/{kind}": layout.file(kind, name)
                for kind in _DESIGN_GROUPS
                if kind not in lacking
            }
            for satellite in netcdf.read(layout.file("manifest", name))["satellite"]:
                groups[f"designs/{name}/transfers/{satellite:03d}"] = layout.transfer(name, satellite)
        # Every turn from defining to writing visits all the groups, so there is only one.
        checksums = {}
        for place, path in groups.items():
            with netcdf.opened(path) as source:
                checksums[f"/{place}"] = group_checksums(source)
                define_like(source, archive.createGroup(place))
        for place, path in groups.items():
            with netcdf.opened(path) as source, netcdf.blamed_on_disk(layout.file("archive")):
                copy_values(source, archive[place])
        archive.set_auto_maskandscale(False)
        checksums |= {x.path: group_checksums(x) for x in walk(archive) if x.path not in checksums}
        archive.setncattr(_CHECKSUMS, json.dumps(checksums, sort_keys=True))


def _skyline_files(layout: ResultsLayout, originals: Sequence[Path]) -> dict[str, Path]:
    """Those that lie in or under the folder of the sites, which are the first input. sites.nc has every
    skyline."""
    stored = netcdf.read(layout.file("sites"))
    checksums = json.loads(stored.attributes["input_checksums"])
    paths = {name: originals[0].parent / name for name in stored.values.get("skyline_file", ())}
    return {
        name: path for name, path in paths.items() if path.is_file() and checksum(path) == checksums[name]
    }


def _pack_files(archive: netCDF4.Dataset, place: str, files: Mapping[str, Path]) -> None:
    group = archive.createGroup(place)
    for name, path in files.items():
        content = np.frombuffer(intact(path).read_bytes(), np.uint8)
        dimension = group.createDimension(f"{name}_byte", len(content))
        variable = group.createVariable(name, np.uint8, [dimension], zlib=True, fill_value=False)
        variable.setncatts({"long_name": f"bytes of {path.name}", "file_name": path.name})
        variable[:] = content


@contextmanager
def checked(path: Path) -> Iterator[netCDF4.Dataset]:
    """An archive, of a format that this version knows, whose every value matches its checksum."""
    with netcdf.opened(path, remedy="take another copy") as archive:
        if _CHECKSUMS not in archive.ncattrs():
            raise InputError(path, None, "this is one stage's result, not an archive; give archive.nc")
        try:
            kept = by_place(json.loads(archive.getncattr(_CHECKSUMS)))
            found = by_place({x.path: group_checksums(x, _CHECKSUMS) for x in walk(archive)})
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(path, None, f"it is damaged ({error}); take another copy") from None
        if damaged := sorted(place for place in kept | found if kept.get(place) != found.get(place)):
            more = f" and {len(damaged) - _MOST_NAMED} more" if len(damaged) > _MOST_NAMED else ""
            cause = "it does not match its checksum, so the archive is damaged or was edited"
            raise InputError(path, ", ".join(damaged[:_MOST_NAMED]) + more, cause)
        yield archive


def by_place(checksums: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    return {f"{group.rstrip('/')}/{k}": v for group, sums in checksums.items() for k, v in sums.items()}


def unpack(path: Path, folder: Path) -> dict[str, Any]:
    """Check the archive, and write its results to `folder` as they lay under `results_dir`.

    The users' files go to `inputs.d`, which can be no design's name. Returns the study's settings, whose
    input files are relative to `folder`.
    """
    layout = ResultsLayout(folder)
    with checked(path) as archive:
        settings = json.loads(archive.settings)
        for k, (_, source) in enumerate(file_sources(settings), 1):
            source["file"] = f"inputs.d/{k}/{Path(source['file']).name}"
            for name, variable in archive["inputs"].variables.items():
                if found := re.fullmatch(rf"input_{k}(?:_(\w+))?", name):  # a shapefile has several parts
                    place = folder / source["file"]
                    _unpack_file(variable, place.with_suffix(f".{found[1]}") if found[1] else place, False)
        for k, name in enumerate(
            json.loads(archive["skylines"].places) if "skylines" in archive.groups else (), 1
        ):
            if Path(name).is_absolute() or ".." in Path(name).parts:
                raise InputError(path, "/skylines", f"{name!r} cannot name a file beside the sites")
            _unpack_file(archive["skylines"][f"skyline_{k}"], folder / "inputs.d/1" / name, False)
        _unpack_kinds(archive, _STUDY_GROUPS, _STUDY_FILES, layout, "")
        for name, design in archive["designs"].groups.items():
            if not re.fullmatch(r"[\w-]+", name):
                raise InputError(path, design.path, "this cannot name a design's folder")
            _unpack_kinds(design, _DESIGN_GROUPS, _DESIGN_FILES, layout, name)
            for key, variable in design["files"].variables.items():
                if found := re.fullmatch(r"front_(\d+)", key):
                    _unpack_file(variable, layout.front_design(name, int(found[1])))
            transfers = design["transfers"].groups if "transfers" in design.groups else {}
            for satellite, transfer in transfers.items():
                _unpack_group(transfer, layout.transfer(name, satellite))
    return settings


def _unpack_kinds(
    parent: netCDF4.Dataset, groups: Sequence[str], files: Sequence[str], layout: ResultsLayout, design: str
) -> None:
    """Those that it has: an earlier release wrote fewer."""
    for kind in filter(parent.groups.__contains__, groups):
        _unpack_group(parent[kind], layout.file(kind, design))
    for kind in filter(parent["files"].variables.__contains__, files):
        _unpack_file(parent["files"][kind], layout.file(kind, design))


def _unpack_group(group: netCDF4.Dataset, path: Path) -> None:
    with netcdf.writing(path) as scratch, netCDF4.Dataset(scratch, "w") as file:
        define_like(group, file)
        copy_values(group, file)


def _unpack_file(variable: netCDF4.Variable, path: Path, checksummed: bool = True) -> None:
    with replacing(path, checksummed) as scratch:
        scratch.write_bytes(variable[:].tobytes())
