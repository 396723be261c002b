"""Settings that contradict those of another section."""

import math
from collections.abc import Iterator
from dataclasses import replace

from piggynav.mission.sampling import Basis
from piggynav.orbits.time import YEAR
from piggynav.settings.designs import BestDesign, GivenDesign
from piggynav.settings.required import Purpose
from piggynav.settings.stages import OVERHEADS
from piggynav.settings.study import Study

Conflict = tuple[tuple[str, ...], str]  # a setting's key, and what is wrong with it


def conflict_in(study: Study, purpose: Purpose = Purpose.RUN) -> Conflict | None:
    """The first. Only a command that flies satellites reads enough of a study to meet most of them."""
    checks = [_real_only, _clocks]
    checks += (
        [_engine, _vehicles, _altitudes, _life, _design_life]
        if purpose in (Purpose.VERIFY, Purpose.RUN)
        else []
    )
    checks += [_beyond_design] if purpose is Purpose.RUN else []
    return next((conflict for check in checks for conflict in check(study)), None)


def _real_only(study: Study) -> Iterator[Conflict]:
    if study.mission.failures and study.physics == "competition":
        yield (
            ("mission", "failures"),
            "no satellite fails under `physics: competition`. Remove this, or use `physics: real`",
        )
    for name in OVERHEADS if study.physics == "competition" else ():
        if getattr(study.costs, name):
            yield (
                ("costs", name),
                "`physics: competition` has no cash flow. Remove this, or use `physics: real`",
            )


def _clocks(study: Study) -> Iterator[Conflict]:
    names, clocks = [each.system_name for each in study.existing], study.requirement.clocks
    if clocks not in ("separate", "shared", *names):
        known = f" ({', '.join(names)})" if names else ", of which there is none"
        cause = (
            f"should be separate, shared, or the name of an entry of `existing`{known} (found {clocks!r:.60})"
        )
        yield ("requirement", "clocks"), cause


def _design_life(study: Study) -> Iterator[Conflict]:
    flight, key = study.to_flight(), ("spacecraft", "design_life_years")
    if flight.earliest_launch >= flight.end:
        life = flight.mission.life / YEAR
        yield key, f"it counts from launch, so it should be over mission.life_years, which is {life:g}"
    elif study.mission.in_orbit and flight.earliest_launch > flight.start:
        age = (flight.mission.life - flight.from_service(flight.start)) / YEAR
        yield (
            key,
            f"the satellites of mission.in_orbit will be at least {age:.1f} years old when the life ends. "
            "Shorten mission.life_years, or plan without them",
        )


def _engine(study: Study) -> Iterator[Conflict]:
    given, craft = study.spacecraft, study.to_spacecraft()
    if given.duty_percent is not None and given.thrust_mn is None:
        yield ("spacecraft", "duty_percent"), "applies only with spacecraft.thrust_mn"
    if craft.burn_thrust and not replace(craft, thrust=craft.burn_thrust).could_split_burns:
        yield ("spacecraft", "spirals"), "an electric engine, or one so weak for its mass, can only spiral"
    if craft.burn_thrust and study.physics == "competition":
        yield ("spacecraft", "spirals"), "burns are split only under `physics: real`"
    for name, design in study.designs.items():
        key = ("designs", name, "planner")
        if craft.planner and design.planner != craft.planner:
            cause = "does not suit this engine with its spacecraft.thrust_mn"
            yield key, f"{design.planner} {cause}. Remove it, and {craft.planner} is used"
        if not craft.planner and design.planner in ("low_thrust", "finite_burns"):
            yield key, f"{design.planner} needs spacecraft.thrust_mn"


def _vehicles(study: Study) -> Iterator[Conflict]:
    craft = study.to_spacecraft()
    for number, vehicle in enumerate(study.rides.vehicles or ()):
        key = ("rides", "vehicles", str(number))
        if vehicle.altitude_km < craft.min_altitude:
            yield (
                (*key, "altitude_km"),
                f"is under spacecraft.min_altitude_km, which is {craft.min_altitude:g}",
            )
        if not study.to_vehicle(vehicle).seats:
            mass = craft.wet_mass + (study.rides.adapter_kg or 0.0)
            yield (*key, "capacity_kg"), f"is under the {mass:g} kg of one fuelled satellite"
        if (vehicle.first_date or -math.inf) >= study.schedule.service_start:
            yield (*key, "first_date"), "should be before schedule.service_start"


def _altitudes(study: Study) -> Iterator[Conflict]:
    mission, floor = study.mission, study.spacecraft.min_altitude_km
    lowest, highest = mission.altitude_km or (0.0, math.inf)
    disposal, radii = mission.disposal_altitude_km, study.search_space.radius_km
    if highest < floor:
        cause = f"it ends under spacecraft.min_altitude_km, which is {floor:g}, at {highest:g} km"
        yield ("mission", "altitude_km"), cause
    if mission.avoid_altitude_km and study.to_flight().bands_leave_nothing:
        bottom = max(floor, lowest, mission.disposal_altitude_km or 0.0)
        cause = f"the bands leave no altitude from {bottom:,g} to {study.to_flight().ceiling:,g} km"
        yield ("mission", "avoid_altitude_km"), f"{cause}. Narrow them, or widen mission.altitude_km"
    searched = [radius - study.earth.radius_km for radius in radii or (0.0, math.inf)]
    if mission.altitude_km and (searched[1] < lowest or searched[0] > highest):
        cause = f"as altitudes that is {searched[0]:.0f} to {searched[1]:.0f} km, outside mission.altitude_km"
        yield ("search_space", "radius_km"), f"{cause}, which is {lowest:g} to {highest:g} km"
    finals = {"mission.altitude_km": highest, "search_space.radius_km": searched[1]}
    for name, design in study.designs.items():
        if isinstance(design, GivenDesign) and design.parameters and design.parameters.radius_km:
            finals[f"designs.{name}"] = design.parameters.radius_km - study.earth.radius_km
    for key, altitude in finals.items():
        if disposal is not None and 0.0 < altitude <= disposal:
            cause = f"should be under the final orbit, which {key} puts at {altitude:.0f} km or lower"
            yield ("mission", "disposal_altitude_km"), f"{cause} (found {disposal:g})"


def _life(study: Study) -> Iterator[Conflict]:
    sampling = study.to_service().sampling
    if sampling.basis is Basis.SAMPLES and sampling.life != sampling.dense_span:
        yield (
            ("mission", "life_years"),
            "`physics: competition` judges only the sampled days, and would ignore the life. Remove one of "
            "the two, or set requirement.coverage to continuous",
        )


def _beyond_design(study: Study) -> Iterator[Conflict]:
    """What no search should start on. The verifier can still judge a submission under such a study."""
    if study.to_spacecraft().lacks_its_thrust:
        yield (
            ("spacecraft", "isp_s"),
            f"{study.spacecraft.isp_s:g} s is that of an electric thruster, which cannot give impulses. "
            "Set spacecraft.thrust_mn",
        )
    flight = study.to_flight()
    if (
        flight.ceiling
        < (lowest := flight.final_radii[0] - flight.earth.radius)
        <= flight.mission.highest_altitude
    ):
        years, limit = flight.decay_after_disposal(lowest, lowest) / YEAR, study.mission.deorbit_years
        yield (
            ("mission", "disposal_altitude_km"),
            f"even from the lowest orbit, at {lowest:,.0f} km, re-entry would take {years:,.1f} years, and "
            f"mission.deorbit_years is {limit:g}. Lower this, or name only mission.deorbit_years",
        )
    for name, design in study.designs.items():
        unlimited = isinstance(design, BestDesign) and design.goal == "service" and not design.most_satellites
        if unlimited and study.costs.budget is None:
            yield (
                ("designs", name, "goal"),
                "`service` needs a limit: set its most_satellites, or costs.budget",
            )
