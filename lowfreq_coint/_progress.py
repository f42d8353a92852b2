"""Show that long work is moving. Every layer may import this module."""

import multiprocessing
import sys
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any, TypeVar

_T = TypeVar("_T")

# Seconds of work before anything is shown. A log gets fewer lines than a screen.
PATIENCE, LOG_PATIENCE = 3.0, 20.0
_REDRAW, _LOG_INTERVAL = 0.25, 30.0

# Whether an outer loop speaks for the work, so that the loops inside it say nothing.
_is_covered: ContextVar[bool] = ContextVar("is_covered", default=False)


def _on_screen() -> bool:
    return "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())


class _PlainBar:
    """The part of tqdm that we use, for logs and for when tqdm is not installed."""

    def __init__(self, description: str, total: int, done: int, started: float) -> None:
        self._description, self._total, self._done = description, total, done
        self._started, self._in_place = started, _on_screen()
        self._draw()

    def _draw(self) -> None:
        self._drawn = monotonic()
        line = (
            f"{self._description}: {self._done:,}/{self._total:,} "
            f"in {self._drawn - self._started:.0f} s"
        )
        sys.stderr.write(f"\r{line}" if self._in_place else f"{line}\n")
        sys.stderr.flush()

    def update(self, count: int) -> None:
        self._done += count
        if monotonic() - self._drawn >= (_REDRAW if self._in_place else _LOG_INTERVAL):
            self._draw()

    def close(self) -> None:
        self._draw()
        if self._in_place:
            sys.stderr.write("\n")


def _open_bar(description: str, total: int, done: int, started: float) -> Any:
    if _on_screen():
        try:
            from tqdm import tqdm
        except ImportError:
            pass
        else:
            return tqdm(desc=description, total=total, initial=done, unit="step")
    return _PlainBar(description, total, done, started)


@contextmanager
def no_progress() -> Iterator[None]:
    """Silence `progress` in this thread, for work that another loop reports."""
    token = _is_covered.set(True)
    try:
        yield
    finally:
        _is_covered.reset(token)


def progress(
    items: Iterable[_T], description: str, total: int | None = None, show: bool | None = None
) -> Iterator[_T]:
    """Yield the items, and count them on standard error once the loop has proved long.

    ``total`` is needed if the items have no length. ``show=True`` reports from the start
    and ``show=False`` never. By default, worker processes and code under `no_progress`
    are silent.
    """
    is_inner = _is_covered.get() or multiprocessing.parent_process() is not None
    if show is False or sys.stderr is None or (show is None and is_inner):
        yield from items
        return
    if total is None:
        total = len(items) if isinstance(items, Sized) else 0
    patience = 0.0 if show else PATIENCE if _on_screen() else LOG_PATIENCE
    started, bar = monotonic(), None
    try:
        if show and total:
            bar = _open_bar(description, total, 0, started)
        for done, item in enumerate(items, 1):
            yield item
            if bar is not None:
                bar.update(1)
            elif done < total and monotonic() - started >= patience:
                bar = _open_bar(description, total, done, started)
    finally:
        if bar is not None:
            bar.close()
