"""A design.nc that names no shells gains them as it is opened."""

import numpy as np
import pytest
import xarray as xr

from piggynav.api import open_results
from piggynav.formats.stored.migration import with_shells


def migrated(raans_deg, planes, slots, inclinations_deg=74.0, radii=9500.0):
    columns = {"raan": np.radians(raans_deg), "inclination": np.radians(inclinations_deg), "a": radii}
    variables = {
        name: ("satellite", np.broadcast_to(x, len(raans_deg)))
        for name, x in {**columns, "mean_anomaly": 0.0}.items()
    }
    return with_shells(xr.Dataset(variables, attrs={"planes": planes, "slots": slots}))


@pytest.mark.parametrize(
    ("raans", "planes"),
    [
        ([359, 3, 358, 359, 0, 1, 90, 91], [1, 1, 1, 2, 2, 2, 3, 3]),
        ([0, 1, 40, 41, 42, 90, 91, 92], [1, 1, 2, 2, 2, 3, 3, 3]),
    ],
    ids=["coinciding planes stay apart", "a plane that lost a satellite ends at the jump"],
)
def test_planes_are_found_from_the_order_of_the_rows(raans, planes):
    design = migrated(raans, planes=3, slots=3)
    assert design["plane"].values.tolist() == planes and (design["shell"] == 1).all()


def test_a_last_plane_on_another_orbit_is_a_second_shell():
    radii = [9500.3, 9499.0, 9501.0, 9500.0, 9500.2, 9498.9, 10277.0, 10277.5]
    design = migrated([0, 1, 0, 40, 41, 40, 90, 91], 3, 3, [74] * 6 + [64.8] * 2, radii)
    assert design["shell"].values.tolist() == [1] * 6 + [2] * 2
    assert design["shell_a"].values == pytest.approx([9500.3, 10277.25])
    assert np.degrees(design["shell_inclination"].values) == pytest.approx([74.0, 64.8])


@pytest.mark.xdist_group("tiny")
def test_the_archive_of_format_1_gives_the_shells_and_planes_that_are_stored_today(archive_1, tiny_results):
    old, new = (open_results(path).designs["given"].design for path in (archive_1, tiny_results))
    assert new["plane"].values.tolist() == [1] * 4 + [2] * 4
    for name in ("shell", "plane", "shell_a", "shell_e", "shell_inclination", "shell_argp"):
        assert old[name].values == pytest.approx(new[name].values)
