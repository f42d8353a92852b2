"""Bonferroni critical values for the unmodified TA-OLS t-statistic."""

from __future__ import annotations

import numpy as np
from scipy.stats import nct

from .._errors import InputError
from .._numerics.cointegration import fmols
from .._numerics.roots.root_tests import root_belt
from ..cointegration import TAOLS
from ._sample import Outcome, Sample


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

    Returns
    -------
    Outcome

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
