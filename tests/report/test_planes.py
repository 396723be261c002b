import numpy as np

from piggynav.report.fleet import planes_of


def numbered(raans_deg):
    elements = np.zeros((len(raans_deg), 6))
    elements[:, 3] = np.radians(raans_deg)
    return planes_of(elements, planes=3, slots=3).tolist()


def test_coinciding_planes_stay_apart_beside_a_guest_plane():
    assert numbered([359, 3, 358, 359, 0, 1, 90, 91]) == [0, 0, 0, 1, 1, 1, 2, 2]


def test_a_plane_that_lost_a_satellite_ends_at_the_jump():
    assert numbered([0, 1, 40, 41, 42, 90, 91, 92]) == [0, 0, 1, 1, 1, 2, 2, 2]
