import pytest

import lowfreq_coint as lc
from lowfreq_coint._errors import collected_warnings


def test_warnings_can_be_collected_for_a_while(data, recwarn):
    with collected_warnings() as seen:
        lc.FMOLS.from_formula("y ~ x", data[::-1])
    [(category, message)] = seen
    assert category is lc.InputWarning and "newest first" in message and not recwarn
    with pytest.warns(lc.InputWarning, match="newest first"):
        lc.FMOLS.from_formula("y ~ x", data[::-1])
