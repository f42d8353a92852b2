"""Find the topics, draw their figures, and fill in their pages.

A topic is a module of this package with a page ``docs/validation/<topic>.md``. It has

- ``STUDIES``, each stored as ``docs/results/<name>.csv`` with a record (see `records`);
- optionally ``tables(read)``, which gives the page's tables by name;
- optionally ``FIGURES``, from a stored result's name to a function that draws it;
- optionally ``CALCULATIONS``, from a name to a function that gives a frame to store.
"""

from functools import partial
from importlib import import_module

from ..pages import filled, save_figure
from . import records
from .study import DOCS, read

TOPICS = {
    path.stem: import_module(f"{__package__}.{path.stem}")
    for path in sorted((DOCS / "validation").glob("*.md"))
}
STUDIES = {study.name: study for topic in TOPICS.values() for study in topic.STUDIES}
CALCULATIONS = {
    name: calculate
    for topic in TOPICS.values()
    for name, calculate in getattr(topic, "CALCULATIONS", {}).items()
}


def text(name, folder=DOCS):
    """A topic's page, with the tables of the results stored in a folder."""
    page = (DOCS / "validation" / f"{name}.md").read_text("utf-8")
    tables = getattr(TOPICS[name], "tables", lambda read: {})
    return filled(page, tables(partial(read, folder=folder)))


def overview_text(folder=DOCS):
    """The page of findings, whose one table sums up the stress topic."""
    page = (DOCS / "validation.md").read_text("utf-8")
    return filled(page, {"overview": TOPICS["stress"].overview(partial(read, folder=folder))})


def write(name, folder):
    topic = TOPICS[name]
    for result, calculate in getattr(topic, "CALCULATIONS", {}).items():
        try:
            taken = records.take_slice(calculate)
        except records.DataAbsent:
            continue  # the stored table stays
        table_text = calculate().to_csv(index=False, lineterminator="\n")
        records.store(result, calculate, table_text, taken, folder)
    for result, draw in getattr(topic, "FIGURES", {}).items():
        save_figure(draw(read(result, folder)), folder / "figures" / f"{result}.png")
    page = folder / "validation" / f"{name}.md"
    page.write_text(text(name, folder), "utf-8")
    return page
