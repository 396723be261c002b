"""A record, kept with the results, of the settings and code that made each of them.

Snakemake keeps its own in the working folder, and takes an output that it has no record of for current.
So it would miss a changed setting once results were copied, or reached from another folder.
"""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from piggynav.atomic import write_text
from piggynav.fingerprint import code_fingerprint
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.settings.stages import UP_TO_THE_VERDICT

# These say where work runs and show how it goes. No result depends on them.
_NEUTRAL = (
    "piggynav.cache",
    "piggynav.fingerprint",
    *(f"piggynav.runner.{name}" for name in ("checkpoints", "progress", "stamps", "workers")),
)


def stage_fingerprint(stage: str) -> str:
    stages = (stage, *(UP_TO_THE_VERDICT if stage == "run_case" else ()))
    return "".join(code_fingerprint(f"piggynav.stages.{each}", _NEUTRAL) for each in stages)


@dataclass(frozen=True)
class Stamp:
    """Of one job."""

    layout: ResultsLayout
    stage: str
    design: str
    satellite: int
    settings: str  # JSON
    code: str  # the stage's fingerprint

    @property
    def path(self) -> Path:
        return self.layout.file("stamps") / f"{self.stage}.{self.design}.{self.satellite}"

    def write(self) -> None:
        """For the start of a job. Its old outputs are gone by then, so any that appear are this stamp's."""
        write_text(self.path, self._digest())

    def differs(self) -> bool:
        """Whether the job last ran with other settings or other code."""
        return self.path.exists() and self.path.read_bytes() != self._digest().encode()

    def _digest(self) -> str:
        return hashlib.sha256(f"{self.code} {self.settings}".encode()).hexdigest()
