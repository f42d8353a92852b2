"""United States macroeconomic series."""

from importlib import resources

import pandas as pd


def load_us_monthly() -> pd.DataFrame:
    """Return monthly US interest rates, unemployment and prices, 1953-04 to 2022-09.

    These are US government series, from the copy of the Federal Reserve Bank of St.
    Louis's FRED database in gretl 2022c.

    ============ ========== ===================================== =====================
    Column       FRED code  Series                                Publisher
    ============ ========== ===================================== =====================
    tbill        TB3MS      3-month Treasury bill rate, percent   Federal Reserve Board
    yield_10y    GS10       10-year Treasury yield, percent       Federal Reserve Board
    unemployment UNRATE     Unemployment rate, percent, adjusted  Bureau of Labor
                                                                  Statistics
    cpi          CPIAUCSL   Consumer prices, 1982-84 = 100,       Bureau of Labor
                            adjusted                              Statistics
    ============ ========== ===================================== =====================

    Returns
    -------
    DataFrame
        Indexed by the first day of each month.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> lc.datasets.load_us_monthly().shape
    (834, 4)
    """
    with (resources.files(__package__) / "us_monthly.csv").open() as file:
        return pd.read_csv(file, index_col="date", parse_dates=True).asfreq("MS")


def load_us_quarterly() -> pd.DataFrame:
    """Return statsmodels' ``macrodata``, dated, from 1959Q2 to 2009Q3.

    Its first row is left out, because the inflation there is a placeholder. The
    sources are FRED and the Bureau of Labor Statistics.

    Returns
    -------
    DataFrame
        Indexed by quarter. Among the columns are ``infl``, ``tbilrate`` and ``unemp``,
        in percent.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> len(lc.datasets.load_us_quarterly())
    202
    """
    from statsmodels.datasets import macrodata

    data = macrodata.load_pandas().data.astype({"year": int, "quarter": int})
    data.index = pd.period_range("1959Q1", periods=len(data), freq="Q", name="date")
    return data.iloc[1:].copy()
