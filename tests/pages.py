"""Write measured tables and figures into the pages of the manual."""

import re

_BLOCK = re.compile(r"(<!-- table: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def markdown(frame):
    """A frame of text as a Markdown table, without its index."""
    rows = [frame.columns, ["---"] * frame.shape[1], *frame.to_numpy()]
    return "".join("| " + " | ".join(map(str, row)) + " |\n" for row in rows)


def filled(text, tables):
    """The page with each marked block replaced by the table of that name."""
    marked = {match[2] for match in _BLOCK.finditer(text)}
    if marked != set(tables):
        raise ValueError(f"Marks and tables differ in {sorted(marked ^ set(tables))}")
    return _BLOCK.sub(lambda m: f"{m[1]}\n{markdown(tables[m[2]])}\n{m[3]}", text)


def save_figure(figure, path):
    """Leave out matplotlib's version, so that an upgrade alone does not change the file."""
    figure.savefig(path, dpi=130, metadata={"Software": None})
