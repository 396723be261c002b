import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from piggynav.report.drawing.geography import LAND, SEA, Map

# The sites, whether they need the whole world, and places in view that are land and that are sea.
REGIONS = {
    "date line": (
        [(160, 62), (-150, 68), (175, 52)],
        False,
        [(176, 66.5), (-157, 67)],
        [(-178, 57), (174, 57)],
    ),
    "north pole": ([(0, 70), (120, 70), (-120, 70), (0, 90)], False, [(-42, 76)], [(165, 85), (5, 73)]),
    "south pole": ([(0, -65), (120, -65), (-120, -65)], False, [(75, -85), (135, -75)], [(-40, -68)]),
    "antipode on land": ([(100, 22), (125, 45)], False, [(106, 33)], [(124, 27)]),
    "one site": ([(24, -29)], False, [(24, -27)], [(33, -33)]),
    "world": (
        [(lon, lat) for lon in range(-180, 180, 30) for lat in (-80, 0, 80)],
        True,
        [(20, 12), (-100, 42), (172, 66), (90, -78), (-100, -80)],
        [(-150, 10), (-30, 40), (80, -40)],
    ),
    "pacific rim": ([(100, 0), (-75, -10), (180, 50)], True, [(135, -25), (-100, 42)], [(-150, 10)]),
}


@pytest.mark.parametrize(("sites", "world", "land", "sea"), REGIONS.values(), ids=REGIONS)
def test_a_map_holds_its_sites_and_has_land_where_land_is(sites, world, land, sea):
    lon, lat = np.array(sites, dtype=float).T
    chart, figure = Map.around(lon, lat), Figure(figsize=(12, 8))
    axes, canvas = figure.subplots(), FigureCanvasAgg(figure)
    chart.draw(axes)
    canvas.draw()
    assert chart.world == world
    x, y = chart.project(lon, lat).T
    assert ((chart.box[0] < x) & (x < chart.box[1]) & (chart.box[2] < y) & (y < chart.box[3])).all()
    picture = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255.0
    for places, colour in ((land, LAND), (sea, SEA)):
        for column, row in axes.transData.transform(chart.project(*np.array(places, dtype=float).T)).astype(
            int
        ):
            patch = picture[row - 3 : row + 4, column - 3 : column + 4]
            assert np.median(patch, axis=(0, 1)) == pytest.approx(to_rgb(colour), abs=0.01)


def test_neighbours_across_the_date_line_are_drawn_side_by_side():
    lon, lat = np.array([179.0, -179.0]), np.array([-17.0, -17.0])
    chart = Map.around(lon, lat)
    (west, _), (east, _) = chart.project(lon, lat)
    assert east - west == pytest.approx(np.radians(2.0) * np.cos(np.radians(17.0)), rel=0.01)
    assert chart.box[1] - chart.box[0] < np.radians(5.0)
