"""The ``member-index`` directive, which lists the members of the class on its page.

The list is read from the finished page, so a new class or member needs no entry here.
"""

from typing import NamedTuple

from docutils import nodes
from docutils.parsers.rst import Directive
from sphinx import addnodes
from sphinx.application import Sphinx

# These head the index in this order, each with its summary. The rest follow by name.
MOST_USED = [
    "summary",
    "statistic",
    "pvalue",
    "params",
    "conf_int",
    "pvalues",
    "t_test",
    "f_test",
    "diagnostics",
    "root_intervals",
    "cointegration_test",
    "error_correction",
    "adjustment",
    "half_life",
    "get_forecast",
    "predict",
    "predicted_mean",
    "rho",
    "lower",
    "upper",
    "reject",
    "critical_values",
    "tests",
    "two_sided",
    "frame",
    "as_latex",
    "plot",
    "save",
]


class Placeholder(nodes.General, nodes.Element):
    """Where the index goes, once the class below it has been read."""


class MemberIndex(Directive):
    """Mark the place of the index."""

    def run(self) -> list[nodes.Node]:
        """Return the mark."""
        return [Placeholder()]


class Member(NamedTuple):
    """A name as the index shows it, the anchor of its entry, and the entry's text."""

    label: str
    anchor: str
    description: nodes.Element

    def link(self) -> nodes.reference:
        """Return the name as a link to its entry."""
        return nodes.reference("", "", nodes.literal(text=self.label), refid=self.anchor)

    def summary(self) -> nodes.paragraph:
        """Return the first paragraph of the entry, if it has any text."""
        first = self.description.next_node(nodes.paragraph)
        return first.deepcopy() if first else nodes.paragraph()


def listed_attributes(content: addnodes.desc_content) -> dict[str, Member]:
    """Return the names in the class's Attributes section, and give each entry an anchor."""
    members = {}
    for field in content.findall(nodes.field):
        if field[0].astext() != "Attributes":
            continue
        for item in field.findall(nodes.definition_list_item):
            term, definition = item[0], item[-1]
            names = term.astext().split(", ")
            anchor = f"attribute-{names[0]}"
            term["ids"].append(anchor)
            members |= {name: Member(name, anchor, definition) for name in names}
    return members


def described_members(content: addnodes.desc_content) -> dict[str, Member]:
    """Return the methods and properties that have entries of their own."""
    members = {}
    for entry in content.findall(addnodes.desc):
        signature, description = entry[0], entry[-1]
        name = signature.next_node(addnodes.desc_name).astext()
        label = f"{name}()" if entry["objtype"].endswith("method") else name
        members[name] = Member(label, signature["ids"][0], description)
    return members


def table_of(members: list[Member]) -> nodes.table:
    """Return a row for each member, with its link and its summary."""
    body = nodes.tbody()
    for member in members:
        name = nodes.paragraph("", "", member.link())
        body += nodes.row("", nodes.entry("", name), nodes.entry("", member.summary()))
    columns = [nodes.colspec(colwidth=1), nodes.colspec(colwidth=3)]
    return nodes.table("", nodes.tgroup("", *columns, body, cols=2), classes=["member-index"])


def line_of(members: list[Member]) -> nodes.paragraph:
    """Return the members' links as one sentence."""
    line = nodes.paragraph(text="Also: ")
    for member in members:
        line += [member.link(), nodes.Text("." if member is members[-1] else ", ")]
    return line


def fill_index(app: Sphinx, doctree: nodes.document) -> None:
    """Replace the page's mark, if it has one, by the index."""
    placeholder = doctree.next_node(Placeholder)
    if placeholder is None:
        return
    content = doctree.next_node(addnodes.desc_content)
    members = listed_attributes(content) | described_members(content)
    first = [members[name] for name in MOST_USED if name in members]
    others = [members[name] for name in sorted(members) if name not in MOST_USED]
    index: list[nodes.Node] = []
    if first:
        index.append(table_of(first))
    if others:
        index.append(line_of(others))
    placeholder.replace_self(index)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.add_directive("member-index", MemberIndex)
    app.connect("doctree-read", fill_index)
    return {"parallel_read_safe": True}
