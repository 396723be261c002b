"""Small valid deployments, built without the planners: fly first, then put the slot where the flight ends."""

import numpy as np
from scipy.optimize import least_squares

from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.transfer import Transfer
from piggynav.orbits.elements import to_elements
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import handover_state
from piggynav.orbits.time import DAY
from piggynav.verification.integrator import fly


def sites_at(*degrees, names=None):
    latitude, longitude = np.radians(degrees).T
    count = len(degrees)
    names = names or tuple(f"site {k}" for k in range(count))
    return Sites(names, latitude, longitude, 1.0 + np.arange(count), np.zeros(count), np.full(count, np.nan))


def launch(id="7", epoch=7305.0, a=7300.0, e=0.002, i=1.29, raan=2.0, seats=8, price=0.2, dedicated=False):
    return Launch(id, epoch, np.array([a, e, i, raan, 0.7, 1.1]), seats, price, dedicated)


def deploy(ride, flight, leave=7310.0, legs=((0.05, 3000.0),), e=0.0, inclination=None):
    """A ride and its slot. Each leg is a burn along the velocity in km/s, then a coast in s."""
    earth, craft = flight.earth, flight.spacecraft
    epochs, burns = [leave], []
    states = [handover_state(drift(ride.elements, (leave - ride.epoch) * DAY, earth), earth)]
    for speed, seconds in legs:
        burns.append(speed * states[-1][3:] / np.linalg.norm(states[-1][3:]))
        epochs.append(epochs[-1] + seconds / DAY)
        after = states[-1] + np.r_[0.0, 0.0, 0.0, burns[-1]]
        states.append(fly(after, [(epochs[-1] - epochs[-2]) * DAY], earth)[0][0])

    near = to_elements(states[-1], earth.mu)

    def slot(x):
        return np.array([7000.0 * x[0], e, inclination or near[2], x[1], 0.0, x[2]])

    guess = [near[0] / 7000.0, near[3], near[4] + near[5]]
    found = least_squares(lambda x: handover_state(slot(x), earth)[:3] - states[-1][:3], guess, xtol=1e-15).x
    burns.append(handover_state(slot(found), earth)[3:] - states[-1][3:])
    masses = craft.wet_mass * np.exp(-np.cumsum(np.linalg.norm(burns, axis=1)) / craft.exhaust_speed)
    transfer = Transfer(np.array(epochs), np.array(states), np.array(burns), masses)
    return (ride, transfer), drift(slot(found), (flight.end - epochs[-1]) * DAY, earth)


def fleet(flight, *deployed):
    """The constellation and the rides of these deployments."""
    return Constellation(flight.end, np.array([slot for _, slot in deployed])), [ride for ride, _ in deployed]


def three_satellites(flight):
    """Two share a piggyback, and between them in order is one on a dedicated launch."""
    shared = launch(epoch=flight.start)
    own = launch("D1", flight.start, flight.earth.radius + 900.0, 0.0, seats=16, price=1.2, dedicated=True)
    return fleet(
        flight,
        deploy(shared, flight, flight.start + 5.0, ((0.002, DAY), (0.0, 0.6 * DAY), (0.05, 3000.0))),
        deploy(own, flight, flight.start + 20.0, ((0.2, 3300.0),)),
        deploy(shared, flight, flight.start + 40.0),
    )
