"""`piggynav run`: Snakemake on our Snakefile, from any folder."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import NoReturn

from piggynav.locations import WORKFLOW

_CONFIG_FLAGS = ("--config", "-C")
_CORE_FLAGS = ("--cores", "-c", "--jobs", "-j", "--profile", "--workflow-profile", "--executor", "-e")


def run(arguments: Namespace) -> NoReturn:
    rest, config = list(arguments.rest), []
    if (
        rest
        and not rest[0].startswith("-")
        and Path(rest[0]).suffix.lower() in (".yaml", ".yml", ".json", "")
    ):
        study = Path(rest.pop(0))
        # Our own reader takes the file, for it knows more encodings than Snakemake's and gives line numbers.
        entry = f"study={(study / 'study.yaml' if study.is_dir() else study).absolute()}"
        flags = [k for k, word in enumerate(rest) if word in _CONFIG_FLAGS]
        if flags:  # Snakemake keeps only the last --config
            rest.insert(flags[-1] + 1, entry)
        else:
            config = ["--config", entry]
    cores = [] if any(word.startswith(_CORE_FLAGS) for word in rest) else ["--cores", "all"]
    command = [
        sys.executable,
        "-m",
        "snakemake",
        *cores,
        *config,
        "--snakefile",
        str(WORKFLOW / "Snakefile"),
        *rest,
    ]
    os.execv(sys.executable, command)
