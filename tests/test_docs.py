"""The manual's examples run, and its tables are those of the stored results."""

import re

import pytest

import lowfreq_coint as lc

from . import tutorial
from .validation import page
from .validation.study import DOCS

EXAMPLES = {
    path.relative_to(DOCS).as_posix(): found
    for folder in (DOCS, DOCS / "methods")
    for path in sorted(folder.glob("*.md"))
    if path.name != "tutorial.md"  # which has tests of its own
    and (found := re.findall(r"```python\n(.*?)```", path.read_text("utf-8"), re.S))
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(EXAMPLES[name]), names)
    assert "lc" in names


@pytest.mark.parametrize("path", tutorial.GUIDE, ids=lambda path: path.stem)
def test_the_guide_shows_what_its_code_prints(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert tutorial.refreshed(path) == path.read_text("utf-8"), "Run python -m tests.tutorial"


@pytest.mark.parametrize("topic", page.TOPICS)
def test_a_validation_page_shows_the_stored_results(topic):
    assert page.text(topic) == (DOCS / "validation" / f"{topic}.md").read_text("utf-8")


def test_the_page_of_findings_shows_the_stored_results():
    assert page.overview_text() == (DOCS / "validation.md").read_text("utf-8")


def test_the_map_of_the_papers_names_real_studies():
    text = (DOCS / "papers.md").read_text("utf-8")
    named = re.findall(r"`((?:hwang|ivx|miyanishi|moreira|bounded)_\w+)`", text)
    assert len(named) > 20 and set(named) <= set(page.STUDIES)


def test_the_api_reference_lists_every_public_name():
    listed = set(re.findall(r"^   (\w+)$", (DOCS / "api.md").read_text("utf-8"), re.M))
    modules = [lc, lc.datasets, lc.simulation, lc.simulation.baselines]
    public = {name for module in modules for name in module.__all__}
    assert listed == public - {"datasets", "simulation", "baselines"}


def test_the_citation_file_names_this_version():
    citation = (DOCS.parent / "CITATION.cff").read_text("utf-8")
    assert f"\nversion: {lc.__version__}\n" in citation
