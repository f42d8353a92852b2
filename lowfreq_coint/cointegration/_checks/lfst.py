"""Müller and Watson's test of stationarity, and the slopes that it does not reject."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, ValidityWarning, warn
from ..._input import options
from ..._input.data import Data, prepare
from ..._numerics import Array
from ..._numerics.cointegration import lfst
from ..._numerics.core import bases
from ..._report.summary import Printable, Summary, Table, interval, number, percent
from ..._report.verdicts import LEVELS, critical_table, verdict
from ..._types import SeriesLike

_MOST_BASES = 1_000


def _transforms(data: Data, n_basis: Any) -> Array:
    """The cosine transforms of the regressors and, last, of y."""
    series = data.system.detrended
    most = min(bases.most_bases(len(series), "cosine"), _MOST_BASES)
    n_basis = options.integer("n_basis", n_basis, series.shape[1] + 1, most)
    transforms = bases.transform(series, n_basis, "cosine")
    empty = np.linalg.norm(transforms, axis=0) <= 1e-10 * np.linalg.norm(series, axis=0)
    if empty.any():
        name = [*data.regressors, data.ynames][empty.argmax()]
        raise InputError(f"{name!r} does not vary at low frequencies. Use a larger n_basis.")
    return transforms


def _facts(data: Data, n_basis: int) -> dict[str, Any]:
    period = bases.shortest_period(len(data.y), n_basis, "cosine")
    return {
        "Sample": data.sample,
        "Cosine bases": n_basis,
        "Shortest period": number(period, 1),
    }


class LFSTTest(Printable):
    """The result of `lfst_test`. A small p-value is evidence against stationarity.

    Attributes
    ----------
    statistic : float
        The LFST statistic.
    pvalue : float
        Its p-value.
    critical_values : dict
        At "1%", "5%" and "10%".
    n_basis : int
        The number of low-frequency transforms.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> test = lc.lfst_test(lc.datasets.load_us_quarterly()["infl"])
    >>> round(test.critical_values["5%"], 3)
    1.981
    """

    def __init__(self, data: Data, n_basis: int) -> None:
        transforms = _transforms(data, n_basis)[:, 0]
        self.n_basis = len(transforms)
        self.statistic = lfst.statistic(transforms)
        self.pvalue = lfst.tail(self.statistic, self.n_basis)
        self.critical_values = {percent(p): lfst.critical(p, self.n_basis) for p in LEVELS}
        self._name = data.ynames
        self._facts = _facts(data, self.n_basis)

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = {"Stationarity": verdict(self.pvalue), **self._facts}
        notes = [f"Null: {self._name} is stationary, I(0), around a constant mean."]
        table = critical_table("LFST", self.statistic, self.pvalue, self.critical_values)
        return Summary("Low-frequency stationarity test", facts, [table], notes)


@options.checked
def lfst_test(x: SeriesLike, n_basis: int = 12, *, missing: str = "raise") -> LFSTTest:
    """Test the null that a series is stationary, from its slow movements alone.

    Parameters
    ----------
    x : array_like
        One series, such as a spread or a ratio that theory says is stationary.
    n_basis : int
        The number of cosine transforms. They describe the cycles that are longer than
        ``2 T / n_basis`` observations.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Notes
    -----
    The transforms of a stationary series are independent normals with one variance, whatever
    its short-run dynamics. With a random-walk part, the slowest are the largest. Shocks that
    last about as long as the shortest cycle look like that too, and call for fewer transforms.

    References
    ----------
    Müller, U. K. and Watson, M. W. (2008). Testing models of low-frequency variability.
    Econometrica 76, 979-1016.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.lfst_test(data["tbilrate"]).pvalue < 0.05
    True
    >>> lc.lfst_test(data["tbilrate"] - data["infl"]).pvalue < 0.05
    False
    """
    return LFSTTest(prepare(x, trend="c", missing=missing, role="x"), n_basis)


def _describe(pieces: lfst.Pieces) -> str:
    if not pieces:
        return "empty"
    if len(pieces) == 2:
        return f"unbounded: all but {interval([pieces[0][1], pieces[1][0]])}"
    return "unbounded: every value" if np.isinf(pieces).all() else interval(pieces[0])


class LFSTInterval(Printable):
    """The set of slopes from `lfst_conf_int`. It unpacks as ``lower, upper``.

    Attributes
    ----------
    lower, upper : float, or an array or Series with one for each regressor
        The limits, which are NaN if the set is empty and infinite if it is unbounded.
    empty, bounded : bool
    intervals : dict
        For each regressor, the set as a list of pairs of limits. An unbounded set can
        be two half-lines, with rejected values between them.
    alpha : float
        One minus the confidence level.
    n_basis : int
        The number of low-frequency transforms.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.lfst_conf_int(data["infl"], data["tbilrate"]).empty
    False
    """

    def __init__(self, data: Data, alpha: float, n_basis: int) -> None:
        transforms = _transforms(data, n_basis)
        self.alpha = alpha
        self.n_basis = len(transforms)
        sets = lfst.accepted_slopes(transforms[:, :-1], transforms[:, -1], alpha)
        self.intervals = dict(zip(data.regressors, sets, strict=True))
        self._facts = {"Dep. variable": data.ynames, **_facts(data, self.n_basis)}

        hulls = np.array([(s[0][0], s[-1][1]) if s else (np.nan, np.nan) for s in sets])
        self.empty = bool(np.isnan(hulls).any())
        self.bounded = not np.isinf(hulls).any()
        limits: Any = hulls.T
        if len(sets) == 1:
            limits = hulls[0].tolist()
        elif data.row_labels is not None:
            limits = [pd.Series(side, data.regressors) for side in limits]
        self.lower, self.upper = limits

    def __iter__(self) -> Iterator[Any]:
        return iter((self.lower, self.upper))

    def _doubt(self) -> str | None:
        if self.empty:
            return (
                f"The test rejects every slope at alpha={self.alpha:g}, so the set is empty "
                "and its limits are NaN. That is evidence against cointegration."
            )
        if not self.bounded:
            return (
                "The set is unbounded: a regressor, or a combination of them, itself passes "
                "for stationary, so no very large slope is rejected. A larger n_basis may help."
            )
        return None

    def summary(self) -> Summary:
        """Return the set as a report."""
        rows = [[name, _describe(pieces)] for name, pieces in self.intervals.items()]
        table = Table("", ["", f"{percent(1 - self.alpha)} confidence set"], rows)
        notes = ["These slopes leave an error that lfst_test() accepts as stationary."]
        if doubt := self._doubt():
            notes.append(doubt)
        return Summary("Low-frequency confidence set for slopes", self._facts, [table], notes)


@options.checked
def lfst_conf_int(
    endog: SeriesLike,
    exog: SeriesLike,
    alpha: float = 0.05,
    n_basis: int = 12,
    *,
    missing: str = "raise",
) -> LFSTInterval:
    """Return the slopes b for which `lfst_test` accepts ``y - x @ b`` as stationary.

    An empty or unbounded set comes with a warning that says so.

    Parameters
    ----------
    endog, exog : array_like
        The dependent series and the regressors. The relation has a constant.
    alpha : float
        One minus the confidence level.
    n_basis, missing
        As in `lfst_test`.

    Notes
    -----
    At the true slope, ``y - x @ b`` is the equilibrium error, so the set is valid whatever
    the regressors are. With several, each slope's set is the projection of the joint set.

    References
    ----------
    Müller, U. K. and Watson, M. W. (2013). Low-frequency robust cointegration testing.
    Journal of Econometrics 174, 66-81.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lower, upper = lc.lfst_conf_int(data["infl"], data["tbilrate"])
    >>> lower < 1 < upper
    True
    """
    alpha = options.level(alpha)
    if exog is None:
        raise InputError("exog is None. Pass at least one regressor.")
    data = prepare(endog, exog, trend="c", missing=missing, find_dummies=False)
    found = LFSTInterval(data, alpha, n_basis)
    if doubt := found._doubt():
        warn(doubt, ValidityWarning)
    return found
