"""A finished study, opened as xarray datasets.

results = open_results(Path("results"))
best = results.designs[results.summary["best"]]
best.gdop["gdop"].max("time")  # the worst DOP of each site
"""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from piggynav.coverage.sites import Sites
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.inputs import stored_sites
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.measures import (
    AvailabilityRecord,
    CashFlowRecord,
    FailuresRecord,
    FrontRecord,
    Passing,
    RiskRecord,
    RolloutRecord,
    SoonerRecord,
    TimelineRecord,
)
from piggynav.formats.stored.migration import current, current_plan, with_shells
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.formats.stored.summary import DesignSummary, Summary, read_summary
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.time import to_epochs
from piggynav.settings.stages import FLIGHT
from piggynav.settings.study import Study


@dataclass(frozen=True, eq=False)
class DesignResults:
    name: str
    summary: dict[str, Any]  # its entry in summary.json, which includes its verdict
    design: xr.Dataset
    availability: xr.Dataset
    manifest: xr.Dataset
    layout: ResultsLayout

    @cached_property
    def outcome(self) -> DesignSummary:
        """The `summary`, typed."""
        return DesignSummary.model_validate(self.summary)

    @cached_property
    def record(self) -> DesignRecord:
        """The `design`, typed."""
        return DesignRecord.of(undecoded(self.design, "design"))

    @cached_property
    def survey(self) -> AvailabilityRecord:
        """The `availability`, typed."""
        return AvailabilityRecord.of(undecoded(self.availability, "availability"))

    @cached_property
    def options(self) -> FrontRecord | None:
        return None if self.front is None else FrontRecord.of(undecoded(self.front))

    @cached_property
    def attrition(self) -> FailuresRecord | None:
        return None if self.failures is None else FailuresRecord.of(undecoded(self.failures))

    @cached_property
    def spending(self) -> CashFlowRecord | None:
        return None if self.cash_flow is None else CashFlowRecord.of(undecoded(self.cash_flow))

    @cached_property
    def earlier(self) -> SoonerRecord | None:
        return None if self.sooner is None else SoonerRecord.of(undecoded(self.sooner))

    @cached_property
    def passing(self) -> Passing | None:
        known = self.outcome.closest_approach_in_deployment_km is not None
        return Passing.of(netcdf.read(self.layout.file("plan", self.name))) if known else None

    @cached_property
    def risks(self) -> RiskRecord | None:
        return None if self.launch_risk is None else RiskRecord.of(undecoded(self.launch_risk))

    @cached_property
    def growth(self) -> RolloutRecord | None:
        return None if self.rollout is None else RolloutRecord.of(undecoded(self.rollout))

    @cached_property
    def frames(self) -> TimelineRecord | None:
        return None if self.timeline is None else TimelineRecord.of(undecoded(self.timeline))

    @property
    def gdop(self) -> xr.Dataset:
        """The cube [site, time]. It may be large, so it stays on the disk until its values are used."""
        return _open(self.layout.file("gdop", self.name))

    @cached_property
    def front(self) -> xr.Dataset | None:
        """Cost against service, up to this design. None unless its goal is the front."""
        return _load(self.layout.file("front", self.name)) if self.outcome.goal == "front" else None

    @cached_property
    def failures(self) -> xr.Dataset | None:
        """Availability by rate of failure, year and site. None under the competition's physics, and in
        results that were stored without it."""
        return self._of_a_real_mission("failures")

    @cached_property
    def cash_flow(self) -> xr.Dataset | None:
        """Costs by year and kind; or None, likewise."""
        return self._of_a_real_mission("cash_flow")

    @cached_property
    def sooner(self) -> xr.Dataset | None:
        """The cost of starting service on earlier dates; or None, likewise."""
        return self._of_a_real_mission("sooner")

    def _of_a_real_mission(self, kind: str) -> xr.Dataset | None:
        stored = self.outcome.programme_cost is not None
        return _load_if_there(self.layout.file(kind, self.name)) if stored else None

    @cached_property
    def launch_risk(self) -> xr.Dataset | None:
        """What a slip or a failure of each launch would cost. None in results that were stored without it."""
        return _load_if_there(self.layout.file("launch_risk", self.name))

    @cached_property
    def rollout(self) -> xr.Dataset | None:
        """Availability by date, as the satellites reach their slots; or None, likewise."""
        return _load_if_there(self.layout.file("rollout", self.name))

    @cached_property
    def timeline(self) -> xr.Dataset | None:
        """Where each satellite is and which sites are served, frame by frame; or None, likewise."""
        return _load_if_there(self.layout.file("timeline", self.name))

    @property
    def constellation(self) -> Constellation:
        """As the exports take it."""
        return stored_constellation(netcdf.read(self.layout.file("manifest", self.name)))

    @property
    def rides(self) -> list[tuple[Launch, Transfer]]:
        """Each satellite's launch and transfer, as the exports take them."""
        return self.plan.rides

    @cached_property
    def plan(self) -> Plan:
        return current_plan(self.layout, self.name)

    @cached_property
    def transfers(self) -> xr.Dataset:
        """Every transfer of the manifest, [satellite, node]. NaN pads those with fewer nodes."""
        numbers = self.manifest["satellite"].values
        if not len(numbers):
            return xr.Dataset(coords={"satellite": numbers})
        paths = [self.layout.transfer(self.name, number) for number in numbers]
        stored = [netcdf.read(path) for path in paths]
        nodes = max(len(each["time"]) for each in stored)
        with netcdf.opened(paths[0]) as file:
            labels = {name: (v.dimensions, dict(v.__dict__)) for name, v in file.variables.items()}
        variables = {}
        for name, (dimensions, attributes) in labels.items():
            values = [each[name] for each in stored]
            if dimensions[:1] == ("node",):
                values = [
                    np.concatenate([v, np.full((nodes - len(v), *v.shape[1:]), np.nan)]) for v in values
                ]
            variables[name] = (("satellite", *dimensions), np.array(values), attributes)
        hohmann = np.array([each.attributes["hohmann_km_s"] for each in stored])
        variables["hohmann"] = (("satellite",), hohmann, {"long_name": "Hohmann's Δv", "units": "km s-1"})
        shared = {key: stored[0].attributes[key] for key in ("planner", "settings", "input_checksums")}
        return xr.decode_cf(xr.Dataset(variables, {"satellite": numbers}, shared), decode_timedelta=False)


@dataclass(frozen=True, eq=False)
class Results:
    summary: dict[str, Any]
    sites: xr.Dataset
    launches: xr.Dataset
    existing: xr.Dataset
    search_space: xr.Dataset
    designs: dict[str, DesignResults]
    trades: xr.Dataset | None = None  # over each setting that is varied

    @cached_property
    def outcome(self) -> Summary:
        """The `summary`, typed."""
        return Summary.model_validate(
            self.summary | {"designs": {k: x.outcome for k, x in self.designs.items()}}
        )

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The study's settings, as far as the stored files record them."""
        merged: dict[str, Any] = {"designs": {}, "planners": {}, "mission": {}, "signal": {}}
        for attributes in self._attributes:
            read = json.loads(attributes["settings"])
            merged["designs"] |= read.pop("designs", {})
            merged["planners"] |= {read["planner"]: read["tuning"]} if "tuning" in read else {}
            # A stage may be given only a part of a section.
            merged |= {
                key: merged[key] | part if isinstance(merged.get(key), dict) and part else part
                for key, part in read.items()
            }
        merged["mission"]["failures"] = self.summary["failures"]
        merged["seed"] = self.outcome.seed
        merged["requirement"]["range_error_m"] = self.outcome.range_error_m
        return {key: merged[key] for key in Study.model_fields if key in merged}

    @property
    def flight(self) -> Flight:
        """The Earth, the spacecraft and the dates, as the exports take them."""
        return Study.partial({key: self.settings[key] for key in FLIGHT}).to_flight()

    @property
    def site_records(self) -> Sites:
        """As `czml_text` takes them."""
        return sites_in(self.sites)

    @cached_property
    def checksums(self) -> dict[str, str]:
        """The SHA-256 of each input file, by name."""
        return {k: v for each in self._attributes for k, v in json.loads(each["input_checksums"]).items()}

    @cached_property
    def _attributes(self) -> list[dict[str, Any]]:
        found = [
            each.attrs
            for each in (self.sites, self.launches, self.existing, self.search_space, self.trades)
            if each is not None
        ]
        for x in self.designs.values():
            found += [x.design.attrs, x.availability.attrs, x.manifest.attrs]
            found += [] if x.cash_flow is None else [x.cash_flow.attrs]
            for first in x.manifest["satellite"].values[:1]:
                with netcdf.opened(x.layout.transfer(x.name, first)) as file:
                    found.append(dict(file.__dict__))
        return found


def sites_in(dataset: xr.Dataset) -> Sites:
    return stored_sites(undecoded(dataset))


def constellation_in(dataset: xr.Dataset) -> Constellation:
    """Of a design or a manifest, or of some of its satellites."""
    return stored_constellation(undecoded(dataset))


def undecoded(dataset: xr.Dataset, kind: str = "") -> netcdf.Stored:
    """As it lies in a file of this kind, brought up to date."""
    values = {str(name): each.values for name, each in dataset.variables.items()}
    values |= {name: np.asarray(to_epochs(each)) for name, each in values.items() if each.dtype.kind == "M"}
    return current(netcdf.Stored(values, dataset.attrs), kind)


def open_results(root: Path) -> Results:
    """The results under a study's `results_dir`. The designs are those that summary.json names."""
    layout = ResultsLayout(root)
    summary = read_summary(layout)

    def load(kind: str, design: str = "") -> xr.Dataset:
        return _load(layout.file(kind, design))

    designs = {
        name: DesignResults(
            name,
            entry,
            with_shells(load("design", name)),
            load("availability", name),
            load("manifest", name),
            layout,
        )
        for name, entry in summary["designs"].items()
    }
    trades = _load_if_there(layout.file("trades")) if summary["trades"] else None
    return Results(
        summary,
        load("sites"),
        load("launches"),
        load("existing"),
        load("search_space"),
        designs,
        trades,
    )


def _load(path: Path) -> xr.Dataset:
    with _open(path) as dataset:
        return dataset.load()


def _load_if_there(path: Path) -> xr.Dataset | None:
    return _load(path) if path.exists() else None


def _open(path: Path) -> xr.Dataset:
    with netcdf.opened(path):  # which names the file if it is missing, damaged or too new
        pass
    return xr.open_dataset(path, engine="netcdf4", decode_timedelta=False)
