"""Miyanishi's eq. 10, against the same steps in statsmodels and arch."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from arch.covariance.kernel import Bartlett
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, Miyanishi
from lowfreq_coint.simulation.baselines import miyanishi


def test_the_interval_is_the_union_of_her_regressions():
    sample = replace(Miyanishi(c=10, correlation=0.3).draw(np.random.default_rng(0)), alpha=0.1)
    y, x = sample.endog, sample.exog
    design = sm.add_constant(x[1:])
    error = sm.OLS(y[1:], design).fit().resid
    innovation = sm.OLS(x[1:], sm.add_constant(x[:-1])).fit().resid
    omega = Bartlett(np.column_stack([error, innovation]), 4).cov.long_run
    delta = omega[0, 1] / omega[1, 1]

    limits = []
    for root in np.linspace(*lc.root_interval(x, 0.3, method="stock", lags="aic").rho, 5):
        fit = sm.OLS(y[1:] - delta * (x[1:] - root * x[:-1]), design).fit()
        se = np.sqrt((omega[0, 0] - delta * omega[0, 1]) * fit.normalized_cov_params[1, 1])
        limits.extend(stats.norm.interval(0.9, fit.params[1], se))
    assert_allclose(miyanishi(sample, 4).interval, [min(limits), max(limits)])


@pytest.mark.parametrize("design", [{"c": (0, 0)}, {"trend": "ct"}])
def test_a_design_outside_the_paper_is_refused(design):
    with pytest.raises(lc.InputError):
        miyanishi(HwangValdes(**design).draw(np.random.default_rng(0)))
