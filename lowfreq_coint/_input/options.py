"""Checks of keyword options, and the limits that they enforce."""

import inspect
import reprlib
from collections.abc import Callable, Collection, Iterable
from functools import cache, wraps
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np

from .._errors import InputError
from .._numerics import Array
from .._numerics.core.kernels import KERNELS, RULES
from .._numerics.core.linear import SINGULAR

Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
TRENDS = ("n", "c", "ct", "ctt")
ALTERNATIVES = ("two-sided", "larger", "smaller")

MOST_ROWS = 10_000_000
MOST_REGRESSORS = 50
MOST_TERMS = 200
MOST_CELLS = 50_000_000
MOST_DRAWS = 1_000_000
MOST_LAGS = 250
MOST_ROOTS_IN_A_TEST = 12

_P = ParamSpec("_P")
_R = TypeVar("_R")


def listed(values: Iterable[Any]) -> str:
    """Quote values for a message."""
    return ", ".join(map(repr, values))


def known_keywords(given: Iterable[str], allowed: Collection[str]) -> None:
    """Refuse a keyword that is not allowed."""
    given = list(given)
    if "cov_kwds" in given or "maxlags" in given:
        raise InputError(
            "Leave out cov_kwds and maxlags. Our cov_type='HAC', in ModifiedTAOLS and TAOLS, "
            "needs no lag length. FMOLS, CCR and DOLS are always HAC, and take bandwidth=."
        )
    for name in given:
        if name == "controls" and name not in allowed:
            raise InputError("Only Comovement, ModifiedTAOLS, TAOLS and DOLS take controls=.")
        if name not in allowed:
            known = f"The keywords are {listed(allowed)}" if allowed else "This fit takes none"
            raise InputError(f"Unknown keyword {name!r}. {known}.")


@cache
def _keywords(owner: type, method: str) -> frozenset[str]:
    function = getattr(owner, method, None)
    return frozenset(inspect.signature(function).parameters if function else ())


def refuse_misplaced(given: Iterable[str], owner: type, in_fit: bool, shown: str = "") -> None:
    """Say where a keyword belongs, if one of the constructor went to ``fit`` or the reverse.

    ``shown`` is the class that the user built, if it passes its keywords on to ``owner``.
    """
    shown = shown or owner.__name__
    for name in given:
        is_for_fit = name in _keywords(owner, "fit")
        is_for_init = name in _keywords(owner, "__init__")
        is_for_model = is_for_init or name in _keywords(owner, "from_formula")
        if in_fit and is_for_model and not is_for_fit:
            calls = [f"{shown}(...)"] if is_for_init else []
            if hasattr(owner, "from_formula"):
                calls.append(f"{shown}.from_formula(...)")
            raise InputError(
                f"{name!r} belongs to the constructor, and not to fit. Pass it to "
                f"{' or '.join(calls)}."
            )
        if not in_fit and is_for_fit and not is_for_model:
            raise InputError(
                f"{name!r} belongs to fit, and not to the constructor. Build the model "
                f"without it, and call fit({name}=...)."
            )


def checked(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Make unknown keywords, surplus arguments and singular matrices raise `InputError`."""
    parameters = inspect.signature(function).parameters
    names = [name for name in parameters if name not in ("self", "cls")]
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    by_position = [p.name for p in parameters.values() if p.kind is p.POSITIONAL_OR_KEYWORD]
    by_keyword = [p.name for p in parameters.values() if p.kind is p.KEYWORD_ONLY]
    step = function.__name__

    @wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        if by_keyword and len(args) > len(by_position):
            raise InputError(
                f"{reprlib.repr(args[len(by_position)])} was passed by position, but "
                f"{listed(by_keyword)} must be passed by keyword, as in {by_keyword[0]}=..."
            )
        if kwargs and step in ("__init__", "from_formula", "fit"):
            owner = args[0] if isinstance(args[0], type) else type(args[0])
            refuse_misplaced(kwargs, owner, in_fit=step == "fit")
        if not takes_any:
            known_keywords(kwargs, names)
        try:
            return function(*args, **kwargs)
        except np.linalg.LinAlgError as error:
            raise InputError(SINGULAR) from error

    return wrapper


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    """Check a word."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name}={value!r} is not allowed. Use one of {listed(allowed)}.")
    return str(value)


def flag(name: str, value: Any) -> bool:
    """Check a switch."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name}={value!r} is not allowed. Use True or False.")
    return bool(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _refuse(name: str, value: Any, wanted: str, words: Collection[str]) -> InputError:
    others = f", or one of {listed(words)}" if words else ""
    return InputError(f"{name}={value!r} is not allowed here. Use {wanted}{others}.")


def integer(name: str, value: Any, low: int, high: int, words: Collection[str] = ()) -> Any:
    """Check a whole number in a closed range, or one of some words."""
    if isinstance(value, str) and value in words:
        return value
    if _is_number(value) and low <= value <= high and value == int(value):
        return int(value)
    raise _refuse(name, value, f"a whole number from {low:,} to {high:,}", words)


def number(name: str, value: Any, low: float, high: float, words: Collection[str] = ()) -> Any:
    """Check a number in a closed range, or one of some words."""
    if isinstance(value, str) and value in words:
        return value
    if _is_number(value) and low <= value <= high:
        return float(value)
    raise _refuse(name, value, f"a number from {low:g} to {high:g}", words)


def numbers(name: str, value: Any, regressors: list[str]) -> Array:
    """Check one finite number for all regressors, or one for each, in order or by name."""
    count = len(regressors)
    if type(value) is int:  # the usual case, and a default, is spared the checks
        return np.array([float(value)] * count)
    if hasattr(value, "keys") and set(value.keys()) == set(regressors):
        value = [value[key] for key in regressors]
    elif hasattr(value, "keys") and any(isinstance(key, str) for key in list(value.keys())):
        raise InputError(f"{name} must have exactly the labels {listed(regressors)}.")
    values = np.asarray(value, dtype=object).ravel()
    if len(values) in (1, count) and all(_is_number(v) and np.isfinite(v) for v in values):
        return np.resize(values.astype(float), count)
    raise _refuse(name, value, f"a finite number, or one for each of {count} regressors", ())


def kernel(name: Any, bandwidth: Any, rows: int) -> tuple[str, Any]:
    """Check a kernel and its bandwidth, which is a number or a rule."""
    return choice("kernel", name, KERNELS), number("bandwidth", bandwidth, 0, rows, RULES)


def instrument_root(cz: Any, gamma: Any, nobs: int) -> float:
    """Check the tuning of an IVX instrument, and return its root."""
    scale = nobs ** number("gamma", gamma, 0.01, 1)
    return 1 - number("cz", cz, 1e-6, scale) / scale


def level(value: Any, name: str = "alpha") -> float:
    """Check a significance level."""
    if _is_number(value) and 1e-12 <= value < 1:
        return float(value)
    raise _refuse(name, value, "a number between 0 and 1, such as 0.05 for 95%", ())


def seed(rng: Any) -> int:
    """Reduce a seed, a generator or None to one integer, which can be saved."""
    kinds = (Integral, np.random.Generator, np.random.SeedSequence, np.random.BitGenerator)
    usable = isinstance(rng, kinds)
    if rng is None or (usable and not (_is_number(rng) and rng < 0)):
        return int(np.random.default_rng(rng).integers(2**63))
    raise _refuse("rng", rng, "a non-negative integer, a numpy Generator or None", ())


def within_limit(what: str, count: int, most: int) -> None:
    """Refuse work past a stated limit."""
    if count > most:
        raise InputError(f"Too many {what}: {count:,}, and the limit is {most:,}. Use fewer.")
