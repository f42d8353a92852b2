"""The text of a formula: its terms, its names, and arithmetic that it would ignore."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

import patsy
from patsy.desc import Evaluator
from patsy.parse_formula import parse_formula

from .._errors import InputError, InputWarning, warn

ARITHMETIC = (
    "In a formula, + - * / and ** combine terms. For arithmetic use I(), as in I(x**2) or "
    "I(x - z)."
)


def with_quotes(text: str) -> str:
    """Turn each name in backticks into patsy's ``Q('name')``."""
    return re.sub(r"`([^`]*)`", lambda match: f"Q({match[1]!r})", text)


def parse(text: Any) -> patsy.ModelDesc:
    """The terms on each side of a formula."""
    if not isinstance(text, str) or "~" not in text:
        raise InputError(f"{text!r} is not a formula. Write one such as 'y ~ x'.")
    try:
        return patsy.ModelDesc.from_formula(with_quotes(text))
    except Exception as error:  # patsy also lets the tokenizer's errors through
        hint = f"\n{ARITHMETIC}" if re.search(r"[*/]", text) else ""
        raise InputError(f"The formula cannot be read: {error}{hint}") from error


def variables(description: patsy.ModelDesc) -> Iterator[tuple[str, bool]]:
    """Each name in the formula, and whether it stands alone as a factor."""
    for term in description.lhs_termlist + description.rhs_termlist:
        for factor in term.factors:
            try:
                root = ast.parse(factor.code, mode="eval").body
            except SyntaxError as error:
                raise InputError(
                    f"The term {factor.code!r} cannot be read. Put a name in backticks if it "
                    "has spaces or signs, or is a Python keyword."
                ) from error
            for node in ast.walk(root):
                match node:
                    case ast.Name(id=name):
                        yield name, node is root
                    case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(str(name))]):
                        yield name, node is root
                    case ast.BinOp(op=ast.BitXor(), right=ast.Constant()):
                        raise InputError(
                            f"In {factor.code!r}, ^ is not a power. Write I(x**2) for a square."
                        )


def _has_no_effect(node: Any) -> bool:
    """Whether an operator leaves its left side as it was, as in x**2, x*x and x - z."""
    if node.type not in ("**", "*", ":", "/", "-") or len(node.args) != 2:
        return False
    left = Evaluator().eval(node.args[0])
    if node.type == "**":
        return len(left.terms) == 1 and node.args[1].token.extra != "1"
    right = Evaluator().eval(node.args[1])
    if node.type == "-":
        return bool(right.terms) and not set(right.terms) & set(left.terms)
    return len(left.terms) == 1 and left.terms == right.terms


def warn_of_lost_arithmetic(text: str) -> None:
    """Warn of each operation that looks like arithmetic, and that patsy would drop."""
    if not re.search(r"[*:/-]", text):
        return
    nodes = [parse_formula(with_quotes(text))]
    while nodes:
        node = nodes.pop()
        nodes += node.args
        if _has_no_effect(node):
            written = node.origin.relevant_code()
            warn(
                f"The {node.type} in {written!r} has no effect, and was dropped. {ARITHMETIC}",
                InputWarning,
            )
