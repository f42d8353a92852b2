"""Saving for results that are not those of one model's fit."""

from typing import Any, TypeVar

from ..._input import options
from . import CLASSES, files, reduce
from .fields import saved_fields
from .files import File

_S = TypeVar("_S", bound="SavedResults")


class SavedResults:
    """Results that consist of the fields which their class declares with `saved`."""

    def __init_subclass__(cls) -> None:
        CLASSES.setdefault(cls.__name__, cls)

    def __init__(self, **state: Any) -> None:
        for name, field in saved_fields(type(self)).items():
            value = state[name] if field.required else state.get(name, field.default)
            setattr(self, name, value)

    @options.checked
    def save(self, fname: File) -> None:
        """Save to a path or a binary file. A failed save leaves an old file whole."""
        files.write(self, fname)

    @classmethod
    def load(cls: type[_S], fname: File) -> _S:
        """Open saved results. This unpickles the file, so load only what you trust."""
        return files.read(fname, cls)

    def __reduce__(self) -> tuple[Any, ...]:
        fields = saved_fields(type(self)).items()
        return reduce(self, {f.key: getattr(self, name) for name, f in fields})

    @classmethod
    def _from_state(cls: type[_S], state: dict[str, Any]) -> _S:
        fields = saved_fields(cls).items()
        return cls(**{name: state[f.key] for name, f in fields if f.key in state})
