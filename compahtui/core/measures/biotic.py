"""Scores of a sample from a value of each species: weighted means, AMBI and M-AMBI."""

import math
import re
from typing import NamedTuple

import numpy as np

from compahtui.core.data.table import Labels
from compahtui.core.data.variables import Variable, as_number, level_key
from compahtui.core.diversity.indices import diversity
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats


class Classes(NamedTuple):
    """The named ranges of an index, lowest first. A value on a boundary is in the class below it."""

    boundaries: tuple[float, ...]
    names: Labels
    heading: str
    short_names: Labels
    """For a plot, or a column under the `heading`."""

    def of(self, value: float, *, short: bool = False) -> str:
        names = self.short_names if short else self.names
        return "" if math.isnan(value) else names[np.searchsorted(self.boundaries, round(value, 12))]


AMBI_CLASSES = Classes(
    (1.2, 3.3, 5.0, 6.0),
    ("Undisturbed", "Slightly disturbed", "Moderately disturbed", "Heavily disturbed", "Extremely disturbed"),
    "Disturbance",
    ("None", "Slight", "Moderate", "Heavy", "Extreme"),
)
"""Borja, Franco and Pérez (2000), in the five classes of AZTI's program."""
_STATUS = ("Bad", "Poor", "Moderate", "Good", "High")
M_AMBI_CLASSES = Classes((0.2, 0.39, 0.53, 0.77), _STATUS, "Status", _STATUS)
"""The boundaries that AZTI's program starts with. A country may have set others."""
AZOIC = 7.0

_ROMAN = ("I", "II", "III", "IV", "V")
_GROUP_SCORES = {name: 1.5 * place for place, roman in enumerate(_ROMAN) for name in (roman, str(place + 1))}
_UNASSIGNED = {"", "0", "N.A.", "NOT ASSIGNED", "UNASSIGNED", "IGNORED"}


def group_score(text: str) -> float | None:
    """Return AMBI's score of an ecological group: NaN if none was assigned, and None if it is no group."""
    group = re.sub(r"^(EG|GROUP|G) ?(?=[IV\d])", "", level_key(text).strip().upper())
    return math.nan if group in _UNASSIGNED else _GROUP_SCORES.get(group)


def species_scores(column: Variable, species: Labels, *, groups: bool) -> Floats:
    """Return each species' number, or the score of its ecological group. NaN is no value."""
    scores = list(map(group_score if groups else as_number, column.texts))
    if None in scores:
        place = scores.index(None)
        expected = "an ecological group, I to V or 1 to 5" if groups else "a number"
        raise DataError(
            f'{column.name} is "{column.texts[place]}" for {species[place]}, which is not {expected}. '
            "Correct it, leave it blank, or choose another column."
        )
    return np.array(scores, dtype=np.float64)


def weighted_mean(weights: Floats, scores: Floats) -> Floats:
    """Return each sample's mean score, over the species that have one. `weights` is samples × species."""
    known = ~np.isnan(scores)
    totals = weights[:, known].sum(axis=1)
    means = weights[:, known] @ scores[known] / np.where(totals > 0, totals, np.nan)
    return np.clip(means, scores[known].min(), scores[known].max())


def ambi(values: Floats, scores: Floats) -> Floats:
    """Return each sample's AMBI (Borja, Franco and Pérez 2000). An empty sample is 7."""
    return np.where(values.any(axis=1), weighted_mean(values, scores), AZOIC)


def m_ambi(values: Floats, scores: Floats, given: dict[str, float]) -> tuple[Floats, dict[str, float]]:
    """Return each sample's M-AMBI (Muxika, Borja and Bald 2007), and the reference for high status.

    That is AMBI 0 and the largest H′ (in bits) and S, but for those that are `given`. The paper's factor
    analysis keeps all three factors, and so comes to a projection under the metrics' correlations.
    """
    indices = diversity(values, 2, counted=False)
    metrics = np.column_stack([ambi(values, scores), np.nan_to_num(indices.shannon), indices.species])
    known = metrics[~np.isnan(metrics[:, 0])]
    largest = known.max(axis=0, initial=0).tolist()
    reference = {"AMBI": 0.0, "H": largest[1], "S": largest[2]} | given
    bad, high = np.array([6.0, 0, 0]), np.array(list(reference.values()))
    if not (0 <= high[0] < 6 and high[1] > 0 and high[2] > 0):
        raise DataError(
            "M-AMBI needs a reference for high status with AMBI from 0 to under 6, and H and S above 0. "
            "Give one, as in m-ambi(Group; AMBI=0; H=4; S=42)."
        )
    rows = np.vstack([known, bad, high])
    spread = rows.std(axis=0, ddof=1)
    direction = np.corrcoef(rows.T) @ ((high - bad) / spread) / spread
    return (metrics - bad) @ direction / ((high - bad) @ direction), reference
