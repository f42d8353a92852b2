"""Small testing problems, most of which have known answers."""

import numpy as np
from scipy import stats

from lowfreq_coint.general import CriticalValueFunction

CORRELATION = 0.7


def draw_estimates(nuisance, size, rng, effect=0.0):
    """Two correlated normal estimates: of the effect, and of a mean that is not negative."""
    first, other = rng.standard_normal((2, size))
    second = CORRELATION * first + np.sqrt(1 - CORRELATION**2) * other
    return np.column_stack([effect + first, nuisance + second])


def restricted_estimate(data):
    """The effect's maximum likelihood estimate, given that the mean is not negative."""
    return data[:, 0] - CORRELATION * np.minimum(data[:, 1], 0)


def estimates_loglike(data, nuisance):
    return -((data[:, 1] - CORRELATION * data[:, 0] - nuisance) ** 2) / (2 - 2 * CORRELATION**2)


def nonnegative_mean(statistic=restricted_estimate, points=None):
    points = np.linspace(0, 4, 9) if points is None else points
    return CriticalValueFunction(statistic, draw_estimates, estimates_loglike, points)


def student(nobs, points):
    """Is a normal mean positive? The statistic is the mean itself, and its scale is unknown.

    The sum of squares is complete and sufficient under the null, so the only similar test
    that grows with the mean is Student's.
    """
    return CriticalValueFunction(
        lambda x: x.mean(axis=1),
        lambda sd, size, rng: rng.normal(0, sd, (size, nobs)),
        lambda x, sd: -nobs * np.log(sd) - np.einsum("ij,ij->i", x, x) / (2 * sd**2),
        points,
    )


def normal_mean(points, statistic=lambda x: x):
    return CriticalValueFunction(
        statistic,
        lambda mean, size, rng: rng.normal(mean, 1, size),
        lambda x, mean: -((x - mean) ** 2) / 2,
        points,
    )


def behrens_fisher(first_df, second_df, points):
    """The data are t and the first sample's estimated share in the variance."""

    def sampler(share, size, rng):
        first = share * rng.chisquare(first_df, size) / first_df
        total = first + (1 - share) * rng.chisquare(second_df, size) / second_df
        return np.column_stack([rng.standard_normal(size) / total**0.5, first / total])

    def loglike(data, share):
        t, estimate = data.T
        squares = t**2 + first_df * estimate / share + second_df * (1 - estimate) / (1 - share)
        scale = first_df * np.log(share) + second_df * np.log(1 - share)
        return -(scale + (first_df + second_df + 1) * np.log(squares)) / 2

    return CriticalValueFunction(lambda data: np.abs(data[:, 0]), sampler, loglike, points)


def two_proportions(trials):
    """Is the first of two binomial proportions the larger? The statistic is the pooled z."""

    def statistic(counts):
        pooled = counts.mean(axis=1) / trials
        variance = np.maximum(2 * trials * pooled * (1 - pooled), 1e-9)
        return (counts[:, 0] - counts[:, 1]) / np.sqrt(variance)

    def loglike(counts, p):
        successes = counts.sum(axis=1)
        return successes * np.log(p) + (2 * trials - successes) * np.log(1 - p)

    def sampler(p, size, rng):
        return rng.binomial(trials, p, (size, 2))

    return CriticalValueFunction(statistic, sampler, loglike, np.linspace(0.05, 0.95, 19))


def exact_binomial_sizes(results, trials):
    """The size at each null point, from a list of all the outcomes."""
    outcomes = np.indices((trials + 1, trials + 1)).reshape(2, -1).T
    rejected = outcomes[results.reject(outcomes)]
    points = results.model.null_points
    return np.array([stats.binom.pmf(rejected, trials, p).prod(axis=1).sum() for p in points])
