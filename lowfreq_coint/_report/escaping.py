"""Keep a name plain text in CSV, HTML and LaTeX."""

import csv
import html
import io
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

_NUMBER = r"(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?%?|inf)"
# An estimate with any stars, or an interval.
_NUMBERS = re.compile(rf"(-?{_NUMBER}|\[-?{_NUMBER}, -?{_NUMBER}\])(\**)")

# pdflatex stops at a Greek letter or a mathematical sign in text.
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
    "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_COMMANDS = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True))
_COMMANDS |= {"ς": "varsigma", "ϵ": "epsilon", "ϑ": "vartheta", "ϕ": "phi", "∆": "Delta"}
_COMMANDS |= {"≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "∞": "infty", "√": "surd"}
_LATEX = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {character: f"${character}$" for character in "<>|"}
    | {character: rf"\ensuremath{{\{name}}}" for character, name in _COMMANDS.items()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))  # noqa: RUF001
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        '"': r"\texttt{\char34}",
        "\N{MINUS SIGN}": "$-$",
    }
)


def one_line(text: str) -> str:
    """Text with a space for each line break."""
    return " ".join(text.splitlines())


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if not character.isprintable():
        return " "
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if kind in ("<sub>", "<super>"):
        plain = latex_text("".join(chr(int(code, 16)) for code in codes))
        return rf"\text{kind[1:-1]}script{{{plain}}}"
    if character <= "\xff":
        return character
    # XeTeX and LuaTeX take any character, and pdflatex those that the preamble has set up.
    return (
        rf"\ifdefined\Umathcode {character}\else\ifcsname u8:\detokenize{{{character}}}"
        rf"\endcsname {character}\else U+{ord(character):04X}\fi\fi{{}}"
    )


def latex_text(text: str) -> str:
    """LaTeX that prints the text as it is."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", text)))


def latex_number(text: str) -> str:
    """A cell with true minus signs, infinities and raised stars, if it holds numbers."""
    found = _NUMBERS.fullmatch(text)
    if found is None:
        return latex_text(text)
    numbers, stars = found.groups()
    signed = latex_text(numbers).replace("-", "$-$").replace("inf", r"$\infty$")
    return signed.replace("$$", "") + (rf"\rlap{{$^{{{stars}}}$}}" if stars else "")


def _csv_cell(text: str) -> str:
    """Mark as text, by an apostrophe, a cell that a spreadsheet would take for a formula."""
    bare = text.strip()
    is_formula = bare.startswith(("=", "+", "-", "@")) and not re.fullmatch(f"-{_NUMBER}", bare)
    return f"'{text}" if is_formula else text


def _csv_line(row: Iterable[Any]) -> str:
    # The writer quotes a cell that has a character of its line ending, so that must have both.
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\r\n").writerow(_csv_cell(str(cell)) for cell in row)
    return buffer.getvalue().removesuffix("\r\n")


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as comma-separated text, in which no cell is a formula."""
    return "".join(f"{_csv_line(row)}\n" for row in rows)


def html_text(text: str) -> str:
    """Text that is neither markup nor, between dollars in a notebook, mathematics."""
    return html.escape(text).replace("$", "<span>$</span>")
