"""A small store for costly results that several fits of one model can share."""

from typing import Generic, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Memory(Generic[_Key, _Value]):
    """Keep the most recent few values by key."""

    def __init__(self, capacity: int = 8) -> None:
        self._capacity = capacity
        self._values: dict[_Key, _Value] = {}

    def recall(self, key: _Key) -> _Value | None:
        """The value for a key, if it is still kept."""
        return self._values.get(key)

    def keep(self, key: _Key, value: _Value) -> None:
        """Keep a value. If the store is full, forget the oldest."""
        # A new dict replaces the old in one step, so threads can share a model.
        newest = [*self._values.items(), (key, value)][-self._capacity :]
        self._values = dict(newest)
