"""The files that `piggynav evaluate` is asked to write. Each replaces only one of its own kind."""

import contextlib
from pathlib import Path

from piggynav.atomic import checksum_file
from piggynav.errors import InputError

_PNG = b"\x89PNG\r\n\x1a\n"


def check_outputs(cube: Path | None, plot: Path | None, inputs: list[Path]) -> None:
    taken = [path.resolve() for path in inputs]
    if plot and plot.suffix.lower() != ".png" and not plot.exists():
        raise InputError(plot, None, "the map is a PNG picture, so its name should end in .png")
    outputs = (("--out", cube, "a cube of DOP", _is_a_cube), ("--plot", plot, "a PNG picture", _is_a_picture))
    for option, path, kind, is_of_its_kind in outputs:
        if path is None:
            continue
        if path.is_dir() or path.resolve() in taken:
            raise InputError(path, None, f"{option} should name a new file, not a folder or an input")
        if path.exists() and checksum_file(path).exists():
            raise InputError(
                path, None, f"it is a result of a study, and is left as it is; give {option} a new file"
            )
        if path.exists() and not (path.is_file() and is_of_its_kind(path)):
            raise InputError(path, None, f"it is not {kind}, and is left as it is; give {option} a new file")
        taken.append(path.resolve())


def _is_a_cube(path: Path) -> bool:
    """An empty file, as `mktemp` makes, has nothing to lose."""
    from piggynav.formats.stored import netcdf

    with contextlib.suppress(InputError), netcdf.opened(path) as file:
        return getattr(file, "title", "") == netcdf.CUBE_TITLE
    return not path.stat().st_size


def _is_a_picture(path: Path) -> bool:
    with contextlib.suppress(OSError), path.open("rb") as file:
        return path.suffix.lower() == ".png" and file.read(len(_PNG)) in (_PNG, b"")
    return False
