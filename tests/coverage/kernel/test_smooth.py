import numpy as np
import pytest

from piggynav.coverage.existing import Flying, System
from piggynav.coverage.kernel.evaluator import PARTS, Evaluator
from piggynav.coverage.kernel.sightings import SampleBlocks
from piggynav.coverage.kernel.smooth import RAMP_MIDDLE, SmoothLoss
from piggynav.coverage.plain import earth_fixed_positions
from piggynav.mission.constellation import Constellation

TIMES = np.arange(50) * 4e4
MOMENTS, SITES = np.divmod(np.arange(100), 2)
WEIGHTS = np.linspace(1.0, 3.0, 100)
OTHERS = System(
    "others",
    tuple("abcdefgh"),
    np.array([[7396.0, 0.00873, 0.01, 0.96, 0.8 * k, 0.0, 2.3 * k, 0.0] for k in range(8)]),
)


def eased(excess):
    return excess**2 / (1.0 + excess / 0.3)


@pytest.fixture(params=["circles", "ellipses"])
def paper77(request, paper77):
    """Every test runs on the paper's circles, and with two of its planes drawn out into ellipses."""

    def at(radius):
        elements = paper77(radius)
        if request.param == "ellipses":
            elements[14:21, [1, 4]], elements[56:63, [1, 4]] = (0.25, 4.5), (0.1, 1.0)
        return elements

    return at


@pytest.fixture
def stand_in(service, make_sites, paper77):
    def make(dop, width, target, existing=(), count=100, **asked):
        evaluator = Evaluator(
            make_sites([20, 40], [110, 120]), service.changed(dop=dop, **asked), TIMES, existing
        )
        samples = SampleBlocks.of(
            evaluator, SITES[:count], MOMENTS[:count], WEIGHTS[:count], paper77(9400), 0.1
        )
        return evaluator, SmoothLoss(evaluator.scene, samples, width, target)

    return make


@pytest.mark.parametrize("existing", [(), (OTHERS,)])
@pytest.mark.parametrize("dop", PARTS)
def test_a_narrow_ramp_gives_the_true_dop(stand_in, paper77, dop, existing):
    evaluator, loss = stand_in(dop, 1e-9, 0.1, existing)
    excess = np.log(evaluator.dop(paper77(9400))[SITES, MOMENTS] / 0.1)
    assert loss(paper77(9400))[0] == pytest.approx(WEIGHTS @ eased(excess), rel=1e-6)


@pytest.mark.parametrize("count", [0, 1, 16, 100])
def test_a_wide_ramp_agrees_with_its_plain_twin(stand_in, paper77, service, count):
    (evaluator, loss), width, target = stand_in("gdop", 0.02, 2.5, count=count), 0.02, 2.5
    satellites = earth_fixed_positions(Constellation(service.start, paper77(9400)), service, TIMES)
    plain = 0.0
    for site, moment, weight in zip(SITES[:count], MOMENTS, WEIGHTS, strict=False):
        lines = satellites[moment] - evaluator.sites.positions(service.earth)[site]
        lines /= np.linalg.norm(lines, axis=1, keepdims=True)
        over = lines @ evaluator.sites.zeniths()[site] - np.sin(service.measurement.mask)
        odds = np.exp(4.0 * np.arcsinh(0.5 * (over / width - RAMP_MIDDLE))) * (over >= -0.1)
        rows = np.column_stack([lines, np.ones(77)])
        gdop = np.sqrt(np.trace(np.linalg.inv(rows.T * (odds / (1.0 + odds)) @ rows)))
        plain += weight * eased(max(0.0, np.log(gdop / target)))
    assert loss(paper77(9400))[0] == pytest.approx(plain, rel=1e-7)
    assert (plain > 0.0) == (count > 0)


@pytest.mark.parametrize("existing", [(), (OTHERS,)])
@pytest.mark.parametrize("dop", PARTS)
def test_the_gradient_matches_finite_differences(stand_in, paper77, dop, existing):
    elements = paper77(9400)
    target = np.median(stand_in(dop, 0.01, 1.0, existing)[0].dop(elements))  # so that half cost nothing
    loss, nudge = stand_in(dop, 0.01, target, existing)[1], np.zeros((77, 6))
    nudge[:, [3, 5]] = np.random.default_rng(0).normal(0, 1e-7, (77, 2))
    change = 0.5 * (loss(elements + nudge)[0] - loss(elements - nudge)[0])
    assert (loss(elements)[1][:, :2] * nudge[:, [3, 5]]).sum() == pytest.approx(change, rel=1e-4)


@pytest.mark.parametrize(
    "asked",
    [
        {"clocks": "shared"},
        {"in_view": 9},
        {"in_view": 9, "limit": np.inf},
        {"in_view": 9, "clocks": "shared"},
    ],
)
def test_so_it_does_with_a_shared_clock_or_too_few_in_view(stand_in, paper77, asked):
    elements, existing = paper77(9400), (OTHERS, Flying(paper77(9000)[:9]))
    loss, nudge = stand_in("gdop", 0.01, 1.5, existing, **asked)[1], np.zeros((77, 6))
    nudge[:, [3, 5]] = np.random.default_rng(0).normal(0, 1e-7, (77, 2))
    change = 0.5 * (loss(elements + nudge)[0] - loss(elements - nudge)[0])
    assert change != 0.0
    assert (loss(elements)[1][:, :2] * nudge[:, [3, 5]]).sum() == pytest.approx(change, rel=1e-4)


def test_with_no_fix_asked_only_too_few_in_view_cost(stand_in, paper77):
    fewest = stand_in("gdop", 1e-9, 1.0)[0].measures(paper77(9400)).in_view.min()
    enough, too_few = (
        stand_in("gdop", 1e-9, 1.0, in_view=count, limit=np.inf)[1](paper77(9400))[0]
        for count in (fewest, fewest + 1)
    )
    assert enough == 0.0 < too_few


def test_raising_a_samples_mask_is_raising_its_sites(service, make_sites, paper77):
    def loss(mask, raised):
        evaluator = Evaluator(make_sites([20, 40], [110, 120]), service.changed(mask=mask), TIMES)
        samples = SampleBlocks.of(evaluator, SITES, MOMENTS, WEIGHTS, paper77(9400), 0.1, raised)
        return SmoothLoss(evaluator.scene, samples, 0.01, 1.0)(paper77(9400))[0]

    assert loss(0.2, np.sin(0.3) - np.sin(0.2)) == pytest.approx(loss(0.3, 0.0)) and loss(0.3, 0.0) > loss(
        0.2, 0.0
    )


def test_the_third_slope_is_the_phases_times_the_time(stand_in, paper77):
    slopes = [stand_in("gdop", 0.01, 0.5, count=count)[1](paper77(9400))[1] for count in (2, 4)]
    assert not slopes[0][:, 2].any() and slopes[1][:, 2].any()
    assert slopes[1][:, 2] == pytest.approx((slopes[1] - slopes[0])[:, 1] * TIMES[1], abs=1e-6)
