"""What a release promises: its public names, their signatures, and its numbers.

``python -m tests.release.record COMMIT`` writes the record of the installed library. Run it
once, on the released commit. A record that exists is never rewritten.
"""

import inspect
import json
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import lowfreq_coint as lc

FOLDER = Path(__file__).parent
MODULES = ["", ".simulation", ".simulation.baselines", ".datasets"]
SUBPACKAGES = [".cointegration", ".predictive", ".unitroot"]


def signature(function):
    """Each parameter's name, kind and default, as text."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, repr(p.default)] for p in parameters if p.name != "self"]


def _is_ours(member):
    return (getattr(member, "__module__", None) or "").startswith("lowfreq_coint")


def public_names():
    """Every public function, class and class member, with its signature if it has one."""
    names = {}
    for suffix in MODULES + SUBPACKAGES:
        module = __import__(f"lowfreq_coint{suffix}", fromlist=["__all__"])
        for name in module.__all__:
            thing, path = getattr(module, name), f"lc{suffix}.{name}"
            if suffix in SUBPACKAGES or not callable(thing):
                names[path] = None
                continue
            names[path] = signature(thing)
            if inspect.isclass(thing):
                for attribute in dir(thing):
                    if not attribute.startswith("_"):
                        member = getattr(thing, attribute)
                        is_method = inspect.isroutine(member) and _is_ours(member)
                        names[f"{path}.{attribute}"] = signature(member) if is_method else None
    return names


def _regression(model, formula, trend, union, **tuning):
    data = lc.datasets.load_us_quarterly()
    results = model.from_formula(formula, data, trend=trend).fit(**tuning)
    slopes = [name for name in ("tbilrate", "unemp") if name in formula]
    found = {
        "slopes": results.summary_frame().loc[slopes],
        "terms": results.summary_frame().drop(slopes),
        "intercept": results.intercept,
        "df_resid": results.df_resid,
        "one-sided": results.t_test("tbilrate = 1", "smaller").pvalue,
        "joint": results.f_test(", ".join(f"{name} = 0.5" for name in slopes)).pvalue,
        "prediction": results.predict(data.iloc[-2:]),
    }
    if union is not None:
        found["union"] = results.bonferroni_conf_int(0.1, **union)
        for side in ("larger", "smaller"):
            found[side] = results.bonferroni_t_test("tbilrate = 0.5", side, **union).pvalue
    return results, found


def _bounded(**tuning):
    rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    results = lc.BoundedADF(rate, lower=0).fit(n_sim=199, rng=1, **tuning)
    found = {"tests": results.tests, "root": results.params, "interval": results.conf_int()}
    return results, found


def _root(**tuning):
    root = lc.root_interval(lc.datasets.load_us_quarterly()["tbilrate"], **tuning)
    return root, {"c": [*root.c, root.median_c], "lags": root.lags}


def _functions():
    data = lc.datasets.load_us_quarterly()
    y, x = data["infl"], data["tbilrate"]
    test = lc.wright_test(y, x, 1.0, bandwidth=6)
    changes = data[["infl", "tbilrate"]].diff()
    return test, {
        "wright": [test.pvalue, *lc.wright_conf_int(y, x, bandwidth=6)],
        "long run": lc.long_run_covariance(changes, "parzen", 6).one_sided,
        "transform": lc.low_frequency_transform(x, 4, "cosine"),
        "trend": lc.low_frequency_trend(x, 6).iloc[:3],
    }


def _cases():
    one, two = "infl ~ tbilrate", "infl ~ tbilrate + unemp"
    boot = {"lags": 2, "n_boot": 199, "rng": 1}
    kernel, union = {"kernel": "parzen", "bandwidth": 8}, {"lags": 2, "bandwidth": 8}
    cointegrating = {
        "TAOLS": (lc.TAOLS, boot, {"n_basis": 16}),
        "TAOLS cosine": (
            lc.TAOLS,
            boot | {"levels": "strict"},
            {"n_basis": 15, "basis": "cosine"},
        ),
        "ModifiedTAOLS": (lc.ModifiedTAOLS, {}, {"n_basis": 16, **boot}),
        "ModifiedTAOLS aic": (lc.ModifiedTAOLS, {}, {"n_basis": 16, **boot, "lags": "aic"}),
        "ModifiedTAOLS calibrated": (
            lc.ModifiedTAOLS,
            None,
            {"n_basis": 24, "levels": "calibrated", **boot},
        ),
        "ModifiedTAOLS known": (
            lc.ModifiedTAOLS,
            {"root_method": "elliott_stock"},
            {"n_basis": 16, "c": 5, "correction": "local", "lags": 1},
        ),
        "TIV": (lc.TIV, boot, {"n_basis": 16}),
        "FMOLS": (lc.FMOLS, union, kernel),
        "FMOLS known": (
            lc.FMOLS,
            union | {"levels": "paper", "first_stage": "ols"},
            kernel | {"c": 5, "first_stage": "augmented"},
        ),
        "CCR": (lc.CCR, union, kernel),
        "DOLS": (lc.DOLS, union, kernel | {"lags": 2, "leads": 1}),
        "IMOLS": (lc.IMOLS, union, kernel),
        "IMOLS normal": (lc.IMOLS, None, kernel | {"inference": "normal", "start": "first"}),
        "IVX": (lc.IVX, union, kernel | {"cz": 5, "gamma": 0.85}),
    }
    # Corrections since the release, each with the keyword that gives its numbers.
    for name, (model, keywords, tuning) in cointegrating.items():
        if model in (lc.FMOLS, lc.CCR, lc.DOLS, lc.IMOLS, lc.TIV):
            cointegrating[name] = model, keywords, tuning | {"drift": False}
        elif model is lc.IVX:
            cointegrating[name] = model, keywords, tuning | {"method": "bias-corrected"}
    cases = {}
    for name, (model, keywords, tuning) in cointegrating.items():
        cases[name] = partial(_regression, model, one, "c", keywords, **tuning)
        cases[f"{name}, ct"] = partial(_regression, model, two, "ct", keywords, **tuning)
    return cases | {
        "PredictiveIVX": partial(_regression, lc.PredictiveIVX, one, "c", {"lags": 2}),
        "PredictiveIVX long": partial(
            _regression, lc.PredictiveIVX, two, "c", None, horizon=4, cov_type="robust"
        ),
        "SimilarT": partial(_regression, lc.SimilarT, one, "c", {}, lags=2),
        "SimilarT, ct": partial(_regression, lc.SimilarT, one, "ct", {}, lags=0),
        "BoundedADF": partial(_bounded, lags=4),
        "BoundedADF wild": partial(_bounded, lags="maic", demean="gls", simulation="wild"),
        "BoundedADF limit": partial(_bounded, lags=2, simulation="asymptotic"),
        "root bootstrap": partial(_root, **boot),
        "root Elliott-Stock": partial(_root, method="elliott_stock", lags="bic"),
        "root Stock": partial(_root, method="stock", lags="aic", trend="ct"),
        "root DF-GLS": partial(_root, method="dfgls", lags="maic", explosive=True),
        "functions": _functions,
    }


CASES = _cases()


def run(case):
    """The public attributes of a case's result, and its numbers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.ValidityWarning)
        result, found = CASES[case]()
    attributes = sorted(name for name in vars(result) if not name.startswith("_"))
    numbers = {key: np.asarray(value, dtype=float).tolist() for key, value in found.items()}
    return result, {"attributes": attributes, "numbers": numbers}


def _one_entry_a_line(entries):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    folder = FOLDER / sys.argv[1]
    folder.mkdir()
    (folder / "names.json").write_text(_one_entry_a_line(public_names()))
    records = {case: run(case)[1] for case in CASES}
    (folder / "numbers.json").write_text(_one_entry_a_line(records))
