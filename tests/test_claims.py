"""The README and the page of findings quote the stored tables."""

import re

import pytest

from .validation.claims import claims
from .validation.study import DOCS

# In these parts, from one heading to another, every percentage must belong to a claim.
GUARDED = {
    "README.md": ("## Headline figures", "## Manual"),
    "docs/validation.md": ("# Validation", "## Reading the pages"),
}


def one_line(path):
    return " ".join((DOCS.parent / path).read_text("utf-8").split())


@pytest.mark.parametrize("path", GUARDED)
def test_a_page_makes_each_claim(path):
    text = one_line(path)
    # The edges keep "3%" from being found in "23%", or "six" in "sixty".
    missing = [
        claim
        for claim in claims()[path]
        if not re.search(rf"(?<![\w.]){re.escape(claim)}(?!\w)", text)
    ]
    if missing:
        pytest.fail(f"By the stored tables, {path} should say: {missing}", pytrace=False)


@pytest.mark.parametrize("path", GUARDED)
def test_no_percentage_goes_unchecked(path):
    text = one_line(path)
    start, end = (text.index(heading) for heading in GUARDED[path])
    rest = text[start:end]
    assert rest
    for claim in claims()[path]:
        rest = rest.replace(claim, "...")
    unchecked = re.findall(r".{0,25}\d ?(?:%|per ?cent).{0,25}", rest)
    if unchecked:
        message = f"{path} has percentages that validation/claims.py lacks: {unchecked}"
        pytest.fail(message, pytrace=False)
