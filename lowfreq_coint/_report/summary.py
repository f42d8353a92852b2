"""Summaries as text, HTML, LaTeX and CSV. Names stay plain text in each."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from statsmodels.iolib import summary as statsmodels_summary
from statsmodels.iolib.table import SimpleTable

from .escaping import csv_text, html_text, latex_number, latex_text, one_line

WIDTH = 78
TREND_WORDS = {"n": "none", "c": "constant", "ct": "constant, trend", "ctt": "quadratic trend"}
# These facts say what was analysed, and head a report. The others are settings.
_SUBJECT = ("Dep. variable", "Series", "Sample", "Observations (T)", "Observations", "Bounds")
_wrap = partial(textwrap.wrap, width=WIDTH, break_on_hyphens=False)
lines_of_note = partial(_wrap, initial_indent="* ", subsequent_indent="  ")


def number(value: float, decimals: int = 4) -> str:
    """A number to print, in scientific form if fixed decimals would hide it."""
    if value == 0 or not np.isfinite(value) or 10.0 ** (1 - decimals) <= abs(value) < 1e5:
        return f"{value + 0.0:.{decimals}f}"
    return f"{value:.2e}" if decimals > 2 or abs(value) > 1 else f"{value:.{decimals}f}"


def interval(limits: Iterable[float], decimals: int = 4) -> str:
    """A pair of limits to print."""
    return "[{}, {}]".format(*(number(limit, decimals) for limit in limits))


def percent(share: float) -> str:
    """A level to print."""
    return f"{100 * share:.6g}%"


def probability(p: float, smallest: float = 0.0, largest: float = 1.0) -> str:
    """A p-value to print, as a bound when it lies beyond what was computed."""
    if p > largest:
        return f">{largest:.3g}"
    floor = max(smallest, 0.001)
    return f"<{np.ceil(floor * 1000 - 1e-9) / 1000:.3f}" if p < floor else f"{p:.3f}"


class PlainTable(SimpleTable):
    """A statsmodels table whose cells stay text in its own HTML, LaTeX and CSV."""

    def _escaped(self, escape: Callable[[str], str]) -> SimpleTable:
        escaped = deepcopy(self)
        escaped.title = self.title and escape(self.title)
        for row in escaped:
            for cell in row:
                if isinstance(cell.data, str):
                    cell.data = escape(cell.data)
        return escaped

    def as_html(self, **formats: Any) -> str:
        """Return HTML."""
        return SimpleTable.as_html(self._escaped(html_text), **formats)

    def as_latex_tabular(self, center: bool = True, **formats: Any) -> str:
        """Return LaTeX."""
        formats = {"replacements": {}} | formats  # statsmodels' own would escape it twice
        return SimpleTable.as_latex_tabular(self._escaped(latex_text), center, **formats)

    def as_csv(self, **formats: Any) -> str:
        """Return comma-separated text."""
        title = [[self.title]] if self.title else []
        return csv_text([*title, *self.data]).removesuffix("\n")


class Table(NamedTuple):
    """Rows of text under a header. The first column holds names."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def _table_text(table: Table) -> list[str]:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)][1:]
    stub = min(max(len(row[0]) for row in rows), WIDTH - sum(widths))
    spare = (WIDTH - stub - sum(widths)) // len(widths)
    widths = [width + spare for width in widths]
    stub = WIDTH - sum(widths)
    lines = _wrap(table.title)
    for name, *cells in rows:
        if len(name) > stub:  # a long name gets lines of its own
            lines += _wrap(name)
            name = ""
        lines.append(name.ljust(stub) + "".join(map(str.rjust, cells, widths)))
        if len(rows) > 1 and cells == list(table.header[1:]):
            lines.append("-" * WIDTH)
    return lines


def _in_two_columns(facts: list[tuple[str, str]]) -> list[list[str]]:
    half = (len(facts) + 1) // 2
    pairs = zip_longest(facts[:half], facts[half:], fillvalue=("", ""))
    return [[*left, *right] for left, right in pairs]


def _facts_text(facts: list[tuple[str, str]]) -> list[str]:
    half, lines = WIDTH // 2 - 1, []
    for row in _in_two_columns(facts):
        cells = [
            f"{label} {value.rjust(half - len(label) - 1)}"
            for label, value in (row[:2], row[2:])
        ]
        if max(map(len, cells)) <= half:
            lines.append("  ".join(cells))
        else:
            lines += [line for cell in cells for line in _wrap(cell)]
    return lines


class Summary(statsmodels_summary.Summary):
    """A printable report, which a notebook shows as HTML.

    Attributes
    ----------
    tables : list of SimpleTable
        The facts about the fit, and then each table.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> summary = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit().summary()
    >>> "tabular" in summary.as_latex()
    True
    """

    # A notebook then exports the HTML or the text, and never half-renders LaTeX.
    _repr_latex_ = None

    def __init__(
        self, title: str, facts: dict[str, Any], tables: list[Table], notes: Iterable[str]
    ) -> None:
        super().__init__()
        self._title, self._tables = title, tables
        self._facts = [(f"{label}:", str(value)) for label, value in facts.items()]
        self.extra_txt = "\n".join(map(one_line, notes))
        # A reader wants the answer first, so settings follow the tables and the notes.
        self._subject, self._settings = self._facts, self._facts[:0]
        if tables and any(label in facts for label in _SUBJECT):
            self._subject = [fact for fact in self._facts if fact[0][:-1] in _SUBJECT]
            self._settings = [fact for fact in self._facts if fact not in self._subject]
        self.tables = [PlainTable(_in_two_columns(self._facts), title=title)] if facts else []
        self.tables += [PlainTable([*map(list, t.rows)], list(t.header)) for t in tables]

    def _notes(self) -> list[str]:
        return self.extra_txt.splitlines()

    def as_text(self) -> str:
        """Return plain text, at most 80 columns wide."""
        rule = "=" * WIDTH
        lines = [line.center(WIDTH) for line in _wrap(self._title)] + [rule]
        if self._subject:
            lines += [*_facts_text(self._subject), rule]
        for table in self._tables:
            lines += [*_table_text(table), rule]
        for note in self._notes():
            lines += lines_of_note(note)
        if self._settings:
            lines += ["-" * WIDTH, *_facts_text(self._settings)]
        return "\n".join(line.rstrip() for line in lines)

    def as_html(self) -> str:
        """Return HTML."""

        def cell(value: str, tag: str, side: str) -> str:
            style = f"text-align:{side};padding:2px 10px;white-space:nowrap"
            return f'<{tag} style="{style}">{html_text(value)}</{tag}>'

        def table(title: str, rows: list[list[str]]) -> str:
            above = "caption-side:top;text-align:left"
            caption = f'<caption style="{above}">{html_text(title)}</caption>'
            body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
            style = "width:100%;border-top:1px solid;border-collapse:collapse;margin:0 0 1em"
            head = f'<table class="simpletable" style="{style}">' + (caption if title else "")
            return f"{head}\n{body}\n</table>"

        def facts_table(title: str, facts: list[tuple[str, str]]) -> str:
            tags, sides = ["th", "td"] * 2, ["left", "right"] * 2
            return table(
                title, [[*map(cell, row, tags, sides)] for row in _in_two_columns(facts)]
            )

        parts = [f"<p><strong>{html_text(self._title)}</strong></p>"]
        if self._subject:
            parts.append(facts_table("", self._subject))
        for title, header, rows in self._tables:
            sides = ["left"] + ["right"] * len(header)
            body = [[*map(cell, row, ["th"] + ["td"] * len(row), sides)] for row in rows]
            parts.append(
                table(title, [[*map(cell, header, ["th"] * len(header), sides)], *body])
            )
        parts += [f'<p style="margin:0.3em 0">{html_text(note)}</p>' for note in self._notes()]
        if self._settings:
            parts.append(facts_table("Settings", self._settings))
        return '<div style="max-width:48em">\n' + "\n".join(parts) + "\n</div>"

    def as_latex(self) -> str:
        """Return LaTeX, which needs the ``booktabs`` package."""

        def line(cells: Iterable[str]) -> str:
            return " & ".join(cells) + r" \\"

        def facts_table(facts: list[tuple[str, str]]) -> list[str]:
            rows = _in_two_columns(facts)
            return tabular("lrlr", [line(map(latex_text, row)) for row in rows])

        def tabular(columns: str, lines: list[str]) -> list[str]:
            begin = (
                rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{columns}@{{}}}}"
            )
            return [begin, r"\toprule", *lines, r"\bottomrule", r"\end{tabular*}\par\medskip"]

        heading = rf"\textbf{{{latex_text(self._title)}}}\par\smallskip"
        out = [r"\begin{flushleft}\small", heading]
        if self._subject:
            out += facts_table(self._subject)
        for title, header, rows in self._tables:
            if title:
                out.append(latex_text(title) + r"\par\nopagebreak\smallskip")
            stub = r"p{0.27\linewidth}" if max(len(row[0]) for row in rows) > 22 else "l"
            body = [line(map(latex_text, header)), r"\midrule"]
            body += [line([latex_text(name), *map(latex_number, row)]) for name, *row in rows]
            out += tabular(stub + "r" * (len(header) - 1), body)
        out += [rf"{{\footnotesize {latex_text(note)}\par}}" for note in self._notes()]
        if self._settings:
            out += [r"\smallskip", *facts_table(self._settings)]
        return "\n".join([*out, r"\end{flushleft}"])

    def as_csv(self) -> str:
        """Return comma-separated text."""
        lines: list[Sequence[str]] = [[self._title], *self._facts]
        for title, header, rows in self._tables:
            lines += [[title], header, *rows]
        return csv_text([*lines, *([note] for note in self._notes())])

    def __repr__(self) -> str:
        return self.as_text()


class Printable:
    """Show an object as its summary."""

    summary: Any

    def __repr__(self) -> str:
        return self.summary().as_text()

    def _repr_html_(self) -> str:
        return self.summary().as_html()
