"""A joint test of each term of a formula, as in statsmodels' ``wald_test_terms``."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._errors import InputError
from .._inference.hypotheses import WaldTestResults
from .._input.options import listed
from .._numerics import Array
from .._report.summary import Printable, Summary, Table, number, probability

# The [T.2] that marks one column of a term such as C(quarter).
_COLUMN_MARK = re.compile(r"\[[^\]]*\](?=:|$)")


def term_restrictions(
    names: list[str], has_formula: bool, skip_single: bool, combine: Iterable[str]
) -> list[tuple[str, Array]]:
    """Each term with the matrix that selects its parameters, and then each combination."""
    identity = np.eye(len(names))
    terms = [_COLUMN_MARK.sub("", name) if has_formula else name for name in names]
    found = [
        (term, identity[[each == term for each in terms]])
        for term in dict.fromkeys(terms)
        if terms.count(term) > 1 or not skip_single
    ]
    for part in combine:
        matrix = identity[[part in term for term in terms]]
        if not len(matrix):
            raise InputError(f"No term has {part!r} in its name. They are {listed(names)}.")
        found.append((part, matrix))
    return found


class TermTests(Printable):
    """A test that each term's coefficients are all zero.

    Attributes
    ----------
    table : DataFrame
        ``statistic``, ``pvalue`` and ``df_constraint`` for each term, and ``df_denom``
        if the statistics have F distributions.
    statistic, pvalue : ndarray
        Those columns.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> list(res.wald_test_terms().table.index)
    ['Intercept', 'tbilrate']
    """

    def __init__(self, tests: list[tuple[str, WaldTestResults]], use_f: bool) -> None:
        self._tests, self._use_f = tests, use_f
        self.table = pd.DataFrame(
            [[test.statistic, test.pvalue, test.df_num, test.df_denom] for _, test in tests],
            [name for name, _ in tests],
            ["statistic", "pvalue", "df_constraint", "df_denom"],
        ).drop(columns=[] if use_f else "df_denom")
        self.statistic = self.table["statistic"].to_numpy()
        self.pvalue = self.pvalues = self.table["pvalue"].to_numpy()

    def summary_frame(self) -> pd.DataFrame:
        """Return a copy of `table`."""
        return self.table.copy()

    def summary(self) -> Summary:
        """Return the tests as a report."""
        header = ["", "F" if self._use_f else "Wald", "p-value", "restrictions"]
        rows = [
            [
                name,
                number(test.statistic, 3),
                probability(test.pvalue, *test._reach),
                str(test.df_num),
            ]
            for name, test in self._tests
        ]
        notes = ["Null, on each line: the term's coefficients are all zero."]
        return Summary("Joint test of each term", {}, [Table("", header, rows)], notes)
