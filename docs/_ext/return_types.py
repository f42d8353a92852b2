"""Show the class that a function returns, from its annotation, unless its docstring does."""

from typing import Any

from sphinx.application import Sphinx


def add_returns(
    app: Sphinx, what: str, name: str, documented: Any, options: Any, lines: list[str]
) -> None:
    """Append a Returns section, which numpydoc then puts in its place."""
    if what not in ("function", "method") or "Returns" in lines:
        return
    returned = getattr(documented, "__annotations__", {}).get("return")
    returned = getattr(returned, "__name__", returned)
    is_class = isinstance(returned, str) and returned.isidentifier() and returned[0].isupper()
    if is_class and returned not in ("Any", "Matrix", "None", "Vector"):
        lines.extend(["", "Returns", "-------", returned, ""])


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension, ahead of numpydoc."""
    app.connect("autodoc-process-docstring", add_returns, priority=400)
    return {"parallel_read_safe": True}
