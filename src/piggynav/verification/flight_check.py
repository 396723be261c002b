"""Follows one satellite from its launch to its slot, block by block."""

import math

import numpy as np

from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch
from piggynav.mission.rules import LONGEST_BURN, Flight, Tolerances
from piggynav.orbits.disposal import disposal
from piggynav.orbits.drag import mean_drag
from piggynav.orbits.elements import A, E, to_elements
from piggynav.orbits.secular import drift
from piggynav.orbits.shadow import beta_angle, shadow_share
from piggynav.orbits.short_period import handover_state
from piggynav.orbits.time import DAY
from piggynav.verification.final_orbits import not_an_orbit
from piggynav.verification.integrator import COASTING, Thruster, fly
from piggynav.verification.submitted import Coast, Impulse, Point, SubTask, Thrust
from piggynav.verification.verdict import Fault, Rule

_PRINTING = 1e-9  # the share by which a printed thrust may be over
_MOST_BURNT = 0.999  # of the mass: an arc that claims more is charged this


class FlightCheck:
    """The faults and figures of one flight. A rule is named once, where it is first broken.

    Each block is judged from its own stated start, so that one slip is not blamed on all that follow.
    Every comparison is written so that NaN fails it.
    """

    def __init__(self, subtask: SubTask, flight: Flight, tolerances: Tolerances) -> None:
        self.subtask, self.flight, self.tolerances = subtask, flight, tolerances
        self.faults: dict[Rule, Fault] = {}
        self.delta_v = 0.0  # km/s
        self.drag = 0.0  # km/s that holding its altitude takes, before it reaches its slot
        self.spare_delta_v = flight.spacecraft.delta_v  # km/s, after its whole budget
        self.fuel_margin = flight.spacecraft.fuel  # kg
        self.lowest_altitude = math.inf  # km
        self._burn_span = (-math.inf, -math.inf)  # the epochs of the last burn's start and end
        # Coasts that add up to more than this have broken a rule on time, and are not flown.
        self._seconds_left = 2.0 * (flight.end - flight.start + 1.0) * DAY

    def depart(self, launch: Launch) -> None:
        point, wet_mass = self.subtask.departure, self.flight.spacecraft.wet_mass
        first, checkout = launch.on_orbit(self.flight), self.flight.spacecraft.checkout
        if not (first - point.epoch) * DAY <= self.tolerances.time:
            event = "its launch" if launch.epoch > self.flight.start else "construction starts"
            self._fault(
                Rule.EARLY_DEPARTURE,
                point.line,
                f"it leaves at {point.epoch:.13g}, before {event} at {first:.13g}",
            )
        elif checkout and not checkout - (point.epoch - launch.epoch) * DAY <= self.tolerances.time:
            cause = f"it leaves {point.epoch - launch.epoch:.7g} days after its launch"
            self._fault(Rule.CHECKOUT, point.line, f"{cause}, and the checkout takes {checkout / DAY:g}")
        if not abs(point.mass - wet_mass) <= self.tolerances.mass:
            self._fault(
                Rule.WET_MASS,
                point.line,
                f"it leaves with {point.mass:.9g} kg, and should have {wet_mass:g} kg",
            )
        self._hand_over(Rule.DEPARTURE_STATE, point, launch.epoch, launch.elements, "the parking orbit")
        self.drag += self._drag(launch.elements, wet_mass, (point.epoch - first) * DAY)

    def transfer(self) -> None:
        blocks, last = self.subtask.blocks, self.subtask.departure
        if blocks and isinstance(blocks[0], Coast):
            self._fault(
                Rule.FIRST_IMPULSE,
                blocks[0].start.line,
                "it coasts before any impulse, but follows its launch's mean elements until the first",
            )
        self._pass_at(math.hypot(*last.state[:3]), last.line)
        for block in blocks:
            if isinstance(block, Impulse):
                last = self._burn(last, block)
            else:
                last = self._thrust(last, block) if isinstance(block, Thrust) else self._coast(last, block)
        injection = self.subtask.injection
        self._join(last, injection)
        if not (injection.epoch - self.flight.end) * DAY <= self.tolerances.time:
            self._fault(
                Rule.LATE_INJECTION,
                injection.line,
                f"it arrives at {injection.epoch:.13g}, after construction ends at {self.flight.end:.13g}",
            )

    def inject(self, epoch: float, elements: np.ndarray) -> None:
        self._hand_over(Rule.INJECTION_STATE, self.subtask.injection, epoch, elements, "its slot")
        if not not_an_orbit(elements):
            self._keep_to_budget(elements)

    def _keep_to_budget(self, slot: np.ndarray) -> None:
        craft, mission, earth = self.flight.spacecraft, self.flight.mission, self.flight.earth
        waiting = (self.flight.end - self.subtask.injection.epoch) * DAY
        early = max(waiting, 0.0)
        coming_down = 0.0
        if mission.disposal_altitude is not None:
            lowest = earth.radius + mission.disposal_altitude
            coming_down = craft.disposal_factor * disposal(
                slot[A], slot[E], lowest, craft.thrust > 0.0, earth.mu
            )
        budget = Budget(
            transfer=self.delta_v,
            drag_before_service=self.drag + self._drag(slot, craft.dry_mass, waiting),
            drag_in_service=self._drag(slot, craft.dry_mass, mission.life),
            station_keeping=mission.station_keeping * (early + mission.life),
            disposal=coming_down,
            margin=mission.margin * craft.delta_v,
        )
        self.spare_delta_v = craft.delta_v - budget.total
        if Rule.FUEL not in self.faults and not craft.fuel_after(budget.total) >= -self.tolerances.mass:
            # Earlier results were not charged for keeping station before service, so that has its own rule.
            without = craft.fuel_after(budget.total - mission.station_keeping * early)
            self._fault(
                Rule.STATION_KEEPING if without >= -self.tolerances.mass else Rule.DELTA_V_BUDGET,
                self.subtask.injection.line,
                f"it needs {1000.0 * budget.total:.7g} m/s ({budget.in_words()}), "
                f"and the fuel gives {1000.0 * craft.delta_v:.7g} m/s",
            )

    def _drag(self, elements: np.ndarray, mass: float, seconds: float) -> float:
        """What holding this orbit for so long takes. An absurd orbit or time breaks another rule."""
        area = self.flight.spacecraft.drag_area
        if not (area and seconds > 0.0 and mass > 0.0) or not_an_orbit(elements):
            return 0.0
        return mean_drag(elements[A], elements[E], area / mass, self.flight.earth) * seconds

    def _burn(self, last: Point, impulse: Impulse) -> Point:
        craft, line = self.flight.spacecraft, impulse.line
        self._join(last, Point(line, impulse.epoch, impulse.state, last.mass))
        size = math.hypot(*impulse.burn)
        left = last.mass * math.exp(-size / craft.exhaust_speed)
        if not abs(impulse.mass - left) <= self.tolerances.mass:
            self._fault(
                Rule.ROCKET_EQUATION,
                line,
                f"the mass is {impulse.mass:.9g} kg, but {1000.0 * size:.7g} m/s leaves {left:.9g} kg, "
                f"to {self.tolerances.mass:g} kg",
            )
        if (thrust := craft.thrust or craft.burn_thrust) and size:
            cause = f"no impulse of {1000.0 * size:.4g} m/s comes from a thrust of {1000.0 * thrust:g} mN"
            self._fault(Rule.THRUST_LIMIT, line, cause)
        self._spend(size, line)
        after = np.concatenate([impulse.state[:3], impulse.state[3:] + impulse.burn])
        return Point(line, impulse.epoch, after, impulse.mass)

    def _thrust(self, last: Point, arc: Thrust) -> Point:
        craft, start, end = self.flight.spacecraft, arc.start, arc.end
        self._join(last, start)
        most = craft.thrust or craft.burn_thrust or math.inf
        if not 0.0 <= arc.force <= most * (1.0 + _PRINTING):
            cause = f"the mean thrust is {1000.0 * arc.force:.7g} mN, outside 0 to {1000.0 * most:g} mN"
            self._fault(Rule.THRUST_LIMIT, arc.line, cause)
        elif craft.needs_sunlight:
            self._keep_to_sunlight(arc)
        if craft.burn_thrust:
            self._keep_short(arc)
        burnt = 1e-3 * abs(arc.force * (end.epoch - start.epoch)) * DAY / craft.exhaust_speed
        if not abs(start.mass - burnt - end.mass) <= self.tolerances.mass:
            self._fault(
                Rule.ROCKET_EQUATION,
                end.line,
                f"the mass is {end.mass:.9g} kg, but the thrust leaves {start.mass - burnt:.9g} kg, "
                f"to {self.tolerances.mass:g} kg",
            )
        mass = max(craft.dry_mass + self.fuel_margin, self.tolerances.mass)
        self._spend(-craft.exhaust_speed * math.log1p(-min(burnt / mass, _MOST_BURNT)), end.line)
        self._fly(start, end, Thruster.of(arc.force, mass, craft.exhaust_speed, arc.steering))
        return end

    def _keep_to_sunlight(self, arc: Thrust) -> None:
        """The shadow is that of a circle through the arc's start, so an arc may be no longer than a day."""
        earth, start = self.flight.earth, arc.start
        a, _, inclination, raan, *_ = to_elements(start.state, earth.mu)
        lit = 1.0 - shadow_share(a, beta_angle(inclination, raan, start.epoch), earth)
        if not arc.force <= (most := lit * self.flight.spacecraft.thrust) * (1.0 + _PRINTING):
            cause = f"the mean thrust is {1000.0 * arc.force:.7g} mN, and sunlight for {lit:.1%} of the orbit"
            self._fault(Rule.SHADOW, arc.line, f"{cause} gives {1000.0 * most:.7g} mN")
        elif not (days := arc.end.epoch - start.epoch) <= 1.0 + self.tolerances.time / DAY:
            self._fault(Rule.SHADOW, arc.line, f"the arc lasts {days:.7g} days, and the most is 1")

    def _keep_short(self, arc: Thrust) -> None:
        """Arcs count as one burn unless the engine rests for as long as a burn may last."""
        mu = self.flight.earth.mu
        longest = LONGEST_BURN * math.tau * np.sqrt(to_elements(arc.start.state, mu)[A] ** 3 / mu)
        lit, stopped = self._burn_span
        lit = lit if (arc.start.epoch - stopped) * DAY < longest else arc.start.epoch
        self._burn_span = (lit, arc.end.epoch)
        if not (seconds := (arc.end.epoch - lit) * DAY) <= longest + self.tolerances.time:
            cause = f"the burn lasts {seconds:.7g} s, and a tenth of its orbit is {longest:.7g} s"
            self._fault(Rule.BURN_LENGTH, arc.line, cause)

    def _spend(self, delta_v: float, line: int) -> None:
        """From the burns alone, so that many small roundings of the mass buy no fuel."""
        craft = self.flight.spacecraft
        self.delta_v += delta_v
        self.fuel_margin = craft.fuel_after(self.delta_v)
        if not self.fuel_margin >= -self.tolerances.mass:
            self._fault(
                Rule.FUEL,
                line,
                f"the burns so far take {1000.0 * self.delta_v:.7g} m/s, "
                f"and the fuel gives {1000.0 * craft.delta_v:.7g} m/s",
            )

    def _coast(self, last: Point, coast: Coast) -> Point:
        self._join(last, coast.start)
        self._keep_mass(coast.start, coast.end)
        self._fly(coast.start, coast.end, COASTING)
        return coast.end

    def _fly(self, start: Point, end: Point, engine: Thruster) -> None:
        rule, name = (
            (Rule.COAST_DYNAMICS, "coast") if engine is COASTING else (Rule.THRUST_DYNAMICS, "thrust arc")
        )
        seconds = (end.epoch - start.epoch) * DAY
        if seconds < 0.0:
            self._fault(
                Rule.BACKWARD_COAST, end.line, f"the {name} lasts {seconds:.7g} s, and time must run forward"
            )
        elif seconds <= self._seconds_left:
            self._seconds_left -= seconds
            states, lowest = fly(start.state, np.array([seconds]), self.flight.earth, engine)
            self._pass_at(lowest, start.line)
            self.drag += self._drag(to_elements(start.state, self.flight.earth.mu), start.mass, seconds)
            if np.isfinite(states).all():
                self._compare(rule, end, states[0], f"where J2 takes the {name}")
            else:
                self._fault(rule, start.line, f"the {name} meets the ground or cannot be flown")
        else:
            self._fault(
                rule,
                end.line,
                f"a {name} of {seconds / DAY:.7g} days is not flown: it takes the flight far past the "
                f"{self.flight.end - self.flight.start:g} days of construction",
            )

    def _join(self, last: Point, point: Point) -> None:
        gap = (point.epoch - last.epoch) * DAY
        if not abs(gap) <= self.tolerances.time:
            self._fault(
                Rule.TIME_CONTINUITY,
                point.line,
                f"the time jumps {gap:.4g} s from line {last.line}, "
                f"and the most is {self.tolerances.time:g} s",
            )
        self._compare(Rule.STATE_CONTINUITY, point, last.state, f"where line {last.line} leaves it")
        self._keep_mass(last, point)

    def _keep_mass(self, last: Point, point: Point) -> None:
        if not abs(point.mass - last.mass) <= self.tolerances.mass:
            self._fault(
                Rule.MASS_CONTINUITY,
                point.line,
                f"the mass changes {point.mass - last.mass:.4g} kg from line {last.line} with no burn, "
                f"and the most is {self.tolerances.mass:g} kg",
            )

    def _hand_over(self, rule: Rule, point: Point, epoch: float, elements: np.ndarray, name: str) -> None:
        if not_an_orbit(elements):
            return  # a fault of the launch or of the constellation
        earth = self.flight.earth
        mean = drift(np.array(elements, dtype=float), (point.epoch - epoch) * DAY, earth)
        self._compare(rule, point, handover_state(mean, earth), name)

    def _compare(self, rule: Rule, point: Point, expected: np.ndarray, name: str) -> None:
        miss, tolerances = (point.state - expected).tolist(), self.tolerances
        position, velocity = math.hypot(*miss[:3]), math.hypot(*miss[3:])
        if not (position <= tolerances.position and velocity <= tolerances.velocity):
            self._fault(
                rule,
                point.line,
                f"the state is {position:.4g} km and {velocity:.4g} km/s from {name}, "
                f"and the most is {tolerances.position:g} km and {tolerances.velocity:g} km/s",
            )

    def _pass_at(self, radius: float, line: int) -> None:
        altitude, floor = radius - self.flight.earth.radius, self.flight.spacecraft.min_altitude
        self.lowest_altitude = min(self.lowest_altitude, altitude)
        if not altitude >= floor - self.tolerances.position:
            self._fault(
                Rule.TRANSFER_ALTITUDE,
                line,
                f"it descends to {altitude:.3f} km, and the least is {floor:g} km",
            )

    def _fault(self, rule: Rule, line: int, sentence: str) -> None:
        self.faults.setdefault(rule, Fault(rule, sentence, self.subtask.satellite, line))
