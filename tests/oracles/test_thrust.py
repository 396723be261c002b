"""Orekit flies a whole transfer from our first state, knowing only each arc's times, thrust and steering."""

import numpy as np

from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.orbits.time import DAY

from ..fleet.starter import starter, walker


def steering_law(matrix):
    """Orekit's attitude provider that points +x along our steering, from Orekit's own elements and frames."""
    from jpype import JProxy
    from org.hipparchus.geometry.euclidean.threed import Rotation, Vector3D
    from org.orekit.attitudes import Attitude, AttitudeProvider
    from org.orekit.frames import LOFType
    from org.orekit.orbits import CircularOrbit

    def rotation(source, *rest):
        """Orekit gives a spacecraft's state and parameters, or a provider, a date and a frame."""
        of_state = len(rest) == 1
        pv = source.getPVCoordinates() if of_state else source.getPVCoordinates(*rest)
        frame = source.getFrame() if of_state else rest[1]
        u = CircularOrbit(pv, frame, 3.986004418e14).getAlphaV()
        local = Vector3D(*(matrix @ [1.0, np.cos(u), np.sin(u)]))
        return Rotation(LOFType.QSW.rotationFromInertial(pv).applyInverseTo(local), Vector3D.PLUS_I)

    def attitude(provider, date, frame):
        return Attitude(date, frame, rotation(provider, date, frame), Vector3D.ZERO, Vector3D.ZERO)

    return JProxy(AttitudeProvider, {"getAttitude": attitude, "getAttitudeRotation": rotation})


def confirm(orekit, trip, transfer):
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.orekit.forces.maneuvers import ConstantThrustManeuver

    propagator = orekit.under_j2(transfer.states[0], transfer.epochs[0], trip.flight.earth)
    propagator.setInitialState(propagator.getInitialState().withMass(150.0))
    start, (force, steering, _) = orekit.date(transfer.epochs[0]), transfer.thrusting
    times = (transfer.epochs - transfer.epochs[0]) * DAY
    isp = 1e3 * trip.flight.spacecraft.exhaust_speed / 9.80665
    for node in np.flatnonzero(force):
        when = (start.shiftedBy(float(times[node] + 1e-6)), float(times[node + 1] - times[node] - 2e-6))
        law = steering_law(steering[node])
        propagator.addForceModel(ConstantThrustManeuver(*when, float(force[node]), isp, law, Vector3D.PLUS_I))
    end = propagator.propagate(start.shiftedBy(float(times[-1])))
    miss = np.linalg.norm((orekit.state(end.getPVCoordinates()) - transfer.states[-1])[:3])
    assert 3 * DAY < times[-1] < 12 * DAY and miss < 0.01
    assert abs(end.getMass() - transfer.masses[-1]) < 1e-6


def test_orekit_ends_a_spiral_where_we_do(orekit, spiral_trip):
    trip = spiral_trip(high=650.0, inclination=97.6, tilt=0.1, e=0.001)
    confirm(orekit, trip, PLANNERS["low_thrust"].trial(trip))


def test_orekit_ends_one_of_the_starters_transfers_on_one_newton_where_we_do(orekit):
    _, offer = starter("spacecraft.thrust_mn=1000")
    slots = walker(altitude=1190.0)
    trip = Trip(cheapest_manifest(slots, offer).rides[0], slots[0], offer.flight)
    confirm(orekit, trip, offer.planner.trial(trip))
