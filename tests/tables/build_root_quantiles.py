"""Tabulate the limit laws behind the intervals for a root.

Run ``python -m tests.tables.build_root_quantiles``. Every statistic is
a function of five functionals of an Ornstein-Uhlenbeck process J from zero: its
end point, the integral of its square, and its first three Legendre coefficients.
"""

import numpy as np

from lowfreq_coint._numerics import Array
from lowfreq_coint._numerics.core.recursion import ar_filter
from lowfreq_coint._numerics.roots.belts import MOST_EXPLOSIVE, sample_quantiles
from lowfreq_coint._numerics.roots.root_tests import DFGLS_C_BAR, POINT_OPTIMAL_C_BAR

from . import save

SEED = 1991
DRAWS = 400_000
STEPS = 1_000
LARGEST_SIMULATED = 200
C = np.r_[
    np.arange(MOST_EXPLOSIVE, -6),
    np.arange(-6, 4, 0.5),
    np.arange(4, 12),
    np.geomspace(12, 200, 20),
    np.geomspace(260, 3e7, 28),
]


def legendre(r: Array) -> Array:
    """The first three orthonormal polynomials on [0, 1]."""
    return np.array([np.ones_like(r), 3**0.5 * (2 * r - 1), 5**0.5 * (6 * r * (r - 1) + 1)])


def functionals(c: float, draws: int, seed: int) -> tuple[Array, Array, Array]:
    """Draw J(1), the integral of J^2 and the Legendre coefficients.

    Every c uses the same shocks, which keeps the table smooth in c.
    """
    rng = np.random.default_rng(seed)
    if c > LARGEST_SIMULATED:  # J is then white noise to order 1 / c
        z = rng.standard_normal((5, draws))
        skewed = np.exp(z[1] * np.sqrt(2 / c))  # matches its variance and skewness
        mean = (1 - 1 / (2 * c)) / (2 * c)
        coefs = z[2:] / c
        rest = (mean - 3 / c**2) * skewed / skewed.mean()
        return z[0] / np.sqrt(2 * c), rest + (coefs**2).sum(0), coefs

    rho = np.exp(-c / STEPS)
    sd = np.sqrt((1 - rho**2) / (2 * c) if c else 1 / STEPS)
    trapezoid = np.r_[0.5, np.ones(STEPS - 1), 0.5] / STEPS
    basis = legendre(np.linspace(0, 1, STEPS + 1)) * trapezoid
    parts = []
    for _ in range(0, draws, 2_000):
        shocks = sd * rng.standard_normal((STEPS, 2_000), dtype=np.float32).astype(float)
        j = ar_filter(shocks, np.array([rho]))
        parts.append(np.vstack([j[-1], trapezoid @ j**2, basis @ j]))
    stacked = np.hstack(parts)
    return stacked[0], stacked[1], stacked[2:]


def statistics(c: float, draws: int = DRAWS, seed: int = SEED) -> dict[str, Array]:
    """Draws of each limit, named by method and number of trend terms."""
    end, square, coefs = functionals(c, draws, seed)
    out = {}
    for k in range(4):  # Stock (1991), by Ito's formula for the detrended J
        first, last = -(legendre(np.array([0.0, 1.0]))[:k].T @ coefs[:k])
        spread = np.sqrt(square - (coefs[:k] ** 2).sum(0))
        out[f"stock_{k}"] = ((end + last) ** 2 - first**2 - 1) / (2 * spread)
        out[f"centred_{k}"] = out[f"stock_{k}"] + c * spread

    def gls(k: int, c_bar: float) -> tuple[Array, Array]:
        """Elliott, Rothenberg and Stock's (1996) V: its end and integrated square."""
        if k == 1:
            return end, square
        moment = coefs[0] / 2 + coefs[1] / 12**0.5
        share = (1 + c_bar) / (1 + c_bar + c_bar**2 / 3)
        slope = share * end + 3 * (1 - share) * moment
        return end - slope, square - 2 * slope * moment + slope**2 / 3

    for k in (1, 2):
        v_end, v_square = gls(k, DFGLS_C_BAR[k])
        out[f"dfgls_{k}"] = (v_end**2 - 1) / (2 * np.sqrt(v_square))
        c_bar = POINT_OPTIMAL_C_BAR
        v_end, v_square = gls(k, c_bar)
        point_optimal = c_bar**2 * v_square + (c_bar + k - 1) * v_end**2
        out[f"elliott_stock_{k}"] = -(point_optimal**-0.5)
    return out


def main() -> None:
    """Rebuild ``root_quantiles.npz``."""
    rows = [{k: sample_quantiles(v) for k, v in statistics(c).items()} for c in C]
    table = {key: np.array([row[key] for row in rows]).round(6) for key in rows[0]}
    save("root_quantiles", {"c": C, **table})


if __name__ == "__main__":
    main()
