"""Unit root tests for a series that cannot cross its bounds."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .._base.model import Model
from .._errors import InputError, ValidityWarning, warn
from .._inference.root_options import FEWEST_DRAWS, check_lags
from .._input import options
from .._input.columns import as_pandas, to_columns
from .._input.data import prepare
from .._numerics import Array
from .._numerics.bounded import bounded_paths, unit_root_statistics
from .._numerics.bounded.bounded_fit import Autoregressions
from .._numerics.core import adf
from .._types import Frame, Rows, SeriesLike
from . import _bounded_summary as report
from ._bounded_input import SIDES, as_keyword, labelled_like, read_bounds
from ._bounded_results import BoundedADFResults

_SIMULATIONS = ("recolored", "iid", "wild", "asymptotic")
COLOURED = ("recolored", "wild")
_MOST_STEPS = 100_000


class BoundedADF(Model):
    """Unit root tests for a bounded series (Cavaliere and Xu, 2014).

    A bound makes a series revert even if it has a unit root, so ordinary tests reject
    too often. These tests simulate the null distribution with the bounds in place.

    Parameters
    ----------
    endog : array_like
        One series, oldest observation first. As a formula, ``"rate ~ 1"``.
    lower, upper : float or array_like, optional
        The bounds. Give one, both or neither. A bound that moves must be known, and has a
        value for each date: a Series is matched with a pandas `endog` by its index, and
        an array by position. An infinite value means no bound at that date.
    trend : {"c"}
        The method allows a constant only.
    missing : {"raise", "drop"}
        What to do about missing observations inside the sample.

    Notes
    -----
    The null is a random walk that is turned back at its bounds and nowhere else. The
    alternative is a series that also reverts between them. Five statistics are computed
    as if there were no bounds: the augmented Dickey-Fuller coefficient and t-statistic,
    and Ng and Perron's MZ-alpha, MZ-t and MSB. Small values reject.

    A p-value is the share of simulated walks, within the same bounds, whose statistic is at
    most the data's. Within tight bounds the walks look stationary too, so power is low.

    References
    ----------
    Cavaliere, G. and Xu, F. (2014). Testing for unit roots in bounded time series.
    *Journal of Econometrics* 178, 259-272.

    Ng, S. and Perron, P. (2001). Lag length selection and the construction of unit root
    tests with good size and power. *Econometrica* 69, 1519-1554.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    >>> res = lc.BoundedADF(rate, lower=0).fit(simulation="wild")
    >>> res.lags, round(res.statistic, 2), res.pvalue > 0.05
    (16, -2.87, True)
    """

    _saved = ("lower", "upper")

    @options.checked
    def __init__(
        self,
        endog: SeriesLike,
        lower: SeriesLike | None = None,
        upper: SeriesLike | None = None,
        *,
        trend: str = "c",
        missing: str = "raise",
    ) -> None:
        if not isinstance(trend, str) or trend != "c":
            raise InputError(
                f"trend={trend!r} is not allowed: the method has only 'c'. If the series "
                "trends, far from its bounds, use root_interval(x, trend='ct')."
            )
        series = to_columns(endog, "endog", "y")
        data = prepare(series, trend="c", missing=missing, fewest_rows=20)
        self.lower, self.upper = map(as_keyword, read_bounds(lower, upper, data, series))
        self._attach(data)

    @classmethod
    @options.checked
    def from_formula(
        cls, formula: str, data: Frame, subset: Rows | None = None, **keywords: Any
    ) -> BoundedADF:
        """Build the model from a formula, such as ``"rate ~ 1"``, and a data frame.

        The keywords are the constructor's. `lower` and `upper` may name columns of `data`,
        and an array has one value for each of its rows.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_monthly().assign(floor=0.0)
        >>> data.loc["2009":, "floor"] = -0.5
        >>> model = lc.BoundedADF.from_formula("tbill ~ 1", data, lower="floor")
        >>> model.lower[[0, -1]].tolist()
        [0.0, -0.5]
        """
        frame = as_pandas(data)
        if isinstance(frame, pd.DataFrame):
            for side in SIDES:
                keywords[side] = labelled_like(frame, side, keywords.get(side))
        return super().from_formula(formula, frame, subset, **keywords)

    def _param_names(self) -> list[str]:
        return ["root"]

    def _window_keywords(self, rows: Array | slice) -> dict[str, Any]:
        bounds = {"lower": self.lower, "upper": self.upper}
        return {
            side: bound[rows] if isinstance(bound, np.ndarray) else bound
            for side, bound in bounds.items()
        }

    @options.checked
    def fit(
        self,
        lags: int | str = "maic",
        max_lags: int | None = None,
        *,
        demean: str = "ols",
        simulation: str = "recolored",
        reselect: bool = False,
        n_sim: int = 1999,
        rng: options.Seed = 0,
        recolor_lags: int | None = None,
        n_steps: int | None = None,
    ) -> BoundedADFResults:
        """Compute the five statistics and simulate their null distributions.

        Parameters
        ----------
        lags : int, "maic", "aic" or "bic"
            Lagged changes in the ADF regression.
        max_lags : int, optional
            The most that a criterion tries; by default ``12 (T / 100)^(1/4)``.
        demean : {"ols", "gls"}
        simulation : {"recolored", "iid", "wild", "asymptotic"}
            The simulated shocks have the fitted autocorrelation; none; or that and the
            residuals' changing variance. "asymptotic" is the paper's Algorithm 1, which
            uses the statistics' limits. Use "wild" on real data, whose variance is seldom
            constant.
        reselect : bool
            Whether each simulated path selects its own lags by the criterion. That is
            slower, and removes the conservatism that MAIC causes in short samples.
        n_sim : int
            The number of simulated paths.
        rng : int, Generator or None
        recolor_lags : int, optional
            The order of the simulated shocks' autoregression, under "recolored" and
            "wild"; by default the lags of the long-run variance (the paper's Remark 4.6).
        n_steps : int, optional
            The steps of a simulated path, the paper's n. The default and the least is T, or
            5,000 if T is larger.

        Warns
        -----
        ValidityWarning
            If the lags' coefficients sum to about one or more. The long-run variance then
            uses fewer lags. Also for each flag of `BoundedADFResults.diagnostics`: a
            changing variance, outliers or seasons.
        """
        x, nobs = self.data.y, self.nobs
        bounds = read_bounds(self.lower, self.upper, self.data)
        lags = check_lags(lags, nobs)
        criterion = lags if isinstance(lags, str) else None
        if max_lags is None:
            max_lags = adf.default_max_lags(nobs)
        max_lags = check_lags(max_lags, nobs, "max_lags")
        gls = options.choice("demean", demean, ("ols", "gls")) == "gls"
        options.choice("simulation", simulation, _SIMULATIONS)
        reselect = options.flag("reselect", reselect)
        if reselect and (not criterion or simulation == "asymptotic"):
            raise InputError(
                "reselect=True needs a criterion, such as lags='maic', and a simulation "
                "other than 'asymptotic'."
            )
        n_sim = options.integer("n_sim", n_sim, FEWEST_DRAWS, options.MOST_DRAWS)
        seed = options.seed(rng)
        recolor_lags = _check_recolor_lags(recolor_lags, simulation, nobs)
        steps = min(nobs, bounded_paths.LONGEST_PATH)
        if n_steps is not None:
            steps = options.integer("n_steps", n_steps, steps, _MOST_STEPS)

        observed = Autoregressions(x, gls)
        if isinstance(lags, str):
            lags = observed.select_lags(lags, max_lags)
        lag_sum = float(observed.fit(lags).regression.lag_sum)
        variance_lags = observed.usable_lags(lags)
        if variance_lags < lags:
            warn(report.lag_sum_near_one(lag_sum, lags, variance_lags), ValidityWarning)
        root_lags = observed.usable_lags(observed.select_lags("bic", lags))

        # The simulated shocks imitate the changes that no bound forced.
        free = observed if bounds.ndim == 1 else _unforced_autoregressions(x, bounds, gls)
        colour_lags = _usable_recolor_lags(free, recolor_lags, variance_lags)
        # A variance with fewer lags than the shocks have would misplace the bounds.
        scale_lags = free.usable_lags(max(variance_lags, colour_lags))
        root_shock_lags = free.usable_lags(root_lags)
        volatility = np.ones(steps)
        if simulation == "wild":
            volatility = bounded_paths.volatility(free.fit(colour_lags).resid, nobs, steps)

        results = BoundedADFResults(
            self,
            *observed.root(root_lags),
            lags=lags,
            max_lags=max_lags,
            variance_lags=variance_lags,
            root_lags=root_lags,
            reselect=reselect,
            demean=demean,
            simulation=simulation,
            n_sim=n_sim,
            long_run_variance=observed.long_run_variance(variance_lags),
            _statistics=unit_root_statistics.statistics(observed.demeaned, lags, variance_lags),
            _lag_sum=lag_sum,
            _criterion=criterion,
            _selection=(criterion, max_lags) if reselect else None,
            _bounds=bounds,
            _scale_lags=scale_lags,
            _scale_variance=free.long_run_variance(scale_lags),
            _colour=free.colour(colour_lags),
            _root_colour=free.colour(root_shock_lags if simulation in COLOURED else 0),
            _root_variance=free.long_run_variance(root_shock_lags),
            _volatility=volatility,
            _seed=seed,
        )
        results._warn_of_flags()
        return results


def _check_recolor_lags(recolor_lags: Any, simulation: str, nobs: int) -> int | None:
    """The order that the options fix, or None if it is left to the data."""
    if recolor_lags is None:
        return None if simulation in COLOURED else 0
    order: int = check_lags(recolor_lags, nobs, "recolor_lags")
    if order and simulation not in COLOURED:
        raise InputError(
            f"recolor_lags={order} needs simulation='recolored' or 'wild', because "
            f"{simulation!r} draws uncorrelated shocks."
        )
    return order


def _unforced_autoregressions(x: Array, bounds: Array, gls: bool) -> Autoregressions:
    unforced = unit_root_statistics.without_forced_moves(x, bounds)
    if np.ptp(unforced) <= 1e-9 * np.ptp(x):
        raise InputError(
            "The series moves only when a bound pushes it, so it has no shocks to test. "
            "Check that the bound is not the series itself."
        )
    return Autoregressions(unforced, gls)


def _usable_recolor_lags(series: Autoregressions, requested: int | None, default: int) -> int:
    if requested is None:
        return series.usable_lags(default)
    usable = series.usable_lags(requested)
    if usable < requested:
        warn(
            f"With recolor_lags={requested}, the coefficients of the lagged changes sum to "
            f"about one or more, so the simulated shocks use {usable} lags instead.",
            ValidityWarning,
        )
    return usable
