"""The calls whose numbers each release has recorded. A release's cases never change."""

from functools import partial

import numpy as np

import lowfreq_coint as lc

from ..general import problems
from ..repeated.panels import panel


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


def _first_release():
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
        if model in (lc.ModifiedTAOLS, lc.FMOLS, lc.CCR, lc.DOLS, lc.IMOLS, lc.TIV):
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


def _at_defaults(model, formula, trend, **tuning):
    """A fit whose tuning is chosen by the rules, with what release 19d2fb4 added to results."""
    results, found = _regression(model, formula, trend, None, **tuning)
    data = lc.datasets.load_us_quarterly()
    found["relation"] = results.get_prediction(data.iloc[-2:]).summary_frame()
    found["fit"] = [results.rsquared, results.rsquared_adj]
    found["each term"] = results.wald_test_terms().pvalue
    return results, found


def _drifting(model, union, **tuning):
    """Consumption on income, which drifts, with no trend in the relation."""
    data = lc.datasets.load_us_quarterly()
    results = model.from_formula("np.log(realcons) ~ np.log(realdpi)", data).fit(**tuning)
    return results, {
        "table": results.summary_frame(),
        "union": results.bonferroni_conf_int(**union),
    }


def _checks():
    data = lc.datasets.load_us_quarterly()
    results = lc.FMOLS.from_formula("infl ~ tbilrate + unemp", data).fit()
    shin, stability = results.shin_test(), results.stability_test(n_boot=199, rng=1)
    rows = ["cointegration", "regressors", "stationary", "i2", "variance", "stability"]
    checks = results.diagnostics().loc[rows, ["statistic", "pvalue"]]
    # That row now rests on the combined test. The test that it used to show keeps its numbers.
    default = results.cointegration_test()
    checks.loc["cointegration"] = default.statistic, default.pvalue
    return stability, {
        "Shin": [shin.statistic, shin.pvalue],
        "Hansen": [stability.statistic, stability.pvalue],
        "rows": checks,
    }


def _cointegration(**keywords):
    data = lc.datasets.load_us_quarterly()
    test = lc.cointegration_test(data["infl"], data[["tbilrate", "unemp"]], **keywords)
    critical = list(test.critical_values.values())
    return test, {"test": [test.statistic, test.pvalue, test.lags, test.c, *critical]}


def _stationarity():
    data = lc.datasets.load_us_quarterly()
    test = lc.lfst_test(data["infl"])
    interval = lc.lfst_conf_int(data["infl"], data["tbilrate"])
    return test, {"test": [test.statistic, test.pvalue], "interval": list(interval)}


def _subsample():
    data = lc.datasets.load_us_quarterly()
    results = lc.PredictiveIVX.from_formula("infl ~ unemp", data).fit(cov_type="robust")
    test = results.subsample_test(60, n_boot=199, rng=1)
    return test, {"test": [test.statistic, test.pvalue]}


def _rolling(model, **tuning):
    data = lc.datasets.load_us_quarterly()
    results = lc.Rolling(model.from_formula("infl ~ tbilrate", data), 120, step=40).fit(
        **tuning
    )
    found = {"params": results.params, "pvalues": results.pvalues}
    return results, found | {"intervals": results.conf_int()}


def _group_mean(model, time_effects=False, **tuning):
    results = lc.GroupMean.from_formula(
        "y ~ x + z",
        panel(5, 61, correlation=0.5),
        entity="unit",
        time="year",
        estimator=model,
        time_effects=time_effects,
    ).fit(**tuning)
    return results, {
        "table": results.summary_frame(),
        "units": results.unit_params,
        "joint": results.f_test("x = 1, z = 0").pvalue,
    }


def _size_check():
    data = lc.datasets.load_us_quarterly()
    results = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
    design = lc.simulation.FittedDesign(results)
    sample = design.draw(np.random.default_rng(1))
    sizes = lc.simulation.size_check(results, n_reps=40)["size"]
    return design, {"c": design.c, "last y": sample.endog[-3:], "size": sizes}


def _critical_value_function():
    results = problems.behrens_fisher(4, 9, np.linspace(0.1, 0.9, 5)).fit(n_sim=2000, rng=1)
    return results, {"critical": results.critical_value(np.array([[1.0, 0.3], [2.0, 0.8]]))}


def _second_release():
    one, two = "infl ~ tbilrate", "infl ~ tbilrate + unemp"
    boot = {"n_boot": 199, "rng": 1}
    no_drift = {"drift": False}  # the keyword that gives this release's numbers
    fits = {
        "TAOLS at defaults": (lc.TAOLS, {}),
        "TAOLS robust": (lc.TAOLS, {"cov_type": "robust"}),
        "ModifiedTAOLS at defaults": (lc.ModifiedTAOLS, no_drift),
        "ModifiedTAOLS robust": (lc.ModifiedTAOLS, no_drift | {"cov_type": "robust"}),
        "TIV at defaults": (lc.TIV, {}),
        "FMOLS at defaults": (lc.FMOLS, {}),
        "FMOLS autoregressive": (lc.FMOLS, {"kernel": "autoregressive"}),
        "CCR at defaults": (lc.CCR, {}),
        "DOLS at defaults": (lc.DOLS, {}),
        "IMOLS at defaults": (lc.IMOLS, {}),
        "IVX at defaults": (lc.IVX, {}),
    }
    cases = {}
    for name, (model, tuning) in fits.items():
        cases[name] = partial(_at_defaults, model, one, "c", **tuning)
        cases[f"{name}, ct"] = partial(_at_defaults, model, two, "ct", **tuning)
    wild = {"cov_type": "robust", "inference": "bootstrap", **boot}
    return cases | {
        "ModifiedTAOLS drifting": partial(_drifting, lc.ModifiedTAOLS, {}, **no_drift),
        "TAOLS drifting": partial(_drifting, lc.TAOLS, no_drift),
        "FMOLS drifting": partial(_drifting, lc.FMOLS, {}),
        "PredictiveIVX bootstrap": partial(
            _regression, lc.PredictiveIVX, one, "c", None, **wild
        ),
        "PredictiveIVX AR": partial(_regression, lc.PredictiveIVX, two, "c", None, ar=1),
        "SimilarT robust": partial(_regression, lc.SimilarT, one, "c", {}, cov_type="robust"),
        "subsample bootstrap": _subsample,
        "root bootstrap robust": partial(_root, cov_type="robust", **boot),
        "checks": _checks,
        "Engle-Granger": _cointegration,
        "Engle-Granger at unit roots": partial(_cointegration, roots="unit", trend="ct"),
        "Phillips-Ouliaris": partial(_cointegration, method="phillips-ouliaris"),
        "stationarity": _stationarity,
        "Rolling FMOLS": partial(_rolling, lc.FMOLS, bandwidth=4),
        "Rolling ModifiedTAOLS": partial(_rolling, lc.ModifiedTAOLS, **boot, **no_drift),
        "GroupMean FMOLS": partial(_group_mean, lc.FMOLS, time_effects=True),
        "GroupMean ModifiedTAOLS": partial(_group_mean, lc.ModifiedTAOLS, **boot, **no_drift),
        "size_check": _size_check,
        "critical value function": _critical_value_function,
    }


def _controlled(model, formula, **tuning):
    """A regime, its slope and a stationary control."""
    data = lc.datasets.load_us_quarterly()
    data["late"] = (data.index.year >= 1985).astype(float)
    data["growth"] = np.log(data["realdpi"]).diff()
    controls = "tbilrate:late + late + growth"
    results = model.from_formula(formula, data.iloc[1:], controls=controls).fit(**tuning)
    return results, {"table": results.summary_frame(), "intercept": results.intercept}


def _error_correction(model, formula, trend, tuning, **keywords):
    data = lc.datasets.load_us_quarterly()
    ecm = (
        model.from_formula(formula, data, trend=trend)
        .fit(**tuning)
        .error_correction(**keywords)
    )
    return ecm, read_error_correction(ecm)


def read_error_correction(ecm):
    forecast = ecm.get_forecast(6)
    return {
        "lags": ecm.lags,
        "adjustment": ecm.adjustment,
        "half-life": [ecm.half_life, *ecm.half_life_interval],
        "forecast": forecast.predicted_mean,
        "forecast intervals": forecast.conf_int(),
    }


def _with_a_break(breaks):
    data = lc.datasets.load_us_quarterly()
    test = lc.cointegration_test(data["infl"], data["tbilrate"], breaks=breaks)
    return test, {"test": [test.statistic, test.pvalue, test.lags], "path": test.t_path}


def _third_release():
    one, two = "infl ~ tbilrate", "infl ~ tbilrate + unemp"
    spending = "np.log(realcons) ~ np.log(realdpi)"
    hac = {"cov_type": "HAC"}
    quick_hac = hac | {"n_boot": 199}
    return {
        "TAOLS HAC": partial(_at_defaults, lc.TAOLS, one, "c", **hac),
        "ModifiedTAOLS HAC": partial(_at_defaults, lc.ModifiedTAOLS, one, "c", **hac),
        "ModifiedTAOLS HAC, ct": partial(_at_defaults, lc.ModifiedTAOLS, two, "ct", **hac),
        "ModifiedTAOLS with drift": partial(_drifting, lc.ModifiedTAOLS, {}, **hac),
        "ModifiedTAOLS with drift at a known c": partial(
            _drifting, lc.ModifiedTAOLS, {"n_boot": 199}, c=5
        ),
        "TAOLS with drift": partial(_drifting, lc.TAOLS, {"n_boot": 199}, **hac),
        "TIV with drift": partial(_drifting, lc.TIV, {"n_boot": 199}),
        "ModifiedTAOLS with controls": partial(_controlled, lc.ModifiedTAOLS, one, **quick_hac),
        "DOLS with controls": partial(_controlled, lc.DOLS, one),
        "FMOLS adjusted": partial(_at_defaults, lc.FMOLS, two, "c", df_adjust=True),
        "IVX lagged": partial(_regression, lc.IVX, one, "c", None, method="lagged"),
        "ModifiedTAOLS error correction": partial(
            _error_correction, lc.ModifiedTAOLS, spending, "c", quick_hac, lags="bic"
        ),
        "FMOLS error correction": partial(_error_correction, lc.FMOLS, two, "ct", {}, lags=2),
        "DOLS error correction at a known slope": partial(
            _error_correction, lc.DOLS, one, "c", {}, lags=1, slopes=1
        ),
        "a shift in the level": partial(_with_a_break, "level"),
        "a shift in the regime": partial(_with_a_break, "regime"),
        "Rolling ModifiedTAOLS HAC": partial(_rolling, lc.ModifiedTAOLS, **quick_hac),
        "GroupMean ModifiedTAOLS HAC": partial(_group_mean, lc.ModifiedTAOLS, **quick_hac),
    }


CASES = _first_release() | _second_release() | _third_release()
