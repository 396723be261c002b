"""What a stage is given."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from piggynav.atomic import checksum, write_text
from piggynav.coverage.existing import Existing, highest_number
from piggynav.coverage.sites import Sites
from piggynav.formats.shapefiles import companions
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.migration import read_current
from piggynav.formats.stored.orbits import constellation_variables, stored_launches
from piggynav.formats.stored.plan import stored_plan
from piggynav.formats.stored.record import Record
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan
from piggynav.settings.inputs import Source
from piggynav.settings.study import Study

_Source = TypeVar("_Source", bound=Source)


@dataclass(eq=False)
class Job:
    layout: ResultsLayout
    settings: dict[str, Any]  # only those that the stage reads
    seed: int  # recorded in every file; a stage that draws on it has it in its settings too
    design: str = ""
    satellite: int = 0
    threads: int = 1
    files: tuple[Path, ...] = ()  # the users' files that the stage reads
    cluster: dict[str, Any] = field(default_factory=dict)  # where to work, which changes no result
    checksums: dict[str, str] = field(default_factory=dict)  # of the users' files behind all that it has read

    def __post_init__(self) -> None:
        self.study = Study.partial({k: v for k, v in self.settings.items() if k in Study.model_fields})

    def path(self, kind: str) -> Path:
        return self.layout.file(kind, self.design)

    def located(self, source: _Source, position: int = 0) -> _Source:
        """The source with its file's full path, which the settings leave out; notes the file's checksum."""
        path = self.files[position]
        if path.is_file():
            self.checksums |= {each.name: checksum(each) for each in (path, *companions(path))}
        return source.model_copy(update={"file": str(path)})

    def read(self, kind: str | Path) -> netcdf.Stored:
        stored = read_current(kind if isinstance(kind, Path) else self.path(kind))
        self.checksums |= json.loads(stored.attributes["input_checksums"])
        return stored

    @property
    def provenance(self) -> netcdf.Provenance:
        return netcdf.Provenance(self.seed, self.settings, self.checksums)

    def write(self, kind: str | Path, title: str, variables: netcdf.Variables, **attributes: Any) -> None:
        path = kind if isinstance(kind, Path) else self.path(kind)
        netcdf.write(path, title, variables, self.provenance, **attributes)

    def store(self, kind: str, title: str, record: Record, more: netcdf.Variables | None = None) -> None:
        self.write(kind, title, {**(more or {}), **record.variables()}, **record.attributes())

    def store_design(
        self,
        elements: np.ndarray,
        record: DesignRecord,
        more: netcdf.Variables | None = None,
        listed: np.ndarray | None = None,
    ) -> None:
        """A real mission numbers its satellites on from those in orbit or, with none, as they are
        `listed`."""
        numbers = np.arange(1, len(elements) + 1)
        if self.study.physics == "real":
            highest = highest_number(self.read_existing())
            numbers = highest + numbers if highest or listed is None else listed
        slots = constellation_variables(
            Constellation(self.study.schedule.service_start, elements, numbers=numbers)
        )
        self.store("design", "Constellation", record, {**slots, **(more or {})})

    def write_text(self, kind: str, text: str) -> None:
        write_text(self.path(kind), text, checksummed=True)

    def read_plan(self, flown: bool = True) -> Plan:
        return stored_plan(self.read, self.layout, self.design, flown)

    def read_sites(self) -> Sites:
        return stored_sites(self.read("sites"))

    def read_existing(self) -> tuple[Existing, ...]:
        return stored_systems(self.read("existing"))

    def read_launches(self) -> list[Launch]:
        return stored_launches(self.read("launches"))
