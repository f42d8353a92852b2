"""The public surface has real types, since the package ships ``py.typed``."""

import inspect
from typing import Any

import pytest

import lowfreq_coint as lc

ANSWERS = [
    "params",
    "bse",
    "tvalues",
    "pvalues",
    "conf_int",
    "cov_params",
    "resid",
    "fittedvalues",
    "predict",
]
# An annotation is text in a module that postpones them.
UNTYPED = (Any, "Any")
RESULTS = [name for name in lc.__all__ if name.endswith("Results")]
CALLABLES = [name for name in lc.__all__ if callable(getattr(lc, name)) and name not in RESULTS]


@pytest.mark.parametrize("name", RESULTS)
def test_the_main_answers_have_types(name):
    members = [getattr(getattr(lc, name), answer, None) for answer in ANSWERS]
    for member in filter(None, members):
        function = member.fget if isinstance(member, property) else member
        assert inspect.signature(function).return_annotation not in UNTYPED, function


@pytest.mark.parametrize("name", [name for name in CALLABLES if name[0].islower()])
def test_the_functions_parameters_have_types(name):
    parameters = inspect.signature(getattr(lc, name)).parameters.values()
    assert not [p for p in parameters if p.annotation in UNTYPED and p.kind != p.VAR_KEYWORD]


@pytest.mark.parametrize(
    "name", [name for name in CALLABLES if hasattr(getattr(lc, name), "fit")]
)
def test_the_models_parameters_have_types(name):
    model = getattr(lc, name)
    for function in (model, model.fit, getattr(model, "from_formula", model)):
        parameters = inspect.signature(function).parameters.values()
        untyped = [p for p in parameters if p.annotation in UNTYPED and p.kind != p.VAR_KEYWORD]
        assert not untyped, function
