"""Link the library's names to their pages, in docstrings and in Markdown code spans."""

import inspect
import re
from functools import cache
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

import lowfreq_coint as lc

MODULES = [lc, lc.simulation, lc.simulation.baselines, lc.datasets]
# A code span such as `lc.FMOLS`, `size_check()` or `TAOLS.fit`.
NAME = re.compile(r"(?:lc\.)?([\w.]+)(?:\(\))?")
# As code spans these are mostly something else, such as a keyword's value or a method.
AMBIGUOUS = {"bootstrap", "load", "miyanishi", "ols", "simulation"}


def words_without_a_page(documented: Any) -> set[str]:
    """Return the parameters and attributes of a class, or the parameters of a function."""
    words = set()
    callables = [documented]
    if inspect.isclass(documented):
        callables += [member for _, member in inspect.getmembers(documented, inspect.isroutine)]
        for base in documented.__mro__:
            words.update(vars(base), getattr(base, "__annotations__", ()))
    for function in callables:
        try:
            words.update(inspect.signature(function).parameters)
        except (TypeError, ValueError):  # cached properties and built-ins have no signature
            continue
    return words


@cache
def public_words() -> set[str]:
    """Return every parameter and attribute in the public interface."""
    members = [getattr(module, name) for module in MODULES for name in module.__all__]
    return set().union(*map(words_without_a_page, filter(callable, members)))


def link(app: Sphinx, page: str, names: list[str], text: nodes.Element) -> nodes.Element | None:
    """Return a link to the first of `names` that one of the modules documents."""
    objects = app.env.domains["py"].objects
    for name in names:
        for module in MODULES:
            if entry := objects.get(f"{module.__name__}.{name}"):
                return make_refnode(app.builder, page, entry.docname, entry.node_id, text)
    return None


def resolve_in_docstring(
    app: Sphinx, env: Any, node: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """Resolve a name in single backticks that Sphinx could not.

    numpydoc writes parameters that way too, and they have no page. Any other name that
    leads nowhere is left for Sphinx to report.
    """
    if node["refdomain"] != "py":
        return None
    name = node["reftarget"]
    candidates = [name]
    if owner := node.get("py:class"):
        candidates.append(f"{owner}Results.{name}")
    if found := link(app, node["refdoc"], candidates, text):
        return found
    return text if name in public_words() else None


def link_code_spans(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link the code spans of a page, so that its Markdown needs no Sphinx roles."""
    for span in list(doctree.findall(nodes.literal)):
        match = NAME.fullmatch(span.astext())
        if not match or match[1] in AMBIGUOUS or "xref" in span["classes"]:
            continue
        if isinstance(span.parent, nodes.reference | nodes.title):
            continue
        if found := link(app, page, [match[1]], span.deepcopy()):
            span.parent.replace(span, found)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("missing-reference", resolve_in_docstring)
    app.connect("doctree-resolved", link_code_spans)
    return {"parallel_read_safe": True}
