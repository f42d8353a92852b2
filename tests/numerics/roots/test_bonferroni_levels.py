"""How a test's level is split, against the published figures and the documented rules."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lowfreq_coint._numerics import tables
from lowfreq_coint._numerics.roots import bonferroni_levels

RESOLUTION = 1e-6


@pytest.mark.parametrize("d", [1, 3])
@pytest.mark.parametrize(
    ("correlation", "root_level"),
    [(0, 0.30), (0.5, 0.30), (0.7, 0.24), (-0.7, 0.24), (1, 0.10)],
)
def test_miyanishi_uses_the_levels_of_cavanagh_elliott_and_stock(correlation, root_level, d):
    split = bonferroni_levels.miyanishi(correlation, d, RESOLUTION).split(0.10)
    assert_allclose([split.lower_tail, split.upper_tail], root_level / (2 * d))
    assert_allclose(split.slope, 0.10)


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(
    ("delta", "below_root", "above_root"),
    [
        (0.999, 0.050, 0.055),
        (0.96, 0.055, 0.100),  # the nearest row is that of 0.95
        (0.75, 0.065, 0.190),
        (0.5, 0.080, 0.280),
        (0.25, 0.115, 0.375),
        (0.0, 0.250, 0.435),
    ],
)
def test_campbell_and_yogos_table_2(sign, delta, below_root, above_root):
    split = bonferroni_levels.campbell_yogo(sign * delta, False).split(0.10)
    # The interval for c misses low when the one for the root misses high.
    assert_allclose([split.lower_tail, split.upper_tail], [above_root, below_root])


@pytest.mark.parametrize(("one_sided", "level"), [(True, 0.05), (False, 0.10)])
def test_campbell_and_yogos_table_serves_one_level_only(one_sided, level):
    found = bonferroni_levels.campbell_yogo(-0.9, one_sided)
    assert found.smallest == found.largest == level


def calibrated(r2=0.5, crowding=0.5, d=1, alpha=0.05):
    """The two tails of each root, and the slope's level."""
    split = bonferroni_levels.calibrated(r2, 14, crowding, d, 1, RESOLUTION).split(alpha)
    return np.array([split.lower_tail, split.upper_tail, split.slope])


@pytest.mark.parametrize("n_trend", [1, 2])
def test_calibrated_levels_at_the_tables_own_points(n_trend):
    table = tables.load("calibrated_levels")
    for i, j in np.ndindex(table[f"factors_{n_trend}"].shape):
        df, alpha = table["df"][i], table["alpha"][j]
        split = bonferroni_levels.calibrated(0.36, df, 0.5, 1, n_trend, RESOLUTION).split(alpha)
        assert_allclose(split.slope, alpha * table[f"factors_{n_trend}"][i, j])
        # At r = 0.6 the scale is 1/3. No level's set is smaller than a higher level's.
        scores = np.max(table[f"lines_{n_trend}"][i, j:] @ [1, 1 / 3], axis=0, initial=0)
        assert_allclose([split.lower_tail, split.upper_tail], stats.norm.sf(scores))


def test_calibrated_tails_are_divided_among_the_roots():
    assert_allclose(calibrated(d=3), calibrated(d=1) / [3, 3, 1])


def test_calibrated_levels_widen_the_roots_set_as_endogeneity_grows():
    tails = np.array([calibrated(r2)[:2] for r2 in (0, 0.3, 0.6, 0.9)])
    assert (np.diff(tails, axis=0) <= 0).all() and (tails[-1] < tails[0]).all()


def test_calibrated_levels_move_to_the_papers_as_k_grows():
    tabulated, between, papers = (calibrated(0.2, crowding) for crowding in (0.75, 1, 1.5))
    assert_allclose(tabulated, calibrated(0.2, 0.5))
    assert 0.05 < tabulated[2] <= 1.4 * 0.05
    assert_allclose(between[2], tabulated[2] / 3 + 0.05 * 2 / 3)
    assert_allclose(papers, np.minimum(tabulated, 0.05))


@pytest.mark.parametrize("r2", [0, 0.4, 0.9])
def test_a_lower_calibrated_level_never_gets_a_smaller_set(r2):
    splits = [calibrated(r2, alpha=alpha) for alpha in np.geomspace(0.01, 0.9, 30)]
    assert (np.diff(splits, axis=0) >= -1e-12).all()


def test_the_correlation_scale_is_the_tangent_of_half_the_angle():
    angle = np.array([0, 0.3, 1.2, np.pi / 2])
    assert_allclose(bonferroni_levels.correlation_scale(np.sin(angle) ** 2), np.tan(angle / 2))
