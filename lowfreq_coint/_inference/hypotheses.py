"""What the tests of a results object return."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from .._input import options
from .._numerics import Array
from .._report.summary import Printable, Summary, Table, number, probability
from .._types import Matrix, Vector
from .inference import Inference, Wald
from .restrictions import Linear, Restriction


def coefficient_frame(columns: list[Vector], limits: Matrix, names: list[str]) -> pd.DataFrame:
    """Estimates, standard errors, t-statistics, p-values and limits as a frame."""
    labels = ["coef", "std_err", "t", "pvalue", "ci_lower", "ci_upper"]
    return pd.DataFrame(np.column_stack([*columns, limits]), names, labels)


def coefficient_table(
    title: str,
    frame: pd.DataFrame,
    alpha: float,
    reach: tuple[float, float],
    *,
    with_t: bool = True,
) -> Table:
    """`coefficient_frame`, to print.

    Pass ``with_t=False`` if the p-values do not follow from the t-statistics.
    """
    columns = {"": list(frame.index), "coef": [number(value) for value in frame["coef"]]}
    if with_t:
        columns["std err"] = [number(value) for value in frame["std_err"]]
        columns["t"] = [number(value, 2) for value in frame["t"]]
    columns["p-value"] = [probability(p, *reach) for p in frame["pvalue"]]
    header = [*columns, f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    limits = [[number(value) for value in frame[end]] for end in ("ci_lower", "ci_upper")]
    return Table(
        title, header, [list(row) for row in zip(*columns.values(), *limits, strict=True)]
    )


def simulation_notes(
    pvalues: Mapping[str, float], errors: Sequence[float | None], alpha: float
) -> list[str]:
    """Name each test whose conclusion another seed could change."""
    return [
        f"The p-value of {name} has a simulation error of {error:.3f}, so another seed could "
        f"move it across {alpha:g}. More draws would settle it."
        for (name, pvalue), error in zip(pvalues.items(), errors, strict=True)
        if error and abs(pvalue - alpha) < 3 * error
    ]


PVALUE_OF_ONE_NOTE = (
    "A p-value is the largest over the plausible roots. It is 1 if some root fits the null "
    "exactly, which is no proof of the null."
)


class TTestResults(Printable):
    """Tests of linear restrictions, one at a time.

    Attributes
    ----------
    effect, sd : ndarray
        Each restriction's left side, and its standard error. A Bonferroni test
        gives them at the median-unbiased roots.
    tvalue, statistic : float or ndarray
        The t-statistic: a number for one restriction, and an array for several.
    pvalue : float or ndarray
        Each restriction's p-value.
    df_denom : float
        Degrees of freedom; infinite for the normal distribution.
    alternative : str

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
    >>> print(f"{res.t_test('tbilrate = 1').pvalue:.3f}")
    0.036
    """

    def __init__(
        self, inference: Inference, restriction: Linear, names: list[str], alternative: str
    ) -> None:
        self.alternative = options.choice("alternative", alternative, options.ALTERNATIVES)
        self._inference, self._restriction = inference, restriction
        self._nulls = restriction.describe(names)
        gap, cov = restriction.gaps(inference.estimate)
        self.effect = restriction.matrix @ inference.estimate.params
        self.sd, self.df_denom = np.sqrt(cov.diagonal()), inference.df
        pairs = zip(*restriction, strict=True)
        p = np.array([inference.pvalue(row, value, alternative) for row, value in pairs])
        self.pvalue = p.squeeze()[()]
        self.tvalue = self.statistic = (gap / self.sd).squeeze()[()]

    @options.checked
    def conf_int(self, alpha: float = 0.05) -> Array:
        """Return a two-sided interval at level ``1 - alpha`` for each effect."""
        alpha = options.level(alpha)
        return np.array(
            [self._inference.interval(row, alpha) for row in self._restriction.matrix]
        )

    def _usual_level(self, alpha: float | None) -> float:
        usual = np.clip(0.05, *self._inference.reach("two-sided"))
        return float(usual) if alpha is None else alpha

    @options.checked
    def summary_frame(self, alpha: float | None = None) -> pd.DataFrame:
        """Return the tests as a frame, with 95% intervals if the test has them."""
        columns = [self.effect, self.sd, np.ravel(self.tvalue), np.ravel(self.pvalue)]
        return coefficient_frame(columns, self.conf_int(self._usual_level(alpha)), self._nulls)

    @options.checked
    def summary(self, alpha: float | None = None) -> Summary:
        """Return the tests as a report, with 95% intervals if the test has them."""
        alpha, reach = self._usual_level(alpha), self._inference.reach(self.alternative)
        inference, frame = self._inference, self.summary_frame(alpha)
        errors = [
            inference.pvalue_error(row, value, self.alternative)
            for row, value in zip(*self._restriction, strict=True)
        ]
        table = coefficient_table("", frame, alpha, reach, with_t=inference.uses_t)
        notes = ["Each line is a null hypothesis, and coef estimates its left side."]
        if inference.uses_t and not isinstance(inference, Wald):
            notes.append(
                f"The p-value is the {inference.label} test's, and not that of a t table. "
                "Under the null, t need not be centred at zero."
            )
        if not inference.uses_t and (frame["pvalue"] == 1).any():
            notes.append(PVALUE_OF_ONE_NOTE)
        notes += simulation_notes(frame["pvalue"], errors, alpha)
        if self.alternative != "two-sided":
            notes.append("The test is one-sided, and the interval two-sided.")
        facts = {"Inference": inference.label, "Alternative": self.alternative}
        return Summary("Test of each null hypothesis", facts, [table], notes)


class WaldTestResults(Printable):
    """A joint test of restrictions.

    Attributes
    ----------
    statistic : float
        The Wald statistic, divided by ``df_num`` in an F-test. A Bonferroni test
        gives its smallest value over the set of roots.
    fvalue : float
        The Wald statistic divided by ``df_num``.
    pvalue : float
        The p-value of all the restrictions together.
    df_num, df_denom : float
        The number of restrictions, and the denominator's degrees of freedom.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
    >>> test = res.f_test("tbilrate = 1, D.tbilrate = 0")
    >>> test.df_num, test.df_denom
    (2, 14)
    """

    def __init__(
        self, inference: Inference, restriction: Restriction, names: list[str], use_f: bool
    ) -> None:
        statistic, self.pvalue = inference.joint(restriction)
        self.df_num = len(restriction.gaps(inference.estimate).params)
        self.df_denom, self.fvalue = inference.df, statistic / self.df_num
        self.statistic = self.fvalue if use_f else statistic
        self._reach = inference.reach("joint" if self.df_num > 1 else "two-sided")
        # A user's function may not pickle, so its test keeps nothing from which to rerun.
        self._rerun = (inference, restriction) if isinstance(restriction, Linear) else None
        self._error = None if self._rerun else inference.joint_error(restriction, self.pvalue)
        self._label, self._uses_t = inference.label, inference.uses_t
        self._nulls = ["function(slopes) = 0"]
        if isinstance(restriction, Linear):
            self._nulls = restriction.describe(names)

    def _statistic_fact(self) -> dict[str, str]:
        """The form of the statistic that the p-value belongs to, under its distribution."""
        wald = number(self.fvalue * self.df_num, 3)
        if not self._uses_t:  # the levels, and not a table, lead from it to the p-value
            return {"Inference": self._label}
        if np.isfinite(self.df_denom):
            return {f"F({self.df_num}, {round(self.df_denom, 1):g})": number(self.fvalue, 3)}
        if self._label == "normal":
            return {f"Wald, chi2({self.df_num})": wald}
        return {f"Wald, {self._label}": wald}

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = {"p-value": probability(self.pvalue, *self._reach)}
        error = self._error
        if self._rerun:
            inference, restriction = self._rerun
            error = inference.joint_error(restriction, self.pvalue)
        doubts = simulation_notes({"the test": self.pvalue}, [error], 0.05)
        facts |= self._statistic_fact() | {"Restrictions": str(self.df_num)}
        return Summary("Joint test", facts, [], [f"Null: {', '.join(self._nulls)}.", *doubts])
