"""Autoregressive recursions, free or held between bounds."""

import math

import numpy as np

from .. import Array

# A block's arithmetic grows with the square of its dates, and its overhead does not. So
# many series take short blocks, and a few take long ones.
_SHORT_BLOCK, _LONG_BLOCK = 8, 32
_MANY_SERIES = 1_000
_GROUP_VALUES = 700_000


def ar_filter(shocks: Array, coefs: Array, start: Array | None = None) -> Array:
    """Run ``x[t] = coefs @ (x[t-1], ..., x[t-q]) + shocks[t]`` down each column.

    ``start`` holds the q values before the first shock, oldest first (zeros by
    default), and the output begins with them. Batch axes of ``coefs`` give one
    output each. A block of dates costs one matrix product.
    """
    q, (rows, width) = coefs.shape[-1], shocks.shape[-2:]
    batch = np.broadcast_shapes(coefs.shape[:-1], shocks.shape[:-2])
    many = math.prod(batch) * width >= _MANY_SERIES
    block = _SHORT_BLOCK if many else _LONG_BLOCK
    size = q + min(block, rows)
    system = np.zeros((*coefs.shape[:-1], size, size)) + np.eye(size)
    dates = np.arange(q, size)[:, None]
    system[..., dates, dates - np.arange(1, q + 1)] = -coefs[..., None, :]
    step = np.linalg.inv(system)[..., q:, :].astype(shocks.dtype)

    x = np.empty((*batch, q + rows, width), dtype=shocks.dtype)
    x[..., :q, :] = 0 if start is None else start
    # The q values before a block, and then its shocks.
    inputs = np.empty((*batch, size, width), dtype=shocks.dtype)
    for first in range(0, rows, block):
        n = min(block, rows - first)
        inputs[..., :q, :] = x[..., first : first + q, :]
        inputs[..., q : q + n, :] = shocks[..., first : first + n, :]
        values = x[..., first + q : first + q + n, :]
        np.matmul(step[..., :n, : q + n], inputs[..., : q + n, :], out=values)
    return x


def small_groups(paths: Array) -> list[slice]:
    """Slices of the first axis, in which to work through a large batch of paths.

    Small groups reuse their work arrays' memory, which is quicker than getting more.
    """
    together = max(_GROUP_VALUES // paths[0].size, 1)
    return [slice(first, first + together) for first in range(0, len(paths), together)]


def regulate(
    shocks: Array,
    rho: float,
    lower: float | Array,
    upper: float | Array,
    *,
    reflect: bool = True,
) -> Array:
    """Run ``x[t] = rho x[t-1] + shocks[t]`` from zero, between two bounds.

    A step past a bound is reflected (Cavaliere and Xu, footnote 5) or clipped
    (their eq. 4.11). The output begins with the zero.

    A bound that moves has one value for each shock. If it passes a path, it pushes the
    path along, and the next step starts from the bound.
    """
    has_lower, has_upper = np.isfinite(lower).any(), np.isfinite(upper).any()
    if not (has_lower or has_upper):
        return ar_filter(shocks, np.array([rho]))
    moving = np.ndim(lower) or np.ndim(upper)
    steps, width = shocks.shape
    lows = np.full(steps, lower, dtype=shocks.dtype)
    highs = np.full(steps, upper, dtype=shocks.dtype)
    x = np.empty((steps + 1, width), dtype=shocks.dtype)
    x[0] = 0
    for before, now, shock, low, high in zip(x[:-1], x[1:], shocks, lows, highs, strict=True):
        if moving:
            before = np.minimum(np.maximum(before, low), high)
        np.add(before if rho == 1 else rho * before, shock, out=now)
        if has_lower:
            np.maximum(now, 2 * low - now if reflect else low, out=now)
        if has_upper:
            np.minimum(now, 2 * high - now if reflect else high, out=now)
    if has_lower and has_upper:
        # A step wider than the band can still be outside after its reflections.
        np.clip(x[1:], lows[:, None], highs[:, None], out=x[1:])
    return x


def largest_root(coefs: Array) -> Array:
    """Modulus of the largest root of each autoregression in a batch."""
    q = coefs.shape[-1]
    companion = np.zeros((*coefs.shape[:-1], q, q)) + np.eye(q, k=-1)
    companion[..., 0, :] = coefs
    return np.abs(np.linalg.eigvals(companion)).max(-1)


def shrink_explosive_roots(coefs: Array) -> Array:
    """Scale roots on or outside the unit circle to modulus 0.99.

    Cavaliere and Xu, Remark 4.7.
    """
    roots = np.roots(np.r_[1.0, -coefs])
    outside = np.abs(roots) >= 1
    if not outside.any():
        return coefs
    roots[outside] *= 0.99 / np.abs(roots[outside])
    return -np.poly(roots)[1:].real
