"""The confidence interval for a root that users see."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._numerics import Array
from .._numerics.roots.belts import Belt
from .._numerics.roots.half_life import NullAutoregressions
from .._report import plots
from .._report.summary import Printable, Summary, Table, interval, number, percent
from .._types import Axes, Figure
from .bonferroni import BonferroniUnion
from .root_options import RootOptions


def _first_order_half_life(rho: float) -> float:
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
        The number of observations after which a shock's effect stays below half of its
        impact, in the autoregression that fits best at `median_c`.
    half_life_interval : tuple of float
        The same at the two limits of c.
    lags : int
        Lagged changes in the autoregression.
    c_map : str
        How the bootstrap's regression was turned into a test of c.
    alpha : float
        One minus the confidence level.
    method : str
        The test that was inverted.
    name : str
        The series' name.
    nobs : int
        The number of observations, T.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_quarterly()["tbilrate"]
    >>> root = lc.root_interval(rate, cov_type="robust")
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
        dynamics: NullAutoregressions | None = None,
    ) -> None:
        self._belt, self._tails, self._notes = belt, tails, list(notes)
        self.name, self.method, self.nobs, self.lags = name, method, nobs, belt.lags
        self.c_map = belt.c_map
        self.alpha, self.median_c = float(sum(tails)), belt.median
        low, high = belt.limits(*tails).tolist()
        self.c, self.rho = (low, high), (1 - high / nobs, 1 - low / nobs)
        self.half_life, *limits = (
            dynamics.half_life(c)
            if dynamics and belt.lags
            else _first_order_half_life(1 - c / nobs)
            for c in (self.median_c, low, high)
        )
        self.half_life_interval = min(self.half_life, *limits), max(self.half_life, *limits)

    @property
    def _is_empty(self) -> bool:
        """Whether every root was rejected. The limits are then both the nearest one."""
        return self.c[0] == self.c[1]

    def _shown(self, limits: tuple[float, float], decimals: int = 4) -> str:
        """Equal limits would read as certainty."""
        return "empty" if self._is_empty else interval(limits, decimals)

    def summary(self) -> Summary:
        """Return the interval as a report."""
        facts = {
            "Series": self.name,
            "Observations (T)": self.nobs,
            "Method": self.method,
            "Lags": self.lags,
        }
        rows = [
            ["root", number(1 - self.median_c / self.nobs), self._shown(self.rho)],
            ["c", number(self.median_c, 2), self._shown(self.c, 2)],
            ["half-life", number(self.half_life, 1), self._shown(self.half_life_interval, 1)],
        ]
        header = ["", "median-unbiased", f"{percent(1 - self.alpha)} interval"]
        notes = ["The root is 1 - c/T, and the half-life is in observations.", *self._notes]
        if self._is_empty:
            notes.append(
                f"Every root tried is rejected, so both limits are set to c = {self.c[0]:g}."
            )
        return Summary("Interval for the largest root", facts, [Table("", header, rows)], notes)

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the statistic and its quantile curves against c, and return the figure.

        It draws on `ax`, or else on a new figure.
        """
        return plots.belt(ax, self._belt, self._tails, self.name)


class RootIntervals(tuple[RootInterval, ...]):
    """One interval for each regressor, by position or by name."""

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return {root.name: root for root in self}[key]
        return super().__getitem__(key)


def union_root_intervals(
    union: BonferroniUnion, alpha: float, series: Array, chosen: RootOptions
) -> RootIntervals:
    """The roots' intervals behind the two-sided Bonferroni intervals at a level."""
    smallest_alpha, _ = union.reach("two-sided")
    split = union.split(max(alpha, smallest_alpha))
    tails = split.lower_tail, split.upper_tail
    return RootIntervals(
        interval_of_series(x, chosen.n_trend, belt, tails, name, chosen.method)
        for belt, name, x in zip(union.belts, union.regressors, series.T, strict=True)
    )


def interval_of_series(
    x: Array, n_trend: int, belt: Belt, tails: tuple[float, float], name: str, method: str
) -> RootInterval:
    """A regressor's interval, with the half-lives that its lags imply."""
    dynamics = NullAutoregressions.of(x, n_trend, belt)
    notes = map_doubts(dynamics, belt, name)
    return RootInterval(belt, tails, name, method, len(x) - 1, notes, dynamics)


def map_doubts(dynamics: NullAutoregressions, belt: Belt, name: str) -> list[str]:
    """A note if the series' changes are so persistent that c does not give its root."""
    root = dynamics.misplaced_root(belt.median)
    if root is None:
        return []
    return [
        f"The changes in {name} are persistent (their lags sum to "
        f"{dynamics.lag_sum:.2f}), so 1 - c/T is a poor guide to the largest "
        f"root, which is {root:.3f} at the median c. Report the half-life, which allows for "
        "the lags, or study the changes."
    ]


def root_table(
    intervals: RootIntervals, correlations: Array, correlation: str, around_trend: bool = False
) -> Table:
    """Each regressor's root, and its correlation with the error, to print."""
    rows = [
        [r.name, r._shown(r.rho, 3), r._shown(r.c, 1), number(r.median_c, 1), number(delta, 2)]
        for r, delta in zip(intervals, correlations, strict=True)
    ]
    level = percent(round(1 - intervals[0].alpha, 4))
    subject = "Roots around a trend" if around_trend else "Roots"
    title = f"{subject}, 1 - c/T ({level} intervals, {intervals[0].method})"
    if any(r._is_empty for r in intervals):
        title += '. Where every root is rejected ("empty"), the tests use the median c.'
    return Table(title, ["", "root", "c", "median c", correlation], rows)
