"""Give the table package stargazer the right residual standard error.

It divides the sum of the T squared residuals by ``df_resid``. For TA-OLS and TIV that counts
basis functions, as their t tests need, and for DOLS it allows for leads and lags that
``resid`` does not have. So we register our own reader, as stargazer lets any package do.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Any

import numpy as np


@cache
def register(results_class: type) -> None:
    """Tell stargazer how to read a class and its subclasses, if stargazer is installed."""
    try:
        import_module("stargazer.stargazer")  # its translators cannot be imported first
        translators = import_module("stargazer.translators")
        read_as_statsmodels = translators.statsmodels.extract_model_data
    except Exception:  # a broken or changed stargazer must not stop a fit
        return

    def read(results: Any) -> dict[str, Any]:
        if not hasattr(results, "resid"):  # the data were removed, and the row is left out
            return read_as_statsmodels(results)
        resid = np.asarray(results.resid)
        df = len(resid) - results.df_model - results.k_constant
        corrected = {"resid_std_err": np.sqrt(resid @ resid / df), "degree_freedom_resid": df}
        return read_as_statsmodels(results) | corrected

    translators.register_class(results_class, read)
