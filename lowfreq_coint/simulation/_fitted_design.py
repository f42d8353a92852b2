"""A user's own fit as a simulation design, and the size of its tests there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._base.regression import RegressionResults
from .._base.tuning import default_tuning, tuning_used
from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._types import PerRegressor
from ..unitroot import BoundedADFResults
from ._fitted_bounded import bounded_study
from ._sample import Sample, tested_rows
from ._study import Procedure, Source, monte_carlo


def _check_c(c: Any, results: RegressionResults) -> Array | None:
    if c is None:
        return None
    values = options.numbers("c", c, results._data.regressors)
    for value in values.tolist():
        options.number("c", value, -10, results.nobs)
    return values


class FittedDesign:
    """A simulation design with the dynamics and the volatility of a fit's own data.

    Parameters
    ----------
    results : results
        Any fitted cointegrating or predictive regression.
    c : float or sequence of float, optional
        The regressors' roots, ``1 - c / T``. By default they are estimated.

    Attributes
    ----------
    slopes : ndarray
        The true slopes in every sample: the fitted ones for a cointegrating regression,
        and zeros for a predictive one, except on the outcome's own lags.
    c : ndarray or None
        The roots used. A predictive design whose roots were not given has None, and
        follows the predictors' least-squares autoregression.

    Notes
    -----
    A vector autoregression is fitted to the regression's residual and the regressors'
    innovations. For a predictive regression, the predictors get one and the outcome its
    own, with any overlap. A sample is made by giving all the shocks of a date one random
    sign, so calm and volatile periods stay where they were. The trend and any dummies stay
    too. A control that is built from the regressors is built anew in each sample, and any
    other stays as it is.

    Several slopes are tested jointly. An effect of b is b standard errors of the fit.

    The design takes the fitted relation as true. It shows how a test behaves if the
    series are cointegrated, and cannot show whether they are.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> design = lc.simulation.FittedDesign(res)
    >>> table = lc.simulation.monte_carlo(design, [lc.FMOLS, lc.DOLS], n_reps=20)
    >>> list(table["method"])
    ['FMOLS', 'DOLS']
    """

    @options.checked
    def __init__(self, results: RegressionResults, c: PerRegressor | None = None) -> None:
        if not isinstance(results, RegressionResults):
            raise InputError(
                f"results is a {type(results).__name__}. Pass a fitted cointegrating or "
                "predictive regression, such as lc.FMOLS(y, x).fit()."
            )
        data, c = results._data, _check_c(c, results)
        slope_rows = [results._names.index(name) for name in data.slope_names]
        self._n_controls = len(data.controls)
        self._standard_errors = np.asarray(results.bse)[slope_rows]
        self._keywords: dict[str, Any] = {"trend": data.trend}
        if data.dummies:
            self._keywords["deterministic"] = data.extra
        self._process, self.slopes, self.c = results._fitted_process(c)

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        y, x = self._process.draw(rng)
        truth, unit = self.slopes.squeeze()[()], self._standard_errors.squeeze()[()]
        keywords = self._keywords
        if self._n_controls:
            x, controls = np.hsplit(x, [-self._n_controls])
            keywords = keywords | {"controls": controls}
        return Sample(y, x, truth, unit=unit, keywords=keywords)


@dataclass(frozen=True)
class _EachSlope:
    """Refit a model to a sample, and test each slope's true value on its own."""

    model: type
    tuning: Mapping[str, Any]
    names: list[str]
    takes_rng: bool

    def __call__(self, sample: Sample) -> dict[str, float]:
        seed = {"rng": sample.seed} if self.takes_rng else {}
        results = sample.fit(self.model, **seed, **self.tuning)
        test = results.t_test((tested_rows(results, sample), sample.truth), sample.alternative)
        return dict(zip(self.names, np.ravel(test.pvalue).tolist(), strict=True))


def _each_slope(results: RegressionResults, alpha: float, tuning: dict[str, Any]) -> _EachSlope:
    """The fit's own tests. ``tuning`` overrides the values that it used."""
    keywords = default_tuning(results.model)
    options.known_keywords(tuning, keywords)
    names = results._data.slope_names
    # Other levels may need more draws than the fit's own.
    quicker = {} if "levels" in tuning else results._quicker_tuning(alpha)
    tuning = tuning_used(results) | quicker | tuning
    return _EachSlope(type(results.model), tuning, names, takes_rng="rng" in keywords)


@options.checked
def size_check(
    results: RegressionResults | BoundedADFResults,
    n_reps: int = 1000,
    *,
    c: PerRegressor | None = None,
    alpha: float = 0.05,
    alternative: str = "two-sided",
    rng: options.Seed = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **tuning: Any,
) -> pd.DataFrame:
    """Find how often a fit's test rejects a true slope, on data like the fit's own.

    Parameters
    ----------
    results : results
        Any fitted cointegrating or predictive regression, or a fitted `BoundedADF`. That
        gets the row "root", for ADF-t on random walks with the series' bounds, dynamics,
        seasons and volatility. Each walk chooses its lags as the fit did.
    n_reps : int
        The number of samples to draw from `FittedDesign`.
    c : float or sequence of float, optional
        The regressors' roots, ``1 - c / T``. By default they are estimated. A root is
        never known well, so try the ends of its interval too.
    alpha : float
        The level of the tests.
    alternative : {"two-sided", "larger", "smaller"}
    rng : int, Generator or None
    n_jobs : int, optional
        Worker processes; -1 is one for each core. By default none is started.
    progress : bool, optional
        By default, progress is shown on standard error once the check has proved long.
    **tuning
        Keywords of ``fit`` to change. Each sample is otherwise fitted with the values
        that `results` used, so pass ``n_basis="auto"``, say, to let each choose its own.
        The exception is the bootstrap of unknown roots, which is cut to about 100 draws for
        each regressor. Pass ``n_boot=results.n_boot`` for the full one.

    Returns
    -------
    DataFrame
        A row for each slope and control. ``size`` is the share of samples in which the test
        rejected, and should not be much above `alpha`. ``size_se`` is its simulation
        error. ``failures`` counts the samples, out of ``n_reps``, that could not be fitted.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> bool(lc.simulation.size_check(res, n_reps=200).loc["tbilrate", "size"] > 0.1)
    True
    """
    design: Source
    method: Procedure
    if isinstance(results, BoundedADFResults):
        design, method = bounded_study(results, c, alternative, options.level(alpha), tuning)
    else:
        design = FittedDesign(results, c)
        method = _each_slope(results, options.level(alpha), tuning)
    table = monte_carlo(
        design,
        method,
        n_reps=n_reps,
        alpha=alpha,
        alternative=alternative,
        rng=rng,
        n_jobs=n_jobs,
        progress=progress,
    )
    if (table["failures"] == table["n_reps"]).all():
        raise InputError(f"No sample could be fitted. {table['first_error'].iloc[0]}")
    table = table.set_index("method").rename_axis(None)
    table = table[["size", "size_se", "n_reps", "failures"]]
    table.attrs["alpha"] = alpha  # so that `compare` can say what the sizes should be
    return table
