"""The base class of whatever `load` can open."""

from __future__ import annotations

from typing import TypeVar

from .._errors import InputError
from .._input import options
from . import persistence

_R = TypeVar("_R", bound="Saveable")


class Saveable:
    """Results that can be saved.

    A subclass supplies ``__reduce__``, which passes its state to `persistence.reduce`,
    and the class method ``_from_state``, which takes that state back.
    """

    def __init_subclass__(cls) -> None:
        persistence.CLASSES.setdefault(cls.__name__, cls)

    @options.checked
    def save(self, fname: persistence.File) -> None:
        """Save the results and the data used. A failed save leaves an old file whole.

        Parameters
        ----------
        fname : path or binary file

        Examples
        --------
        >>> import io
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> file = io.BytesIO()
        >>> lc.FMOLS.from_formula("infl ~ tbilrate", data).fit().save(file)
        """
        persistence.write(self, fname)

    @classmethod
    def load(cls: type[_R], fname: persistence.File) -> _R:
        """Open saved results. This unpickles the file, so load only what you trust."""
        results = persistence.read(fname)
        if not isinstance(results, cls):
            raise InputError(f"{fname} holds a {type(results).__name__}, not {cls.__name__}.")
        return results
