"""What the results of every regression can do, the Bonferroni methods among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import compress
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, ValidityWarning, warn
from .._inference import restrictions
from .._inference.bonferroni import BonferroniUnion, slope_profile
from .._inference.hypotheses import TTestResults, WaldTestResults
from .._inference.root_options import RootOptions
from .._inference.union_options import UnionOptions
from .._input import options
from .._numerics import Array
from .._numerics.roots.belts import Belt
from .._report import plots, time_plots
from .._types import Axes, Figure, Hypothesis, LevelChoice, Matrix
from .column import Column, Sample, column_of, sample_used
from .prediction.fitted_relation import FittedRelation
from .term_tests import TermTests, term_restrictions


class Process(Protocol):
    """A source of samples."""

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """One sample of y, and of x with any controls after it."""


class RegressionResults(FittedRelation):
    """A fitted regression of y on deterministic terms and persistent regressors."""

    _resid_label: ClassVar[str]
    # What to do when the bias of `_bias_guide` dominates a panel's mean slope.
    _panel_bias_remedy: ClassVar[str]

    @property
    def _assumes_unit_roots(self) -> bool:
        """Whether the slopes are biased if a root is below one."""
        return False

    @property
    def _lost_rows(self) -> tuple[int, int]:
        """How many of the T observations the regression loses, at the start and at the end."""
        return 0, 0

    def _column(self) -> Column:
        data, kept = self._data, self._kept
        if kept is None:
            return column_of(self, sample_used(data, *self._lost_rows))
        if "sample" in kept:
            return column_of(self, Sample(*kept["sample"]), kept["flags"])
        # Older files know their ends only with the presample, and the oldest have no flags.
        last = -1 if data.row_labels is not None else data.nobs
        column = column_of(self, Sample.of(data.row_names, 0, last, data.nobs + 1), [])
        return replace(column, flags=kept.get("flags"))

    def _bias_guide(self) -> Array:
        """The slopes' rough bias at a unit root, in standard deviations; NaN if unknown."""
        return np.full(len(self._data.regressors), np.nan)

    def _fitted_process(self, c: Array | None) -> tuple[Process, Array, Array | None]:
        """A process like the data's, with its true slopes and its roots."""
        raise NotImplementedError

    @options.checked
    def f_test(self, r_matrix: Hypothesis) -> WaldTestResults:
        """Test linear restrictions jointly, and report the F form of the statistic.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As in `t_test`.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> res.f_test("Intercept = 0, tbilrate = 1").df_num
        2
        """
        return self.wald_test(r_matrix, use_f=True)

    @options.checked
    def wald_test(
        self, r_matrix: Hypothesis, *, use_f: bool | None = None, scalar: bool = True
    ) -> WaldTestResults:
        """Test linear restrictions jointly. The p-value is that of `f_test`.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As in `t_test`.
        use_f : bool, optional
            Whether to divide the statistic by the number of restrictions. By default
            that is done where the law is F.
        scalar : bool
            Accepted as in statsmodels. The results are always scalars.
        """
        restriction = restrictions.parse(r_matrix, self._names)
        use_f = np.isfinite(self._inference.df) if use_f is None else use_f
        return WaldTestResults(
            self._inference, restriction, self._names, options.flag("use_f", use_f)
        )

    @options.checked
    def wald_test_terms(
        self,
        skip_single: bool = False,
        extra_constraints: Iterable[tuple[str, Any]] | None = None,
        combine_terms: Iterable[str] | None = None,
        scalar: bool = True,
    ) -> TermTests:
        """Test, for each term of the formula, that its coefficients are all zero.

        Parameters
        ----------
        skip_single : bool
            Leave out the terms that have one coefficient.
        extra_constraints : list of (str, r_matrix), optional
            More tests, each with a name and restrictions as in `t_test`.
        combine_terms : list of str, optional
            For each, add a test of all the terms whose names contain it.
        scalar : bool
            Accepted as in statsmodels. The results are always scalars.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> data["decade"] = data.index.year // 10
        >>> res = lc.FMOLS.from_formula("infl ~ tbilrate + C(decade)", data["1960":]).fit()
        >>> res.wald_test_terms().table["df_constraint"].to_dict()
        {'Intercept': 1, 'C(decade)': 4, 'tbilrate': 1}
        """
        combine = [combine_terms] if isinstance(combine_terms, str) else combine_terms or []
        named = term_restrictions(
            self._names,
            self._data.formula is not None,
            options.flag("skip_single", skip_single),
            combine,
        )
        named += extra_constraints or []
        return TermTests([(name, self.wald_test(matrix)) for name, matrix in named], self.use_t)

    def _nonlinear(self, function: Any, names: list[str]) -> restrictions.Nonlinear:
        if not callable(function):
            raise InputError("function must be callable, such as lambda b: b[0] * b[1] - 1.")
        used = np.isin(names, self._data.slope_names)
        return restrictions.Nonlinear(function, used, [*compress(names, used)])

    @options.checked
    def nonlinear_test(self, function: Callable[[Any], Any]) -> WaldTestResults:
        """Test that a smooth function of the slopes is zero, by the delta method.

        Parameters
        ----------
        function : callable
            Takes the slopes and any controls' coefficients, and returns one or more numbers.
            It can pick them by name, as in ``b["x"]``, or by their order in `params`.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> res.nonlinear_test(lambda b: b["tbilrate"] ** 3 - 1).df_num
        1
        """
        restriction = self._nonlinear(function, self._names)
        return WaldTestResults(self._inference, restriction, self._names, True)

    def _union_options(self) -> UnionOptions:
        """The options of the Bonferroni methods, where a call does not give its own."""
        raise NotImplementedError

    def _root_belts(self, chosen: RootOptions) -> tuple[Belt, ...]:
        return self.model._root_belts(chosen)

    def _union(self, chosen: UnionOptions) -> BonferroniUnion:
        """The inference behind a call to one of the Bonferroni methods."""
        data = self._data
        belts = self._root_belts(chosen.roots(data.system))
        for doubt in chosen.doubts(data):
            warn(doubt.text, ValidityWarning)
        return chosen.union(data, belts)

    def _chosen(self, **keywords: Any) -> UnionOptions:
        return self._union_options().override(keywords, self._data)

    @options.checked
    def bonferroni_conf_int(
        self,
        alpha: float | None = None,
        *,
        levels: LevelChoice | None = None,
        root_method: str | None = None,
        rng: options.Seed | str = "default",
        **tuning: Any,
    ) -> Matrix:
        """Return intervals for the slopes that do not assume unit roots.

        Each is the union, over a confidence set for the regressors' roots, of the
        intervals that would be valid if the roots were known. Only the unions of TA-OLS and
        TIV allow the regressors a drift that the relation lacks; the others warn of one.

        Parameters
        ----------
        alpha : float, optional
            One minus the confidence level. The default is 0.05, or the sum of a pair of
            `levels`. A pair that came from ``fit`` is scaled to an explicit `alpha`.
        levels : {"strict", "paper", "calibrated"} or pair of float, optional
            How `alpha` is split between the roots and the slope. "strict" gives each
            half, which guarantees coverage in large samples. "paper" is the published
            refinement. "calibrated", for TA-OLS, is ours and rests on simulation. A
            pair (roots, slope) is used as it stands, in place of `alpha`. The default
            is "paper" for TA-OLS and TIV, and otherwise "strict".
        root_method : str, optional
            A method of `root_interval`. The default is "grid_bootstrap" for TA-OLS
            and TIV, "dfgls" for predictive models, and otherwise "stock".
        rng : int, Generator or None, optional
            For the bootstrap. The default is the seed of the fit, or else 0.
        **tuning
            ``lags``, ``n_boot`` and ``c_map``, as in `root_interval`; ``correction``
            and ``drift`` for TA-OLS and TIV, as in `ModifiedTAOLS.fit`; ``cov_type`` for
            those and the Q-test, by default the fit's;
            ``first_stage`` ("augmented" or "ols"), ``kernel`` and ``bandwidth`` where
            FM-OLS is used.

        Returns
        -------
        DataFrame or ndarray
            One row for each slope. It is unbounded if a root may be zero or less.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
        >>> res.bonferroni_conf_int().round(2)
                     0     1
        tbilrate -0.19  0.97
        """
        chosen = self._chosen(levels=levels, root_method=root_method, rng=rng, **tuning)
        alpha = chosen.overall_level(alpha, levels_given=levels is not None)
        union = self._union(chosen)
        rows = np.equal.outer(np.array(self._data.slope_names, object), union.names)
        limits = [union.interval(row.astype(float), alpha) for row in rows]
        return self._label(np.array(limits), self._data.slope_names)

    def _restate(self, r_matrix: Any, names: list[str]) -> restrictions.Linear:
        """Read a restriction on our parameters as one on those of the union."""
        matrix, value = restrictions.parse(r_matrix, self._names)
        same = np.equal.outer(np.array(self._names, object), names)
        if matrix[:, ~same.any(1)].any():
            raise InputError(f"The Bonferroni tests cover only {options.listed(names)}.")
        return restrictions.Linear(matrix @ same, value)

    @options.checked
    def bonferroni_t_test(
        self,
        r_matrix: Hypothesis,
        alternative: str = "two-sided",
        *,
        levels: LevelChoice | None = None,
        root_method: str | None = None,
        rng: options.Seed | str = "default",
        **tuning: Any,
    ) -> TTestResults:
        """Test restrictions one at a time, without assuming unit roots.

        The two-sided p-value is the smallest `alpha` at which `bonferroni_conf_int`
        excludes the value. A pair of `levels` is scaled in proportion, so the test
        at that pair rejects when the p-value is at most its sum.

        Parameters
        ----------
        r_matrix, alternative
            As in `t_test`.
        levels, root_method, rng, **tuning
            As in `bonferroni_conf_int`.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
        >>> bool(res.bonferroni_t_test("tbilrate = 0").pvalue > 0.05)
        True
        """
        chosen = self._chosen(levels=levels, root_method=root_method, rng=rng, **tuning)
        union = self._union(chosen)
        restriction = self._restate(r_matrix, union.names)
        return TTestResults(union, restriction, union.names, alternative)

    @options.checked
    def bonferroni_f_test(
        self,
        r_matrix: Hypothesis | Callable[[Any], ArrayLike],
        *,
        levels: LevelChoice | None = None,
        root_method: str | None = None,
        rng: options.Seed | str = "default",
        **tuning: Any,
    ) -> WaldTestResults:
        """Test restrictions jointly, by the smallest F statistic over the set of roots.

        Parameters
        ----------
        r_matrix : str, array_like, tuple or callable
            As in `t_test`, or a function as in `nonlinear_test`.
        levels, root_method, rng, **tuning
            As in `bonferroni_t_test`.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate + unemp", data).fit()
        >>> res.bonferroni_f_test("tbilrate = 1, unemp = 0").df_num
        2
        """
        chosen = self._chosen(levels=levels, root_method=root_method, rng=rng, **tuning)
        union = self._union(chosen)
        read = self._nonlinear if callable(r_matrix) else self._restate
        return WaldTestResults(union, read(r_matrix, union.names), union.names, True)

    def _regressor(self, name: str | None) -> str:
        names = self._data.regressors
        return names[0] if name is None else options.choice("name", name, names)

    @options.checked
    def plot_bonferroni(
        self,
        name: str | None = None,
        alpha: float | None = None,
        *,
        ax: Axes | None = None,
        **tuning: Any,
    ) -> Figure:
        """Draw a slope's interval against its regressor's c, with the root's interval.

        Any other roots are held at their median-unbiased estimates.

        Parameters
        ----------
        name : str, optional
            The regressor; by default the first.
        alpha : float, optional
            One minus the confidence level, as in `bonferroni_conf_int`.
        ax : Axes, optional
            Where to draw; by default a new figure.
        **tuning
            The keywords of `bonferroni_conf_int`.
        """
        name = self._regressor(name)
        chosen = self._chosen(**tuning)
        alpha = chosen.overall_level(alpha, levels_given=tuning.get("levels") is not None)
        profile = slope_profile(self._union(chosen), name, alpha)
        return plots.slope_against_c(ax, profile, name, alpha)

    @options.checked
    def plot_resid(self, ax: Axes | None = None) -> Figure:
        """Draw `resid` against time, on `ax` or a new figure, and return the figure."""
        return time_plots.series(
            ax, self._data, {self._resid_label: np.asarray(self.resid)}, [0.0]
        )
