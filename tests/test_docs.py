"""The manual's examples run, and its tables are those of the stored results."""

import re

import pytest

from .validation import page
from .validation.study import DOCS

EXAMPLES = {
    path.name: found
    for path in sorted(DOCS.glob("*.md"))
    if (found := re.findall(r"```python\n(.*?)```", path.read_text("utf-8"), re.S))
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_run(name):
    names = {}
    exec("\n".join(EXAMPLES[name]), names)
    assert "lc" in names


@pytest.mark.parametrize("topic", page.TOPICS)
def test_a_validation_page_shows_the_stored_results(topic):
    assert page.text(topic) == (DOCS / "validation" / f"{topic}.md").read_text("utf-8")
