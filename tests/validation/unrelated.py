"""Series that have the dynamics of a real regression's, and nothing to do with each other."""

import warnings
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.vector_autoregression import WildAutoregression, random_signs
from lowfreq_coint.simulation import Sample

from . import textbook
from .records import SHARED

# Regressions on which no rule was tuned: a data set, its rows, and a formula.
OTHER_REGRESSIONS = {
    "fisher": ("quarterly", "", "infl ~ tbilrate"),
    "investment": ("quarterly", "", "log(realinv) ~ log(realgdp) + tbilrate"),
    "money_prices": ("quarterly", "", "log(cpi) ~ log(m1)"),
    "annual_consumption": ("quarterly", "quarter == 4", "log(realcons) ~ log(realdpi)"),
    "yields": ("monthly", "", "yield_10y ~ tbill"),
    "output_jobs": ("fred_md", "", "log(INDPRO) ~ log(PAYEMS)"),
    "corporate_bonds": ("fred_md", "", "BAA ~ GS10 + FEDFUNDS"),
    "australian_dollar": ("parity", "country == 'AUS'", "ls ~ ld"),
    "ohio_output": ("produc", "state == 'OHIO'", "log(gsp) ~ log(emp)"),
    "texas_houses": ("house_prices_us", "state == 'Texas'", "log(price) ~ log(income)"),
    "valuations": ("kms_quarterly", "", "DP ~ EP + LTY"),
    "forward_yen": ("yen_weekly", "", "log(s30) ~ log(f)"),
}


def real_data(name):
    """The checked data of one of `textbook.LABELS` or of `OTHER_REGRESSIONS`."""
    if name in textbook.LABELS:
        return textbook.model(name).data
    source, rows, formula = OTHER_REGRESSIONS[name]
    if source in ("quarterly", "monthly"):
        frame = getattr(lc.datasets, f"load_us_{source}")()
    else:
        frame = pd.read_csv(SHARED / "data" / f"{source}.csv")
    frame = (frame.query(rows) if rows else frame).reset_index(drop=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.InputWarning)
        return lc.FMOLS.from_formula(formula, frame, eval_env={"log": np.log}).data


class _Changes:
    """A vector autoregression of some series' changes, around their drift and seasons."""

    def __init__(self, levels, dummies):
        changes = np.diff(levels, axis=0)
        nobs, width = changes.shape
        terms = np.column_stack([np.ones(nobs), np.diff(dummies, axis=0)])
        expected = terms @ np.linalg.lstsq(terms, changes, rcond=None)[0]
        self.path = np.vstack([levels[:1], expected]).cumsum(0)

        lags = max(min(int(4 * (nobs / 100) ** 0.25), nobs // (5 * width)), 1)
        padded = np.vstack([np.zeros((lags, width)), changes - expected])
        past = np.hstack([padded[lags - j : -j] for j in range(1, lags + 1)])
        coefs = np.linalg.lstsq(past, padded[lags:], rcond=None)[0]
        shocks = padded[lags:] - past @ coefs
        self.process = WildAutoregression(
            coefs.reshape(lags, width, width).swapaxes(1, 2), shocks
        )

    def draw(self, rng, c):
        nobs, width = self.process.shocks.shape
        changes = self.process.paths(random_signs(rng, 1, nobs), np.zeros(width))[0]
        return self.path + lfilter([1], [1, c / nobs - 1], changes[-nobs - 1 :], axis=0)


@cache
def _processes(name):
    data = real_data(name)
    keywords = {"trend": data.trend, "deterministic": data.extra if data.dummies else None}
    return _Changes(data.y[:, None], data.extra), _Changes(data.x, data.extra), keywords


@dataclass(frozen=True)
class Unrelated:
    """The changes of y, and of x, each redrawn from their own autoregression.

    Each side keeps its drift, its seasons and the size of each date's shock, and has random
    signs of its own. So every slope is zero, and there is no cointegration. Every root is
    ``1 - c / T``.
    """

    name: str
    c: float = 0

    def draw(self, rng):
        of_y, of_x, keywords = _processes(self.name)
        y, x = of_y.draw(rng, self.c)[:, 0], of_x.draw(rng, self.c)
        return Sample(y, x, 0.0, contrast=np.eye(x.shape[1])[0], keywords=keywords)


TEXTBOOK = [Unrelated(name) for name in textbook.LABELS]
HELD_OUT = [Unrelated(name) for name in OTHER_REGRESSIONS]
