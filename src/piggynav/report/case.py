"""The study as the report sees it: its results, its rules, and the names of things."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from piggynav.coverage.existing import System, other_systems
from piggynav.design.search_space import SearchSpace
from piggynav.formats.stored.evidence import Evidence
from piggynav.formats.stored.inputs import Offered, SiteRecord, stored_systems
from piggynav.formats.stored.results import DesignResults, Results, undecoded
from piggynav.formats.stored.search import stored_spaces
from piggynav.mission.failures import Failures
from piggynav.mission.rules import Flight
from piggynav.mission.service import Service
from piggynav.report import wording
from piggynav.report.lettering import Lettering
from piggynav.settings.methods import Report
from piggynav.settings.stages import FLIGHT, SERVICE
from piggynav.settings.study import Study
from piggynav.verification.standing import ranked

_SYNTHETIC = {"sites": "sites", "launches": "launches", "existing": "existing satellites"}


@dataclass(frozen=True, eq=False)
class Case:
    results: Results
    report: Report

    @cached_property
    def _study(self) -> Study:
        return Study.partial({key: self.results.settings[key] for key in (*FLIGHT, *SERVICE)})

    @cached_property
    def service(self) -> Service:
        return self._study.to_service()

    @cached_property
    def flight(self) -> Flight:
        return self._study.to_flight()

    @property
    def dop(self) -> str:
        return self.service.metric.dop.upper()

    @property
    def range_error(self) -> float | None:
        """In m, by which the DOP gives metres. None if there is none, or the accuracy is worked out in
        full."""
        return None if self.service.metric.error("accuracy") else self.results.outcome.range_error_m

    @property
    def flying(self) -> int:
        """Our satellites that are in orbit already."""
        return self.results.outcome.in_orbit

    @property
    def already(self) -> str:
        """What serves the sites without the design."""
        return "satellites already in orbit" if self.flying else "existing systems"

    @property
    def for_life(self) -> bool:
        """Whether the designs were judged over a life."""
        return self.results.outcome.judged_on == "life"

    @property
    def life(self) -> str:
        return wording.span(self.service.sampling.life)

    @property
    def cost_unit(self) -> str:
        return self.results.outcome.cost_unit or ""

    def money(self, value: float) -> str:
        return f"{wording.cost(value)}\u00a0{self.cost_unit}" if self.cost_unit else wording.cost(value)

    def cost_label(self, noun: str = "Cost") -> str:
        return f"{noun} ({self.cost_unit})" if self.cost_unit else noun

    @property
    def height_name(self) -> str:
        """An analyst speaks of altitudes, and the competition of radii."""
        return "altitude" if self.for_life else "radius"

    def height(self, radius: Any) -> Any:
        return radius - self.flight.earth.radius if self.for_life else radius

    @cached_property
    def ranked(self) -> list[DesignResults]:
        return [self.results.designs[name] for name in ranked(self.results.outcome.designs)]

    def served(self, design: DesignResults, shares: np.ndarray) -> np.ndarray:
        """Which sites meet the requirement, with these shares of the design's survey."""
        return self.service.served(np.rint((1.0 - shares) * design.survey.times), design.survey.times)

    @property
    def failures(self) -> Failures | None:
        return self.flight.mission.failures

    def judged(self, design: DesignResults) -> tuple[np.ndarray, np.ndarray]:
        """Each site's availability as the requirement counts it over a life, and whether it is served."""
        if self.failures and design.attrition:
            shares = design.attrition.by_site(self.failures.percent_a_year)
            return shares, shares >= self.service.availability - 1e-12
        return design.survey.availability, self.served(design, design.survey.availability)

    @property
    def lead(self) -> DesignResults:
        """The answer; or, where no design is valid, the one that comes closest."""
        return self.ranked[0]

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence.of(undecoded(self.results.search_space, "search_space"))

    @cached_property
    def spaces(self) -> list[SearchSpace]:
        """One for each inclination, the chosen one first. There is none where no search could succeed."""
        return stored_spaces(undecoded(self.results.search_space))

    @property
    def lower_bound(self) -> float | None:
        """The least cost that counting allows, for any mix of launches."""
        return cost if np.isfinite(cost := self.evidence.mix_least_cost) else None

    @property
    def bound_in_words(self) -> str:
        return (
            "No design on these launches can meet the requirement for under "
            f"{self.money(self.lower_bound or 0.0)}, "
            "before replacements: it would keep too few in view. One that falls short may cost less."
        )

    @property
    def keeps_to_one_inclination(self) -> bool:
        """Whether any design was sought within the bounds of one inclination, as the paper's searches are."""
        return any(each.record.option is not None or each.outcome.method == "given" for each in self.ranked)

    @property
    def inclination(self) -> float | None:
        """The chosen one, in degrees."""
        return float(np.degrees(self.spaces[0].nominal_inclination)) if self.spaces else None

    @cached_property
    def sites(self) -> SiteRecord:
        return SiteRecord.of(undecoded(self.results.sites))

    @cached_property
    def site_names(self) -> list[str]:
        return [str(name) for name in self.sites.name]

    @cached_property
    def offered(self) -> Offered:
        return Offered.of(undecoded(self.results.launches, "launches"))

    @cached_property
    def systems(self) -> list[System]:
        return other_systems(stored_systems(undecoded(self.results.existing, "existing")))

    @cached_property
    def lettering(self) -> Lettering:
        published = [text for each in self.report.published for text in (each.name, each.source)]
        return Lettering.for_texts(
            [
                *self.site_names,
                *self.offered.ids,
                *published,
                self.cost_unit,
                str(self.results.settings.get("trades")),
            ]
        )

    def site_label(self, row: int) -> str:
        """A site's name in a figure."""
        return self.lettering.label(self.site_names[row], f"Site {row + 1}")

    def launch_label(self, launch_id: str) -> str:
        rows = np.flatnonzero(self.offered.ids == launch_id)
        return self.lettering.label(str(launch_id), f"row {rows[0] + 1}" if len(rows) else "own", 16)

    @cached_property
    def north_to_south(self) -> np.ndarray:
        return np.argsort(-self.sites.lat, kind="stable")

    @cached_property
    def landmarks(self) -> list[int]:
        """The northernmost site, the weightiest of the middle half, and the southernmost."""
        order, weights = self.north_to_south, self.sites.weight
        inner = np.arange(len(order))[(len(order) + 2) // 4 :][: (len(order) + 1) // 2]
        middle = min(inner, key=lambda k: (-weights[order[k]], abs(2 * k - len(order) + 1)))
        return list(dict.fromkeys(int(order[k]) for k in (0, middle, -1)))

    @property
    def synthetic(self) -> str:
        """Which inputs are made up, in words; or an empty string."""
        return wording.listed([_SYNTHETIC[kind] for kind in self.results.outcome.synthetic])

    @property
    def site_credit(self) -> str:
        return wording.site_credit(self.results.settings["sites"]["file"])
