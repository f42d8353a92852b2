"""Describe a study's cells in plain values, and choose a few that stand for all."""

from dataclasses import fields, is_dataclass
from functools import partial
from numbers import Real

import numpy as np


def described(thing):
    """Text, lists and dicts that are the same in every run and on every machine.

    A field at its default is left out, so that a design can gain an option.
    """
    if isinstance(thing, str | bool | None):
        return str(thing)
    if isinstance(thing, Real):
        return f"{thing:.8g}"
    if isinstance(thing, dict):
        return {str(name): described(value) for name, value in thing.items()}
    if isinstance(thing, list | tuple | range | np.ndarray):
        return [described(value) for value in thing]
    if isinstance(thing, partial):
        return described([thing.func, thing.args, thing.keywords])
    if is_dataclass(thing) and not isinstance(thing, type):
        values = {field: described(getattr(thing, field.name)) for field in fields(thing)}
        return {
            field.name: value
            for field, value in values.items()
            if value != described(field.default)
        }
    return getattr(thing, "__name__", type(thing).__name__)


def covering(cells):
    """The positions of a few cells, among which each field takes each of its values.

    Every cell that has no fields, such as a design fitted to data, is chosen.
    """
    traits = []
    for position, cell in enumerate(cells):
        if isinstance(cell, tuple):
            values = dict(enumerate(cell))
        else:
            values = vars(cell) if is_dataclass(cell) else {"position": position}
        traits.append({(name, str(described(value))) for name, value in values.items()})
    chosen, unseen = [], set().union(*traits)
    while unseen:
        gains = [len(own & unseen) for own in traits]
        chosen.append(gains.index(max(gains)))
        unseen -= traits[chosen[-1]]
    return sorted(chosen) or [0]
