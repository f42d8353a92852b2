"""The options of a confidence set for roots, and the belts that they give."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._input import options
from .._numerics import Array, adf, roots
from .._numerics.belts import Belt
from .._numerics.linear import first_order_root

FEWEST_DRAWS = 99


@dataclass(frozen=True)
class RootOptions:
    """How to find a belt for each of several series. `check_root_options` makes one."""

    method: str
    n_trend: int
    lags: tuple[int | str, ...]
    n_boot: int
    seed: int
    explosive: bool

    def as_chosen(self, belts: tuple[Belt, ...]) -> RootOptions:
        """The same options, with each automatic choice replaced by its outcome."""
        return replace(self, lags=tuple(belt.lags for belt in belts))


def check_lags(lags: Any, nobs: int, name: str = "lags") -> Any:
    """Check a number of lagged changes, or a criterion."""
    most = min(adf.most_lags(nobs), options.MOST_LAGS)
    return options.integer(name, lags, 0, most, adf.CRITERIA if name == "lags" else ())


def _one_for_each(value: Any, count: int) -> list[Any]:
    if isinstance(value, tuple | list | np.ndarray) and len(value) == count:
        return list(value)
    return [value] * count


def check_root_options(
    shape: tuple[int, ...],
    n_trend: int,
    *,
    method: Any,
    lags: Any,
    n_boot: Any,
    seed: int,
    explosive: bool,
    method_keyword: str = "root_method",
) -> RootOptions:
    """Check the options for the roots of the columns of a matrix of this shape."""
    rows, count = shape
    method = options.choice(method_keyword, method, roots.METHODS)
    if method in ("elliott_stock", "dfgls") and n_trend not in roots.DFGLS_C_BAR:
        raise InputError(
            f"{method!r} supports the trends 'c' and 'ct', not {options.TRENDS[n_trend]!r}. "
            "Use 'grid_bootstrap' or 'stock'."
        )
    return RootOptions(
        method=method,
        n_trend=n_trend,
        lags=tuple(check_lags(one, rows - 1) for one in _one_for_each(lags, count)),
        n_boot=options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS),
        seed=seed,
        explosive=explosive,
    )


def find_belts(series: Array, chosen: RootOptions) -> tuple[Belt, ...]:
    """The belt of each column."""
    return tuple(
        roots.root_belt(
            column,
            chosen.method,
            chosen.n_trend,
            lags,
            n_boot=chosen.n_boot,
            explosive=chosen.explosive,
            seed=chosen.seed,
        )
        for column, lags in zip(series.T, chosen.lags, strict=True)
    )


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
