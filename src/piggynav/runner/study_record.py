"""Which study a results folder belongs to, and what that study last asked for."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from piggynav.atomic import write_text
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.user_files import UserFile
from piggynav.settings.trades import NOT_VARIED


@dataclass(frozen=True)
class StudyRecord:
    file: str | None  # relative to the results, so that they can be moved together; None if there is no file
    designs: dict[str, str]  # a hash of all the settings and inputs behind each
    trade: str  # and of what is varied

    @classmethod
    def of(
        cls, file: Path | None, layout: ResultsLayout, settings: Mapping[str, Any], inputs: Sequence[UserFile]
    ) -> "StudyRecord":
        rules = {key: value for key, value in settings.items() if key not in (*NOT_VARIED, "designs")}
        shared = [each.checksum for each in inputs if not each.key.startswith("designs.")]
        designs = {
            name: _hash(
                rules, shared, design, [each.checksum for each in inputs if each.key == f"designs.{name}"]
            )
            for name, design in settings["designs"].items()
        }
        place = os.path.relpath(file.resolve(), layout.root.resolve()) if file else None
        return cls(place, designs, _hash(settings["trades"]))

    @classmethod
    def read(cls, layout: ResultsLayout) -> "StudyRecord | None":
        """None in a new folder, and in one of release 0.1.0."""
        try:
            return cls(**json.loads(layout.file("study_record").read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def write(self, layout: ResultsLayout) -> None:
        write_text(layout.file("study_record"), json.dumps(asdict(self), indent=2) + "\n")

    def is_of_another_study(self, other: "StudyRecord") -> bool:
        """A copy of a study is the same study, until one of the two is changed."""
        return self.file != other.file and (self.designs, self.trade) != (other.designs, other.trade)


def _hash(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
