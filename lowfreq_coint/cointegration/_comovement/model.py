"""The regression of y's slow changes on x's."""

from __future__ import annotations

from dataclasses import replace

from ..._base.model import ControlledModel
from ..._input import options
from ..._input.data import Data
from .results import ComovementResults, slow_regression


class Comovement(ControlledModel):
    """The slope of y's slow changes on x's, whether or not the series are cointegrated.

    Pass the series in levels. The model differences them, and regresses the first K cosine
    transforms of the changes in y on those of the changes in x. Drifts drop out, and the
    tests need no root.

    Parameters
    ----------
    endog, exog, missing
        As in `TAOLS`.
    trend : {"n", "c", "ct", "ctt"}
        The first three give the same fit, which allows every series a linear trend.
    deterministic : array_like, optional
        Seasons, shifts and impulses in the levels. They are differenced and removed.
    controls : array_like, optional
        More regressors, such as ``"x:late + late"``. They are differenced like `exog`.

    Notes
    -----
    The slope says how far y moves with x over cycles longer than 2T/K observations. If the
    series are cointegrated and the error reverts quickly, it is near the cointegrating slope.
    Otherwise it is an association, which includes any correlation of the series' shocks, and
    may differ from one K to another. It implies no level for y, so there is no ``predict``.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.Comovement.from_formula("infl ~ tbilrate", data).fit()
    >>> print(f"{res.params['tbilrate']:.2f}")
    0.31
    """

    @classmethod
    def _of(cls, data: Data) -> Comovement:
        """The model on another regression's data, with its trend, dummies and controls."""
        return cls._from_state({"data": replace(data, param_names=[])})

    def _param_names(self) -> list[str]:
        return self.data.slope_names

    @options.checked
    def fit(self, n_basis: int | str = "auto", cov_type: str = "robust") -> ComovementResults:
        """Fit the regression, and return `ComovementResults`.

        Parameters
        ----------
        n_basis : int or "auto"
            K, the number of cosines. More give shorter intervals, for a slope that takes in
            shorter cycles. "auto" leaves 11 degrees of freedom, unless K would pass T/3.
        cov_type : {"robust", "nonrobust"}
            "robust" allows a changing variance, and an error that is stationary or has
            persistent changes. "nonrobust" takes it for a random walk with a constant variance.
        """
        cov_type = options.choice("cov_type", cov_type, ("robust", "nonrobust"))
        slow = slow_regression(self.data, n_basis)
        chosen = slow.robust if cov_type == "robust" else slow.classical
        return ComovementResults(
            self,
            *chosen.estimate,
            n_basis=len(slow.band.data),
            cov_type=cov_type,
            _df=chosen.df,
        )
