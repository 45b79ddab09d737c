"""Transformations (Trans): each value is changed on its own, whatever the others are."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, round_half_away
from compahtui.core.settings import Choice


@dataclass(frozen=True, kw_only=True)
class Transformation(Choice):
    formula: str
    apply: Callable[[Floats], Floats]
    compresses: bool = False
    """A logarithm or a root: it cannot take negative values, and what it gives are no longer counts."""
    rounds: bool = False
    binary: bool = False


def unchanged(values: Floats) -> Floats:
    """Return the values as they are (Trans 0)."""
    return values


def log10_plus_one(values: Floats) -> Floats:
    """Return log10(x + 1) of each value (Trans 1)."""
    # Adding 1 first would lose the digits of small values; log1p alone would miss log10(1000) = 3.
    return np.where(values < 1, np.log1p(values) / np.log(10), np.log10(values + 1))


def fourth_root(values: Floats) -> Floats:
    """Return the fourth root of each value (Trans 4)."""
    return np.sqrt(np.sqrt(values))


def presence(values: Floats) -> Floats:
    """Return 1 for each value other than 0, and 0 for the rest (Trans 5)."""
    return np.asarray(values != 0, dtype=np.float64)


# fmt: off
TRANSFORMATIONS = (
    Transformation(
        0, "none", "None", "The values are used as they are, so abundant species weigh most.",
        formula="x", apply=unchanged,
    ),
    Transformation(
        1, "log", "log10(x+1)", "Orders of magnitude: strongly plays down the most abundant species.",
        formula="log10(x + 1)", apply=log10_plus_one, compresses=True, aliases=("log10",),
    ),
    Transformation(
        2, "sqrt", "Square root", "Mildly plays down the abundant species.",
        formula="√x", apply=np.sqrt, compresses=True, aliases=("square-root",),
    ),
    Transformation(
        3, "cube-root", "Cube root", "Plays down the abundant species, more than the square root does.",
        formula="x^(1/3)", apply=np.cbrt, compresses=True, aliases=("cbrt",),
    ),
    Transformation(
        4, "fourth-root", "Fourth root",
        "Gives rare species nearly the weight of abundant ones; often used with Bray-Curtis.",
        formula="x^(1/4)", apply=fourth_root, compresses=True, aliases=("4th-root",),
    ),
    Transformation(
        5, "presence", "Presence/absence", "Every value but 0 becomes 1, so all species weigh the same.",
        formula="1 if x ≠ 0, else 0", apply=presence, binary=True,
        aliases=("pa", "boolean", "presence-absence"),
    ),
    Transformation(
        6, "round", "Round", "Rounds to whole numbers, halves upward: species that round to 0 are dropped.",
        formula="x rounded, halves away from zero", apply=round_half_away, rounds=True,
    ),
)
# fmt: on
