"""Rules for K, the number of basis functions in the low-frequency regression.

The regression is exact if the spectrum of the error and the regressors' changes is flat
over the band. The rules fit a vector autoregression to learn how fast it bends.
"""

import numpy as np
from scipy.linalg import solve_triangular

from .. import Array
from ..core import adf, spectrum
from ..core.linear import side_by_side
from ..core.spectrum import Autoregression, SpectralShape
from ..core.system import System
from . import drift_evidence

# The estimated bias that a delay may add to a slope's t-statistic. This and the other limits
# of the rule for testing were chosen in the studies stress_estimators and stress_fitted, and
# checked in stress_further.
DELAY_BIAS = 0.5
# The degrees of freedom that the rule for testing always leaves.
FEWEST_TESTING_DF = 4
# Those that the rule for a slow error leaves, with a drift and with several regressors.
_FEWEST_DF_WITH_DRIFT, _FEWEST_DF_OF_SEVERAL, _FEWEST_DF_OF_SEVERAL_WITH_DRIFT = 9, 8, 6
# Past this K a t distribution is normal to three digits, and more bases only cost time.
LARGEST_TESTING_K = 1000
# The share of the K for sums over several dates that the rule for testing takes.
_SHARE_FOR_SUMS = 0.7
_LONGEST_ORDER = 16
_ROOT_LAGS = 4
# A short sample can put a root anywhere, and near zero x and its innovations coincide.
_LOWEST_ROOT = 0.7
_LARGEST_SYSTEM = 120
_BAND_POINTS = 12


def _error_and_changes(system: System) -> Array:
    _, resid = system.ols
    return side_by_side(resid[1:], np.diff(system.stochastic, axis=0))


def _rough_root(x: Array) -> float:
    """The largest root of a detrended series, at most one, by an ADF regression."""
    regression = adf.regress(x, min(_ROOT_LAGS, adf.most_lags(len(x) - 1)), 0)
    root = regression.largest_root
    return float(np.clip(root, _LOWEST_ROOT, 1)) if np.isfinite(root) else 1.0


def _error_and_innovations(system: System) -> Array:
    """As `_error_and_changes`, but right when a root is well below one.

    The changes then hold a share of x's level, and so does the OLS residual, because the
    slope is biased. Both hide a delay. So take ``x(t) - root x(t-1)``, and the slopes of
    a regression that includes it.
    """
    x, resid = system.stochastic, system.ols[1][1:]
    roots = np.array([_rough_root(column) for column in x.T])
    innovations = x[1:] - roots * x[:-1]
    levels = system.detrended[1:, :-1]
    slope_error = _leading_coefficients(resid, levels, innovations)
    return side_by_side(resid - levels @ slope_error, innovations)


def _leading_coefficients(y: Array, leading: Array, others: Array) -> Array:
    """The coefficients of ``leading`` in a regression of y on both, which may be singular."""
    cross = leading.T @ others
    gram = np.block([[leading.T @ leading, cross], [cross.T, others.T @ others]])
    scale = np.sqrt(gram.diagonal())
    moments = np.concatenate([y @ leading, y @ others])
    scaled = np.linalg.lstsq(gram / np.outer(scale, scale), moments / scale, rcond=1e-12)[0]
    return (scaled / scale)[: leading.shape[1]]


def hwang_sun(system: System) -> int:
    """Hwang and Sun's plug-in K, from a VAR(1) of the residuals and the changes in x."""
    optimal = spectrum.optimal_n_basis(_error_and_changes(system))
    return int(min(np.ceil(optimal), system.nobs // 2))


def _delay_limit(shape: SpectralShape, levels: Array) -> float:
    """The K at which a delay between x's shocks and the error biases t by `DELAY_BIAS`.

    A delay makes the imaginary part of the cross-spectrum about ``w q`` at the frequency
    w, where q is a row of ``shape.slope``. The transform of x is that of its changes over
    ``i w``, so each basis function adds the same q to the expected product of x and the
    error. The slopes' bias is then ``K (X'X)^-1 q``, and for the worst combination of
    slopes the t-statistic's is ``K sqrt(q' (X'X)^-1 q) / s``. Here s^2 is the error's
    long-run variance given the changes. ``levels`` is R in ``X'X = R'R``.
    """
    conditional_variance = 1 / np.linalg.inv(shape.level)[0, 0]
    q = solve_triangular(levels, shape.slope[0, 1:], trans="T", check_finite=False)
    return float(DELAY_BIAS * np.sqrt(max(conditional_variance, 0) / max(q @ q, 1e-30)))


def _optimal_for_sums(u: Array) -> float:
    """Hwang and Sun's K for sums over a few dates: four when T is 200.

    Summing removes noise and leaves the band nearly as it was. So a slow component that
    noise hides from an autoregression, as in an ARMA(0.9, -0.6), shows in the sums' first lag.
    """
    span = round(0.7 * len(u) ** (1 / 3))
    totals = np.cumsum(u - u.mean(0), axis=0)
    blocks = spectrum.standardised_blocks(totals[span:] - totals[:-span], 1, step=span)
    return spectrum.mse_optimal(
        Autoregression.of(blocks, u.shape[1], 1).shape(), len(u) // span
    )


def _best_autoregression(system: System) -> tuple[Autoregression, Array]:
    """The error's and the innovations' autoregression, at the order that the data pick.

    Also return the regressors' triangular factor, in the same standardised units.
    """
    u = _error_and_innovations(system)
    nobs, width = u.shape
    most_order = max(min(_LONGEST_ORDER, nobs // (7 * width), _LARGEST_SYSTEM // width), 1)
    blocks = spectrum.standardised_blocks(u, most_order)
    fitted = Autoregression.of(blocks, width, spectrum.select_order(blocks, width, nobs))
    return fitted, system.triangle[:-1, :-1] / u[:, 1:].std(0)


def delay_bias(system: System, n_basis: int, *, slow_error: bool = False) -> float:
    """The estimated bias that a delay adds to a slope's t-statistic, at this K.

    The formula of `_delay_limit` gives each basis the bias of frequency zero. With a slow
    error the bias fades inside the band, so ``slow_error`` averages it over the band.
    """
    fitted, levels = _best_autoregression(system)
    shape = fitted.shape()
    if slow_error:
        frequencies = np.linspace(2, max(n_basis, 2), _BAND_POINTS) * np.pi / system.nobs
        shape = shape._replace(slope=fitted.mean_slope(frequencies))
    return DELAY_BIAS * n_basis / _delay_limit(shape, levels)


def for_testing(system: System, n_coefficients: int) -> int:
    """The K that keeps a test's size, for a regression with this many coefficients.

    It is the smallest of five limits, each against one cause of over-rejection.

    - Half of Hwang and Sun's K guards against a persistent error. Their K trades bias for
      variance, but a t distribution already allows for the variance.
    - The whole of their K, from an autoregression whose order the data pick, guards against
      persistence that one lag cannot show.
    - Most of `_optimal_for_sums` guards against a slow error that is hidden by noise.
    - `_delay_limit` guards against an error that leads or lags the regressors' shocks.
    - About ``0.4 T^(2/3)`` degrees of freedom (Lazarus, Lewis, Stock and Watson, 2018)
      guard against whatever the autoregressions miss.
    """
    nobs, u = system.nobs, _error_and_changes(system)
    fitted, standardised_levels = _best_autoregression(system)
    best = fitted.shape()
    limit = min(
        spectrum.optimal_n_basis(u) / 2,
        spectrum.mse_optimal(best, nobs),
        _SHARE_FOR_SUMS * _optimal_for_sums(u),
        _delay_limit(best, standardised_levels),
        0.4 * nobs ** (2 / 3) + n_coefficients + 1,
        LARGEST_TESTING_K,
    )
    return max(int(limit), n_coefficients + FEWEST_TESTING_DF)


def for_slow_error(system: System, n_coefficients: int) -> int:
    """The K for a covariance that allows for a slow error: `for_testing`, with a higher floor.

    That covariance makes a wider band safe from the error's persistence, but not from the
    bias that a slow error or a delay gives the slope. So the floor depends on how exposed
    the slopes are to that bias:

    - One regressor without a drift is the most exposed, and keeps the usual floor.
    - A drift adds variation to x that is unrelated to the error, which dilutes the bias.
    - With several regressors the union covers a box of roots, which makes it conservative.
    - With both, the drift informs only one combination of the slopes, and the box is smaller.
      The floor is then lowered towards periods of 16 dates.

    The floors were chosen in the study textbook_size, and checked in stress_hac_held_out.
    """
    fewest_df, has_several = FEWEST_TESTING_DF, system.x.shape[1] > 1
    if system.n_trend == 1 and drift_evidence.is_plausible(system):
        fewest_df = _FEWEST_DF_WITH_DRIFT
        if has_several:
            room = system.nobs // 8 - n_coefficients
            fewest_df = min(max(room, _FEWEST_DF_OF_SEVERAL_WITH_DRIFT), fewest_df)
    elif has_several:
        fewest_df = _FEWEST_DF_OF_SEVERAL
    # The band stays within the slower half of a short sample's frequencies.
    floor = min(n_coefficients + fewest_df, system.nobs // 2)
    return max(for_testing(system, n_coefficients), floor)
