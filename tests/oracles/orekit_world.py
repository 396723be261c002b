"""Orekit with no data files, in km and MJD2000. Import this only once Java is running."""

import numpy as np
from java.util import ArrayList
from jpype import JImplements, JOverride, JProxy
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
from org.orekit.bodies import CelestialBody, CelestialBodyLoader
from org.orekit.data import DataContext
from org.orekit.forces.gravity import J2OnlyPerturbation
from org.orekit.frames import FramesFactory
from org.orekit.orbits import CartesianOrbit, OrbitType
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.numerical import NumericalPropagator
from org.orekit.time import AbsoluteDate, DateComponents, OffsetModel, UTCTAIOffsetsLoader
from org.orekit.utils import PVCoordinates

from piggynav.orbits.time import to_iso


@JImplements(UTCTAIOffsetsLoader)
class _LeapSeconds:
    """The first step of UTC and the last two, which is right from July 2015 on."""

    @JOverride
    def loadOffsets(self):
        steps = ((1972, 1, 10), (2015, 7, 36), (2017, 1, 37))
        return ArrayList([OffsetModel(DateComponents(year, month, 1), tai) for year, month, tai in steps])


class World:
    def __init__(self):
        scales = DataContext.getDefault().getTimeScales()
        scales.addUTCTAIOffsetsLoader(_LeapSeconds())
        # The CCSDS parsers look up their CENTER_NAME, which would take JPL's ephemerides.
        earth = JProxy(CelestialBody, {"getName": lambda: "Earth", "getGM": lambda: 3.986004418e14})
        loader = JProxy(CelestialBodyLoader, {"loadCelestialBody": lambda _: earth})
        DataContext.getDefault().getCelestialBodies().addCelestialBodyLoader("Earth", loader)
        self.utc, self.teme, self.gcrf = scales.getUTC(), FramesFactory.getTEME(), FramesFactory.getGCRF()

    def date(self, epoch):
        return AbsoluteDate(to_iso(epoch), self.utc)

    @staticmethod
    def vector(km):
        return Vector3D(*(1000.0 * float(each) for each in km))

    @staticmethod
    def state(pv):
        return np.array([*pv.getPosition().toArray(), *pv.getVelocity().toArray()]) / 1000.0

    def under_j2(self, state, epoch, earth):
        """A numerical propagator about the z axis of GCRF, which stands in for our inertial frame."""
        mu = earth.mu * 1e9
        orbit = CartesianOrbit(
            PVCoordinates(self.vector(state[:3]), self.vector(state[3:])), self.gcrf, self.date(epoch), mu
        )
        propagator = NumericalPropagator(DormandPrince853Integrator(1e-3, 600.0, 1e-6, 1e-12))
        propagator.setOrbitType(OrbitType.CARTESIAN)
        propagator.setInitialState(SpacecraftState(orbit))
        propagator.addForceModel(J2OnlyPerturbation(mu, earth.radius * 1000.0, earth.j2, self.gcrf))
        return propagator
