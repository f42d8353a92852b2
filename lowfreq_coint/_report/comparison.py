"""Several fits as one table, with a column for each."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from .escaping import latex_number, latex_text
from .summary import WIDTH, Summary, Table

Rows = list[list[str]]

# What a flagged check leaves in doubt, in the words of a paper.
_ASSUMPTIONS = {
    "autocorrelation": "that the errors are not autocorrelated",
    "bias": "that the units' bias is small",
    "controls": "that the controls are stationary",
    "degrees_of_freedom": "that there are enough degrees of freedom",
    "delay": "that the error follows the regressors' shocks without delay",
    "dependence": "the independence of the units",
    "drift": "that the regressors have no drift",
    "filter": "that filtering the errors leaves the slopes as they are",
    "horizon": "that the sample is long enough for the horizon",
    "i2": "that the regressors' changes are stationary",
    "instrument": "the strength of the instruments",
    "late_response": "that the error does not respond late",
    "moving_average": "that the lags capture the regressors' dynamics",
    "outliers": "the absence of outliers",
    "persistence": "that the changes are not very persistent",
    "regressors": "that each regressor has a trend of its own",
    "roots": "that the roots are one",
    "seasons": "the absence of seasons",
    "smoothness": "that the regressors' changes are not persistent",
    "stability": "the stability of the coefficients",
    "start": "that the regressors start near zero",
    "stationary": "that the regressors are persistent",
    "timing": "that the predictors are known before the outcome",
    "trend": "the absence of a further trend",
    "unit_checks": "the assumptions within units",
    "units": "that there are enough units",
    "variance": "a constant variance",
}


def _in_prose(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def flag_notes(flags: Mapping[Any, Sequence[str] | None]) -> list[str]:
    """A sentence for each set of flags, which names the columns that have it."""
    labels: dict[tuple[str, ...], list[str]] = {}
    for label, names in flags.items():
        if names is not None:
            labels.setdefault(tuple(names), []).append(str(label))
    notes = []
    for found, columns in labels.items():
        doubts = [_ASSUMPTIONS.get(name, name.replace("_", " ")) for name in found]
        finding = f"leave in doubt: {'; '.join(doubts)}" if doubts else "raise no doubt"
        notes.append(f"For {_in_prose(columns)}, checks of the assumptions {finding}.")
    return notes


class Comparison(Summary):
    """The table that `compare` returns. It prints, and a notebook shows it as HTML.

    Attributes
    ----------
    frame : DataFrame
        The numbers, unrounded, with a column for each fit. A row is labelled by an
        estimate's name and one of ``coef``, ``lower``, ``upper`` and ``size``, or by a
        hypothesis and ``pvalue``. What a fit does not have is NaN.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
    >>> lc.compare({"TA-OLS": res}).frame.loc["tbilrate"].round(2)
           TA-OLS
    coef     0.65
    lower    0.33
    upper    0.97
    """

    def __init__(
        self,
        title: str,
        frame: pd.DataFrame,
        numbers: Sequence[Rows],
        facts: Rows,
        notes: list[str],
    ) -> None:
        """``numbers`` holds blocks of rows. A rule separates each block from the next."""
        self.frame = frame
        self._header = ["", *map(str, frame.columns)]
        self._numbers, self._fit_facts = [block for block in numbers if block], facts
        rows = [row for block in (*numbers, facts) for row in block]
        super().__init__(title, {}, [Table("", self._header, rows)], notes)

    def as_text(self) -> str:
        """Return plain text, as wide as the columns need."""
        blocks = [[self._header], *self._numbers, self._fit_facts]
        columns = zip(*(row for block in blocks for row in block), strict=True)
        stub, *widths = (max(map(len, column)) + 2 for column in columns)
        stub = max(stub, len(self._title) - sum(widths))
        width = stub + sum(widths)

        lines = [self._title.center(width), "=" * width]
        for block in blocks:
            for name, *cells in block:
                lines.append(name.ljust(stub) + "".join(map(str.rjust, cells, widths)))
            lines.append(("=" if block is blocks[-1] else "-") * width)
        for note in self._notes():
            lines += textwrap.wrap(
                note, max(width, WIDTH), initial_indent="* ", subsequent_indent="  "
            )
        return "\n".join(line.rstrip() for line in lines)

    def as_latex(self) -> str:
        """Return a ``tabular`` and its notes, which need the ``booktabs`` package."""
        blocks = [[[*map(latex_text, self._header)]]]
        for block in self._numbers:
            blocks.append(
                [[latex_text(name), *map(latex_number, cells)] for name, *cells in block]
            )
        blocks.append([[*map(latex_text, row)] for row in self._fit_facts])
        body = ["\n".join(" & ".join(row) + r" \\" for row in block) for block in blocks]
        notes = " ".join([f"{self._title}.", *self._notes()])
        return "\n".join(
            [
                r"\begin{flushleft}\footnotesize\setlength{\tabcolsep}{4pt}",
                rf"\begin{{tabular}}{{@{{}}l{'c' * len(self.frame.columns)}@{{}}}}",
                r"\toprule",
                "\n\\midrule\n".join(body),
                r"\bottomrule",
                r"\end{tabular}\par\smallskip",
                latex_text(notes),
                r"\end{flushleft}",
            ]
        )
