"""Save models and results as a versioned state made of built-in types.

A file names one function of ours, `restore`, which must keep its name and place.
It holds no numpy, pandas or statsmodels object, so their versions do not matter.
"""

from typing import Any

from ..._errors import InputError
from .encoding import decode, encode

FORMAT = 4
# Model and results classes by name.
CLASSES: dict[str, Any] = {}


def reduce(instance: Any, state: dict[str, Any]) -> tuple[Any, ...]:
    """What pickle stores for a model or its results."""
    return restore, (FORMAT, type(instance).__name__, encode(state))


def restore(version: int, name: str, state: dict[str, Any]) -> Any:
    """Rebuild a model or its results."""
    if version > FORMAT:
        raise InputError(
            f"The file has format {version}, and this release reads formats up to {FORMAT}. "
            "Upgrade lowfreq_coint."
        )
    return CLASSES[name]._from_state(decode(state))
