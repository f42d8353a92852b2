"""Several fits as one table, with a column for each."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import pandas as pd

from .summary import _LATEX, WIDTH, Summary, Table

Rows = list[list[str]]

# pdflatex stops at a Greek letter in text. It has commands for all but the Latin look-alikes.
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = {
    ord(letter): rf"\ensuremath{{\{name}}}"
    for letter, name in zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True
    )
}


def _latex_cell(text: str) -> str:
    return text.translate(_LATEX).translate(_GREEK)


def _latex_numbers(text: str) -> str:
    """A cell of numbers, with true minus signs and infinities."""
    return _latex_cell(text).replace("-", "$-$").replace("inf", r"$\infty$").replace("$$", "")


class Comparison(Summary):
    """The table that `compare` returns. It prints, and a notebook shows it as HTML.

    Attributes
    ----------
    frame : DataFrame
        The numbers, unrounded, with a column for each fit. A row is labelled by a
        coefficient and one of ``coef``, ``lower``, ``upper`` and ``size``, or by a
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
        blocks = [[[*map(_latex_cell, self._header)]]]
        for block in self._numbers:
            blocks.append(
                [[_latex_cell(name), *map(_latex_numbers, cells)] for name, *cells in block]
            )
        blocks.append([[*map(_latex_cell, row)] for row in self._fit_facts])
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
                _latex_cell(notes),
                r"\end{flushleft}",
            ]
        )
