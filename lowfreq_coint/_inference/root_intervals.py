"""Confidence intervals for a root: their options, and the result that users see."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._input import options
from .._numerics import Array, adf, roots
from .._numerics.belts import Belt
from .._numerics.linear import first_order_root
from .._report import plots
from .._report.summary import Printable, Summary, Table, interval, number, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FEWEST_DRAWS = 99


def check_lags(lags: Any, nobs: int, name: str = "lags") -> Any:
    """Check a number of lagged changes, or a criterion."""
    most = min(adf.most_lags(nobs), options.MOST_LAGS)
    return options.integer(name, lags, 0, most, adf.CRITERIA if name == "lags" else ())


def check_belt_options(
    method: Any, lags: Any, n_boot: Any, shape: tuple[int, int], n_trend: int, name: str
) -> tuple[str, tuple[Any, ...], int]:
    """Check the options for the roots of columns of this shape; ``name`` is the method's."""
    method = options.choice(name, method, roots.METHODS)
    if method in ("elliott_stock", "dfgls") and n_trend not in roots.DFGLS_C_BAR:
        raise InputError(
            f"{method!r} supports the trends 'c' and 'ct', not {options.TRENDS[n_trend]!r}. "
            "Use 'grid_bootstrap' or 'stock'."
        )
    each = isinstance(lags, tuple | list | np.ndarray) and len(lags) == shape[1]
    lags = tuple(check_lags(one, shape[0] - 1) for one in (lags if each else [lags] * shape[1]))
    return method, lags, options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS)


def moving_average_doubts(x: Array, names: list[str], lags: Any) -> list[str]:
    """Notes on series whose changes reverse, for which AIC and BIC pick too few lags."""
    if not (isinstance(lags, str) and lags in ("aic", "bic")):
        return []
    threshold = -max(0.25, 3 / len(x) ** 0.5)
    return [
        f"The changes in {name} have an autocorrelation of {r:.2f}, so its root may be put "
        "too low and tests may reject too often. Use lags='maic'."
        for name, r in zip(names, first_order_root(np.diff(x, axis=0)).tolist(), strict=True)
        if r < threshold
    ]


def _half_life(rho: float) -> float:
    return np.inf if rho >= 1 else float(np.log(0.5) / np.log(rho)) if rho > 0 else 0.0


class RootInterval(Printable):
    """A confidence interval for the largest root, ``rho = 1 - c / T``.

    Attributes
    ----------
    c, rho : tuple of float
        Lower and upper limits.
    median_c : float
        The median-unbiased estimate of c.
    half_life : float
        The number of rows in which a shock halves, at `median_c`.
    half_life_interval : tuple of float
    lags : int
        Lagged changes in the autoregression.
    alpha, method, name, nobs
        One minus the level, the method, the series' name and T.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> root = lc.root_interval(lc.datasets.load_us_quarterly()["tbilrate"])
    >>> root.rho[0] < 1 - root.median_c / root.nobs <= root.rho[1]
    True
    """

    def __init__(
        self,
        belt: Belt,
        tails: tuple[float, float],
        name: str,
        method: str,
        nobs: int,
        notes: Iterable[str] = (),
    ) -> None:
        self._belt, self._tails, self._notes = belt, tails, list(notes)
        self.name, self.method, self.nobs, self.lags = name, method, nobs, belt.lags
        self.alpha, self.median_c = float(sum(tails)), belt.median
        low, high = belt.limits(*tails).tolist()
        self.c, self.rho = (low, high), (1 - high / nobs, 1 - low / nobs)
        self.half_life = _half_life(1 - self.median_c / nobs)
        self.half_life_interval = _half_life(self.rho[0]), _half_life(self.rho[1])

    def summary(self) -> Summary:
        """Return the interval as a report."""
        facts = {
            "Series": self.name,
            "Observations (T)": self.nobs,
            "Method": self.method,
            "Lags": self.lags,
        }
        rows = [
            ["root", number(1 - self.median_c / self.nobs), interval(self.rho)],
            ["c", number(self.median_c, 2), interval(self.c, 2)],
            ["half-life", number(self.half_life, 1), interval(self.half_life_interval, 1)],
        ]
        header = ["", "median-unbiased", f"{percent(1 - self.alpha)} interval"]
        notes = ["The root is 1 - c/T, and the half-life is in rows.", *self._notes]
        if self.c == (0, 0):
            notes.append("Every root up to one is rejected, so the interval is set to c = 0.")
        return Summary("Interval for the largest root", facts, [Table("", header, rows)], notes)

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the statistic and its quantile curves against c, and return the figure.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw; by default a new figure.
        """
        return plots.belt(ax, self._belt, self._tails, self.name)


class RootIntervals(tuple[RootInterval, ...]):
    """One interval for each regressor, by position or by name."""

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return {root.name: root for root in self}[key]
        return super().__getitem__(key)


def root_table(intervals: RootIntervals, correlations: Array, correlation: str) -> Table:
    """Each regressor's root, and its correlation with the error, to print."""
    rows = [
        [r.name, interval(r.rho, 3), interval(r.c, 1), number(r.median_c, 1), number(delta, 2)]
        for r, delta in zip(intervals, correlations, strict=True)
    ]
    level = percent(round(1 - intervals[0].alpha, 4))
    title = f"Roots, 1 - c/T ({level} intervals, {intervals[0].method})"
    return Table(title, ["", "root", "c", "median c", correlation], rows)
