"""One decision from the five unit root tests."""

from .._numerics import Array
from .._report.summary import Printable, Summary, percent, probability

NULL = "Null: the series has a unit root, and reverts only because of its bounds."


class BonferroniTest(Printable):
    """The result of `BoundedADFResults.bonferroni_test`.

    Attributes
    ----------
    pvalue : float
        Five times the smallest p-value, and at most one.
    reject : bool
        Whether `pvalue` is at most `alpha`.
    alpha : float
        The level of the test.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_monthly()["tbill"]
    >>> lc.BoundedADF(rate, lower=0).fit(simulation="wild").bonferroni_test().reject
    False
    """

    def __init__(self, pvalues: Array, alpha: float, n_sim: int) -> None:
        self.pvalue, self.alpha = min(float(len(pvalues) * pvalues.min()), 1.0), alpha
        self.reject, self._floor = self.pvalue <= alpha, len(pvalues) / (n_sim + 1)

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = {
            "p-value": probability(self.pvalue * (1 - 1e-9), self._floor),
            f"At {percent(self.alpha)}": "rejected" if self.reject else "not rejected",
        }
        return Summary("Bonferroni union of the five unit root tests", facts, [], [NULL])
