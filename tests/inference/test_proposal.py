import numpy as np
import pytest
from scipy import stats

from vaxfit.inference.sampler.mixture import Mixture, fit_mixture
from vaxfit.inference.sampler.moves import AlongRidge
from vaxfit.inference.sampler.straighten import Straightening, fit_straightening

TWO_PARTS = Mixture(
    np.array([0.3, 0.7]),
    np.array([[-4.0, 0.0], [3.0, 1.0]]),
    np.array([[[1.0, 0.0], [0.5, 0.4]], [[0.6, 0.0], [-1.0, 2.0]]]),
)


def ridge(size, count=2000):
    points = np.random.default_rng(size).standard_normal((count, size))
    points[:, -1] = 0.001 * points[:, -1] + 0.2 * points[:, 0] ** 2
    return points


@pytest.mark.parametrize("fine", [False, True])
@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_straightening_can_be_undone_even_far_from_its_draws(size, fine):
    straightening = fit_straightening(ridge(size), fine)
    points = np.vstack([ridge(size, 50), 4 * ridge(size, 50)])
    assert straightening.back(straightening.forward(points)) == pytest.approx(points, abs=1e-6)


def test_straightening_stretches_every_volume_alike():
    straightening, steps = fit_straightening(ridge(3)), 1e-5 * np.eye(3)
    for point in np.random.default_rng(0).standard_normal((5, 3)):
        jacobian = (straightening.back(point + steps) - straightening.back(point - steps)) / 2e-5
        assert abs(np.linalg.det(jacobian)) == pytest.approx(straightening.lengths.prod(), rel=1e-4)


def test_straightening_finds_the_thickness_of_a_curved_ridge():
    assert fit_straightening(ridge(3)).lengths.min() < 0.002


def test_no_straightening_changes_nothing():
    assert np.array_equal(Straightening.none(4).forward(ridge(4)), ridge(4))


def test_a_proposal_can_be_fitted_to_a_few_repeated_draws():
    points = np.repeat(ridge(6, 4), 30, axis=0)
    straight = fit_straightening(points).forward(points)
    mixture = fit_mixture(straight, np.ones(6), np.random.default_rng(0))
    assert np.isfinite(mixture.log_density(straight)).all()


def test_a_mixture_draws_from_the_density_that_it_reports():
    grid = np.stack(np.meshgrid(*[np.linspace(-30, 30, 601)] * 2), axis=-1).reshape(-1, 2)
    mass = np.exp(TWO_PARTS.log_density(grid))
    drawn = TWO_PARTS.draw(200_000, np.random.default_rng(0))
    for direction, edge in (([1, 0], 0.05), ([1, 0], 5.05), ([0, 1], 7.05), ([-1, -1], 8.05)):
        expected = np.average(grid @ direction > edge, weights=mass)
        assert np.mean(drawn @ direction > edge) == pytest.approx(expected, rel=0.1)


def test_local_steps_are_as_likely_in_either_direction_along_the_ridge():
    points, straightening = ridge(3, 4000), fit_straightening(ridge(3))
    move = AlongRidge(straightening)
    move.setup(points)
    moved, _ = move.get_proposal(points[200:], [points[:200]], np.random.RandomState(0))
    steps = straightening.forward(moved) - straightening.forward(points[200:])
    first, second = steps.reshape(2, -1, 3).sum(axis=2)
    assert stats.ks_2samp(first, -second).pvalue > 0.001
    assert np.median(np.abs(moved[:, -1] - 0.2 * moved[:, 0] ** 2)) < 0.01


def test_a_fitted_mixture_weighs_separate_clusters():
    rng = np.random.default_rng(0)
    mixture = fit_mixture(TWO_PARTS.draw(3000, rng), np.ones(2), rng)
    weights, means = mixture.weights[:-1], mixture.means[:-1]
    assert np.average(means[:, 0] < 0, weights=weights) == pytest.approx(0.3, abs=0.03)
