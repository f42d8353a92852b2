"""The test that no unit of a panel is cointegrated."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ..._base.column import TestRow
from ..._errors import InputError
from ..._inference.root_options import FEWEST_DRAWS
from ..._input import options
from ..._input.data import Data, rows_needed
from ..._input.labels import label_text
from ..._numerics.cointegration.cointegration_bootstrap import Ranked
from ..._numerics.core import adf
from ..._numerics.panel.no_cointegration import Unit, panel_test
from ..._report.summary import TREND_WORDS, Printable, Summary, percent
from ..._report.verdicts import LEVELS, critical_table, verdict


def _read_unit(label: Any, data: Data, calendar: pd.Index, left_out: Collection[str]) -> Unit:
    dummies = data.extra[:, [name not in left_out for name in data.dummies]]
    n_trend, n_slopes = max(data.n_trend, 1), len(data.slope_names)
    needed = rows_needed(n_slopes, n_slopes + n_trend + dummies.shape[1])
    if len(data.y) < needed:
        raise InputError(
            f"The test needs {needed} rows in each unit, and {label_text(label)} has "
            f"{len(data.y)}. Use longer series or fewer variables."
        )
    series = np.vstack([data.system.x_and_controls.T, data.y])
    return Unit(series, dummies, calendar.get_indexer(data.row_labels), n_trend)


class PanelCointegrationTest(Printable):
    """The test that no unit is cointegrated. A small p-value is evidence that some are.

    The ``statistic`` is the mean of the ``unit_statistics``, which are Engle and Granger's.
    Under the null, y has the root ``1 - c / T`` in every unit.
    """

    def __init__(
        self,
        units: pd.Index,
        datasets: list[Data],
        calendar: pd.Index,
        left_out: Collection[str],
        lags: int | str,
        n_boot: int,
        rng: options.Seed,
    ) -> None:
        read = [
            _read_unit(*each, calendar, left_out) for each in zip(units, datasets, strict=True)
        ]
        first, nobs = datasets[0], min(data.nobs for data in datasets)
        most = min(adf.most_lags(nobs), nobs // (2 * len(read[0].series)))
        lags = options.integer("lags", lags, 0, most, ["auto"])
        self.n_boot = options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS)
        found = panel_test(read, lags, self.n_boot, options.seed(rng))

        self.unit_statistics = pd.Series(found.statistics, units, name="statistic")
        self.statistic, self.lags = float(found.statistics.mean()), found.lags
        self.c = float(-found.nobs * np.expm1(-found.c[-1] / found.nobs))
        ranked = Ranked(np.r_[self.statistic, found.draws])
        self.pvalue = ranked.pvalue
        self.critical_values = {percent(level): ranked.critical(level) for level in LEVELS}
        self._names = first.ynames, ", ".join(first.slope_names)
        self._trend = options.TRENDS[read[0].n_trend]
        self._removed = first.removed

    def _table_row(self) -> TestRow:
        return TestRow("no unit cointegrated", self.pvalue, (1 / (self.n_boot + 1), 1.0))

    def summary(self) -> Summary:
        """Return the test as a report."""
        y, x = self._names
        facts = {
            "No cointegration": verdict(self.pvalue),
            "Units": len(self.unit_statistics),
            "Trend": TREND_WORDS[self._trend],
            "Net of": self._removed or "nothing",
            "Lags": self.lags,
            "Bootstrap draws": self.n_boot,
        }
        table = critical_table("mean t", self.statistic, self.pvalue, self.critical_values)
        notes = [
            f"Null: {y} is not cointegrated with {x} in any unit. A rejection means that some "
            "units are cointegrated, not all. unit_statistics shows which revert most.",
            "The test allows dependent units and roots below one. It asks whether the "
            f"residuals revert faster than {y} does, whose root 1 - c/T it puts at "
            f"c = {self.c:.1f}.",
        ]
        if self._removed:
            notes.append(
                f"The relation is net of {self._removed}, which may themselves wander."
            )
        return Summary("Panel test of cointegration", facts, [table], notes)
