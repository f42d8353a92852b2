"""The stored group-mean studies support what their page says."""

import pandas as pd

from ..validation.study import read

MAIN = read("group_mean_size")
INDEPENDENT = pd.concat([MAIN, read("group_mean_other")])


def test_modified_taols_holds_its_size_only_with_the_allowance():
    modified = INDEPENDENT.query("method == 'ModifiedTAOLS'")
    assert len(modified) == 16 and modified["size"].max() <= 0.065
    assert modified.query("c == '0' and n_units == 50")["unwidened"].min() > 0.9
    assert modified["pedroni"].isna().all()


def test_the_summary_warns_where_fmols_fails_and_seldom_elsewhere():
    fmols = MAIN.query("method == 'FMOLS'")
    fails = fmols["size"] > 0.075
    assert fails.sum() == 5 and fmols.loc[fails, "warned"].min() >= 0.9
    assert fmols.loc[~fails, "warned"].max() <= 0.075
    assert fmols["pedroni"].min() >= 0.1


def test_dependence_is_flagged_where_it_spoils_the_size():
    table = read("group_mean_dependence")
    fails = table["size"] > 0.1
    assert fails.sum() == 2 and table.loc[fails, "warned"].min() >= 0.95
    assert table.loc[~fails, "warned"].max() <= 0.05
