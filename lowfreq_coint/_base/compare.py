"""A table of several fits, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from .._errors import InputError
from .._input import options
from .._report.comparison import Comparison
from .._report.summary import percent
from .column import Column
from .statsmodels_columns import is_from_statsmodels, statsmodels_column
from .table_rows import TableRows


def _read_column(given: Any, alpha: float) -> Column:
    """The column of a fit, or of a fit and the tests that are listed after it."""
    fit, *tests = given if isinstance(given, list | tuple) and given else [given]
    if hasattr(type(fit), "_column"):
        column = fit._column()
    elif is_from_statsmodels(fit):
        column = statsmodels_column(fit, alpha)
    else:
        raise InputError(
            f"It is a {type(fit).__name__}. Pass the results of one regression, from this "
            "library or from statsmodels, of its error correction, of a group mean or of "
            "BoundedADF. A test follows its fit, as in [res, test]."
        )
    if not all(hasattr(type(test), "_table_row") for test in tests):
        raise InputError("Only cointegration_test and out_of_sample can follow the fit.")
    return replace(column, tests=[*column.tests, *(test._table_row() for test in tests)])


@options.checked
def compare(
    fits: Mapping[str, Any],
    alpha: float = 0.05,
    *,
    hypotheses: str | Sequence[str] = (),
    sizes: Mapping[str, pd.DataFrame] | None = None,
    changes: bool = False,
    decimals: int = 3,
    stars: bool = False,
) -> Comparison:
    """Put several fits in one table, with each one's own intervals.

    Parameters
    ----------
    fits : dict
        Results by the label of their column: ours, or statsmodels' for one equation. Those of
        ``error_correction`` add the test of cointegration, the adjustment and the half-life
        to their fit's column. A list, such as ``[res, res.cointegration_test()]`` or
        ``[res, res.out_of_sample(start)]``, shows the tests that follow the fit.
    alpha : float
        One minus the confidence level.
    hypotheses : str or list of str
        Each adds a row of two-sided p-values, as in ``"x = 1"``. Restrictions that share a
        string, as in ``"x = 1, z = 0"``, are tested jointly.
    sizes : dict, optional
        What `simulation.size_check` returned, by the label of the fit.
    changes : bool
        Whether to show the ``D.<name>`` rows of TA-OLS.
    decimals : int
        The digits after the point, in the estimates and their intervals.
    stars : bool
        Whether to mark the coefficients whose own ``pvalues`` are at most 10%, 5% and 1%.

    Notes
    -----
    The table has no standard errors, because those of `ModifiedTAOLS` and `SimilarT` do not
    give their intervals. A column from statsmodels shows what statsmodels reports, whether
    or not that is valid for persistent series. That of a ``UECM`` has its long-run slopes.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> models = {"FM-OLS": lc.FMOLS, "Modified TA-OLS": lc.ModifiedTAOLS}
    >>> fits = {k: m.from_formula("infl ~ tbilrate", data).fit() for k, m in models.items()}
    >>> table = lc.compare(fits, hypotheses="tbilrate = 1")
    >>> table.frame.shape, "tabular" in table.as_latex()
    ((7, 2), True)
    """
    if not isinstance(fits, Mapping) or not fits:
        raise InputError("fits must be a dict of fitted results, such as {'FM-OLS': res}.")
    hypotheses = [hypotheses] if isinstance(hypotheses, str) else hypotheses
    if not isinstance(hypotheses, Sequence) or not all(isinstance(h, str) for h in hypotheses):
        raise InputError("hypotheses must be text, such as 'x = 1', or a list of such texts.")
    if not isinstance(sizes, Mapping | None):
        raise InputError("sizes must be a dict, such as {'FM-OLS': size_check(res)}.")

    alpha, columns = options.level(alpha), {}
    for label, fit in fits.items():
        try:
            columns[label] = _read_column(fit, alpha)
        except InputError as error:
            raise InputError(f"fits[{label!r}] cannot be shown. {error}") from error

    table = TableRows(columns, alpha, options.integer("decimals", decimals, 0, 12))
    blocks = [
        table.coefficients(options.flag("changes", changes), options.flag("stars", stars)),
        table.derived(),
        [*map(table.hypothesis, hypotheses), *table.tests(), *table.sizes(sizes or {})],
    ]
    facts = table.facts()
    frame = pd.DataFrame(
        list(table.numbers.values()),
        pd.MultiIndex.from_tuples(table.numbers),
        pd.Index(list(fits), tupleize_cols=False),
    )
    title = f"Estimates, with {percent(1 - alpha)} intervals"
    return Comparison(title, frame, blocks, facts, table.notes)
