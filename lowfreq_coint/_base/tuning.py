"""The tuning of a model and of its results, as the keywords of ``fit``."""

import inspect
from functools import cache
from typing import Any

# Rolling asks once for each window, and reading a signature is slow.
_signature = cache(inspect.signature)


def default_tuning(model: Any) -> dict[str, Any]:
    """The keywords of a model's ``fit``, with their defaults."""
    parameters = _signature(type(model).fit).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def tuning_used(results: Any) -> dict[str, Any]:
    """The keywords of ``fit`` that the results keep, with each rule replaced by its choice.

    Results do not keep ``rng``, so it is not among them.
    """
    names = default_tuning(results.model)
    return {name: getattr(results, name) for name in names if hasattr(results, name)}
