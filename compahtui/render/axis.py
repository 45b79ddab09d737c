"""The axis of a tree: where a level falls, and the numbers along it."""

import math

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance import Index
from compahtui.render.views import TreeView


def in_percent(index: Index) -> bool:
    """Whether an index is called a percentage, though its values are kept as fractions."""
    return index.name.startswith("percent-")


class Axis:
    """Places run from 0 at the leaves to 1 at the least alike fusion.

    The leaves stand at the level of identical objects, or with `tight` at the closest fusion.
    """

    def __init__(self, view: TreeView, *, tight: bool = False) -> None:
        self._index, self._scale = view.index, view.scale
        self._roots = view.scale == "sqrt" or (view.scale == "log10" and view.roots)
        self.factor = 100 if in_percent(view.index) and not self._roots else 1
        """What the ticks' numbers are multiplied by."""
        self._sign = -1.0 if view.tree.similarity else 1.0
        distances = self._index.distance(view.tree.levels)
        usable = distances[(distances > 0) & np.isfinite(distances)]
        self._farthest = float(usable.max()) if len(usable) else 1.0

        spread = self._spread(view.tree.levels)
        if self._scale == "log10":
            spread = spread[np.isfinite(spread)] if len(usable) else np.zeros(1)
        low, high = float(spread.min()), float(spread.max())
        if not tight:
            margin = 0.08 * (high - low or abs(high) or 1.0)
            identical = self._index.identical
            if self._scale == "log10" or not math.isfinite(identical):
                low = max(low - margin, 0.0) if self._scale == "sqrt" else low - margin
            else:
                low = min(low, float(self._spread(np.array([identical]))[0]))
        self._low, self._span = low, high - low or 1.0

    @property
    def title(self) -> str:
        """What the numbers along the axis are."""
        name = self._index.short_title
        if self._roots:
            name = f"√({name} distance)" if self._index.similarity else f"√({name})"
        elif self._index.similarity and not name.endswith("similarity"):
            name += " similarity"
        return name + (", log10 scale" if self._scale == "log10" else "")

    def place(self, levels: Floats) -> Floats:
        return np.clip((self._spread(np.asarray(levels)) - self._low) / self._span, 0.0, 1.0)

    def number_at(self, places: Floats) -> Floats:
        """What the axis reads at these places."""
        spread = self._low + places * self._span
        if self._scale != "log10":
            return spread if self._roots else self._sign * spread
        distances = 10.0**spread
        if self._roots and self._index.similarity:
            return np.sqrt(distances)
        levels = self._index.from_distance(distances)
        return np.sqrt(levels) if self._roots else levels

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """At most this many round numbers, each with its place, from the leaves on."""
        most = max(most, 2)
        ends = self.number_at(np.array([0.0, 1.0]))
        if self._scale == "log10":
            numbers, texts = self._uneven_ticks(most)
        else:
            numbers, texts = _even_ticks(
                self.factor * float(ends.min()), self.factor * float(ends.max()), most
            )
            numbers = [number / self.factor for number in numbers]
        places = self._place_of_numbers(np.array(numbers))
        found = {(float(np.clip(place, 0, 1)), text) for place, text in zip(places, texts, strict=True)}
        return sorted(found)

    def _spread(self, levels: Floats) -> Floats:
        """Levels on a measure that grows away from the leaves and along which the axis is even."""
        if self._scale == "linear":
            return self._sign * levels
        if self._scale == "sqrt" and not self._index.similarity:
            return np.sqrt(np.maximum(levels, 0.0))
        # An inverse distance that a linkage has pushed to 0 or below is beyond every other.
        distances = np.nan_to_num(self._index.distance(levels), posinf=2 * self._farthest)
        distances = np.maximum(distances, 0.0)
        if self._scale == "sqrt":
            return np.sqrt(distances)
        with np.errstate(divide="ignore"):
            return np.log10(distances)

    def _place_of_numbers(self, numbers: Floats) -> Floats:
        if self._scale == "sqrt":
            return (numbers - self._low) / self._span
        if self._roots:
            numbers = self._index.from_distance(numbers**2) if self._index.similarity else numbers**2
        return (self._spread(numbers) - self._low) / self._span

    def _uneven_ticks(self, most: int) -> tuple[list[float], list[str]]:
        """Near each of some evenly spaced places, the number with the fewest digits."""
        numbers = []
        for place in (np.arange(most) + 0.5) / most:
            exact = float(self.number_at(np.array([place]))[0])
            rounded = np.array([float(f"{exact:.{digits}g}") for digits in range(1, 16)])
            with np.errstate(divide="ignore", invalid="ignore"):
                near = np.abs(self._place_of_numbers(rounded) - place) < 0.3 / most
            numbers.append(float(rounded[near][0]) if near.any() else exact)
        return numbers, [f"{self.factor * number:.12g}" for number in numbers]


def _even_ticks(low: float, high: float, most: int) -> tuple[list[float], list[str]]:
    rough = (high - low) / (most - 1) or 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    for step in (0.5 * power, power, 2 * power, 5 * power, 10 * power):
        multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(multiples) <= most:
            break
    numbers = [multiple * step for multiple in multiples]
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    plain = decimals <= 5 and max(abs(low), abs(high)) < 1e7
    return numbers, [f"{number:.{decimals}f}" if plain else f"{number:.12g}" for number in numbers]
