"""`piggynav init`: a study to edit."""

import shlex
from argparse import Namespace

from piggynav.atomic import write_text
from piggynav.errors import InputError
from piggynav.locations import TEMPLATE


def init(arguments: Namespace) -> int:
    folder, files = arguments.folder, sorted(TEMPLATE.iterdir())
    if folder.exists() and not folder.is_dir():
        raise InputError(folder, None, "this is a file; name a folder")
    for file in files:
        if (folder / file.name).exists():
            raise InputError(
                folder / file.name, None, "it is already there, and is left as it is; name another folder"
            )
    for file in files:
        write_text(folder / file.name, file.read_text(encoding="utf-8"))
    print(f"Wrote {', '.join(file.name for file in files)} in {folder}. Edit them, or run it as it stands:")
    print(f"  piggynav run {shlex.quote(str(folder / 'study.yaml'))}")
    return 0
