"""Trend instrumental variables."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..._base.persistence.fields import saved
from ..._inference.diagnostics import Diagnostic, run_check
from ..._inference.drift_options import constant_allows_drift, roots_allow_drift
from ..._inference.inference import Inference, Wald
from ..._input import options
from ..._numerics.cointegration import taols
from ..._numerics.core import bases
from ..._numerics.core.distributions import Student
from .._checks import assumptions
from .._regression import CointegrationResults
from .analysis import BandTuning
from .band_fit import RULES, band_names, rule_n_basis
from .model import BandModel


class TIV(BandModel):
    """Trend IV (Phillips, 2014), which assumes unit roots.

    Regresses y on x and its changes, with K sine functions as instruments.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `TAOLS`.

    Notes
    -----
    A random walk is well described by a few slow waves, and a stationary error is not.
    So slow waves are valid instruments for the regressors. The idea is that of `TAOLS`
    with other basis functions, and the slopes are much alike. Unlike `TAOLS`, this model
    can test the constant. We hold K fixed and use t and F distributions, which reject
    less often in error than the paper's normal and chi-square.

    References
    ----------
    Phillips, P. C. B. (2014). Optimal estimation of cointegrated systems with irrelevant
    instruments. *Journal of Econometrics* 178, 210-224.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> list(lc.TIV.from_formula("infl ~ tbilrate", data).fit().params.index)
    ['Intercept', 'tbilrate', 'D.tbilrate']
    """

    def _param_names(self) -> list[str]:
        return band_names(self.data, np.ones(len(self.data.terms), dtype=bool))

    @options.checked
    def fit(self, n_basis: int | str = "auto", *, drift: bool | str = "auto") -> TIVResults:
        """Fit the regression.

        Parameters
        ----------
        n_basis : int, "auto" or "hwang-sun"
            K, the number of instruments, or one of the rules of `TAOLS.fit`.
        drift : "auto" or bool
            Whether the constant allows for a drift in the regressors, as in `FMOLS.fit`.
        """
        system, g, d = self.data.system, len(self.data.terms), len(self.data.regressors)
        most = min(bases.most_bases(self.nobs, "fourier"), self.nobs - g)
        count = options.integer("n_basis", n_basis, 2 * d + 1, most, RULES)
        if isinstance(count, str):
            count = min(rule_n_basis(count, system, 2 * d + g - 1, "fourier"), most)
        regression = taols.BandRegression.of(taols.sine_band(system, count), self.nobs)
        estimate, drift = regression.estimate, constant_allows_drift(drift, self.data)
        if drift:
            estimate = taols.allow_drift(estimate, system)
        return self._results(TIVResults, estimate, n_basis=count, drift=drift)


class TIVResults(CointegrationResults):
    """A fitted `TIV`, with t and F tests on ``K - 2d`` degrees of freedom.

    Its Bonferroni methods are those of TA-OLS with as many Fourier bases.

    Attributes
    ----------
    n_basis, drift
        The keywords of `TIV.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.TIV.from_formula("infl ~ tbilrate", data).fit(n_basis=16).df_resid
    14
    """

    model: BandModel
    _title = "Trend IV cointegrating regression"
    drift: bool = saved("drift", default=False)
    _drift_corrects_constant = True
    n_basis: int = saved("n_basis")

    def _union_options(self) -> BandTuning:
        drift = self.drift and roots_allow_drift("auto", self._data.system)
        return BandTuning(n_basis=self.n_basis, drift=drift)

    @cached_property
    def _inference(self) -> Inference:
        return Wald(self._estimate, Student(self.df_resid))

    @property
    def df_resid(self) -> int:
        """K less twice the number of regressors."""
        return self.n_basis - 2 * len(self._data.regressors)

    @property
    def _reported(self) -> list[str]:
        return self._data.terms + self._data.regressors

    @property
    def long_run_variance(self) -> float:
        """The long-run variance of the error, given the regressors' innovations."""
        band = taols.sine_band(self._data.system, self.n_basis)
        return float(taols.BandRegression.of(band, self.nobs).variance)

    def _diagnose(self) -> list[Diagnostic]:
        tuning = self._union_options()
        delay = run_check("delay", lambda: assumptions.delay(self._data, tuning, self.df_resid))
        return [*super()._diagnose(), delay]

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {"Instruments (K)": self.n_basis}
