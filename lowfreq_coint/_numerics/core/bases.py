"""Transforms on the first few of a set of orthonormal basis functions."""

import numpy as np
from scipy import fft
from scipy.linalg import hankel, toeplitz

from .. import Array
from .recursion import ar_filter

BASES = ("fourier", "cosine", "shifted-cosine", "legendre")
# The shifted cosines, cos(2 pi j (t - 1/2) / T), are every second cosine.
_COSINE_STEP = {"cosine": 1, "shifted-cosine": 2}
# Polynomials have no fast transform, so all their values are held at once.
_MOST_POLYNOMIALS, _MOST_POLYNOMIAL_VALUES = 250, 50_000_000
# Up to this many frequencies of a long series are summed directly, in linear time.
_FEW_FREQUENCIES, _LONG = 64, 4096


def most_bases(nobs: int, basis: str) -> int:
    """The number of basis functions that are orthonormal on this many dates."""
    if basis == "fourier":
        return 2 * ((nobs - 1) // 2)
    if basis == "legendre":
        return min(nobs - 1, _MOST_POLYNOMIALS, _MOST_POLYNOMIAL_VALUES // nobs)
    return (nobs - 1) // _COSINE_STEP[basis]


def spacing(basis: str) -> int:
    """How far apart the bases' frequencies lie, on average, in units of pi / T."""
    return _COSINE_STEP.get(basis, 1)


def shortest_period(nobs: int, n_basis: int, basis: str) -> float:
    """The period of the fastest basis function, in dates; for a polynomial, on average."""
    if basis == "fourier":
        return nobs / ((n_basis + 1) // 2)
    return 2 * nobs / (spacing(basis) * n_basis)


def _legendre(nobs: int, n_basis: int) -> Array:
    """Rows of polynomials of degrees 1 to K that are orthonormal on the dates themselves.

    Hwang and Sun's eq. 45 is orthonormal on an interval only, which they find distorts the
    tests at high degrees. These tend to theirs as T grows.
    """
    time = np.linspace(-1, 1, nobs)
    rows = np.empty((n_basis + 1, nobs))
    rows[0] = nobs**-0.5
    for degree in range(1, n_basis + 1):
        # The usual recurrence, on two earlier rows alone, loses orthogonality in rounding.
        row = time * rows[degree - 1]
        row -= (rows[:degree] @ row) @ rows[:degree]
        rows[degree] = row / np.linalg.norm(row)
    return rows[1:]


def _waves(z: Array, frequencies: Array, first: float) -> Array:
    """Sums of ``z[t] exp(-i w (t + first))``, by blocks of dates."""
    size = int(len(z) ** 0.5)
    whole = len(z) // size
    within = np.exp(-1j * np.outer(np.arange(size) + first, frequencies))
    between = np.exp(-1j * np.outer(np.arange(whole) * size, frequencies))
    rest = np.exp(-1j * np.outer(np.arange(whole * size, len(z)) + first, frequencies))
    blocks = z.T[:, : whole * size].reshape(-1, whole, size)
    sums = (blocks @ within.view(float)).view(complex)
    return ((sums * between).sum(1) + z[whole * size :].T @ rest).T


def transform(z: Array, n_basis: int, basis: str) -> Array:
    """Project each column on the first bases (Hwang and Valdes, eqs. 6 and 7).

    The Fourier bases are ``cos(2 pi j t / T)`` and ``sin(2 pi j t / T)`` in turn,
    and the cosine bases ``cos(pi j (t - 1/2) / T)``, all of unit norm.
    """
    nobs = len(z)
    if basis == "legendre":
        return _legendre(nobs, n_basis) @ z
    if basis == "shifted-cosine":
        return transform(z, 2 * n_basis, "cosine")[1::2]
    count = (n_basis + 1) // 2 if basis == "fourier" else n_basis
    direct = nobs > _LONG and count <= _FEW_FREQUENCIES
    frequencies = np.arange(1, count + 1) * (np.pi / nobs)
    if basis == "cosine":
        if direct:
            return _waves(z, frequencies, 0.5).real * (2 / nobs) ** 0.5
        return fft.dct(z, norm="ortho", axis=0)[1 : n_basis + 1]
    if direct:
        sums = _waves(z, 2 * frequencies, 1)
    else:
        sums = fft.rfft(z, axis=0)[1 : count + 1] * np.exp(-2j * frequencies)[:, None]
    out = np.empty((2 * count, z.shape[1]))
    out[::2], out[1::2] = sums.real, -sums.imag
    return out[:n_basis] * (2 / nobs) ** 0.5


def trend(z: Array, n_basis: int, basis: str) -> Array:
    """Fitted values of each column on a constant and the first bases."""
    nobs, weights = len(z), transform(z, n_basis, basis)
    if basis == "legendre":
        return z.mean(0) + _legendre(nobs, n_basis).T @ weights
    if basis != "fourier":
        step = _COSINE_STEP[basis]
        padded = np.zeros((step * n_basis + 1, z.shape[1]))
        padded[step::step] = weights
        return z.mean(0) + fft.idct(padded, n=nobs, norm="ortho", axis=0)
    spectrum = np.zeros((nobs // 2 + 1, z.shape[1]), dtype=complex)
    spectrum[1 : (n_basis + 1) // 2 + 1] = weights[::2]
    spectrum[1 : n_basis // 2 + 1] -= 1j * weights[1::2]
    from_zero = fft.irfft(spectrum, n=nobs, axis=0) * (nobs / 2) ** 0.5
    return z.mean(0) + np.roll(from_zero, -1, axis=0)


def trend_with_line(z: Array, n_basis: int, basis: str) -> Array:
    """`trend`, with time as one more regressor. Waves alone bend a drifting series' ends."""
    if basis == "legendre":  # its first polynomial is the line
        return trend(z, n_basis, basis)
    columns = np.column_stack([np.arange(len(z)), z])
    rough = columns - trend(columns, n_basis, basis)
    time = rough[:, :1]
    return z - rough[:, 1:] + time @ np.linalg.lstsq(time, rough[:, 1:], rcond=None)[0]


def weighted_products(weights: Array, n_basis: int, basis: str) -> Array:
    """``P' diag(weights) P``, where the columns of P are the bases.

    The product of two waves is a sum of waves at the difference and at the sum of their
    frequencies, so one Fourier transform of the weights gives every element.
    """
    nobs = len(weights)
    if basis == "legendre":
        polynomials = _legendre(nobs, n_basis)
        return (polynomials * weights) @ polynomials.T
    if basis == "fourier":
        return _weighted_fourier_products(weights, n_basis)
    orders = _COSINE_STEP[basis] * np.arange(2 * n_basis + 1)
    waves = 2 * fft.ifft(weights, 2 * nobs)[orders] * np.exp(0.5j * np.pi * orders / nobs)
    differences, sums = _at_differences_and_sums(waves.real)
    return differences + sums


def _at_differences_and_sums(waves: Array) -> tuple[Array, Array]:
    """``waves[j - k]`` and ``waves[j + k]`` for j and k from 1 to n, given orders 0 to 2n.

    A negative order has the conjugate of the positive one.
    """
    n = len(waves) // 2
    return toeplitz(waves[:n]), hankel(waves[2 : n + 2], waves[n + 1 :])


def _weighted_fourier_products(weights: Array, n_basis: int) -> Array:
    n_pairs = (n_basis + 1) // 2
    orders = np.arange(2 * n_pairs + 1)
    waves = fft.ifft(weights)[orders] * np.exp(2j * np.pi * orders / len(weights))
    differences, sums = _at_differences_and_sums(waves)
    cosines, sines = slice(0, None, 2), slice(1, None, 2)
    products = np.empty((2 * n_pairs, 2 * n_pairs))
    products[cosines, cosines] = differences.real + sums.real
    products[sines, sines] = differences.real - sums.real
    products[sines, cosines] = sums.imag + differences.imag
    products[cosines, sines] = sums.imag - differences.imag
    return products[:n_basis, :n_basis]


def _as_waves(nobs: int, n_basis: int, basis: str) -> tuple[Array, Array]:
    """Write each basis as the real part of ``a exp(i pi m t / T)``, and return m and a."""
    count = np.arange(n_basis)
    if basis == "fourier":
        orders, phases = 2 * (count // 2 + 1), np.where(count % 2, -1j, 1)
    else:
        orders = _COSINE_STEP[basis] * (count + 1)
        phases = np.exp(-0.5j * np.pi * orders / nobs)
    return orders, phases * (2 / nobs) ** 0.5


def _wave_sums(series: Array, highest: int) -> Array:
    """Sums over the dates of ``series * exp(i pi m t / T)``, for m from 0 to ``highest``."""
    orders = np.arange(highest + 1)
    period = 2 * len(series)
    half = fft.rfft(np.r_[0, series], period)
    wrapped = orders % period
    is_mirrored = wrapped > len(series)
    sums = half[np.where(is_mirrored, period - wrapped, wrapped)]
    return np.where(is_mirrored, sums, sums.conj())


def autoregressive_covariance(
    weights: Array, root: float, n_basis: int, basis: str, *, of_changes: bool = False
) -> Array:
    """The covariance of the transforms of an AR(1) whose shocks have the variances ``weights``.

    The series starts from its stationary distribution. A shock at date t enters a transform
    with the weight ``b(t) = sum over s >= t of root^(s - t) p(s)``, where p is the basis. For
    a wave ``p(t) = a exp(i w t)`` that geometric sum is ``g(t) - root^(T + 1 - t) g(T + 1)``,
    where ``g = p / (1 - root exp(i w))`` is another wave. So as in `weighted_products`, a
    Fourier transform gives every element, and no array of T by K numbers is needed.

    With ``of_changes``, for waves only, the series is differenced before it is transformed.
    The weight is then ``b(t) - b(t + 1)``, which is again a wave and a decaying term.
    """
    nobs = len(weights)
    # The shocks before the sample are taken to be as large as those of its first tenth.
    start_variance = weights[: nobs // 10 + 1].mean() * root**2 / (1 - root**2)
    if basis == "legendre":
        loads = ar_filter(_legendre(nobs, n_basis).T[::-1], np.array([root]))[:0:-1]
        return (loads.T * weights) @ loads + start_variance * np.outer(loads[0], loads[0])

    orders, amplitudes = _as_waves(nobs, n_basis, basis)
    turns = np.exp(1j * np.pi * orders / nobs)
    gains = amplitudes / (1 - root * turns)
    # Powers that underflow are slow to compute with, and count for nothing.
    decay = np.exp(np.maximum(np.log(max(root, 1e-80)) * np.arange(nobs, 0, -1.0), -200))
    ends = (gains * turns ** (nobs + 1)).real
    first = (gains * turns).real - decay[0] * ends
    if of_changes:
        gains = gains * (1 - turns)
        ends, first = ends * (1 - 1 / root), first * (1 - 1 / root)

    sums = _wave_sums(weights, 2 * orders[-1])
    # A sine and a cosine share an order, so each distinct order's row is formed once.
    distinct, row_of = np.unique(orders, return_inverse=True)
    gaps = distinct[:, None] - orders
    at_differences = np.r_[sums[:0:-1].conj(), sums][gaps + len(sums) - 1]
    products = sums[distinct[:, None] + orders] * gains + at_differences * gains.conj()
    products = products[row_of]
    products *= gains[:, None] / 2

    with_decay = (gains * _wave_sums(weights * decay, orders[-1])[orders]).real
    # The rest is a sum of three outer products, for the sample's end and its start.
    left = np.column_stack([ends, with_decay, first])
    right = np.array([(weights @ decay**2) * ends - with_decay, -ends, start_variance * first])
    covariance = left @ right
    covariance += products.real
    return covariance
