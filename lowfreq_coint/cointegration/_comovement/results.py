"""The results of a regression of slow changes, and their checks."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from ..._base import stargazer_support
from ..._base.column import Column
from ..._base.persistence.fields import saved
from ..._base.regression import RegressionResults
from ..._errors import InputError
from ..._inference.diagnostics import Diagnostic, Finding, run_check
from ..._inference.inference import Inference, Wald
from ..._input import options
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import comovement
from ..._numerics.cointegration.comovement import FittedComovement, SlowRegression
from ..._numerics.cointegration.robust_band import MOST_BASES
from ..._numerics.core import adf, bases
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import side_by_side, standardize
from ..._report import time_plots
from ..._types import Axes, Figure, Vector

_NEED_A_RELATION = ("error_correction", "forecast", "get_forecast")
# The changes are persistent if their root passes both one half and exp(-3 K / T). An error
# whose changes have a root below -0.3 reverts too fast to share in that. These were tuned on
# the study comovement_size.
_HIGH_ROOT, _BANDS, _REVERTING = 0.5, 3, -0.3
# An interval that needs this much widening belongs to a 5% test that rejects about 10%.
_LARGEST_WIDENING = 1.25
_FEWEST_DF = 3


def _check_persistence(slow: SlowRegression, data: Data) -> Finding:
    """Flag persistent changes on both sides. The statistic is the lower side's root.

    The residual would not show them, since a regressor that is as smooth absorbs them.
    """
    changes = slow.changes.terms(1).remove(side_by_side(slow.changes.x, slow.changes.y)[1:])
    series = standardize(side_by_side(changes, slow.resid))
    *of_x, of_y, of_error = 1 + adf.regress(series.T, min(data.nobs // 25, 4), 0).coef
    root = min(max(of_x), of_y)
    limit = max(_HIGH_ROOT, np.exp(-_BANDS * len(slow.band.data) / data.nobs))
    name = data.slope_names[np.argmax(of_x)]
    advice = (
        f"The changes in {data.ynames} and in {name} are themselves very persistent, with "
        f"roots of {of_y:.2f} and {max(of_x):.2f}. Even the default fit's 5% test can then "
        "reject 12% of true slopes. With that fit, use alpha=0.01 and report it as 5%."
    )
    return Finding(root, np.nan, root > limit and of_error > _REVERTING, advice)


def _check_variance(slow: SlowRegression, is_robust: bool) -> Finding:
    """The largest ratio of a robust standard error to the nonrobust one."""
    ratios = slow.robust.estimate.cov.diagonal() / slow.classical.estimate.cov.diagonal()
    ratio = float(np.sqrt(ratios.max()))
    advice = (
        "The error is no random walk with a constant variance. Allowing for that makes a "
        f"standard error {ratio:.1f} times as large. Use cov_type='robust'."
    )
    return Finding(ratio, np.nan, not is_robust and ratio > _LARGEST_WIDENING, advice)


def _check_degrees_of_freedom(df: float) -> Finding:
    """Flag tests that are valid but weak."""
    advice = (
        f"The tests have only {round(df, 1):g} degrees of freedom. They allow for that, but "
        "have little power. Use a larger n_basis, which takes in shorter cycles."
    )
    return Finding(df, np.nan, round(df, 1) < _FEWEST_DF, advice)


class NoLevelError(InputError, AttributeError):
    """A level was asked for. As an `AttributeError`, it lets `hasattr` say no."""


def slow_regression(data: Data, n_basis: Any) -> SlowRegression:
    """Check K, and transform the changes."""
    most = min(bases.most_bases(data.nobs, "cosine"), MOST_BASES)
    n_basis = options.integer("n_basis", n_basis, len(data.slope_names) + 1, most, ["auto"])
    changes = comovement.in_changes(data.system)
    if n_basis == "auto":
        band = comovement.automatic_band(changes)
    else:
        band = comovement.slow_band(changes, n_basis)
    if band.df < 1:
        raise InputError(
            f"n_basis={n_basis} leaves no degrees of freedom after the trend and the dummies. "
            "Use a larger one, or 'auto'."
        )
    return SlowRegression(changes, band)


class ComovementResults(RegressionResults):
    """A fitted `Comovement`.

    `params` holds the slopes and any controls' coefficients. Whatever needs a level for y,
    such as `predict` or `fittedvalues`, raises `InputError`, as do the Bonferroni methods.

    Attributes
    ----------
    n_basis, cov_type
        The keywords of `Comovement.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.Comovement.from_formula("infl ~ tbilrate", data).fit()
    >>> res.n_basis, res.df_resid
    (12, 11)
    """

    _title = "Comovement of slow changes"
    _resid_label = "unexplained change"
    _panel_bias_remedy = ""
    n_basis: int = saved("n_basis")
    cov_type: str = saved("cov_type")
    _df: float = saved("df")

    def __init__(self, *args: Any, **state: Any) -> None:
        super().__init__(*args, **state)
        stargazer_support.register(ComovementResults)

    @cached_property
    def _slow(self) -> SlowRegression:
        return slow_regression(self._data, self.n_basis)

    @cached_property
    def _inference(self) -> Inference:
        return Wald(self._estimate, Student(self._df))

    @property
    def _shortest_cycle(self) -> float:
        return bases.shortest_period(self.nobs, self.n_basis, "cosine")

    @property
    def df_resid(self) -> int:
        """K less the number of coefficients in the band. A robust test has fewer."""
        return self._slow.band.df

    @property
    def df_model(self) -> int:
        """The number of slopes and controls."""
        return len(self._names)

    @property
    def resid(self) -> Vector:
        """Each date's change in y, less what the slopes, drift and dummies account for."""
        return self._by_date(self._slow.resid)

    @property
    def rsquared(self) -> float:
        """The share of the slow changes in y that those of the regressors account for."""
        y = self._slow.band.data[:, -1]
        return float(1 - self._slow.classical.variance * self.df_resid / (y @ y))

    @property
    def rsquared_adj(self) -> float:
        """`rsquared`, adjusted for the number of slopes."""
        return 1 - (1 - self.rsquared) * (1 + self.df_model / self.df_resid)

    def predict(self, *args: Any, **keywords: Any) -> NoReturn:
        """Raise `InputError`, since a relation between changes gives y no level."""
        raise NoLevelError(
            "Comovement relates changes, and y may wander any distance from x, so it gives no "
            "level to fit, predict or return to. See plot_changes(). If the series are "
            "cointegrated, use ModifiedTAOLS."
        )

    get_prediction = predict
    fittedvalues = intercept = design_matrix = _coefficients = property(predict)

    def _missing(self, name: str) -> Any:
        return self.predict() if name in _NEED_A_RELATION else super()._missing(name)

    def _union_options(self) -> NoReturn:
        raise InputError("Comovement assumes no root, so it needs no union. Use conf_int().")

    def _fitted_process(self, c: Array | None) -> tuple[FittedComovement, Array, Array]:
        slopes = self._estimate.params.copy()
        process = FittedComovement.of(self._data.system, slopes, c)
        return process, slopes, process.regressors.c

    def _diagnose(self) -> list[Diagnostic]:
        slow = self._slow
        return [
            run_check("variance", lambda: _check_variance(slow, self.cov_type == "robust")),
            run_check("persistence", lambda: _check_persistence(slow, self._data)),
            run_check("degrees_of_freedom", lambda: _check_degrees_of_freedom(self._df)),
        ]

    @property
    def _trend_words(self) -> str:
        return "quadratic" if self._data.trend == "ctt" else "any drifts"

    def _column(self) -> Column:
        column = super()._column()
        settings = {**column.settings, "Trend": self._trend_words, "Basis": "cosine"}
        note = "Comovement's slopes are those of slow changes, and need no cointegration."
        return replace(column, settings=settings, notes=[note])

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {
            "Trend": self._trend_words,
            "Bases (K)": f"{self.n_basis}, cosine",
            "Shortest cycle used": f"{self._shortest_cycle:.0f} observations",
            "Covariance": self.cov_type,
            "R-squared, slow changes": f"{self.rsquared:.3f}",
        }

    def _notes(self, alpha: float) -> list[str]:
        data = self._data
        mover = self._names[0] if len(self._names) == 1 else "a regressor, given the others,"
        notes = [
            f"coef is how far {data.ynames} moves with {mover} over cycles of "
            f"{self._shortest_cycle:.0f} observations or longer, apart from their drifts.",
            "The tests need no cointegration. With it, and an error that reverts quickly, coef "
            "is near the long-run slope. Without it, coef is an association, which includes "
            "any correlation of the shocks.",
        ]
        if data.dummies:
            notes.append(f"Removed, but not tested: {', '.join(data.dummies)}.")
        return notes

    @options.checked
    def plot_changes(self, ax: Axes | None = None) -> Figure:
        """Return a figure of y's slow changes around its drift, and their fitted part.

        It draws on `ax`, or else on a new figure.
        """
        names = [f"slow change in {self._data.ynames}", f"fitted from {', '.join(self._names)}"]
        lines = dict(zip(names, self._slow.paths(), strict=True))
        return time_plots.series(ax, self._data, lines, [0.0])
