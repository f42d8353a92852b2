"""Sphinx settings. The build runs no notebook and needs no network."""

import sys
from pathlib import Path

import lowfreq_coint

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "lowfreq_coint"
release = lowfreq_coint.__version__
extensions = [
    "myst_nb",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "api_links",
    "mathml",
    "member_index",
    "notebook_pages",
    "return_types",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
nitpicky = True

myst_enable_extensions = ["dollarmath", "deflist"]
myst_heading_anchors = 3
nb_execution_mode = "off"

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "mathml"
html_title = project
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
