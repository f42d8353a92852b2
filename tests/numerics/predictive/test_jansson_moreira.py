"""Jansson and Moreira's saddlepoint approximation, against exact Fourier inversion."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lowfreq_coint._numerics.predictive.jansson_moreira import ConditionalScore

from ..textbook import near_unit_root


def joint_density(ends, mean, variance, steps=60):
    """The density of a Wiener process's end value, mean and variance over time.

    Given the first two, the variance is a Gaussian quadratic form.
    """
    time = (np.arange(steps) + 0.5) / steps
    cov = np.minimum.outer(time, time)
    cross = np.column_stack([time, cov.mean(1)])
    known_cov = np.array([[1, time.mean()], [time.mean(), cov.mean()]])
    known = np.column_stack([ends, np.full(len(ends), mean)])
    gain = cross @ np.linalg.inv(known_cov)
    demean = (np.eye(steps) - 1 / steps) / np.sqrt(steps)
    weights, axes = np.linalg.eigh(demean @ (cov - gain @ cross.T) @ demean)
    offsets = axes.T @ demean @ gain @ known.T

    u = np.arange(0.5, 700)[:, None] * 2
    factors = 1 - 2j * u * weights
    logs = (1j * u / factors) @ offsets**2 - np.log(factors).sum(1, keepdims=True) / 2
    conditional = np.exp(logs - 1j * u * variance).real.sum(0) * 2 / np.pi
    return stats.multivariate_normal(cov=known_cov).pdf(known) * conditional


@pytest.mark.parametrize(
    ("seed", "lean", "score"), [(0, -2.0, 0.1), (1, 0.7, -0.2), (2, 3.0, 0)]
)
def test_the_tail_probability(seed, lean, score):
    z = near_unit_root(0, 100, seed=seed) / 10
    mean, variance, end = z[:-1].mean(), z[:-1].var(), abs(z[-1])
    ends = (np.arange(-120, 120) + 0.5) * end / np.ceil(end * 40)  # cells meet at the end
    scores = score + (ends**2 - end**2) / (2 * lean)
    mass = joint_density(ends, mean, variance) * stats.norm.pdf(scores, 0, np.sqrt(variance))
    expected = mass[scores > score].sum() / mass.sum()
    assert_allclose(ConditionalScore(z, lean).upper_tail(score), expected, atol=0.015)
