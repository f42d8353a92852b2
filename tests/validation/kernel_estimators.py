"""The kernel estimators beside a smooth regressor, under a drift, and in their unions."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import dols, fmols, imols
from lowfreq_coint._numerics.cointegration.drift_evidence import is_significant
from lowfreq_coint._numerics.core import kernels
from lowfreq_coint._numerics.core.system import System
from lowfreq_coint.simulation import HwangValdes, Outcome
from lowfreq_coint.simulation._stress import Stress

from .study import Study, grid
from .tables import spans, wide


@dataclass(frozen=True)
class BesideSmooth:
    """One random walk, whose slope is tested, and a smooth regressor whose slope is zero."""

    shape: str

    def draw(self, rng):
        sample = HwangValdes(ar=0).draw(rng)
        time = np.arange(len(sample.endog))
        walk = rng.standard_normal(len(time)).cumsum()
        smooth = {
            "broken trend": np.maximum(time - 100, 0),
            "cosine": np.cos(time / 7),
            "steady growth": time + 0.1 * walk,
        }
        exog = np.column_stack([sample.exog, smooth[self.shape]])
        return replace(sample, exog=exog, contrast=np.array([1.0, 0.0]))


def is_warned(sample):
    """As a p-value, so that the study reports the share of samples with the warning."""
    changes = np.diff(sample.exog, axis=0)
    return float(not kernels.smooth_columns(changes).any())


def system_of(sample):
    """The studies call the numerics on one system, which spares building many models."""
    n_trend = len(sample.keywords["trend"])
    return System(sample.endog, sample.exog, n_trend, np.empty((len(sample.endog), 0)))


def pvalue_of_one(estimate, position):
    gap = estimate.params[position] - 1
    return float(2 * ndtr(-abs(gap) / np.sqrt(estimate.cov[position, position])))


def fully_modified(system, bandwidth, drift=False):
    options = {"augmented": False, "any_root": False, "drift": drift}
    family = fmols.FullyModified(system, "bartlett", bandwidth, **options)
    return family.at(np.zeros(system.x.shape[1]))


def capped(sample):
    system = system_of(sample)
    eta, long_run, bandwidth = fmols.first_stage(system, "bartlett", "andrews")
    uncapped = kernels.choose_bandwidth(eta, "bartlett", "andrews")
    return {
        "FMOLS, no cap": pvalue_of_one(fully_modified(system, uncapped), 1),
        "FMOLS": pvalue_of_one(fully_modified(system, bandwidth), 1),
        "CCR": pvalue_of_one(fmols.canonical(system, eta, long_run, False), 1),
        "warned": is_warned(sample),
    }


def constants(sample):
    system = system_of(sample)
    eta, long_run, bandwidth = fmols.first_stage(system, "bartlett", "andrews")
    variance = fmols.condition(long_run.two_sided)[1]
    auto = is_significant(system)
    found = {
        "FMOLS, drift=False": fully_modified(system, bandwidth),
        "DOLS, drift=False": dols.fit(
            system, 1, 1, "bartlett", "andrews", drift=False
        ).estimate,
        "FMOLS": fully_modified(system, bandwidth, auto),
        "CCR": fmols.canonical(system, eta, long_run, auto),
        "DOLS": dols.fit(system, 1, 1, "bartlett", "andrews", drift=auto).estimate,
        "IMOLS": imols.regress(system, True, auto).estimate(
            variance, eta, "bartlett", bandwidth
        ),
        "DOLS, drift=True": dols.fit(system, 1, 1, "bartlett", "andrews", drift=True).estimate,
    }
    return {name: pvalue_of_one(estimate, 0) for name, estimate in found.items()}


def dols_unions(sample):
    results = sample.fit(lc.DOLS, lags=1, leads=1)
    return {
        "bandwidth of DOLS": Outcome(
            interval=results.bonferroni_conf_int(bandwidth=results.bandwidth)
        ),
        "default": Outcome(interval=results.bonferroni_conf_int()),
    }


STUDIES = [
    Study(
        "kernel_smooth",
        grid(BesideSmooth, shape=["broken trend", "cosine", "steady growth"]),
        capped,
    ),
    Study(
        "kernel_smooth_alarms",
        grid(HwangValdes, nobs=[30, 100, 200], ar=[0.5, 0.75]),
        is_warned,
    ),
    Study(
        "kernel_constant",
        grid(HwangValdes, ar=0, trend="c", drift=[0.15, 1])
        + grid(HwangValdes, ar=0, trend="ct", drift=1),
        constants,
    ),
    Study("kernel_dols_union", [Stress(x_ar=0.75, c=10, r2=0.75)], dols_unions),
]


def tables(read):
    return {
        "smooth": spans(read("kernel_smooth").assign(shape="all"), ["shape"]),
        "constant": wide(read("kernel_constant"), ["trend", "drift"]),
    }
