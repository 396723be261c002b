"""The search space and the sizes that a search tried, as stored."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from piggynav.design.lower_bound import LowerBound
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Trial
from piggynav.errors import InfeasibleError
from piggynav.formats.stored.netcdf import Stored, Variable, Variables
from piggynav.formats.stored.orbits import element_variables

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


def bound_variables(bound: LowerBound, launch_ids: Sequence[str]) -> Variables:
    shares = [bound.shares.get(name, np.nan) for name in launch_ids]
    return {
        "mix_fewest_satellites": Variable(
            "", bound.satellites, "satellites that counting demands of any mix"
        ),
        "mix_least_cost": Variable(
            "", bound.cost, "lower bound on the cost of any mix; inf if none can serve"
        ),
        "neediest_site": Variable("neediest", [bound.neediest], "site that the launches serve worst", None),
        "neediest_share": Variable(
            "launch", shares, "most of the time that it can see a satellite from the launch"
        ),
    }


def stored_spaces(stored: Stored) -> list[SearchSpace]:
    if stored.attributes["impossible"]:
        raise InfeasibleError(stored.attributes["impossible"])
    spaces = []
    for k, candidate in enumerate(stored["candidate"]):
        fields: dict[str, Any] = {name: stored[name][k].item() for name in _FIGURES}
        fields |= {name: tuple(stored[f"{name}_bounds"][k].tolist()) for name in _RANGES}
        spaces.append(SearchSpace(launch_ids=tuple(stored["launch_id"][candidate == 1]), **fields))
    return spaces


def trial_variables(trials: Sequence[Trial]) -> Variables:
    def column(values: list, long_name: str, units: str | None = "1") -> Variable:
        return Variable("size", values, long_name, units)

    history = _padded([trial.history for trial in trials])
    return {
        "size_pattern": column([t.pattern for t in trials], "pattern", None),
        "size_planes": column([t.shape.planes for t in trials], "planes"),
        "size_slots": column([t.shape.slots for t in trials], "slots in each plane"),
        "size_satellites": column([t.satellites for t in trials], "satellites"),
        "size_loss": column(
            [t.loss for t in trials], "least objective; 0 converged, inf was never deployable"
        ),
        "size_cost": column([t.cost for t in trials], "cost of the best result, by the estimates of Δv"),
        "size_runs": column([t.runs for t in trials], "runs"),
        "size_converged_runs": column([t.converged_runs for t in trials], "runs that converged"),
        "size_evaluations": column([t.evaluations for t in trials], "constellations evaluated"),
        "size_history": Variable(
            "size generation", history, "objective of the best run; NaN if undeployable or over"
        ),
        **element_variables("size member", _padded([trial.elements for trial in trials]), "size_"),
    }


def _padded(arrays: Sequence[np.ndarray]) -> np.ndarray:
    padded = np.full((len(arrays), max(map(len, arrays)), *arrays[0].shape[1:]), np.nan)
    for row, array in zip(padded, arrays, strict=True):
        row[: len(array)] = array
    return padded
