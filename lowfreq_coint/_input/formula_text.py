"""The text of a formula: its terms, its names, and arithmetic that it would ignore."""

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
_BACKTICKS = "Put a name in backticks if it has spaces or signs, or is a number or a keyword."


def with_quotes(text: str) -> str:
    """Turn each name in backticks into patsy's ``Q('name')``."""
    return re.sub(r"`([^`]*)`", lambda match: f"Q({match[1]!r})", text)


def _nodes(tree: Any) -> Iterator[Any]:
    yield tree
    for branch in tree.args:
        yield from _nodes(branch)


def _tree(text: str) -> Any:
    """Patsy's parse tree, in which inf and nan are names. Patsy takes them for numbers."""
    tree = parse_formula(with_quotes(text))
    for node in _nodes(tree):
        if node.type == "NUMBER" and node.token.extra.isidentifier():
            node.type = "PYTHON_EXPR"
    return tree


def parse(text: Any) -> patsy.ModelDesc:
    """The terms on each side of a formula."""
    if not isinstance(text, str) or "~" not in text:
        raise InputError(f"{text!r} is not a formula. Write one such as 'y ~ x'.")
    try:
        return patsy.ModelDesc.from_formula(_tree(text))
    except Exception as error:  # patsy also lets the tokenizer's errors through
        hint = ARITHMETIC if re.search(r"[*/]", text) else _BACKTICKS
        raise InputError(f"The formula cannot be read: {error}\n{hint}") from error


def terms_of(text: str) -> list[patsy.Term]:
    """The terms in the right side of a formula, other than the constant."""
    return [term for term in parse(f"~ {text}").rhs_termlist if term.factors] if text else []


def is_built_from(term: patsy.Term, part: patsy.Term) -> bool:
    """Whether a term contains another, as x:late, I(x**2) and x itself contain x."""

    def tree(factor: patsy.EvalFactor) -> ast.expr:
        return ast.parse(factor.code, mode="eval").body

    pieces = {ast.dump(node) for factor in term.factors for node in ast.walk(tree(factor))}
    return all(ast.dump(tree(factor)) in pieces for factor in part.factors)


def coefficient_key(name: str) -> str:
    """One spelling for the names that different formulas and programs give a coefficient.

    It joins const and Intercept, x:late and late:x, late and late[T.True], I(x**2) and
    I(x ** 2), and a name with its quoted form.
    """
    if name == "Intercept":
        return "const"
    name = re.sub(r"""Q\((['"])(.*?)\1\)""", r"\2", with_quotes(name))
    name = re.sub(r"\s*([^\w\s])\s*", r"\1", name.replace("[T.True]", ""))
    factors = re.split(r":(?![^(\[]*[)\]])", name)  # not at a colon within brackets
    return ":".join(sorted(factors))


def variables(description: patsy.ModelDesc) -> Iterator[tuple[str, bool]]:
    """Each name in the formula, and whether it stands alone as a factor."""
    for term in description.lhs_termlist + description.rhs_termlist:
        for factor in term.factors:
            try:
                root = ast.parse(factor.code, mode="eval").body
            except SyntaxError as error:
                raise InputError(
                    f"The term {factor.code!r} cannot be read. {_BACKTICKS}"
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
    for node in _nodes(_tree(text)):
        if _has_no_effect(node):
            written = node.origin.relevant_code()
            warn(
                f"The {node.type} in {written!r} has no effect, and was dropped. {ARITHMETIC}",
                InputWarning,
            )
