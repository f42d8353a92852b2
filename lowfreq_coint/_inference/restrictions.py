"""Null hypotheses about the parameters, linear or not."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import patsy

from .._errors import InputError
from .._input.formula_text import coefficient_key, with_quotes
from .._input.options import listed
from .._numerics import Array
from .._numerics.core.linear import Estimate, apply, transpose


class Linear(NamedTuple):
    """``matrix @ params = value``."""

    matrix: Array
    value: Array

    @property
    def used(self) -> Array:
        """Which parameters it involves."""
        return (self.matrix != 0).any(0)

    def gaps(self, estimate: Estimate) -> Estimate:
        """The left side less the right at each estimate in a batch, with its covariance."""
        cov = self.matrix @ estimate.cov @ self.matrix.T
        return Estimate(estimate.params @ self.matrix.T - self.value, cov)

    def describe(self, names: list[str]) -> list[str]:
        """Each row as an equation."""
        out = []
        for row, value in zip(self.matrix, self.value, strict=True):
            terms = [
                f"{'-' if w < 0 else '+'} {'' if abs(w) == 1 else f'{abs(w):g} '}{name}"
                for w, name in zip(row, names, strict=True)
                if w
            ]
            out.append(f"{' '.join(terms).removeprefix('+ ')} = {value + 0.0:g}")
        return out


class _Slopes(np.ndarray):
    """An array that can also be indexed by name. What is computed from it has no names."""

    names: Sequence[str] = ()

    def _position(self, name: str) -> int:
        if name in self.names:
            return self.names.index(name)
        keys = [coefficient_key(each) for each in self.names]
        if keys.count(coefficient_key(name)) != 1:
            raise InputError(f"No slope is named {name!r}. They are {listed(self.names)}.")
        return keys.index(coefficient_key(name))

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, list):
            key = [self._position(each) if isinstance(each, str) else each for each in key]
        return np.asarray(self)[self._position(key) if isinstance(key, str) else key]


class Nonlinear(NamedTuple):
    """``function(params[used]) = 0``, by the delta method (Hwang and Valdes, S.2)."""

    function: Callable[[Array], Any]
    used: Array
    names: Sequence[str] = ()

    def _value(self, point: Array) -> Array:
        slopes = point.view(_Slopes)
        slopes.names = self.names
        with np.errstate(all="ignore"):
            value = np.atleast_1d(np.asarray(self.function(slopes), dtype=float))
        if value.ndim != 1 or not len(value) or not np.isfinite(value).all():
            raise InputError(
                f"The function returns {value} at the slopes {point}. It must return one or "
                "more finite numbers near the estimates."
            )
        return value

    def gaps(self, estimate: Estimate) -> Estimate:
        """As `Linear.gaps`. Derivatives are central differences."""
        points = estimate.params[..., self.used]
        cov = estimate.cov[..., self.used, :][..., self.used]
        steps = 1e-4 * np.sqrt(cov.diagonal(axis1=-2, axis2=-1)) + 1e-8 * np.abs(points)
        moves = steps[..., None] * np.eye(points.shape[-1])
        up, down, here = (
            np.apply_along_axis(self._value, -1, at)
            for at in (points[..., None, :] + moves, points[..., None, :] - moves, points)
        )
        gradient = (up - down) / (2 * steps[..., None])
        return Estimate(here, transpose(gradient) @ cov @ gradient)


Restriction: TypeAlias = Linear | Nonlinear


def _without_backticks(text: str, names: list[str]) -> str:
    """Spell a name in backticks as the fit does, which a formula may have quoted."""
    if any("`" in name for name in names):
        return text
    return re.sub(r"`([^`]*)`", lambda m: m[1] if m[1] in names else with_quotes(m[0]), text)


def parse(r_matrix: Any, names: list[str]) -> Linear:
    """Read a string, a matrix, a dict, or a pair of a matrix and its values."""
    labels = names
    texts = [r_matrix] if isinstance(r_matrix, str) else r_matrix
    if isinstance(texts, list) and texts and all(isinstance(text, str) for text in texts):
        # Longest first, so that a name is never read as a shorter one. A number stays one.
        words = [name for name in names if not re.fullmatch(r"[-+]?[\d.]+", name)]
        pattern = "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"
        labels = [f"p{j}_" for j in range(len(names))]
        whole = re.compile(rf"(?<![\w.])(?:{pattern})(?![\w.])")
        texts = [_without_backticks(text, names) for text in texts]
        texts = [whole.sub(lambda m: labels[names.index(m[0])], text) for text in texts]
    try:
        constraint = patsy.DesignInfo(labels).linear_constraint(texts)
    except (patsy.PatsyError, ValueError, TypeError) as error:
        raise InputError(
            f"The restriction {r_matrix!r} cannot be read "
            f"({getattr(error, 'message', error)}). "
            f"It must be linear in the parameters, which are {listed(names)}."
        ) from error
    matrix, value = constraint.coefs, constraint.constants[:, 0]
    if not (np.isfinite(matrix).all() and np.isfinite(value).all() and matrix.any(1).all()):
        raise InputError("Each restriction must have finite numbers and name a parameter.")
    return Linear(matrix, value)


def _correlations(gaps: Estimate) -> tuple[Array, Array]:
    se = np.sqrt(gaps.cov.diagonal(axis1=-2, axis2=-1))
    return gaps.params / se, gaps.cov / (se[..., None] * se[..., None, :])


def check_independent(gaps: Estimate) -> None:
    """Refuse restrictions that repeat or contradict one another."""
    positive = (gaps.cov.diagonal() > 0).all()
    if not positive or np.linalg.eigvalsh(_correlations(gaps)[1])[0] < 1e-14:
        raise InputError(
            "The restrictions are redundant, contradict one another, or do not depend on "
            "the parameters. Remove those that add nothing."
        )


def wald(gaps: Estimate) -> Array:
    """The Wald statistic, found from correlations so that units cannot matter."""
    t, correlation = _correlations(gaps)
    return (t * apply(np.linalg.inv(correlation), t)).sum(-1)
