"""Moreira and Mourao's studies of tests of predictability."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import ndtr

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.distributions import stationarity_critical
from lowfreq_coint._numerics.predictive import resampled_t, similar_t, similar_t_published
from lowfreq_coint.simulation import MoreiraMourao, baselines
from lowfreq_coint.simulation._predictive_baselines import LaggedFit, wright_statistic

from . import moreira_mourao_figures as figures
from . import moreira_mourao_model as model
from .figures import Panels
from .moreira_mourao_model import ALPHA, NOBS
from .study import Study, grid, read
from .tables import percent, ranges, wide

EFFECTS = np.arange(-10, 11, 2)


@dataclass
class Calculation:
    """A stored study that does its own simulation, as a function of the replications.

    `few_replications` gives the table that serves as its slice. `designs` are those that
    `function` loops over, if it has a list of them.
    """

    name: str
    function: Callable
    n_reps: int
    few_replications: Callable
    designs: list | None = None

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        # Any failure raises, so none is left to count.
        return self.function(n_reps or self.n_reps).assign(failures=0).round(4)


def published(sample):
    return sample.fit(lc.SimilarT, method="paper", lags=0)


def published_variants(sample):
    similar_t, r = sample.model(lc.SimilarT), sample.design.correlation
    known = {"method": "paper", "lags": 0, "covariance": [[1, r], [r, 1]]}
    flattened = {
        rule: similar_t.fit(**known, flatten=rule) for rule in ("ratio", "information")
    }
    return {"similar t, paper": similar_t.fit(**known)} | flattened


def romano_wolf_pvalues(samples):
    """The upper tail of `subsampling(block="romano-wolf")`, on many samples at once."""
    y, x = np.array([(sample.endog, sample.exog) for sample in samples]).swapaxes(0, 1)
    n_trend, lagged = len(samples[0].keywords["trend"]), x[:, :-1]
    fit = similar_t.regress(y, x, n_trend, 0)
    resid = y[:, 1:] - fit.slope[:, None] * lagged  # each block removes its own trend
    blocks = resampled_t.least_volatile_block(resid, lagged, n_trend, np.array([1 - ALPHA]))
    pvalues = np.empty(len(samples))
    for block in np.unique(blocks).tolist():
        which = blocks == block
        draws = resampled_t.block_statistics(resid[which], lagged[which], n_trend, block)
        above = (draws >= (fit.slope / fit.se)[which, None]).sum(axis=1)
        pvalues[which] = (1 + above) / (1 + draws.shape[1])
    return pvalues


def romano_wolf_size(n_reps):
    rows = []
    for design in _SIZE:
        rng = np.random.default_rng(0)
        samples = [design.draw(rng) for _ in range(n_reps)]
        pvalues = [romano_wolf_pvalues(samples[i : i + 100]) for i in range(0, n_reps, 100)]
        cell = {"c": design.c, "correlation": design.correlation, "trend": design.trend}
        size = np.mean(np.concatenate(pvalues) <= ALPHA)
        rows.append(cell | {"method": "romano_wolf", "size": size})
    return pd.DataFrame(rows).assign(n_reps=n_reps)


def few_romano_wolf_pvalues():
    samples = [design.draw(np.random.default_rng(i)) for i, design in enumerate(_SIZE[::5])]
    return pd.DataFrame({"p-values": [romano_wolf_pvalues([one])[0] for one in samples]})


def upper_tails(sample):
    """By test and effect: the one-sided p-value, or for Wright's test 0 if it rejects."""
    fit, r = LaggedFit(sample), sample.design.correlation
    nulls = -EFFECTS * sample.unit
    known = fit.ols.given(np.array([[1, r], [r, 1]]))
    node = model.nearest_node(r)
    calibration = similar_t_published.calibrate(node, NOBS, 1, model.SEED)
    paper = similar_t_published.critical_values(known.predictor, node, calibration, NOBS, None)

    def similar_tail(regression, critical):
        t = (regression.slope - nulls) / regression.se
        return ndtr(-np.interp(t, similar_t.T_GRID, similar_t.scores(critical)))

    conditional = baselines.jansson_moreira(sample)
    cutoff = stationarity_critical(ALPHA, 1)
    return {
        "published": similar_tail(known, paper),
        "SimilarT": similar_tail(fit.ols, similar_t.critical_values(fit.ols, NOBS)),
        "jansson_moreira": np.array([conditional.pvalue(null) for null in nulls]),
        "wright_l2": np.array([float(wright_statistic(fit, null) <= cutoff) for null in nulls]),
    }


def supplement_tails(design, replication):
    sample = design.draw(np.random.default_rng([0, replication]))
    return upper_tails(replace(sample, design=design, alternative="larger"))


def few_supplement_tails():
    return pd.concat(
        pd.DataFrame(supplement_tails(design, replication))
        for replication, design in enumerate(_SUPPLEMENT[::3])
    )


def supplement_power(n_reps):
    """Figures S5 to S8. A sample with the sign of y changed serves the opposite correlation."""
    frames = []
    for design in _SUPPLEMENT:
        answers = [supplement_tails(design, replication) for replication in range(n_reps)]
        for sign, name in product((1, -1), answers[0]):
            pvalues = np.array([answer[name] for answer in answers])[:, ::sign]
            if sign < 0 and name != "wright_l2":
                pvalues = 1 - pvalues
            cell = {
                "c": design.c,
                "correlation": sign * design.correlation,
                "effect": EFFECTS,
                "method": name,
            }
            frames.append(pd.DataFrame(cell | {"power": (pvalues <= ALPHA).mean(axis=0)}))
    return pd.concat(frames).assign(n_reps=n_reps)


_LARGER = {"alpha": ALPHA, "alternative": "larger"}
_BOTH = [-0.95, 0.95]
_RANGE = [-20, -10, -5, -2, 0, 2, 5, 10, 20, 35, 50]
_SIZE = grid(MoreiraMourao, trend=["c", "ct"], correlation=_BOTH, c=_RANGE)
_SUPPLEMENT = grid(MoreiraMourao, c=[-30, -10, 0, 15, 50, 100], correlation=[0.95, 0.5])
_RESAMPLING = [baselines.bootstrap, baselines.parametric_bootstrap, baselines.subsampling]

STUDIES = [
    Study(
        "moreira_mourao_known",
        _SIZE,
        [published_variants, baselines.ols, *_RESAMPLING],
        together=("c", "correlation"),
        settings=_LARGER,
        slice_reps=4,
    ),
    Calculation(
        "moreira_mourao_blocks", romano_wolf_size, 2000, few_romano_wolf_pvalues, _SIZE
    ),
    Study(
        "moreira_mourao_size",
        grid(MoreiraMourao, correlation=_BOTH, c=_RANGE),
        [published, baselines.jansson_moreira, baselines.wright_l2],
        10_000,
        together=("c",),
        settings=_LARGER,
        slice_reps=4,
    ),
    Study(
        "moreira_mourao_power",
        grid(MoreiraMourao, correlation=[0.95, -0.95, 0.5, -0.5], c=[0, 15]),
        [published, lc.SimilarT, baselines.jansson_moreira, baselines.wright_l2],
        keep=("power",),
        together=("c",),
        settings=_LARGER | {"effects": range(-10, 11, 2)},
        slice_reps=4,  # each estimated correlation needs a slow calibration
    ),
    Calculation(
        "moreira_mourao_supplement", supplement_power, 2000, few_supplement_tails, _SUPPLEMENT
    ),
    Calculation(
        "moreira_mourao_envelope", model.envelope, 100_000, partial(model.envelope, 2000)
    ),
    Calculation(
        "moreira_mourao_point_mass",
        model.baseline_densities,
        10_000,
        partial(model.baseline_densities, 200),
    ),
    Calculation(
        "moreira_mourao_surfaces",
        model.multipliers,
        similar_t_published.DRAWS,
        partial(model.multipliers, None),
    ),
]

_NAMES = {
    "similar t, paper": "similar t, published",
    "published": "similar t, published",
    "SimilarT": "similar t, default",
    "ratio": "flattened by ratio",
    "information": "flattened by information",
    "ols": "OLS",
    "parametric_bootstrap": "parametric bootstrap",
    "subsampling": "subsampling, fixed block",
    "romano_wolf": "subsampling, Romano-Wolf",
    "jansson_moreira": "Jansson-Moreira",
    "wright_l2": "Wright's L2",
}


def _panels(*layout):
    """Draw a study with its methods' names in words, and the published test on top."""
    draw = Panels(*layout, level=ALPHA, main=_NAMES["published"])
    return lambda table: draw(table.replace({"method": _NAMES}))


def _size_figure(table):
    """Figures 1 and S1. OLS would dwarf the rest, so it is left to the table."""
    both = pd.concat([table, read("moreira_mourao_blocks")]).query("method != 'ols'")
    figure = _panels("c", "size", "trend", "correlation")(both)
    figure.set_size_inches(8.8, 6.2)  # room for the legend's long names
    return figure


FIGURES = {
    "moreira_mourao_known": _size_figure,
    "moreira_mourao_power": _panels("effect", "power", "c", "correlation"),
    "moreira_mourao_supplement": _panels("effect", "power", "c", "correlation"),
    "moreira_mourao_surfaces": figures.surfaces,
}


def tables(read):
    sizes = pd.concat([read("moreira_mourao_known"), read("moreira_mourao_blocks")])
    power = read("moreira_mourao_power").query("correlation == 0.95 and effect == 10")
    bounds = read("moreira_mourao_envelope")
    bounds["text"] = percent(bounds["power"]) + " (" + percent(bounds["largest_size"]) + ")"

    def named(table):
        return table.replace({"method": _NAMES})

    return {
        "size ranges": ranges(named(sizes), ["method"], "trend"),
        "paper power": wide(named(power), ["c"], measure="power"),
        "envelope": wide(named(bounds), ["c"]),
    }
