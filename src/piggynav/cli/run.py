"""`piggynav run`: Snakemake on our Snakefile, from any folder."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import NoReturn

from platformdirs import user_cache_path

from piggynav.locations import WORKFLOW
from piggynav.runner.caches import is_writable
from piggynav.runner.engine import STATE
from piggynav.runner.request import packed

_CONFIG_FLAGS, _FILE_FLAGS = ("--config", "-C"), ("--configfile", "--configfiles")
_CORE_FLAGS = ("--cores", "-c", "--jobs", "-j", "--profile", "--workflow-profile", "--executor", "-e")
_PROFILES = WORKFLOW / "workflow" / "profiles"


def run(arguments: Namespace) -> NoReturn:
    files, assignments, rest = _settings_apart(_with_bundled_profiles(_flags_apart(arguments.rest)))
    cores = [] if any(word.startswith(_CORE_FLAGS) for word in rest) else ["--cores", "all"]
    ours = [*cores, "--config", packed(files, assignments), "--snakefile", str(WORKFLOW / "Snakefile")]
    if not is_writable(user_cache_path()):  # Snakemake cannot start without it
        os.environ["XDG_CACHE_HOME"] = str((STATE / "cache").absolute())
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *ours, *rest])


def _settings_apart(words: list[str]) -> tuple[list[Path], list[str], list[str]]:
    """The study files, each KEY=VALUE, and the words that are left for Snakemake.

    Our own reader takes the first two. It keeps text as it was typed, and its errors give line numbers.
    """
    files: list[Path] = []
    assignments: list[str] = []
    rest: list[str] = []
    flag = ""
    for position, word in enumerate(words):
        if word.startswith("-"):
            flag = word
            rest += [] if word in (*_CONFIG_FLAGS, *_FILE_FLAGS) else [word]
        elif flag in _FILE_FLAGS or (position == 0 and _names_a_study(Path(word))):
            files.append(Path(word, "study.yaml") if Path(word).is_dir() else Path(word))
        elif flag in _CONFIG_FLAGS and word.startswith("study="):
            files.insert(0, Path(word.removeprefix("study=")))
        elif flag in _CONFIG_FLAGS and ("=" in word or not assignments):
            assignments.append(word)
        elif flag in _CONFIG_FLAGS:  # a target: at the end, the flag before --config would take it
            rest.insert(0, word)
        else:
            rest.append(word)
    return files, assignments, rest


def _names_a_study(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml", ".json", "") or (path / "study.yaml").is_file()


def _flags_apart(words: list[str]) -> list[str]:
    """With `--config=seed=3` as `--config seed=3`, and `-Cseed=3` as `-C seed=3`."""
    apart = []
    for word in words:
        flag, _, value = word.partition("=")
        if value and flag in (*_CONFIG_FLAGS, *_FILE_FLAGS, "--profile"):
            apart += [flag, value]
        else:
            apart += ["-C", word[2:]] if word.startswith("-C") and word[2:] else [word]
    return apart


def _with_bundled_profiles(words: list[str]) -> list[str]:
    """`--profile slurm` means ours, unless the working folder has one of that name."""
    ours = {profile.name: str(profile) for profile in _PROFILES.iterdir() if not Path(profile.name).exists()}
    return [
        ours.get(word, word) if before == "--profile" else word
        for before, word in zip(["", *words], words, strict=False)
    ]
