from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.evaluator import PARTS, Evaluator
from piggynav.coverage.smooth import Samples, nearly_in_view, smooth_loss


@pytest.fixture
def stand_in(service, make_sites, paper77):
    def make(dop, width, target):
        evaluator = Evaluator(
            make_sites([20, 40], [110, 120]), replace(service, dop=dop), np.arange(50) * 4e4
        )
        moments, sites = np.divmod(np.arange(100), 2)
        rows, others = evaluator.sample_terms(sites, moments)
        scene, times = evaluator.scene, evaluator.times[moments]
        in_view = nearly_in_view(paper77(9400), scene.earth, scene.greenwich, times, rows, 0.1)
        samples = Samples(times, rows, others, np.ones(100), *in_view)
        return evaluator, lambda x: smooth_loss(
            x, scene.earth, scene.greenwich, samples, PARTS[dop], width, target
        )

    return make


@pytest.mark.parametrize("dop", PARTS)
def test_a_narrow_ramp_gives_the_true_dop(stand_in, paper77, dop):
    evaluator, loss = stand_in(dop, 1e-9, 0.1)
    assert loss(paper77(9400))[0] == pytest.approx(
        (np.log(evaluator.dop(paper77(9400)) / 0.1) ** 2).sum(), rel=1e-6
    )


@pytest.mark.parametrize("dop", PARTS)
def test_the_gradient_matches_finite_differences(stand_in, paper77, dop):
    (_, loss), elements = stand_in(dop, 0.01, 0.5), paper77(9400)
    nudge = np.zeros((77, 6))
    nudge[:, [3, 5]] = np.random.default_rng(0).normal(0, 1e-7, (77, 2))
    change = 0.5 * (loss(elements + nudge)[0] - loss(elements - nudge)[0])
    assert (loss(elements)[1][:, :2] * nudge[:, [3, 5]]).sum() == pytest.approx(change, rel=1e-4)
