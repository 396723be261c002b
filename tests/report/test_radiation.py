import pytest

from piggynav.report.radiation import proton_flux


@pytest.mark.parametrize(
    ("altitude", "flux"), [(550, 29), (1080, 383), (1300, 823), (1500, 1480), (2000, 3825), (3122, 6418)]
)
def test_ap8_at_74_degrees(altitude, flux):
    assert (
        proton_flux(altitude, 74.0)
        == proton_flux(altitude, 106.0)
        == pytest.approx(flux, rel=0.1 if flux < 100 else 0.03)
    )


def test_beyond_the_table_it_is_finite():
    assert proton_flux(150.0, 0.0) == 0.0 == proton_flux(36_000.0, 180.0)
