"""Imports point down the layers, and never form a circle."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import lowfreq_coint as lc

PACKAGE = Path(__file__).parents[1] / "lowfreq_coint"
# From the bottom up. A module may import its own package, and those in earlier rows.
LAYERS = [
    {"_errors", "_progress", "_types"},
    {"_numerics"},
    {"_input"},
    {"_report"},
    {"_inference"},
    {"_base"},
    {"cointegration", "predictive", "unitroot", "general"},
    {"simulation", "repeated", "datasets"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def module_name(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    return parts[:-1] if parts[-1] == "__init__" else parts


FILES = {module_name(path): path for path in PACKAGE.rglob("*.py")}


def imports(path):
    """What a file imports, even inside a function or for type checking: (ours, others)."""
    ours, others = set(), set()
    folder = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            others |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            others.add(node.module.split(".")[0])
        elif isinstance(node, ast.ImportFrom):
            source = folder[: len(folder) - node.level + 1]
            source += tuple(node.module.split(".")) if node.module else ()
            for alias in node.names:
                submodule = (*source, alias.name)
                ours.add(submodule if submodule in FILES else source)
    return ours, others


GRAPH = {name: imports(path)[0] for name, path in FILES.items()}


def test_imports_point_down():
    upward = [
        (module, imported)
        for module, targets in GRAPH.items()
        for imported in targets
        if module
        and module[:1] != imported[:1]
        and (not imported or HEIGHT[imported[0]] >= HEIGHT[module[0]])
    ]
    assert not upward


def test_the_folders_of_the_numerics_form_no_circle():
    folders = {}
    for module, targets in GRAPH.items():
        if module[:1] == ("_numerics",) and len(module) > 2:
            used = {name[1] for name in targets if name[0] == "_numerics" and len(name) > 1}
            folders.setdefault(module[1], set()).update(used - {module[1]})
    assert not folders["core"]
    assert len([*TopologicalSorter(folders).static_order()]) == 8


def test_no_imports_form_a_circle():
    # The sorter raises an error that names the circle, if there is one.
    assert len([*TopologicalSorter(GRAPH).static_order()]) == len(FILES)


def test_dates_have_one_entrance():
    dates = ("_input", "dates")
    for module, targets in GRAPH.items():
        if module[:2] != dates:
            assert not [name for name in targets if name[:2] == dates != name], module


def test_the_numerics_know_arrays_only():
    for name, path in FILES.items():
        others = imports(path)[1]
        assert "lowfreq_coint" not in others, name  # that would hide an import from the graph
        if name[:1] == ("_numerics",):
            assert not others & {"pandas", "statsmodels", "patsy", "matplotlib"}, name


def test_a_folder_above_the_numerics_can_be_read_at_a_glance():
    sizes = Counter(name[:-1] for name in FILES if name and name[0] != "_numerics")
    assert max(sizes.values()) <= 20, sizes.most_common(1)


def test_the_chains_of_results_classes_are_short():
    for name in lc.__all__:
        if name.endswith("Results"):
            chain = getattr(lc, name).__mro__
            ours = [cls for cls in chain if cls.__module__.startswith("lowfreq_coint")]
            assert len(ours) <= 7, ours
