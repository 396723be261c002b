"""The search space, the sizes that a search tried and its manifest, as the library's records."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from piggynav.deployment.manifest import Manifest
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Trial
from piggynav.formats.stored.design import Sizes
from piggynav.formats.stored.netcdf import Stored, Variable, Variables
from piggynav.formats.stored.orbits import element_variables, stored_rides

_RANGES = {"inclination": "rad", "radius": "km", "raan_start": "rad", "raan_span": "rad"}
_FIGURES = {
    "nominal_inclination": ("inclination of the launches", "rad"),
    "fewest_satellites": ("satellites that counting demands", "1"),
    "least_cost": ("lower bound on the cost, by counting", "1"),
    "pilot_satellites": ("size at which the inclinations were compared", "1"),
    "pilot_failing_share": ("share of samples that the pilot search left failing; NaN if it had none", "1"),
}


def space_variables(spaces: Sequence[SearchSpace], launch_ids: Sequence[str]) -> Variables:
    """One option for each inclination, the chosen one first. `launch` runs over the offered launches."""
    variables = {
        name: Variable("option", [getattr(space, name) for space in spaces], long_name, units)
        for name, (long_name, units) in _FIGURES.items()
    }
    for name, units in _RANGES.items():
        bounds = np.reshape([getattr(space, name) for space in spaces], (-1, 2))
        variables[f"{name}_bounds"] = Variable("option bound", bounds, f"lowest and highest {name}", units)
    candidates = np.array([np.isin(launch_ids, space.launch_ids) for space in spaces], dtype=bool)
    candidates = candidates.reshape(len(spaces), len(launch_ids))
    variables["launch_id"] = Variable("launch", launch_ids, "launch identifier", None)
    variables["candidate"] = Variable("option launch", candidates, "1 if the search may use the launch")
    return variables


def stored_spaces(stored: Stored) -> list[SearchSpace]:
    spaces = []
    for k, candidate in enumerate(stored["candidate"]):
        fields: dict[str, Any] = {name: stored[name][k].item() for name in _FIGURES}
        fields |= {name: tuple(stored[f"{name}_bounds"][k].tolist()) for name in _RANGES}
        spaces.append(SearchSpace(launch_ids=tuple(stored["launch_id"][candidate == 1]), **fields))
    return spaces


def sizes_of(trials: Sequence[Trial]) -> Sizes:
    return Sizes(
        pattern=np.array([each.pattern for each in trials]),
        planes=np.array([each.shape.planes for each in trials]),
        slots=np.array([each.shape.slots for each in trials]),
        satellites=np.array([each.satellites for each in trials]),
        loss=np.array([each.loss for each in trials]),
        cost=np.array([each.cost for each in trials]),
        runs=np.array([each.runs for each in trials]),
        converged_runs=np.array([each.converged_runs for each in trials]),
        evaluations=np.array([each.evaluations for each in trials]),
        history=_padded([each.history for each in trials]),
    )


def size_elements(trials: Sequence[Trial]) -> Variables:
    return element_variables("size member", _padded([trial.elements for trial in trials]), Sizes.prefix)


def _padded(arrays: Sequence[np.ndarray]) -> np.ndarray:
    padded = np.full((len(arrays), max(map(len, arrays)), *arrays[0].shape[1:]), np.nan)
    for row, array in zip(padded, arrays, strict=True):
        row[: len(array)] = array
    return padded


def stored_manifest(stored: Stored) -> Manifest:
    rides, spares = tuple(stored_rides(stored)), tuple(stored_rides(stored, of_spares=True))
    return Manifest(rides, stored["proved_delta_v"], float(stored.attributes["cost"]), spares)
