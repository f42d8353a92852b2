"""A small store for the costly bootstraps that several fits of one model can share."""

from .._inference.root_options import RootOptions, find_belts
from .._numerics import Array
from .._numerics.roots.belts import Belt

_CAPACITY = 8


class BeltMemory:
    """The belts of one set of series, under the last few options."""

    def __init__(self) -> None:
        self._belts: dict[RootOptions, tuple[Belt, ...]] = {}

    def find(self, series: Array, chosen: RootOptions) -> tuple[Belt, ...]:
        """Recall the belts, or find and keep them. A full store forgets the oldest."""
        belts = self._belts.get(chosen)
        if belts is None:
            belts = find_belts(series, chosen)
            # A new dict replaces the old in one step, so threads can share a model.
            kept = [*self._belts.items(), (chosen, belts), (chosen.as_chosen(belts), belts)]
            self._belts = dict(kept[-_CAPACITY:])
        return belts
