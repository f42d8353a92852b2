"""TA-OLS corrected for roots that may be below one."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .._inference.bonferroni import Bonferroni, check_levels
from .._inference.inference import Inference, Wald
from .._inference.root_intervals import (
    RootIntervals,
    check_belt_options,
    moving_average_doubts,
    root_table,
)
from .._inference.union import root_intervals
from .._input import options
from .._numerics import Array
from .._numerics.distributions import Student
from .._numerics.roots import LONGEST_BOOTSTRAP
from .._report.summary import Table, interval, percent
from ._common import check_c, one_or_each, shown
from ._taols import BandModel, TAOLSResults, fit_band
from ._unions import CORRECTIONS, TransformedUnion


class ModifiedTAOLS(BandModel):
    """Modified TA-OLS with Bonferroni inference (Hwang and Valdes, 2023).

    Its tests and intervals allow the regressors' roots to be one or somewhat less.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `TAOLS`.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
    >>> res.conf_int().loc["tbilrate"].round(1).tolist()
    [-0.2, 1.0]
    """

    @options.checked
    def fit(
        self,
        n_basis: int | str = "auto",
        basis: str = "fourier",
        *,
        c: Any = None,
        correction: str = "exact",
        levels: Any = "paper",
        root_method: str = "grid_bootstrap",
        lags: Any = "aic",
        n_boot: int = 999,
        rng: options.Seed = 0,
    ) -> ModifiedTAOLSResults:
        """Fit the regression, and unless `c` is given, find an interval for each root.

        Parameters
        ----------
        n_basis, basis
            As in `TAOLS.fit`.
        c : float or sequence of float, optional
            The known roots ``1 - c / T``, one for all regressors or one for each.
        correction : {"exact", "local"}
            The factor ``(1 - rho) / rho``, or the paper's approximation ``c / T``.
        levels : {"paper", "strict", "calibrated"} or pair of float
            As in `ModifiedTAOLSResults.bonferroni_conf_int`. A pair gives the shares in
            which each ``alpha`` is split between the roots and the slope.
        root_method, lags, n_boot, rng
            As ``method``, ``lags``, ``n_boot`` and ``rng`` in `root_interval`. `lags`
            may hold one value for each regressor.

        Returns
        -------
        ModifiedTAOLSResults
        """
        system = self.data.system
        check_belt_options(
            root_method, lags, n_boot, system.x.shape, system.n_trend, "root_method"
        )
        tuning = {
            "c": None if c is None else one_or_each(check_c(c, self.data)),
            "correction": options.choice("correction", correction, CORRECTIONS),
            "levels": check_levels(levels, TransformedUnion.words),
            "root_method": root_method,
            "lags": lags if np.ndim(lags) == 0 else tuple(lags),
            "n_boot": int(n_boot),
            "_seed": options.seed(rng),
        }
        doubts = self._doubts()
        if c is None:
            doubts += moving_average_doubts(system.stochastic, self.data.regressors, lags)
        return self._fit(n_basis, basis, tuning | {"_doubts": doubts})

    def _fit(self, n_basis: Any, basis: str, tuning: dict[str, Any]) -> ModifiedTAOLSResults:
        regression, names, n_basis = fit_band(self.data, n_basis, basis)
        model = self._with_names(names)
        state: dict[str, Any] = tuning | {"n_basis": n_basis, "basis": basis}
        if state["c"] is None:
            # The union needs only the band and the options, which a plain fit can carry.
            plain = ModifiedTAOLSResults(model, *regression.estimate, **state)
            plain._low_frequency = regression, names
            union = plain._bonferroni
            estimate = union.estimate
            state |= {"_belts": union.belts, "lags": one_or_each([b.lags for b in union.belts])}
        else:
            family = replace(regression, exact=state["correction"] == "exact")
            estimate = family.at(np.resize(state["c"], len(self.data.regressors)))
        results = ModifiedTAOLSResults(model, *estimate, **state)
        results._low_frequency = regression, names
        if state["c"] is None:
            results._bonferroni = union
        return results


class ModifiedTAOLSResults(TAOLSResults):
    """A fitted `ModifiedTAOLS`.

    With a known `c`, the tests are ordinary t and F tests. Otherwise `params` and
    `bse` are at the median-unbiased c, and every test and interval is a Bonferroni
    one, so `pvalues` does not follow from `tvalues`.

    Attributes
    ----------
    n_basis, basis, c, correction, levels, root_method, lags, n_boot
        The tuning. `c` is None unless it was given.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> res.root_intervals["tbilrate"].rho[0] < 1
    True
    """

    _title = "Modified TA-OLS cointegrating regression"
    correction: str
    levels: Any
    root_method: str
    lags: Any
    n_boot: int
    _seed: int

    @cached_property
    def _union_options(self) -> dict[str, Any]:
        names = ("correction", "levels", "root_method", "lags", "n_boot")
        return {name: getattr(self, name) for name in names} | {"seed": self._seed}

    @cached_property
    def _bonferroni(self) -> Bonferroni:
        return TransformedUnion(self, None, None, "default", {}).inference()

    @cached_property
    def _inference(self) -> Inference:
        known = Wald(self._estimate, Student(self.df_resid))
        return self._bonferroni if self.c is None else known

    @property
    def root_intervals(self) -> RootIntervals:
        """Each regressor's `RootInterval` behind the 95% Bonferroni intervals."""
        return root_intervals(self._bonferroni, 0.05, self, self.root_method)

    @property
    def median_c(self) -> Any:
        """The median-unbiased estimate of each regressor's c."""
        return self._label(self._bonferroni.median, self._data.regressors)

    def _correlations(self) -> Array:
        if self.c is not None:
            return super()._correlations()
        return self._low_frequency[0].endogeneity(self._bonferroni.median)[0]

    def _refit(self, n_basis: int) -> TAOLSResults:
        tuning = {
            key: value for key, value in self._state.items() if key not in ("params", "cov")
        }
        return self.model._fit(n_basis, self.basis, tuning)

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts() | {"Correction": self.correction}
        if self.c is not None:
            return facts | {"Known c": shown(self.c)}
        facts |= {
            "Inference": f"Bonferroni, t({self.df_resid})",
            "Levels": shown(self.levels),
            "Root method": self.root_method,
            "Lags": shown(self.lags),
        }
        if self.root_method == "grid_bootstrap":
            facts["Bootstrap draws"] = (
                self.n_boot if self.nobs <= LONGEST_BOOTSTRAP else "limit"
            )
        return facts

    def _tables(self, alpha: float) -> list[Table]:
        regression, names = self._low_frequency
        plain = Wald(regression.estimate, Student(self.df_resid))
        rows = [
            [name, *(interval(way.interval(row, alpha)) for way in (self._inference, plain))]
            for name, row in zip(names, np.eye(len(names)), strict=True)
            if name in self._data.regressors
        ]
        valid = "roots unknown" if self.c is None else "at the known c"
        header = ["", valid, "assuming unit roots"]
        tables = [
            *super()._tables(alpha),
            Table(f"{percent(1 - alpha)} intervals", header, rows),
        ]
        if self.c is not None:
            return tables
        roots = root_intervals(self._bonferroni, alpha, self, self.root_method)
        return [*tables, root_table(roots, self._correlations(), "long-run corr.")]

    def _assumption(self) -> list[str]:
        if self.c is not None:
            return super()._assumption()
        notes = [
            "coef, std err and t are at the median c. The p-values and intervals allow "
            "every root in its interval."
        ]
        if self.levels == "calibrated":
            notes.append(
                "The calibrated levels are this library's, and rest on simulation. They apply "
                "to two-sided tests of slopes; other tests use the paper's."
            )
        return notes

    def _notes(self, alpha: float) -> list[str]:
        notes = super()._notes(alpha)
        if np.isinf(np.asarray(self.conf_int(alpha))).any():
            notes.append(
                "An interval is unbounded because a root may be zero or less, where the "
                "slope is not identified."
            )
        return notes
