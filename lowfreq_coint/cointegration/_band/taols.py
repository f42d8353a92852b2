"""Transformed and augmented OLS."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..._base.model import ControlledModel
from ..._base.persistence.fields import saved
from ..._inference.diagnostics import Diagnostic, Doubt, run_check
from ..._inference.drift_options import roots_allow_drift
from ..._inference.inference import Inference, Wald
from ..._input import options
from ..._numerics.cointegration.window_batches import TRANSFORMED_OLS
from ..._numerics.core import bases
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import Estimate, side_by_side
from ..._numerics.roots.belts import Belt
from ..._report import plots, time_plots
from ..._report.summary import number, percent
from ..._types import Axes, Figure, Vector
from .._checks import assumptions
from .._regression import CointegrationResults
from .analysis import BandAnalysis, BandTuning
from .model import BandModel

_R = TypeVar("_R", bound="TAOLSResults")
# Results hold each decision under its name in `BandTuning`, but keep the seed private.
_TUNING_OF_FIELD = {
    "_seed" if field.name == "seed" else field.name: field.name for field in fields(BandTuning)
}


class TAOLS(ControlledModel, BandModel):
    """Transformed and augmented OLS (Hwang and Sun, 2018).

    Regresses y on x and its changes after projecting all three on K low-frequency
    basis functions. Ordinary t and F tests then hold if x has exact unit roots. If it
    may not, use `ModifiedTAOLS`.

    Parameters
    ----------
    endog : array_like
        The dependent series, oldest row first. The first row is the presample.
    exog : array_like
        The persistent regressors. A column of ones is taken as the constant.
    trend : {"c", "ct", "ctt"}
        A constant, with a linear trend, or with a quadratic trend too.
    deterministic : array_like, optional
        Columns such as seasons and breaks, which are never differenced.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample. Those at the ends are trimmed.
    controls : array_like, optional
        Regressors that have no root of their own: a stationary series, or a function of
        `exog` such as its square or its product with a regime's dummy. In `from_formula`
        they may be terms, as in ``controls="x:late + late"``.

    Notes
    -----
    Cointegration is a statement about the long run, so TA-OLS keeps only the long cycles
    of the data. It replaces each series by its K weights on slow sine and cosine waves.
    Over such cycles a stationary error looks like independent noise, whatever its
    short-run dynamics, so the K weights form a small classical regression. Adding the
    change in x as a regressor removes the error's long-run correlation with x.

    The price is few degrees of freedom: K less twice the number of regressors. The gain
    is that no long-run variance has to be estimated and then treated as known, which is
    why `FMOLS` and `DOLS` reject too often when the error is persistent.

    The error must be stationary, and the regressors must not be cointegrated with each
    other. ``diagnostics()`` checks both.

    References
    ----------
    Hwang, J. and Y. Sun (2018). Simple, robust, and accurate F and t tests in cointegrated
    systems. *Econometric Theory* 34, 949-984.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.TAOLS(data["infl"], data["tbilrate"]).fit(n_basis=16)
    >>> print(f"{res.params['tbilrate']:.3f}")
    0.650
    """

    _window_estimator = TRANSFORMED_OLS

    @options.checked
    def fit(
        self,
        n_basis: int | str = "auto",
        basis: str = "fourier",
        *,
        cov_type: str = "nonrobust",
    ) -> TAOLSResults:
        """Fit the regression.

        Parameters
        ----------
        n_basis : int, "auto" or "hwang-sun"
            K, the number of basis functions. Fewer keep to longer cycles, which is safer,
            and more give shorter intervals. "auto" aims at a test's size: it takes fewer
            if the error is persistent, or leads or lags the regressors' shocks.
            "hwang-sun" is the published rule, which aims at the long-run variance and
            can reject far too often.
        basis : {"fourier", "cosine", "shifted-cosine", "legendre"}
            The basis functions, as in `low_frequency_transform`.
        cov_type : {"nonrobust", "robust", "HAC"}
            "robust" allows the variance of the shocks to change over time. "HAC" also
            allows the error to be slow to revert. At a given K, both leave the estimates
            as they are, and lower the degrees of freedom. With "HAC", "auto" can take a
            larger K.
        """
        analysis = BandAnalysis.choose(self.data, n_basis, basis, cov_type, drift=False, c=0.0)
        return TAOLSResults._of(self, analysis, analysis.regression.estimate, self._doubts())


class TAOLSResults(CointegrationResults):
    """A fitted `TAOLS`.

    `params` holds the trend terms, the slopes, any controls and ``D.<name>``, the coefficient
    on each regressor's change. That is zero if there is no long-run endogeneity. The
    bases do not see the constant or seasons, so those cannot be tested.

    Attributes
    ----------
    n_basis, basis, cov_type
        The keywords of `TAOLS.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
    >>> list(res.params.index), res.df_resid
    (['tbilrate', 'D.tbilrate'], 14)
    """

    model: BandModel
    _title = "TA-OLS cointegrating regression"
    n_basis: int = saved("n_basis")
    basis: str = saved("basis")
    cov_type: str = saved("cov_type", default="nonrobust")
    # The belts of unknown roots are saved, because numpy's random streams may change.
    _belts: tuple[Belt, ...] = saved("_belts", default=())

    @classmethod
    def _of(
        cls: type[_R],
        model: BandModel,
        analysis: BandAnalysis,
        estimate: Estimate,
        doubts: list[Doubt],
    ) -> _R:
        """The results of a fit, which keep its analysis."""
        tuning = {
            field: getattr(analysis.tuning, name)
            for field, name in _TUNING_OF_FIELD.items()
            if field in cls._fields
        }
        named = model._with_names(analysis.names)
        results = cls(named, *estimate, _doubts=doubts, _belts=analysis.belts, **tuning)
        results._analysis = analysis
        return results

    @cached_property
    def _analysis(self) -> BandAnalysis:
        """The analysis of results that were loaded, rebuilt from their saved decisions."""
        tuning = {
            name: getattr(self, field)
            for field, name in _TUNING_OF_FIELD.items()
            if hasattr(self, field)
        }
        return BandAnalysis.of(self._data, BandTuning(**tuning), self._belts)

    def _union_options(self) -> BandTuning:
        drift = roots_allow_drift("auto", self._data.system)
        return replace(self._analysis.tuning, drift=drift)

    @cached_property
    def _inference(self) -> Inference:
        return Wald(self._estimate, Student(self._analysis.regression.df))

    @property
    def df_resid(self) -> int:
        """K less the number of coefficients in the band. A robust test has fewer."""
        return self._analysis.df_resid

    @property
    def _reported(self) -> list[str]:
        return self._names[: -len(self._data.regressors)]  # papers do not report D.x

    @property
    def long_run_variance(self) -> float:
        """The long-run variance of the error, given the regressors' innovations."""
        return float(self._analysis.regression.variance)

    @property
    def long_run_correlation(self) -> Vector:
        """The long-run correlation of each regressor's innovation with the error."""
        correlations, _ = self._analysis.family.endogeneity(self._analysis.c)
        return self._label(correlations, self._data.regressors)

    def _diagnose(self) -> list[Diagnostic]:
        tuning = self._analysis.tuning
        delay = run_check("delay", lambda: assumptions.delay(self._data, tuning, self.df_resid))
        return [*super()._diagnose(), delay]

    def _facts(self) -> dict[str, Any]:
        facts, df = super()._facts(), self._analysis.regression.df
        period = bases.shortest_period(self.nobs, self.n_basis, self.basis)
        family = "" if self.basis == "fourier" else f", {self.basis}"
        facts |= {
            "Bases (K)": f"{self.n_basis}{family}",
            "Shortest cycle used": f"{period:.0f} observations",
            "Covariance": self.cov_type,
            "Df of the tests": f"{round(df, 1):g}",
        }
        if round(df, 1) != self.df_resid:
            facts["Df of the tests"] += f"; {self.df_resid} if nonrobust"
        return facts

    def _band_notes(self) -> list[str]:
        untested = [name for name in self._data.terms[1:] if name not in self._names]
        notes = [f"The constant, which the method cannot test, is {number(self.intercept)}."]
        if untested:
            notes.append(f"Removed, but not tested: {', '.join(untested)}.")
        return notes

    def _notes(self, alpha: float) -> list[str]:
        return self._band_notes() + super()._notes(alpha)

    @options.checked
    def plot_n_basis(
        self, name: str | None = None, alpha: float = 0.05, *, ax: Axes | None = None
    ) -> Figure:
        """Draw a slope and its interval against K, with the other tuning as fitted.

        Parameters
        ----------
        name : str, optional
            The regressor or control; by default the first.
        alpha : float
            One minus the confidence level.
        ax : Axes, optional
            Where to draw; by default a new figure.
        """
        names, alpha = self._data.slope_names, options.level(alpha)
        name = names[0] if name is None else options.choice("name", name, names)
        n_coefficients = self.n_basis - self.df_resid
        first = min(n_coefficients + 4, self.n_basis)
        last = min(max(3 * self.n_basis, first + 20), bases.most_bases(self.nobs, self.basis))
        counts = np.union1d(np.linspace(first, last, 40).astype(int), [self.n_basis])
        slopes, limits = [], []
        for count in counts.tolist():
            analysis = self._analysis.with_n_basis(count)
            inference, row = analysis.inference, analysis.row(name)
            slopes.append(row @ inference.estimate.params)
            limits.append(inference.interval(row, alpha))
        labels = [name, f"{percent(1 - alpha)} interval"]
        return plots.slope_against_n_basis(
            ax, counts, np.array(limits), np.array(slopes), self.n_basis, labels
        )

    @options.checked
    def plot_trends(self, ax: Axes | None = None) -> Figure:
        """Draw the series and the equilibrium error, each with its low-frequency trend.

        A trend is the fit on a straight line and the K basis functions.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw. It is divided into a panel for each series.
        """
        data = self._data
        names = [data.ynames, *data.regressors, "equilibrium error"]
        values = side_by_side(data.y[1:], data.x[1:], np.asarray(self.resid))
        smooth = bases.trend_with_line(values, self.n_basis, self.basis)
        lines, trends = (dict(zip(names, v.T, strict=True)) for v in (values, smooth))
        return time_plots.series_in_panels(ax, data, lines, trends)
