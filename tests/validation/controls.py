"""Controls of three kinds, and the slopes of two regimes whose date is estimated."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint.simulation import Outcome, Sample

from .stress import FEW_DRAWS
from .study import Study, grid, sharing_belts
from .tables import wide

KINDS = ["stationary", "regime", "square"]


@dataclass(frozen=True)
class Controlled:
    """``y = x + shift * control + error``. The error is an AR(1), and endogenous.

    The stationary control has a root of 0.5, and is correlated with x's shocks. The later
    regime begins after 60% of the sample, and has a level of its own.
    """

    kind: str
    c: float = 0
    shift: float = 0.5
    drift: float = 0
    error_ar: float = 0.25
    r2: float = 0.5
    nobs: int = 200

    def draw(self, rng):
        time = np.arange(self.nobs + 1)
        v, noise, own = rng.standard_normal((3, len(time)))
        x = lfilter([1], [1, self.c / self.nobs - 1], v) + self.drift * time
        shock = np.sqrt(self.r2) * v + np.sqrt(1 - self.r2) * noise
        y = x + lfilter([1], [1, -self.error_ar], shock)
        late = 1.0 * (time > 0.6 * self.nobs)
        controls = {
            "stationary": lfilter([1], [1, -0.5], own + 0.5 * v)[:, None],
            "regime": np.column_stack([x * late, late]),
            "square": x[:, None] ** 2,
        }[self.kind]
        y += self.shift * controls.sum(1)
        return Sample(y, x[:, None], 0.0, keywords={"controls": controls})


def _errors(results, sample, label=""):
    """The intervals of the slope and of the first control, less their true values."""
    slope, control = np.asarray(results.conf_int())[:2]
    return {
        f"slope{label}": Outcome(interval=slope - 1),
        f"control{label}": Outcome(interval=control - sample.design.shift),
    }


def both_tests(sample):
    model, tuning = sharing_belts(sample, lc.ModifiedTAOLS), {"rng": sample.seed}
    default, hac = (
        model.fit(n_boot=FEW_DRAWS, cov_type=t, **tuning) for t in ("nonrobust", "HAC")
    )
    return _errors(default, sample) | _errors(hac, sample, ", HAC")


def at_the_estimated_date(sample):
    y, x = sample.endog, sample.exog
    last_early = lc.cointegration_test(y, x, breaks="regime").break_date
    late = 1.0 * (np.arange(len(y)) > last_early)
    model = lc.ModifiedTAOLS(y, x, controls=np.column_stack([x[:, 0] * late, late]))
    return _errors(model.fit(cov_type="HAC", n_boot=FEW_DRAWS, rng=sample.seed), sample)


_USUAL = grid(Controlled, kind=KINDS, c=[0, 10, 20])
_HARDER = grid(Controlled, kind=KINDS, c=10, drift=0.3, error_ar=0.6, r2=0.75)
STUDIES = [
    Study("controls_size", _USUAL + _HARDER, both_tests, together=("kind",)),
    Study(
        "controls_estimated_date",
        grid(Controlled, kind="regime", c=[0, 10], shift=[0, 0.2, 1]),
        at_the_estimated_date,
    ),
]


def tables(read):
    sizes = read("controls_size")
    sizes["c"] += np.where(sizes["drift"] > 0, ", harder", "")
    dated = read("controls_estimated_date")
    dated = dated.assign(method=dated["method"] + ", c = " + dated["c"])
    return {"size": wide(sizes, ["kind", "c"]), "estimated date": wide(dated, ["shift"])}
