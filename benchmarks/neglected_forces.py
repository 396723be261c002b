"""How far the forces that piggynav leaves out move a satellite, measured with Orekit.

    python benchmarks/neglected_forces.py

Needs envs/peers.txt and Java, and no data files. Prints the table of docs/physics.md.
"""

import math
from collections.abc import Iterator
from typing import Any

import jpype
import numpy as np
import orekit_jpype
from workload import BARE_PHYSICS

from piggynav.formats.inputs.study_file import load_study
from piggynav.orbits.elements import state_to_polar
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import handover_state, mean_elements
from piggynav.orbits.time import DAY, to_iso

orekit_jpype.initVM()
orekit, hipparchus = jpype.JPackage("org").orekit, jpype.JPackage("org").hipparchus
Vector3D = hipparchus.geometry.euclidean.threed.Vector3D
EARTH = load_study([BARE_PHYSICS]).to_earth()
MU, RADIUS = EARTH.mu * 1e9, EARTH.radius * 1e3  # Orekit works in metres
START = 7305.0

# Altitude in km, inclination in degrees and days flown; then the density in kg/m³ and the scale height
# in km at that altitude, from the exponential atmosphere in Vallado's Fundamentals of Astrodynamics.
CASES = {
    "parked, 500 km, 97.4°": (500.0, 97.4, 91, 6.967e-13, 63.822),
    "parked, 700 km, 74°": (700.0, 74.0, 91, 3.614e-14, 88.667),
    "parked, 1000 km, 74°": (1000.0, 74.0, 91, 3.019e-15, 268.0),
    "in service, 3000 km, 74°": (3000.0, 74.0, 30, 3.019e-15 * math.exp(-2000.0 / 268.0), 268.0),
}
MASS, AREA, DRAG_COEFFICIENT = 100.0, 0.5, 2.2  # kg, m²

# EGM96 (NASA GSFC and NIMA), fully normalised, in millionths: (degree, order): (C, S). J2 is flown apart.
HARMONICS = {
    (2, 2): (2.439144, -1.400167),
    (3, 0): (0.957254, 0.0),
    (3, 1): (2.029989, 0.248513),
    (3, 2): (0.904628, -0.619026),
    (3, 3): (0.721073, 1.414356),
    (4, 0): (0.539874, 0.0),
    (4, 1): (-0.536322, -0.473440),
    (4, 2): (0.350694, 0.662672),
    (4, 3): (0.990772, -0.200928),
    (4, 4): (-0.188561, 0.308853),
}


class World:
    """Time, frames and forces, none of which needs a file."""

    def __init__(self) -> None:
        time = orekit.time
        steps = ((1972, 1, 10), (2015, 7, 36), (2017, 1, 37))  # enough of TAI - UTC for 2020
        leaps = jpype.java.util.ArrayList(
            [time.OffsetModel(time.DateComponents(y, m, 1), s) for y, m, s in steps]
        )
        scales = orekit.data.DataContext.getDefault().getTimeScales()
        scales.addUTCTAIOffsetsLoader(jpype.JProxy(time.UTCTAIOffsetsLoader, {"loadOffsets": lambda: leaps}))
        self.start = time.AbsoluteDate(to_iso(START), scales.getUTC())
        frames = orekit.frames.FramesFactory
        self.inertial = frames.getTEME().getFrozenFrame(frames.getGCRF(), self.start, "TEME at the start")
        self.turning = frames.getGTOD(True)

    def harmonics(self) -> Any:
        terms = np.zeros((2, 5, 5))
        for (degree, order), pair in HARMONICS.items():
            terms[:, degree, order] = 1e-6 * np.array(pair)
        gravity = orekit.forces.gravity
        field = gravity.potential.GravityFieldFactory.getNormalizedProvider(
            RADIUS, MU, gravity.potential.TideSystem.UNKNOWN, *map(jpype.JArray.of, terms)
        )
        return gravity.HolmesFeatherstoneAttractionModel(self.turning, field)

    def drag(self, altitude: float, density: float, scale_height: float) -> Any:
        sphere = orekit.bodies.OneAxisEllipsoid(RADIUS, 0.0, self.turning)
        air = orekit.models.earth.atmosphere.SimpleExponentialAtmosphere(
            sphere, density, 1e3 * altitude, 1e3 * scale_height
        )
        return orekit.forces.drag.DragForce(air, orekit.forces.drag.IsotropicDrag(AREA, DRAG_COEFFICIENT))

    def sun_and_moon(self) -> list[Any]:
        def position(date: Any, _frame: Any) -> Any:
            return Vector3D(*moon(START + date.durationFrom(self.start) / DAY))

        attraction = orekit.forces.gravity.ThirdBodyAttraction
        return [
            attraction(orekit.bodies.AnalyticalSolarPositionProvider(), "Sun", 1.32712440018e20),
            attraction(
                jpype.JProxy(orekit.utils.ExtendedPositionProvider, {"getPosition": position}),
                "Moon",
                4.9028e12,
            ),
        ]

    def fly(self, state: np.ndarray, days: int, forces: list[Any]) -> np.ndarray:
        """The state at the end of each day, under J2 and `forces`."""
        pv = orekit.utils.PVCoordinates(Vector3D(*1e3 * state[:3]), Vector3D(*1e3 * state[3:]))
        orbit = orekit.orbits.EquinoctialOrbit(pv, self.inertial, self.start, MU)
        propagator = orekit.propagation.numerical.NumericalPropagator(
            hipparchus.ode.nonstiff.DormandPrince853Integrator(
                1.0, 400.0, [1e-4, *[1e-10] * 5, 1e-6], [0.0] * 7
            )
        )
        propagator.setInitialState(orekit.propagation.SpacecraftState(orbit).withMass(MASS))
        for force in (orekit.forces.gravity.J2OnlyPerturbation(MU, RADIUS, EARTH.j2, self.inertial), *forces):
            propagator.addForceModel(force)
        ends = (propagator.propagate(self.start.shiftedBy(day * DAY)) for day in range(1, days + 1))
        return np.array([[*end.getPosition().toArray(), *end.getVelocity().toArray()] for end in ends]) / 1e3


def moon(epoch: float) -> tuple[float, float, float]:
    """The Moon's position in m on the equator of date, from its largest terms: good to about 2°."""
    days = epoch - 0.5
    anomaly = math.radians(134.963 + 13.064993 * days)
    longitude = math.radians(218.316 + 13.176396 * days + 6.289 * math.sin(anomaly))
    latitude = math.radians(5.128 * math.sin(math.radians(93.272 + 13.229350 * days)))
    distance, tilt = 385001e3 - 20905e3 * math.cos(anomaly), math.radians(23.437)
    ring, z = distance * math.cos(latitude), distance * math.sin(latitude)
    x, y = ring * math.cos(longitude), ring * math.sin(longitude)
    return x, y * math.cos(tilt) - z * math.sin(tilt), y * math.sin(tilt) + z * math.cos(tilt)


def shifts(flown: np.ndarray, reference: np.ndarray) -> tuple[float, float, float, float]:
    """At the end: RAAN and argument of latitude in degrees, and mean a in km. Throughout: radius in km."""
    polar = np.array([state_to_polar(one) for one in flown]) - [state_to_polar(one) for one in reference]
    latitude, raan = np.degrees(np.unwrap([np.zeros(2), *polar[:, 1:3]], axis=0)[-1])
    axis = mean_elements(flown[-1], EARTH)[0] - mean_elements(reference[-1], EARTH)[0]
    return raan, latitude, axis, np.abs(polar[:, 0]).max()


def rows(world: World) -> Iterator[str]:
    for name, (altitude, inclination, days, density, scale_height) in CASES.items():
        elements = np.array([EARTH.radius + altitude, 0.0, math.radians(inclination), 1.0, 0.0, 1.0])
        ours = np.array([handover_state(drift(elements, day * DAY, EARTH), EARTH) for day in range(days + 1)])
        j2 = world.fly(ours[0], days, [])
        effects = {
            "J2 beyond first order": shifts(j2, ours[1:]),
            "harmonics to 4 × 4": shifts(world.fly(ours[0], days, [world.harmonics()]), j2),
            "Sun and Moon": shifts(world.fly(ours[0], days, world.sun_and_moon()), j2),
            "drag": shifts(world.fly(ours[0], days, [world.drag(altitude, density, scale_height)]), j2),
        }
        for row, (force, figures) in enumerate(effects.items()):
            label = "" if row else f"{name}, {days} days"
            yield "| {} | {} | {:z.3f} | {:z.2f} | {:z.2f} | {:z.2f} |".format(label, force, *figures)


if __name__ == "__main__":
    print("| orbit | force | RAAN, ° | along the track, ° | semi-major axis, km | radius, km |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for line in rows(World()):
        print(line, flush=True)
