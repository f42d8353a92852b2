"""The options of a confidence set for roots, and the belts that they give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.core import adf
from .._numerics.core.linear import first_order_root
from .._numerics.roots import root_tests
from .._numerics.roots.belts import Belt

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
    c_map: tuple[str | None, ...]
    robust: bool

    def as_chosen(self, belts: tuple[Belt, ...]) -> RootOptions:
        """The same options, with each automatic choice replaced by its outcome."""
        lags = tuple(belt.lags for belt in belts)
        return replace(self, lags=lags, c_map=tuple(belt.c_map for belt in belts))


def check_lags(lags: Any, nobs: int, name: str = "lags", words: Sequence[str] = ()) -> Any:
    """Check a number of lagged changes, a criterion, or one of some other ``words``."""
    criteria = (*words, *adf.CRITERIA) if name == "lags" else ()
    return options.integer(name, lags, 0, min(adf.most_lags(nobs), options.MOST_LAGS), criteria)


def _check_map(c_map: Any) -> str | None:
    return None if c_map is None else options.choice("c_map", c_map, root_tests.MAPS)


def is_robust(cov_type: Any) -> bool:
    """Check the keyword that allows a changing variance."""
    return options.choice("cov_type", cov_type, ("nonrobust", "robust")) == "robust"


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
    c_map: Any = None,
    robust: bool = False,
    method_keyword: str = "root_method",
) -> RootOptions:
    """Check the options for the roots of the columns of a matrix of this shape."""
    rows, count = shape
    method = options.choice(method_keyword, method, root_tests.METHODS)
    if method in (*root_tests.POINT_OPTIMAL, "dfgls") and n_trend not in root_tests.DFGLS_C_BAR:
        raise InputError(
            f"{method!r} supports the trends 'c' and 'ct', not {options.TRENDS[n_trend]!r}. "
            "Use 'grid_bootstrap' or 'stock'."
        )
    return RootOptions(
        method=method,
        n_trend=n_trend,
        lags=tuple(check_lags(k, rows - 1, words=["auto"]) for k in _one_for_each(lags, count)),
        n_boot=options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS),
        seed=seed,
        explosive=explosive,
        c_map=tuple(_check_map(one) for one in _one_for_each(c_map, count)),
        robust=robust,
    )


def find_belts(series: Array, chosen: RootOptions) -> tuple[Belt, ...]:
    """The belt of each column."""
    return tuple(
        root_tests.root_belt(
            column,
            chosen.method,
            chosen.n_trend,
            lags,
            n_boot=chosen.n_boot,
            explosive=chosen.explosive,
            seed=chosen.seed,
            c_map=c_map,
            robust=chosen.robust,
        )
        for column, lags, c_map in zip(series.T, chosen.lags, chosen.c_map, strict=True)
    )


def reversal_doubts(x: Array, names: list[str], chosen: RootOptions) -> list[str]:
    """Notes on series whose changes reverse, where the options do not allow for that.

    AIC and BIC then pick too few lags. With any lags, the published map from the
    bootstrap's regression to c fails. A map that was asked for by name is not questioned.
    """
    exposed = [
        lags in ("aic", "bic")
        or (lags != "auto" and c_map is None and chosen.method in root_tests.BOOTSTRAPS)
        for lags, c_map in zip(chosen.lags, chosen.c_map, strict=True)
    ]
    if not any(exposed):
        return []
    threshold = -max(0.25, 3 / len(x) ** 0.5)
    correlations = first_order_root(np.diff(x, axis=0)).tolist()
    return [
        f"The changes in {name} have an autocorrelation of {correlation:.2f}, so its root may "
        "be put too low and tests may reject too often. Use lags='auto'."
        for name, correlation, at_risk in zip(names, correlations, exposed, strict=True)
        if at_risk and correlation < threshold
    ]
