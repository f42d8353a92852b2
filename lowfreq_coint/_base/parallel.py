"""Run independent tasks here or on joblib's workers."""

from collections.abc import Callable, Generator, Iterable
from contextlib import nullcontext
from typing import Any

from .._errors import InputError
from .._input import options


def check_n_jobs(n_jobs: Any) -> int | None:
    """Check a number of workers, as joblib counts them."""
    if n_jobs is None:
        return None
    if options.integer("n_jobs", n_jobs, -1024, 100_000) == 0:
        raise InputError("n_jobs=0 is not allowed. Use a number of workers, or -1 for all.")
    return int(n_jobs)


def run_tasks(
    function: Callable[..., Any],
    tasks: Iterable[tuple[Any, ...]],
    n_jobs: int | None,
    backend: str | None = None,
) -> Generator[Any, None, None]:
    """A generator of ``function(*task)`` for each task, in order. Close it when done."""
    n_jobs = check_n_jobs(n_jobs)
    if n_jobs in (None, 1) and backend is None:
        return (function(*task) for task in tasks)
    try:
        from joblib import Parallel, delayed, parallel_config
    except ImportError as error:
        raise ImportError("n_jobs and backend need joblib: pip install joblib") from error
    with parallel_config(backend) if backend else nullcontext():
        run = Parallel(n_jobs or -1, return_as="generator", batch_size=1)
        return run(delayed(function)(*task) for task in tasks)
