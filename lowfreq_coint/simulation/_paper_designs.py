"""The simulation design of each paper. Every root is ``1 - c / nobs``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.cointegration.local_power import local_power
from .._numerics.core.bases import BASES
from .._numerics.core.random_series import (
    BURN_IN,
    arma_errors,
    autoregression,
    equicorrelated,
    pairwise_correlation,
)
from .._numerics.core.recursion import regulate
from ._design import Design
from ._sample import Sample


@dataclass(frozen=True, kw_only=True)
class HwangValdes(Design):
    """Cointegration with roots near one (Hwang and Valdes, 2023, section 6).

    The intercept and each slope are 1. One regressor's slope is tested; with more, the
    difference of the first two. An effect of b is ``b / nobs``.

    Parameters
    ----------
    c : float or tuple of float
        One for each regressor.
    r2 : float
        The squared long-run correlation of the error with the regressors' innovations.
    ar, ma : float
        The ARMA(1, 1) coefficients of every error.
    nobs : int
    start : {"zero", "stationary"}
    drift : float
        The slope of a linear trend added to each regressor.
    trend : {"c", "ct"}
        What the models fit.

    Examples
    --------
    >>> import numpy as np
    >>> from lowfreq_coint.simulation import HwangValdes
    >>> HwangValdes(c=(20, 0)).draw(np.random.default_rng(0)).exog.shape
    (201, 2)
    """

    c: float | tuple[float, ...] = 0.0
    r2: float = 0.5
    ar: float = 0.5
    ma: float = 0.0
    nobs: int = 200
    start: str = "zero"
    drift: float = 0.0
    trend: str = "c"
    _words: ClassVar = {"start": ("zero", "stationary"), "trend": ("c", "ct")}

    def _each_c(self, c: Any) -> list[Any]:
        return list(c) if isinstance(c, tuple | list) and c else [c]

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        c, rows = np.atleast_1d(self.c), self.nobs + 1
        d = len(c)
        phi = pairwise_correlation(self.r2, d)
        early = int(6 * self.nobs / c.min()) if self.start == "stationary" else 0
        options.within_limit("rows before a stationary start", early, options.MOST_ROWS)
        u = equicorrelated(arma_errors(rng, (d + 1, early + rows), self.ar, self.ma), phi)
        paths = [autoregression(u[j, 1:], 1 - c[j] / self.nobs)[early:] for j in range(d)]
        x = np.column_stack(paths) + self.drift * np.arange(rows)[:, None]
        return Sample(
            1 + x.sum(1) + u[-1, early:],
            x,
            1.0 if d == 1 else 0.0,
            contrast=None if d == 1 else np.r_[1.0, -1.0, np.zeros(d - 2)],
            unit=1 / self.nobs,
            keywords={"trend": self.trend},
        )


@dataclass(frozen=True, kw_only=True)
class HwangSun(Design):
    """Cointegration with two exact unit roots (Hwang and Sun, 2018, section 6).

    The intercept is 3, and both slopes, which are tested jointly, are 1. An effect of b
    has length ``b / nobs`` and a random direction.

    Parameters
    ----------
    ar : float
        The AR(1) coefficient of every error.
    correlation : float
        Of each pair of errors; more than -0.5.
    nobs : int
    trend : {"c", "ct"}
        With "ct", y has a trend of 0.05 a date, and the models fit one.

    Examples
    --------
    >>> import numpy as np
    >>> from lowfreq_coint.simulation import HwangSun
    >>> HwangSun(ar=0.75).draw(np.random.default_rng(0)).truth
    array([1., 1.])
    """

    ar: float = 0.5
    correlation: float = 0.75
    nobs: int = 200
    trend: str = "c"
    _words: ClassVar = {"trend": ("c", "ct")}

    def __post_init__(self) -> None:
        super().__post_init__()
        options.number("correlation", self.correlation, -0.499, 0.999)

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        u = equicorrelated(arma_errors(rng, (3, self.nobs + 1), self.ar), self.correlation)
        x, angle = autoregression(u[:2, 1:], 1.0).T, rng.uniform(0, 2 * np.pi)
        unit = np.array([np.cos(angle), np.sin(angle)]) / self.nobs
        y = 3 + x.sum(1) + u[2]
        if self.trend == "ct":
            y += 0.05 * np.arange(self.nobs + 1)
        return Sample(y, x, np.ones(2), unit=unit, keywords={"trend": self.trend})

    @options.checked
    def local_power(
        self,
        effects: ArrayLike,
        n_basis: int,
        basis: str = "fourier",
        *,
        alpha: float = 0.05,
        rng: options.Seed = 0,
    ) -> Array:
        """Return the power of the TA-OLS F test as T grows (their Theorem 4).

        Parameters
        ----------
        effects : float or sequence of float
            As in `monte_carlo`.
        n_basis, basis
            As in `lowfreq_coint.TAOLS.fit`, with K as a number.
        alpha : float
        rng : int, Generator or None
            The power is a mean over 4,000 simulated regressors, with an error below 0.01.

        Returns
        -------
        ndarray
            One value for each effect.

        Examples
        --------
        >>> from lowfreq_coint.simulation import HwangSun
        >>> HwangSun(correlation=0).local_power([0, 10], n_basis=12).round(2).tolist()
        [0.05, 0.61]
        """
        if self.trend != "c":
            raise InputError("Theorem 4 is for trend='c'. Use monte_carlo for the power.")
        sizes = np.array([options.number("effects", b, -1e4, 1e4) for b in np.ravel(effects)])
        basis = options.choice("basis", basis, BASES)
        n_basis = options.integer("n_basis", n_basis, 5, 200)
        # The common AR coefficient scales every long-run covariance alike, so it cancels.
        omega = self.correlation + (1 - self.correlation) * np.eye(3)
        return local_power(
            sizes, omega, n_basis, basis, options.level(alpha), options.seed(rng)
        )


@dataclass(frozen=True, kw_only=True)
class Miyanishi(Design):
    """Cointegration with one root near one and a standard normal start (Miyanishi).

    The intercept is 0.2 and the slope 1. An effect of b is ``b / nobs``.

    Parameters
    ----------
    c : float
    correlation : float
        Of the two errors.
    ar : float
        Their AR(1) coefficient.
    nobs : int
    drift : float
        The intercept of the regressor's autoregression.

    Examples
    --------
    >>> import numpy as np
    >>> from lowfreq_coint.simulation import Miyanishi
    >>> Miyanishi(c=10, nobs=150).draw(np.random.default_rng(0)).endog.shape
    (151,)
    """

    c: float = 0.0
    correlation: float = 0.5
    ar: float = 0.2
    nobs: int = 100
    drift: float = 0.0

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        u = equicorrelated(arma_errors(rng, (2, self.nobs + 1), self.ar), self.correlation)
        x = autoregression(self.drift + u[0, 1:], 1 - self.c / self.nobs, rng.standard_normal())
        return Sample(0.2 + x + u[1], x, 1.0, unit=1 / self.nobs)


def _garch(shocks: Array) -> Array:
    """GARCH(1, 1) with coefficients 0.1 and 0.85, driven by the last row, for all rows."""
    variance = [1.0]
    for square in (shocks[-1, :-1] ** 2).tolist():
        variance.append(0.05 + (0.1 * square + 0.85) * variance[-1])
    return shocks * np.sqrt(variance)


@dataclass(frozen=True, kw_only=True)
class MoreiraMourao(Design):
    """A predictive regression with a slope of zero (Moreira and Mourao, 2016, section 4).

    An effect of b is the paper's local alternative, ``b sqrt(1 - correlation^2) g_T``.

    Parameters
    ----------
    c : float
        Positive is stationary, unlike in the paper.
    correlation : float
        Of the two errors.
    nobs : int
    trend : {"c", "ct"}
        What the models fit.
    mean : float
        The predictor's mean.
    start : {"mean", "stationary", "far"}
        The predictor starts at its mean, from its stationary law, or two standard
        deviations of that law above the mean.
    errors : {"normal", "t", "garch"}
        Normal; bivariate t(5); or sharing a GARCH(1, 1) variance with coefficients 0.1
        and 0.85.

    Examples
    --------
    >>> import numpy as np
    >>> from lowfreq_coint.simulation import MoreiraMourao
    >>> float(MoreiraMourao(c=5, mean=3).draw(np.random.default_rng(0)).exog[0])
    3.0
    """

    c: float = 0.0
    correlation: float = -0.95
    nobs: int = 100
    trend: str = "c"
    mean: float = 0.0
    start: str = "mean"
    errors: str = "normal"
    _words: ClassVar = {
        "trend": ("c", "ct"),
        "start": ("mean", "stationary", "far"),
        "errors": ("normal", "t", "garch"),
    }

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        nobs, root = self.nobs, 1 - self.c / self.nobs
        rows = nobs + 1 + BURN_IN * (self.errors == "garch")
        u = equicorrelated(rng.standard_normal((2, rows)), self.correlation)
        if self.errors == "t":
            u *= np.sqrt(3 / rng.chisquare(5, rows))
        elif self.errors == "garch":
            u = _garch(u)[:, BURN_IN:]
        start = 0.0
        if self.start != "mean":
            start = (2 if self.start == "far" else rng.standard_normal()) / (1 - root**2) ** 0.5
        information = (root ** (2 * np.arange(nobs - 1))) @ np.arange(nobs - 1.0, 0, -1)
        return Sample(
            u[1],
            self.mean + autoregression(u[0, 1:], root, start),
            0.0,
            unit=np.sqrt((1 - self.correlation**2) / information),
            keywords={"trend": self.trend},
        )


@dataclass(frozen=True, kw_only=True)
class CavaliereXu(Design):
    """A series from zero, reflected at its bounds (Cavaliere and Xu, 2014, section 5).

    Its shocks have a long-run variance of one. The null is a root of one, so with
    ``c > 0`` a study gives power and no size.

    Parameters
    ----------
    lower, upper : float
        The bounds over ``sqrt(nobs)``. Use an infinity for none.
    c : float
    ar, ma : float
        The ARMA(1, 1) coefficients of the shocks.
    nobs : int
    late_sd : float
        The shocks' standard deviation in the second half, over that in the first.

    Examples
    --------
    >>> import numpy as np
    >>> from lowfreq_coint.simulation import CavaliereXu
    >>> CavaliereXu(lower=0, upper=np.inf).draw(np.random.default_rng(0)).keywords
    {'lower': 0.0, 'upper': inf}
    """

    lower: float = -0.4
    upper: float = 0.4
    c: float = 0.0
    ar: float = 0.0
    ma: float = 0.0
    nobs: int = 100
    late_sd: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        options.number("ma", self.ma, -0.99, 1)
        if self.lower == self.upper:
            raise InputError("lower and upper are both zero. Move one of them.")

    @property
    def _bounds(self) -> dict[str, float]:
        return {"lower": self.lower * self.nobs**0.5, "upper": self.upper * self.nobs**0.5}

    def _series(self, rng: np.random.Generator, count: int) -> Array:
        """Independent series, one in each row."""
        nobs = self.nobs
        sd = np.where(np.arange(nobs) < nobs // 2, 1, self.late_sd)
        sd = sd / np.sqrt(np.mean(sd**2)) * (1 - self.ar) / (1 + self.ma)
        shocks = sd * arma_errors(rng, (count, nobs), self.ar, self.ma)
        lower, upper = self._bounds.values()
        return regulate(shocks.T, 1 - self.c / nobs, lower, upper).T

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        x = self._series(rng, 1)[0]
        root = 1 - self.c / self.nobs
        return Sample(x, None, root, null=1.0, unit=1 / self.nobs, keywords=self._bounds)
