"""What a design gives a method, and what the method gives back."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from .._base.results import Results
from .._errors import InputError
from .._numerics import Array
from ..unitroot import BoundedADFResults


@dataclass(frozen=True, eq=False)
class Sample:
    """One simulated data set, with the hypothesis to test on it.

    Parameters
    ----------
    endog, exog : ndarray
        The data, presample row first. `exog` is None for a single series.
    truth : float or ndarray
        The true value of what is tested. An array makes the test joint.
    null : float or ndarray, optional
        Its value under the null; by default `truth`.
    contrast : ndarray, optional
        What is tested is ``contrast @ slopes``; by default the slopes themselves.
    unit : float or ndarray
        An effect of b lowers the null by ``b * unit``.
    keywords : dict
        For a model's constructor, such as ``trend``.

    Attributes
    ----------
    design, alpha, alternative, seed
        Set by `monte_carlo`. The seed is for a method's own random draws.

    Examples
    --------
    >>> import numpy as np
    >>> import lowfreq_coint as lc
    >>> noise = np.random.default_rng(0).standard_normal((2, 201))
    >>> x = noise[0].cumsum()
    >>> sample = lc.simulation.Sample(2 * x + noise[1], x, truth=2.0)
    >>> sample.fit(lc.TAOLS, n_basis=12).df_resid
    10
    """

    endog: Array
    exog: Array | None
    truth: Any
    _: KW_ONLY
    null: Any = None
    contrast: Array | None = None
    unit: Any = 1.0
    keywords: Mapping[str, Any] = field(default_factory=dict)
    design: Any = None
    alpha: float = 0.05
    alternative: str = "two-sided"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.null is None:
            object.__setattr__(self, "null", self.truth)

    def model(self, cls: Any) -> Any:
        """Build a model of the class `cls` on these data."""
        data = (self.endog,) if self.exog is None else (self.endog, self.exog)
        return cls(*data, **self.keywords)

    def fit(self, cls: Any, **tuning: Any) -> Any:
        """Fit a model of the class `cls` to these data, with the keywords of its ``fit``."""
        return self.model(cls).fit(**tuning)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A method's answer on one sample: a p-value, an interval, or both.

    Parameters
    ----------
    pvalue : float or callable, optional
        A function from the null value to its p-value spares a new fit for each effect.
        Without either, the test rejects what the interval excludes.
    interval : pair of float, optional
        Lower and upper limits. NaN limits mean an empty set.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> def strict(sample):
    ...     limits = sample.fit(lc.FMOLS).bonferroni_conf_int(sample.alpha)
    ...     return lc.simulation.Outcome(interval=limits[0])
    >>> table = lc.simulation.monte_carlo(lc.simulation.Miyanishi(), strict, n_reps=20)
    >>> bool(table.loc[0, "coverage"] > 0.8)
    True
    """

    pvalue: float | Callable[[Any], float] | None = None
    interval: Any = None

    def __post_init__(self) -> None:
        if self.pvalue is None and self.interval is None:
            raise InputError("An Outcome needs a pvalue, an interval or both.")


def tested_rows(results: Results, sample: Sample) -> Array:
    """The matrix that picks what the sample tests out of a fit's parameters."""
    names = results._data.slope_names or results._names
    slopes = np.equal.outer(np.array(names, object), results._names).astype(float)
    return slopes if sample.contrast is None else np.atleast_2d(sample.contrast) @ slopes


def as_outcome(answer: Any, sample: Sample) -> Outcome:
    """Read a p-value, an `Outcome` or fitted results."""
    if isinstance(answer, Outcome):
        return answer
    if not isinstance(answer, Results):
        if isinstance(answer, bool | np.bool_) or not hasattr(answer, "__float__"):
            raise InputError(
                f"A method returned {type(answer).__name__}. Return a p-value, an Outcome, "
                "the results of a lowfreq_coint model, or a dict of these."
            )
        return Outcome(np.asarray(answer, dtype=float).item())
    rows, inference = tested_rows(answer, sample), answer._inference
    if len(rows) != np.size(sample.truth):
        raise InputError(f"truth needs {len(rows)} values, one for each thing tested.")
    if len(rows) > 1:
        if sample.alternative != "two-sided":
            raise InputError("A joint test has no side. Use alternative='two-sided'.")
        return Outcome(lambda null: answer.f_test((rows, null)).pvalue)  # type: ignore[attr-defined]

    def pvalue(null: Any) -> float:
        value = np.asarray(null).item()
        # A bounded series' root is at most one, so the test of a unit root has one side.
        is_unit_root = isinstance(answer, BoundedADFResults) and value == rows[0, 0]
        if is_unit_root and sample.alternative == "two-sided":
            return float(answer.pvalue)
        return float(inference.pvalue(rows[0], value, sample.alternative))

    return Outcome(pvalue, inference.interval(rows[0], sample.alpha))
