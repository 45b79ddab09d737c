"""Linkage methods (COMPAH's sorting strategies, ClusM): the cases of Lance and Williams' (1967) equation.

Groups i and j have just fused. Each function gives the new group's value to every other group h.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.core.settings import Choice


class Fusion(NamedTuple):
    """The terms of the equation: d is a dissimilarity, n a group's size. Arrays run over the groups h."""

    d_hi: Floats
    d_hj: Floats
    d_ij: float | Floats
    n_h: Floats
    n_i: float | Floats
    n_j: float | Floats
    beta: float


@dataclass(frozen=True, kw_only=True)
class Strategy(Choice):
    formula: str
    update: Callable[[Fusion], Floats]
    uses_beta: bool = False
    averages: bool = True
    """Whether it does arithmetic on the index's values, rather than picking among them."""
    dilates: bool = False
    """Whether groups can fuse beyond the least alike pair, whatever the index."""
    geometric: bool = False
    """Whether it treats the objects as points in space."""
    needs_centroids: bool = False
    fuses_mutual_pairs: bool = False
    """Whether mutual nearest pairs may be fused ahead of their turn, and that saves time (see `mutual`)."""

    @property
    def linkage_name(self) -> str:
        """The title as a sentence's subject: "Flexible linkage", "Single linkage"."""
        return self.title if self.title.endswith("linkage") else f"{self.title} linkage"


def group_average(fusion: Fusion) -> Floats:
    """Return the fused group's UPGMA dissimilarity to each other group (Sneath and Sokal 1973)."""
    d_hi, d_hj, _, _, n_i, n_j, _ = fusion
    values = n_i * d_hi
    values += n_j * d_hj
    values /= n_i + n_j
    return values


def simple_average(fusion: Fusion) -> Floats:
    """Return the fused group's WPGMA dissimilarity to each other group (Sneath and Sokal 1973)."""
    return (fusion.d_hi + fusion.d_hj) * 0.5


def nearest(fusion: Fusion) -> Floats:
    """Return the fused group's single-linkage dissimilarity to each other group (Sneath 1957)."""
    # The equation's own form, ½ + ½ − ½|difference|, rounds, and so would invent reversals.
    return np.minimum(fusion.d_hi, fusion.d_hj)


def furthest(fusion: Fusion) -> Floats:
    """Return the fused group's complete-linkage dissimilarity to each other group (Sørensen 1948)."""
    return np.maximum(fusion.d_hi, fusion.d_hj)


def median(fusion: Fusion) -> Floats:
    """Return the fused group's median-linkage dissimilarity to each other group (Gower 1967)."""
    return simple_average(fusion) - fusion.d_ij / 4


def flexible(fusion: Fusion) -> Floats:
    """Return the fused group's flexible-β dissimilarity to each other group (Lance and Williams 1967)."""
    d_hi, d_hj, d_ij, _, _, _, beta = fusion
    return (1 - beta) / 2 * (d_hi + d_hj) + beta * d_ij


def sums_of_squares(fusion: Fusion) -> Floats:
    """Return the fused group's sum-of-squares dissimilarity to each other group (Ward 1963)."""
    d_hi, d_hj, d_ij, n_h, n_i, n_j, _ = fusion
    return ((n_h + n_i) * d_hi + (n_h + n_j) * d_hj - n_h * d_ij) / (n_h + (n_i + n_j))


def centroid(fusion: Fusion) -> Floats:
    """Return the fused group's centroid dissimilarity to each other group (Lance and Williams 1967)."""
    _, _, d_ij, _, n_i, n_j, _ = fusion
    return group_average(fusion) - n_i * n_j / (n_i + n_j) ** 2 * d_ij


# fmt: off
STRATEGIES = (
    Strategy(
        1, "upgma", "UPGMA",
        "Group average: groups fuse at the mean of all the pairs between them. Suits nearly any index.",
        formula="(nᵢ dₕᵢ + nⱼ dₕⱼ) / (nᵢ + nⱼ)", update=group_average, fuses_mutual_pairs=True,
        aliases=("average", "group-average"), source="Sneath and Sokal 1973",
    ),
    Strategy(
        2, "wpgma", "WPGMA",
        "Simple average: the two halves of a group weigh the same, whatever their sizes.",
        formula="(dₕᵢ + dₕⱼ) / 2", update=simple_average, fuses_mutual_pairs=True,
        aliases=("mcquitty", "weighted", "simple-average"), source="Sneath and Sokal 1973",
    ),
    Strategy(
        3, "single", "Single linkage",
        "Nearest neighbour: groups fuse at their most alike pair. Tends to make chains.",
        formula="min(dₕᵢ, dₕⱼ)", update=nearest, averages=False,
        aliases=("nearest",), source="Sneath 1957",
    ),
    Strategy(
        4, "complete", "Complete linkage",
        "Furthest neighbour: groups fuse at their least alike pair. Makes tight groups.",
        formula="max(dₕᵢ, dₕⱼ)", update=furthest, fuses_mutual_pairs=True, averages=False,
        aliases=("furthest", "farthest"), source="Sørensen 1948",
    ),
    Strategy(
        5, "median", "Median",
        "A group stands midway between its two halves. For geometric distances; can give reversals.",
        formula="(dₕᵢ + dₕⱼ) / 2 − dᵢⱼ / 4", update=median, geometric=True,
        aliases=("wpgmc",), source="Gower 1967",
    ),
    Strategy(
        6, "flexible", "Flexible",
        "Beta sets how sharp the groups are. Below 0, levels can leave the range of the index.",
        formula="(1 − β)(dₕᵢ + dₕⱼ) / 2 + β dᵢⱼ", update=flexible, uses_beta=True,
        aliases=("flexible-beta",), source="Lance and Williams 1967",
    ),
    Strategy(
        7, "issq", "Sums of squares (Ward)",
        "Each fusion adds least to the sum of squares within groups. Levels leave the range of the index.",
        formula="((nₕ + nᵢ) dₕᵢ + (nₕ + nⱼ) dₕⱼ − nₕ dᵢⱼ) / (nₕ + nᵢ + nⱼ)", update=sums_of_squares,
        dilates=True, fuses_mutual_pairs=True, aliases=("ward", "ward.d"), source="Ward 1963",
    ),
    Strategy(
        8, "centroid", "Centroid",
        "A group stands at the mean of its members. For squared Euclidean distance; can give reversals.",
        formula="(nᵢ dₕᵢ + nⱼ dₕⱼ) / (nᵢ + nⱼ) − nᵢ nⱼ dᵢⱼ / (nᵢ + nⱼ)²", update=centroid,
        geometric=True, needs_centroids=True, aliases=("upgmc",), source="Lance and Williams 1967",
    ),
)
# fmt: on
