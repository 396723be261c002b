"""`piggynav run`: Snakemake on our Snakefile, from any folder."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import NoReturn

from piggynav.locations import WORKFLOW

_CONFIG_FLAGS = ("--config", "-C")
_CORE_FLAGS = ("--cores", "-c", "--jobs", "-j", "--profile", "--workflow-profile", "--executor", "-e")
_PROFILES = WORKFLOW / "workflow" / "profiles"


def run(arguments: Namespace) -> NoReturn:
    rest, config = _with_bundled_profiles(arguments.rest), []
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
        "-P",
        "-m",
        "snakemake",
        *cores,
        *config,
        "--snakefile",
        str(WORKFLOW / "Snakefile"),
        *rest,
    ]
    os.execv(sys.executable, command)


def _with_bundled_profiles(words: list[str]) -> list[str]:
    """`--profile slurm` means ours, unless the working folder has one of that name."""
    words = [
        part for word in words for part in (word.split("=", 1) if word.startswith("--profile=") else [word])
    ]
    ours = {profile.name: str(profile) for profile in _PROFILES.iterdir() if not Path(profile.name).exists()}
    return [
        ours.get(word, word) if before == "--profile" else word
        for before, word in zip(["", *words], words, strict=False)
    ]
