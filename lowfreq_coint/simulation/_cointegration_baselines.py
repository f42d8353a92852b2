"""Two published Bonferroni tests of a cointegrating slope, for comparison with ours."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import nct

from .._errors import InputError
from .._input import options
from .._numerics.cointegration import fmols
from .._numerics.core import kernels
from .._numerics.core.linear import side_by_side
from .._numerics.roots import bonferroni_levels
from .._numerics.roots.root_tests import root_belt
from ..cointegration import TAOLS
from ._sample import Outcome, Sample


def miyanishi(sample: Sample, bandwidth: float | str = "andrews") -> Outcome:
    """Miyanishi's Bonferroni interval for a cointegrating slope, by her eq. 10.

    At each root in Stock's interval it regresses ``y - delta (x - root * lagged x)`` on a
    constant and x. The long-run covariances come once, from the OLS residuals of y on x
    and of x on its lag. There is no one-sided bias term, which `FMOLS` keeps. The levels
    are her refined ones, in proportion if ``sample.alpha`` is not 0.1.

    Parameters
    ----------
    sample : Sample
        With one regressor and ``trend="c"``.
    bandwidth : float, "andrews" or "newey-west"
        For the Bartlett kernel. The paper does not give its own.

    Examples
    --------
    >>> from lowfreq_coint.simulation import Miyanishi, baselines, monte_carlo
    >>> design = Miyanishi(c=20, correlation=0.7)
    >>> table = monte_carlo(design, baselines.miyanishi, n_reps=50, alpha=0.1)
    >>> bool(table.loc[0, "size"] > 0.5)
    True
    """
    y = np.asarray(sample.endog, dtype=float)
    if sample.exog is None or np.size(sample.exog) != len(y):
        raise InputError("Miyanishi's test needs a sample with one regressor.")
    options.choice("trend", sample.keywords.get("trend", "c"), ("c",))
    options.choice("alternative", sample.alternative, ("two-sided",))
    kernel, rule = options.kernel("bartlett", bandwidth, len(y))
    x = np.ravel(sample.exog).astype(float)
    nobs = len(y) - 1

    centred = side_by_side(y[1:], x[1:], x[:-1])
    centred -= centred.mean(0)
    outcome, current, lagged = centred.T
    spread = current @ current
    ols_slope = current @ outcome / spread
    ols_root = lagged @ current / (lagged @ lagged)
    errors = side_by_side(outcome - ols_slope * current, current - ols_root * lagged)
    chosen = kernels.choose_bandwidth(errors, kernel, rule)
    omega = kernels.covariance(errors, kernel, chosen).two_sided
    delta, variance = fmols.condition(omega)

    belt = root_belt(x - x.mean(), "stock", 1, "aic")
    correlation = fmols.correlations(omega)[0]
    split = bonferroni_levels.miyanishi(correlation, 1, belt.resolution).split(sample.alpha)
    # The slope is linear in the root, so the ends of the root's interval give its own.
    roots = 1 - belt.limits(*split[:2]) / nobs
    slopes = ols_slope - delta * (1 - roots * (current @ lagged) / spread)
    half_length = -ndtri(split.slope / 2) * np.sqrt(variance / spread)
    return Outcome(interval=(slopes.min() - half_length, slopes.max() + half_length))


def noncentral_t(sample: Sample, n_basis: int | str = "auto", n_boot: int = 199) -> Outcome:
    """Hwang and Valdes's section 5.2: noncentral t critical values, the widest over c.

    The noncentrality rests on kernel estimates, whose noise the test ignores. The authors
    therefore advise `lowfreq_coint.ModifiedTAOLS` instead.

    Parameters
    ----------
    sample : Sample
        A cointegrating regression with one regressor.
    n_basis : int or str
        As in `lowfreq_coint.TAOLS.fit`.
    n_boot : int
        Draws of the grid bootstrap, for the root's 90% interval.

    Examples
    --------
    >>> from lowfreq_coint.simulation import HwangValdes, baselines, monte_carlo
    >>> int(monte_carlo(HwangValdes(), baselines.noncentral_t, n_reps=5).loc[0, "failures"])
    0
    """
    results = sample.fit(TAOLS, n_basis=n_basis)
    system, regressors = results._data.system, results._data.regressors
    if len(regressors) != 1:
        raise InputError("This baseline needs a sample with one regressor.")
    position = results._names.index(regressors[0])
    slope, se = np.asarray(results.params)[position], np.asarray(results.bse)[position]

    x = system.stochastic[:, 0]
    belt = root_belt(
        x, "grid_bootstrap", system.n_trend, "aic", n_boot=n_boot, seed=sample.seed
    )
    _, long_run, _ = fmols.first_stage(system, "bartlett", "andrews")
    delta, variance = fmols.condition(long_run.two_sided)
    kernel_se = se * np.sqrt(variance / results.long_run_variance)
    # The noncentrality is linear in c, so the extremes lie at the interval's ends.
    noncentrality = belt.limits(0.05, 0.05) / system.nobs * delta[0] / kernel_se

    def pvalue(null: float) -> float:
        below = np.nan_to_num(nct.cdf((slope - null) / se, results.df_resid, noncentrality))
        tails = {"smaller": below.max(), "larger": 1 - below.min()}
        return float(min(tails.get(sample.alternative, 2 * min(tails.values())), 1.0))

    return Outcome(pvalue)
