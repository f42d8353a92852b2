"""Unit root tests for a series that cannot cross its bounds."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.model import Model
from .._errors import InputError, ValidityWarning, warn
from .._inference.root_options import FEWEST_DRAWS, check_lags
from .._input import options
from .._input.columns import to_columns
from .._input.data import prepare
from .._numerics import adf, bounded, bounded_paths
from .._numerics.bounded_fit import Autoregressions
from . import _bounded_summary as report
from ._bounded_input import as_keyword, read_bounds
from ._bounded_results import BoundedADFResults

_SIMULATIONS = ("recolored", "iid", "wild", "asymptotic")


class BoundedADF(Model):
    """Unit root tests for a bounded series (Cavaliere and Xu, 2014).

    A bound makes a series revert even if it has a unit root, so ordinary tests reject
    too often. These tests simulate the null law with the bounds in place.

    Parameters
    ----------
    endog : array_like
        One series, oldest row first. As a formula, ``"rate ~ 1"``.
    lower, upper : float or array_like, optional
        The bounds. Give one, both or neither. A bound that moves must be known, and has a
        value for each date: a Series is matched with a pandas `endog` by its index, and
        an array by position. An infinite value means no bound at that date.
    trend : {"c"}
        The method allows a constant only.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    >>> res = lc.BoundedADF(rate, lower=0).fit()
    >>> res.lags, round(res.statistic, 2), res.pvalue > 0.05
    (16, -2.87, True)
    """

    _saved = ("lower", "upper")

    @options.checked
    def __init__(
        self,
        endog: Any,
        lower: Any = None,
        upper: Any = None,
        *,
        trend: str = "c",
        missing: str = "raise",
    ) -> None:
        options.choice("trend", trend, ("c",))
        series = to_columns(endog, "endog", "y")
        data = prepare(series, trend="c", missing=missing, fewest_rows=20)
        self.lower, self.upper = map(as_keyword, read_bounds(lower, upper, data, series))
        self._attach(data)

    def _param_names(self) -> list[str]:
        return ["root"]

    def _window_keywords(self, rows: slice) -> dict[str, Any]:
        """The constructor's keywords for a model of these observations alone."""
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
    ) -> BoundedADFResults:
        """Compute the five statistics and simulate their laws.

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
            uses the statistics' limits.
        reselect : bool
            Whether each simulated path selects its own lags by the criterion. That is
            slower, and removes the conservatism that MAIC causes in short samples.
        n_sim : int
            The number of simulated paths.
        rng : int, Generator or None

        Returns
        -------
        BoundedADFResults
        """
        x, nobs = self.data.y, self.nobs
        bounds = read_bounds(self.lower, self.upper, self.data)
        gls = options.choice("demean", demean, ("ols", "gls")) == "gls"
        options.choice("simulation", simulation, _SIMULATIONS)
        n_sim = options.integer("n_sim", n_sim, FEWEST_DRAWS, options.MOST_DRAWS)
        lags, seed = check_lags(lags, nobs), options.seed(rng)
        if options.flag("reselect", reselect) and (
            not isinstance(lags, str) or simulation == "asymptotic"
        ):
            raise InputError(
                "reselect=True needs a criterion, such as lags='maic', and a simulation "
                "other than 'asymptotic'."
            )
        if max_lags is None:
            max_lags = adf.default_max_lags(nobs)
        max_lags = check_lags(max_lags, nobs, "max_lags")
        criterion = lags if isinstance(lags, str) else None

        observed = Autoregressions(x, gls)
        if criterion:
            lags = observed.select_lags(criterion, max_lags)
        variance_lags = observed.usable_lags(lags)
        lag_sum = float(observed.fit(lags).regression.lag_sum)
        if variance_lags < lags:
            warn(report.lag_sum_near_one(lag_sum, lags, variance_lags), ValidityWarning)
        root_lags = observed.usable_lags(observed.select_lags("bic", lags))

        # The simulated shocks imitate the changes that no bound forced.
        free, scale_lags = observed, variance_lags
        if bounds.ndim == 2:
            free = Autoregressions(bounded.without_forced_moves(x, bounds), gls)
            scale_lags = free.usable_lags(variance_lags)
        root_shock_lags = root_lags if free is observed else free.usable_lags(root_lags)
        coloured = simulation in ("recolored", "wild")
        steps = min(nobs, bounded_paths.LONGEST_PATH)
        volatility = np.ones(steps)
        if simulation == "wild":
            volatility = bounded_paths.volatility(free.fit(scale_lags).resid, nobs, steps)
        return BoundedADFResults(
            self,
            *observed.root(root_lags),
            lags=lags,
            max_lags=max_lags,
            variance_lags=variance_lags,
            root_lags=root_lags,
            reselect=bool(reselect),
            demean=demean,
            simulation=simulation,
            n_sim=n_sim,
            long_run_variance=observed.long_run_variance(variance_lags),
            _lag_sum=lag_sum,
            _statistics=bounded.statistics(observed.demeaned, lags, variance_lags),
            _selection=(criterion, max_lags) if reselect else None,
            _colour=free.colour(scale_lags if coloured else 0),
            _root_colour=free.colour(root_shock_lags if coloured else 0),
            _root_variance=free.long_run_variance(root_shock_lags),
            _scale_lags=scale_lags,
            _scale_variance=free.long_run_variance(scale_lags),
            _volatility=volatility,
            _seed=seed,
            _bounds=bounds,
        )
