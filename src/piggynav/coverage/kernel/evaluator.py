"""Evaluates constellations against one set of sites and times, on the tuned kernel."""

import copy
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled
from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel.dop import Scene, Tally, evaluate, most_failing_first
from piggynav.coverage.kernel.fix import OTHER_ROWS
from piggynav.coverage.kernel.general import DOP, FAILING, FIRST_ERROR, IN_VIEW, Asked, evaluate_generally
from piggynav.coverage.kernel.measurement import Horizon
from piggynav.coverage.kernel.nearby import Caps
from piggynav.coverage.kernel.normals import TILE_ROWS
from piggynav.coverage.kernel.other_systems import InOrbit
from piggynav.coverage.kernel.placing import BLOCK, Motion, X
from piggynav.coverage.kernel.view import View
from piggynav.coverage.sites import Sites
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import aligned_empty, aligned_zeros
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Service
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY, greenwich_angle

_BLOCK = 250_000  # samples that are evaluated at once
_SMALLEST_GROUP = 4
# Each DOP² in terms of PDOP², VDOP² and TDOP².
PARTS = {
    "gdop": (1.0, 0.0, 1.0),
    "pdop": (1.0, 0.0, 0.0),
    "hdop": (1.0, -1.0, 0.0),
    "vdop": (0.0, 1.0, 0.0),
    "tdop": (0.0, 0.0, 1.0),
}


class Measures(NamedTuple):
    """Each is [site, time]. No fix is inf."""

    dop: np.ndarray
    in_view: np.ndarray  # of ours
    errors: np.ndarray  # in m, [limit, (horizontal, vertical), site, time]
    failing: np.ndarray | None  # by the whole requirement; None if `Metric.failing` is all of it


class Evaluator:
    """`times` are in s from the start of service, in any order. float32 and what is `fixed_` are for
    searching only: see `Motion`."""

    def __init__(
        self,
        sites: Sites,
        service: Service,
        times: np.ndarray,
        existing: Sequence[Existing] = (),
        precision: type = np.float64,
        fixed_rates: bool = False,
        fixed_start: bool = False,
    ) -> None:
        self.sites, self.service = sites, service
        precision = np.float64 if service.metric.error("convergence") else precision
        positions, masks = sites.positions(service.earth), service.measurement.masks(sites.mask)
        order = _neighbourly(positions, np.arange(len(sites)))
        members = np.pad(order, (0, -len(order) % WIDTH), "edge").reshape(-1, WIDTH)
        self.lane_of_site = np.argsort(order)
        self._columns = _columns(positions, sites.zeniths(), masks, sites.weight)[members]
        tiles = aligned_zeros((len(members), TILE_ROWS, WIDTH), precision)
        tiles[:] = self._columns.swapaxes(1, 2)
        lowest = masks.min() - 1.1 * service.earth.flattening  # a vertical departs that far from the radius
        radius = np.linalg.norm(positions, axis=1).min()
        shared = service.earth.flattening == 0.0 and np.ptp(sites.height) == 0.0 and np.ptp(masks) == 0.0
        horizon = Horizon(float(radius * np.cos(lowest)), float(radius * np.sin(lowest)), bool(shared))
        caps = Caps.of(positions[order], lowest, horizon.sphere)
        self.scene = Scene(
            tiles=tiles,
            caps=caps,
            horizon=horizon,
            members=members,
            used=(1 << np.minimum(WIDTH, len(sites) - WIDTH * np.arange(len(members)))) - 1,
            times=times,
            others=tiles,
            absent=np.empty(0, np.int64),
            first_absent=np.empty(0, np.int64),
            motion=Motion(service.earth, greenwich_angle(service.start), fixed_rates, fixed_start),
            parts=PARTS[service.metric.dop],
            limit=float(service.metric.limit),
            in_view=float(service.metric.in_view),
            allowed=0.0,
            singular=1e-12 if precision is np.float64 else 2e-6,
        )
        self._view = View.of(sites, members, service.measurement.margin, tiles, caps)
        self._set_times(times, existing)

    def at(self, times: np.ndarray, existing: Sequence[Existing] = ()) -> "Evaluator":
        """The same sites at other times."""
        other = copy.copy(self)
        other._set_times(times, existing)
        return other

    def blocks(self, times: np.ndarray, samples: int = _BLOCK) -> list[np.ndarray]:
        """These times in whole lanes, each block of which is about as much work as so many plain DOPs."""
        work = max(len(self.sites), WIDTH) * self.service.metric.work
        size = WIDTH * max(1, samples // (WIDTH * work))
        return np.split(times, range(size, len(times), size))

    def without(self, absent: np.ndarray) -> "Evaluator":
        """For constellations of one size, less the satellites that are `absent` [time, satellite]."""
        other = copy.copy(self)
        offsets, firsts = _listed(absent, len(self.scene.times))
        other.scene = self.scene._replace(absent=offsets, first_absent=firsts)
        other._size, other._thinned = absent.shape[1], {}
        return other

    def thinned_by(self, absent: Callable[[np.ndarray], np.ndarray]) -> "Evaluator":
        """`without` those that this function gives for its times. The answer is kept for the next call."""
        if absent not in self._thinned:
            self._thinned[absent] = self.without(absent(self.times))
        return self._thinned[absent]

    def _set_times(self, times: np.ndarray, existing: Sequence[Existing]) -> None:
        self.times, tiles = np.asarray(times, dtype=float), self.scene.tiles
        padded = np.resize(self.times, -(-len(times) // WIDTH) * WIDTH)
        self._in_orbit = InOrbit(
            existing, self.service, self.times, self.scene._replace(others=tiles), self._view
        )
        self._asked = None if is_plain(self.sites, self.service) else Asked.of(self._in_orbit)
        needs_dop = not self._asked or self._asked.conditions.asks_geometry
        others = self._in_orbit.ranges(weighted=False) if needs_dop else tiles[None][:0]
        # With one more clock, GDOP and TDOP sum one more variance, so ours could spoil a sample.
        spoilt = self.service.metric.limits_dop and PARTS[self.service.metric.dop][2]
        self._may_skip = bool(existing) and not spoilt
        # [time, tile], once a loss is asked; shared with the thinned copies.
        self._in_need: list[np.ndarray] = []
        allowed = float(self.service.allowed_failures(len(times)))
        nobody = np.zeros(len(padded) + 1, np.int64)
        self.scene = self.scene._replace(
            times=padded, others=others, allowed=allowed, absent=nobody[:0], first_absent=nobody
        )
        self._size: int | None = None  # of the constellations, once some satellites are absent
        self._thinned: dict[Callable, Evaluator] = {}
        self._in_order = most_failing_first(np.zeros((len(padded), len(tiles)), np.int32))
        self._failure_rate = np.zeros((len(times), len(tiles)), np.int32)

    def dop(self, elements: np.ndarray) -> np.ndarray:
        """DOP [site, time] for mean elements at the start of service; inf is no fix."""
        return self.measures(elements).dop if self._asked else self._cubes(elements, 1)[0]

    def measures(self, elements: np.ndarray) -> Measures:
        metric = self.service.metric
        if not self._asked:
            dop, in_view = self._cubes(elements, 2)
            return Measures(dop, in_view, np.empty((0, 2, *dop.shape)), None)
        if not len(self.scene.others):
            self.scene = self.scene._replace(others=self._in_orbit.ranges(weighted=False))
        cubes = self._cubes(elements, FIRST_ERROR + 2 * len(metric.errors))
        errors = cubes[FIRST_ERROR:].reshape(len(metric.errors), 2, *cubes.shape[1:])
        return Measures(
            cubes[DOP], cubes[IN_VIEW], errors, None if metric.is_geometric else cubes[FAILING] > 0.0
        )

    def failing(self, elements: np.ndarray) -> np.ndarray:
        """Which samples [site, time] fail the requirement."""
        if self._asked:
            return self._cubes(elements, 1)[FAILING] > 0.0
        metric = self.service.metric
        cubes = self._cubes(elements, 2 if metric.in_view else 1)
        return metric.failing(cubes[0], cubes[1] if metric.in_view else 0)

    def _cubes(self, elements: np.ndarray, layers: int) -> np.ndarray:
        cubes = aligned_empty((layers, len(self.sites), len(self.scene.times)), self.scene.tiles.dtype)
        batch = np.array(elements[None], dtype=float, order="C")
        self._evaluate(batch, self._in_order, np.full(1, np.inf), Tally.SAMPLES, cubes)
        return cubes[..., : len(self.times)]

    def _evaluate(
        self, batch: np.ndarray, patches: np.ndarray, bounds: np.ndarray, tally: Tally, cubes: np.ndarray
    ) -> np.ndarray:
        assert self._size in (None, batch.shape[1])
        arguments = self.scene, batch, patches, self._failure_rate, bounds, tally, cubes
        return evaluate_generally(self._asked, *arguments) if self._asked else evaluate(*arguments)

    def _failing_alone(self) -> np.ndarray:
        """The patches [time, tile] in which some sample fails with only what is in orbit already."""
        if not self._in_need:
            fails = self.without(np.empty((len(self.times), 0), bool)).failing(np.empty((0, 6)))
            self._in_need.append(fails[self.scene.members].any(axis=1).T)
        return self._in_need[0]

    def losses(
        self, batch: np.ndarray, bounds: np.ndarray | None = None, tally: Tally = Tally.SAMPLES
    ) -> np.ndarray:
        """Of each constellation, beyond the failures that are forgiven; inf once that passes its bound.

        It looks first where earlier constellations failed, and never where those in orbit are enough. That
        changes no answer, only how soon it comes.
        """
        bounds = np.full(len(batch), np.inf) if bounds is None else np.ascontiguousarray(bounds, dtype=float)
        batch, no_cube = np.ascontiguousarray(batch, dtype=float), np.empty((0, 0, 0), self.scene.tiles.dtype)
        patches = most_failing_first(self._failure_rate)
        if self._may_skip:
            patches = patches[self._failing_alone()[patches[:, 0], patches[:, 1]]]
        return self._evaluate(batch, patches, bounds, tally, no_cube)

    def sample_terms(self, sites: np.ndarray, moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For these samples: the site's first seven rows of `Scene.tiles`, and any `Scene.others`."""
        tile, lane = np.divmod(self.lane_of_site[sites], WIDTH)
        others = (
            self.scene.others[moments, tile, :, lane] if len(self.scene.others) else np.empty((0, OTHER_ROWS))
        )
        return self._columns[tile, lane, :7], others.astype(float)

    def failures(self, elements: np.ndarray) -> int:
        return int(self.losses(elements[None])[0])


def is_plain(sites: Sites, service: Service) -> bool:
    """Whether all that counts is the DOP and the satellites in view, over flat masks."""
    return service.metric.is_geometric and not service.measurement.beam and not sites.skylines


def at_service_start(constellation: Constellation, service: Service) -> np.ndarray:
    """The constellation's mean elements, carried to the start of service."""
    seconds = (service.start - constellation.epoch) * DAY
    return np.array([drift(row, seconds, service.earth) for row in constellation.elements]).reshape(-1, 6)


@compiled
def _listed(absent: np.ndarray, times: int) -> tuple[np.ndarray, np.ndarray]:
    """`Scene.absent` and `Scene.first_absent`, for so many padded times."""
    offsets, firsts, found = np.empty(absent.sum() + 1, np.int64), np.zeros(times + 1, np.int64), 0
    for moment in range(len(absent)):
        for k in range(absent.shape[1]):
            offsets[found] = k // WIDTH * BLOCK + k % WIDTH + X
            found += absent[moment, k]
        firsts[moment + 1] = found
    firsts[len(absent) :] = found
    return offsets[:found], firsts


def _neighbourly(positions: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """These sites in an order in which each tile, and each group within it, holds neighbours. They are split
    across their longest axis, again and again."""
    if len(indices) <= _SMALLEST_GROUP:
        return indices
    points = positions[indices] - positions[indices].mean(axis=0)
    axis = np.linalg.eigh(points.T @ points)[1][:, -1]
    ordered = indices[np.argsort(points @ axis, kind="stable")]
    unit = next(size for size in (WIDTH, WIDTH // 2, _SMALLEST_GROUP) if size < len(indices))
    half = -(-len(indices) // unit) // 2 * unit
    return np.concatenate([_neighbourly(positions, each) for each in (ordered[:half], ordered[half:])])


def _columns(
    positions: np.ndarray, zeniths: np.ndarray, masks: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """[site, row of `Scene.tiles`]."""
    along = np.hypot(*positions.T[:2]) / np.hypot(*zeniths.T[:2])  # a cosine of a float is never zero
    on_axis, squared = positions[:, 2] - along * zeniths[:, 2], (positions**2).sum(axis=1)
    sines = np.sin(masks)
    return np.column_stack([positions, zeniths, sines, weights, squared, 2.0 * on_axis, 2.0 * along * sines])
