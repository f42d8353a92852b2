"""Low-frequency transforms, and the rule for how many bases to keep."""

from __future__ import annotations

import numpy as np
from scipy import fft

from . import Array
from .linear import standardize

BASES = ("fourier", "cosine")
# Up to this many frequencies of a long series are summed directly, in linear time.
_FEW_FREQUENCIES, _LONG = 64, 4096


def most_bases(nobs: int, basis: str) -> int:
    """The number of basis functions that are orthonormal on this many dates."""
    return 2 * ((nobs - 1) // 2) if basis == "fourier" else nobs - 1


def shortest_period(nobs: int, n_basis: int, basis: str) -> float:
    """The period of the fastest basis function, in dates."""
    return nobs / ((n_basis + 1) // 2) if basis == "fourier" else 2 * nobs / n_basis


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
    if basis == "cosine":
        padded = np.vstack([np.zeros_like(z[:1]), weights])
        return z.mean(0) + fft.idct(padded, n=nobs, norm="ortho", axis=0)
    spectrum = np.zeros((nobs // 2 + 1, z.shape[1]), dtype=complex)
    spectrum[1 : (n_basis + 1) // 2 + 1] = weights[::2]
    spectrum[1 : n_basis // 2 + 1] -= 1j * weights[1::2]
    from_zero = fft.irfft(spectrum, n=nobs, axis=0) * (nobs / 2) ** 0.5
    return z.mean(0) + np.roll(from_zero, -1, axis=0)


def optimal_n_basis(u: Array) -> float:
    """The K that minimises the long-run variance's MSE (Hwang and Sun, eq. 46).

    A VAR(1) is fitted to the standardised columns by Yule-Walker, which keeps it
    stable and the rule free of units.
    """
    u = standardize(u - u.mean(0))
    nobs, eye = len(u), np.eye(u.shape[1])
    variance = u.T @ u / nobs
    a = np.linalg.solve(variance, u[:-1].T @ u[1:] / nobs).T
    total = np.linalg.inv(eye - a)
    one_sided = total @ variance
    omega = one_sided + one_sided.T - variance
    h = a @ (eye + a) @ total @ total @ one_sided
    squared_bias = np.sum((h + h.T) ** 2) * (np.pi**2 / 6) ** 2
    noise = omega.trace() ** 2 + np.sum(omega**2)
    return float((noise / max(4 * squared_bias, 1e-30)) ** 0.2 * nobs**0.8)
