"""Moreira and Mourao's studies of tests of predictability."""

import lowfreq_coint as lc
from lowfreq_coint.simulation import MoreiraMourao, baselines

from .figures import Panels
from .study import Study, grid
from .tables import wide


def published(sample):
    return sample.fit(lc.SimilarT, method="paper", lags=0)


def published_variants(sample):
    model, r = sample.model(lc.SimilarT), sample.design.correlation
    known = {"method": "paper", "lags": 0, "covariance": [[1, r], [r, 1]]}
    flattened = {rule: model.fit(**known, flatten=rule) for rule in ("ratio", "information")}
    return {"similar t, paper": model.fit(**known)} | flattened


_LARGER = {"alpha": 0.1, "alternative": "larger"}


_BOTH = [-0.95, 0.95]


_RANGE = [-20, -10, -5, -2, 0, 2, 5, 10, 20, 35, 50]


_SIZE = grid(MoreiraMourao, trend=["c", "ct"], correlation=_BOTH, c=_RANGE)


_RESAMPLING = [baselines.bootstrap, baselines.parametric_bootstrap, baselines.subsampling]


STUDIES = [
    Study(
        "moreira_mourao_known",
        _SIZE,
        [published_variants, baselines.ols, *_RESAMPLING],
        together=("c", "correlation"),
        settings=_LARGER,
    ),
    Study(
        "moreira_mourao_size",
        grid(MoreiraMourao, correlation=_BOTH, c=_RANGE),
        [published, baselines.jansson_moreira, baselines.wright_l2],
        10_000,
        together=("c",),
        settings=_LARGER,
    ),
    Study(
        "moreira_mourao_power",
        grid(MoreiraMourao, correlation=[0.95, -0.95, 0.5, -0.5], c=[0, 15]),
        [published, lc.SimilarT, baselines.jansson_moreira, baselines.wright_l2],
        keep=("power",),
        together=("c",),
        settings=_LARGER | {"effects": range(-10, 11, 2)},
    ),
]
FIGURES = {
    "moreira_mourao_known": Panels("c", "size", "trend", "correlation", 0.1),
    "moreira_mourao_power": Panels("effect", "power", "c", "correlation", 0.1),
}


def tables(read):
    power = read("moreira_mourao_power").query("correlation == 0.95 and effect == 10")
    return {
        "paper size": wide(read("moreira_mourao_size"), ["correlation", "method"], "c"),
        "paper power": wide(power, ["c"], measure="power"),
    }
