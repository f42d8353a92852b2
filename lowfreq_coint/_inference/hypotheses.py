"""What the tests of a results object return."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._input import options
from .._numerics import Array
from .._report.summary import Printable, Summary, Table, number, probability
from .inference import Inference
from .restrictions import Linear, Restriction


def coefficient_frame(columns: list[Array], limits: Array, names: list[str]) -> pd.DataFrame:
    """Estimates, standard errors, t-statistics, p-values and limits as a frame."""
    labels = ["coef", "std_err", "t", "pvalue", "ci_lower", "ci_upper"]
    return pd.DataFrame(np.column_stack([*columns, limits]), names, labels)


def coefficient_table(
    title: str, frame: pd.DataFrame, alpha: float, reach: tuple[float, float]
) -> Table:
    """`coefficient_frame`, to print."""
    header = ["", "coef", "std err", "t", "p-value", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    rows = [
        [name, number(b), number(se), number(t, 2), probability(p, *reach), *map(number, ends)]
        for name, (b, se, t, p, *ends) in zip(frame.index, frame.to_numpy(), strict=True)
    ]
    return Table(title, header, rows)


class TTestResults(Printable):
    """Tests of linear restrictions, one at a time.

    Attributes
    ----------
    effect, sd : ndarray
        Each restriction's left side, and its standard error. A Bonferroni test
        gives them at the median-unbiased roots.
    tvalue, statistic, pvalue : float or ndarray
        Numbers for one restriction, and arrays for several.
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
        self._inference, self._matrix = inference, restriction.matrix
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
        return np.array([self._inference.interval(row, alpha) for row in self._matrix])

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
        table = coefficient_table("", self.summary_frame(alpha), alpha, reach)
        facts = {"Inference": self._inference.label, "Alternative": self.alternative}
        notes = ["The intervals are two-sided."] * (self.alternative != "two-sided")
        return Summary("Test of each null hypothesis", facts, [table], notes)


class WaldTestResults(Printable):
    """A joint test of restrictions.

    Attributes
    ----------
    statistic : float
        The Wald statistic, divided by `df_num` in an F-test. A Bonferroni test
        gives its smallest value over the set of roots.
    fvalue : float
        The Wald statistic divided by `df_num`.
    pvalue : float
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
        self._facts = {"F" if use_f else "Wald": number(self.statistic, 3)}
        self._distribution = inference.label
        if self._distribution.startswith("t("):
            self._distribution = f"F({self.df_num}, {round(self.df_denom, 1):g})"
        elif self._distribution == "normal":
            self._distribution = f"chi2({self.df_num})"
        linear = isinstance(restriction, Linear)
        self._nulls = restriction.describe(names) if linear else ["function(slopes) = 0"]  # type: ignore[attr-defined]

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = self._facts | {
            "p-value": probability(self.pvalue, *self._reach),
            "Restrictions": str(self.df_num),
            "Inference": self._distribution,
        }
        return Summary("Joint test", facts, [], [f"Null: {', '.join(self._nulls)}."])
