"""Give the table package stargazer the right observations and residual standard error.

It divides the sum of the T squared residuals by ``df_resid``. For TA-OLS and TIV that counts
basis functions, as their t tests need, and for DOLS it allows for leads and lags that
``resid`` does not have. DOLS also uses fewer than T rows. So we register our own
reader, as stargazer lets any package do.
"""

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
        lost_first, lost_last = results._lost_rows
        nobs = results.nobs - lost_first - lost_last
        found = read_as_statsmodels(results) | {"nobs": nobs}
        if not hasattr(results, "resid"):  # the data were removed, and the row is left out
            return found
        resid = np.asarray(results.resid)[lost_first:][:nobs]
        df = nobs - results.df_model - results.k_constant
        return found | {
            "resid_std_err": np.sqrt(resid @ resid / df),
            "degree_freedom_resid": df,
        }

    translators.register_class(results_class, read)
