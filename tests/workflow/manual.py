"""Follows the manual as its reader would."""

import os
import re
import subprocess
import sys
from pathlib import Path

from piggynav.locations import WORKFLOW

ENVIRONMENT = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def page(name):
    return (WORKFLOW / name).read_text(encoding="utf-8")


def blocks(text):
    """Each fenced block, with the name of the file that it is to be saved as, or "" for commands."""
    return re.findall(r"(?:as `([\w.]+)`:\n\n)?```\w+\n(.*?)```", text, re.DOTALL)


def follow(text, folder):
    """Saves each file and runs each command. Returns the folder in which that ends, and what each command
    did."""
    done = {}
    for name, block in blocks(text):
        if name:
            (folder / name).write_text(block, encoding="utf-8")
            continue
        for line in block.splitlines():
            done[line] = subprocess.run(
                ["sh", "-ec", line],
                cwd=folder,
                env=os.environ | ENVIRONMENT,
                capture_output=True,
                encoding="utf-8",
                check=False,
            )
            assert done[line].returncode == 0, line + done[line].stderr[-3000:]
            folder = folder.joinpath(*re.findall(r"\bcd (\w+)", line))
    return folder, done
