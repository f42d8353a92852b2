"""Make the notebooks pages of the site. They live outside the folder that Sphinx reads."""

import shutil
from pathlib import Path

from sphinx.application import Sphinx


def copy_notebooks(app: Sphinx, config: object) -> None:
    """Mirror ``notebooks`` in the source folder, with its dates, so that caching works."""
    originals = Path(app.srcdir).parent / "notebooks"
    copies = Path(app.srcdir) / "notebooks"
    shutil.rmtree(copies, ignore_errors=True)
    shutil.copytree(originals, copies, ignore=shutil.ignore_patterns(".*"))


def point_at_copies(app: Sphinx, docname: str, source: list[str]) -> None:
    """Rewrite links that suit the repository's layout to suit the site's."""
    source[0] = source[0].replace("../notebooks/", "notebooks/").replace("](../docs/", "](../")


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("config-inited", copy_notebooks)
    app.connect("source-read", point_at_copies)
    return {"parallel_read_safe": True}
