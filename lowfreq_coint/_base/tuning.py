"""The tuning of a model and of its results, as the keywords of ``fit``."""

import inspect
from functools import cache
from typing import Any


@cache
def _defaults(model_class: Any) -> dict[str, Any]:
    return {
        name: parameter.default
        for name, parameter in inspect.signature(model_class.fit).parameters.items()
        if parameter.default is not parameter.empty
    }


def default_tuning(model: Any) -> dict[str, Any]:
    """The keywords of a model's ``fit``, with their defaults."""
    return dict(_defaults(model.__class__))


def tuning_used(results: Any) -> dict[str, Any]:
    """The keywords of ``fit`` that the results keep, with each rule replaced by its choice.

    Results do not keep ``rng``, so it is not among them.
    """
    names = _defaults(results.model.__class__)
    return {name: getattr(results, name) for name in names if hasattr(results, name)}
