"""A shapefile is several files under one name."""

from pathlib import Path


def companions(path: Path) -> list[Path]:
    """The attributes, the coordinate system and the code page beside a .shp. Any other file has none."""
    suffixes = (".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    found = (path.with_suffix(x.upper() if path.suffix.isupper() else x) for x in suffixes)
    return [other for other in found if other.is_file()]
