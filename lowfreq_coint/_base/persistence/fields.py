"""The fields that a results class declares, and their keys in a saved file."""

from typing import Any, NamedTuple

_REQUIRED: Any = object()


class SavedField(NamedTuple):
    """A field's key in a saved file, and its value if a file lacks that key."""

    key: str
    default: Any

    @property
    def required(self) -> bool:
        """Whether every file has the key."""
        return self.default is _REQUIRED


def saved(key: str, *, default: Any = _REQUIRED) -> Any:
    """Declare a field of a results class, as in ``kernel: str = saved("kernel")``.

    The key belongs to the file format and never changes, whatever the attribute is
    called. A field that is added after a release needs the ``default`` that describes
    the results which that release saved.
    """
    return SavedField(key, default)


def saved_fields(cls: type) -> dict[str, SavedField]:
    """The fields of a class and its bases, by attribute name."""
    members: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        members.update(vars(base))
    return {name: member for name, member in members.items() if isinstance(member, SavedField)}
