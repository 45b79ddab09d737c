"""The table of indices, by their COMPAH numbers."""

import math

from compahtui.core.resemblance import formulas
from compahtui.core.resemblance.index import ROOT_2, Index, Scale, dissimilarity_to, similarity_to

_SIMILARITY, _DISSIMILARITY = similarity_to(1), dissimilarity_to(1)
_CORRELATION = similarity_to(1, lowest=-1)
_CAN_EXCEED_ONE = Scale(similarity=True, identical=math.nan, origin=1)

_DRAWS = "Counts, whatever the sample size"
_ABUNDANCE = "Abundance, cover or biomass"
_PROPORTIONS = "Proportions"
_PRESENCE = "Presence and absence"
_MEASURES = "Measurements and maps"
GROUPS = (_DRAWS, _ABUNDANCE, _PROPORTIONS, _PRESENCE, _MEASURES)
"""The headings under which the indices are listed, in order."""

_TRUEBLOOD = "Trueblood et al. 1994"
_COINCIDENT = "it cannot take two samples at the same point, since it divides by their distance"

# fmt: off
INDICES = (
    Index(
        1, "jaccard", "Jaccard similarity",
        "Species shared, over species in either sample. Similarity, 0 to 1; abundance is ignored.",
        group=_PRESENCE, use="Use it for species lists; it is the metric form of Sørensen.",
        formula="Ruzicka (19) of presence/absence", compute=formulas.jaccard, scale=_SIMILARITY,
        abbreviation="Jaccard", source="Jaccard 1901",
    ),
    Index(
        2, "sorensen", "Sørensen similarity",
        "Species shared, over the mean number of species. Similarity, 0 to 1, not metric.",
        group=_PRESENCE, use="Use it for species lists, when shared species should count double.",
        formula="Bray-Curtis (6) of presence/absence", compute=formulas.sorensen, scale=_SIMILARITY,
        abbreviation="Sørensen", metric_code=1, source="Sørensen 1948",
        aliases=("dice", "sørensen", "sorenson", "czekanowski-binary"), shared_names=("czekanowski",),
    ),
    Index(
        3, "ochiai", "Ochiai similarity",
        "Species shared, over the geometric mean number of species. Similarity, 0 to 1, not metric.",
        group=_PRESENCE, use="Use it for species lists of very unequal length.",
        formula="cosine (25) of presence/absence", compute=formulas.ochiai, scale=_SIMILARITY,
        abbreviation="Ochiai", metric_code=1, source="Ochiai 1957",
    ),
    Index(
        4, "pearson", "Pearson's r",
        "How well two species, or samples, rise and fall together. Similarity, −1 to 1, not metric.",
        group=_PROPORTIONS, use="Use it to cluster species (R mode), with single or complete linkage.",
        ignores_size=True,
        formula="cosine (25) of the deviations from each one's own mean", compute=formulas.pearson,
        scale=_CORRELATION, metric_code=11, allows_negatives=True, correlation=True,
        undefined="it cannot take a sample or species whose values are all the same",
        aliases=("correlation",),
    ),
    Index(
        5, "canberra", "Canberra metric",
        "The mean relative difference, so rare species weigh as much as common. Dissimilarity, 0 to 1.",
        group=_ABUNDANCE, use="Use it when a rare species should weigh as much as a common one.",
        formula="mean of |a − b| / (a + b) over the species not absent from both",
        compute=formulas.canberra, scale=_DISSIMILARITY, abbreviation="Canberra",
        switches=("canberra_double_zeros", "canberra_replace_zeros"), source="Lance and Williams 1966",
    ),
    Index(
        6, "bray-curtis", "Bray-Curtis similarity",
        "Shared abundance over mean abundance. Similarity, 0 to 1, not metric.",
        group=_ABUNDANCE, use="Use it for counts, cover or biomass from equal effort, as in PRIMER.",
        formula="2W / (A + B)", compute=formulas.bray_curtis, scale=_SIMILARITY,
        abbreviation="Bray-Curtis", metric_code=19, source="Bray and Curtis 1957",
        aliases=(
            "steinhaus", "steinhaus-similarity", "czekanowski-quantitative", "czekanowski-similarity",
            "sorensen-quantitative", "pielou-percentage-similarity",
        ),
        shared_names=("czekanowski", "percentage-similarity"),
    ),
    Index(
        7, "euclidean", "Euclidean distance",
        "The straight-line distance; suits measurements more than counts. Dissimilarity, from 0 up.",
        group=_MEASURES, use="Use it for measurements, or after Hellinger's transformation.",
        formula="√Σ(a − b)²", compute=formulas.euclidean, scale=dissimilarity_to(math.inf),
        abbreviation="Euclidean", allows_negatives=True, keeps_empty=True, geometric=True,
    ),
    Index(
        8, "morisita", "Morisita similarity",
        "Overlap of the dominant species, for counts. Similarity, from 0 to about 1, not metric.",
        group=_PROPORTIONS, use="Use it for large counts, when the dominant species matter most.",
        formula="2 Σab / ((λa + λb) A B), where λa = Σa(a − 1) / (A(A − 1))", compute=formulas.morisita,
        scale=_CAN_EXCEED_ONE, abbreviation="Morisita", metric_code=11, bounded_code=16, defined_code=16,
        undefined="it needs totals above 1, and more than singletons in one member of each pair",
        source="Morisita 1959",
    ),
    Index(
        9, "percent-similarity", "Percent similarity",
        "Overlap of the proportions (dominance affinity), whatever the totals. Similarity, 0 to 1.",
        group=_PROPORTIONS, use="Use it when composition matters and the totals do not.",
        ignores_size=True,
        formula="Σ min(a/A, b/B)", compute=formulas.percent_similarity, scale=_SIMILARITY,
        aliases=("dominance-affinity", "renkonen", "sanders-percentage-similarity"),
        shared_names=("percentage-similarity",), source="Sanders 1960",
    ),
    Index(
        10, "nness", "NNESS",
        "Species expected to be shared by draws of m individuals. Similarity, 0 to 1, not metric.",
        group=_DRAWS, use="Use it for counts of unequal effort, when you want a similarity.",
        formula="2 ΣHaHb / (ΣHa² + ΣHb²), of rounded counts", compute=formulas.nness, scale=_SIMILARITY,
        draws=1, metric_code=15, unrounded_code=27, aliases=("newness",), source=_TRUEBLOOD,
    ),
    Index(
        11, "chord", "Chord distance",
        "Euclidean distance once every sample has the same length. Dissimilarity, 0 to √2.",
        group=_PROPORTIONS, use="Use it for proportions, when an ordination needs a Euclidean metric.",
        ignores_size=True,
        formula="√(2 − 2 cos θ)", compute=formulas.chord, scale=dissimilarity_to(2),
        allows_negatives=True, geometric=True, has_centroids=True, source="Orlóci 1967",
    ),
    Index(
        12, "geodesic", "Geodesic metric",
        "The angle between two samples in species space, in radians. Dissimilarity, 0 to π/2.",
        group=_PROPORTIONS, use="Use it as chord distance, when you want the angle itself.",
        ignores_size=True,
        formula="θ", compute=formulas.geodesic, scale=dissimilarity_to(math.pi),
        allows_negatives=True, geometric=True, has_centroids=True, source="Pielou 1984",
    ),
    Index(
        13, "euclidean-squared", "Euclidean distance squared",
        "The index that centroid, median and Ward linkage were made for. Dissimilarity, from 0 up.",
        group=_MEASURES, use="Use it with centroid, median or Ward linkage.",
        formula="Σ(a − b)²", compute=formulas.euclidean_squared, scale=dissimilarity_to(math.inf, power=0.5),
        abbreviation="Euclidean squared", allows_negatives=True, keeps_empty=True, geometric=True,
        has_centroids=True, aliases=("sqeuclidean",),
    ),
    Index(
        14, "marczewski-steinhaus", "Marczewski-Steinhaus",
        "The share of species found in only one of the two samples. Dissimilarity, 0 to 1.",
        group=_PRESENCE, use="Use it for species lists, when you want Jaccard as a distance.",
        formula="1 − Jaccard (1)", compute=formulas.marczewski_steinhaus, scale=_DISSIMILARITY,
        aliases=("jaccard-distance",), source="Marczewski and Steinhaus 1958",
    ),
    Index(
        15, "cness", "CNESS",
        "Chord distance between the chances of finding each species in a draw of m. Dissimilarity, 0 to √2.",
        group=_DRAWS, use="Use it for counts, when rare species matter and sample sizes differ.",
        formula="chord (11) between rows of H, of rounded counts", compute=formulas.cness,
        scale=dissimilarity_to(ROOT_2), draws=1, unrounded_code=26, source=_TRUEBLOOD,
    ),
    Index(
        16, "morisita-horn", "Morisita-Horn",
        "Overlap of the dominant species, whatever the totals. Similarity, 0 to 1, not metric.",
        group=_PROPORTIONS, use="Use it for any abundances, when the dominant species matter most.",
        ignores_size=True,
        formula="2 Σab / ((Σa²/A² + Σb²/B²) A B)", compute=formulas.morisita_horn, scale=_SIMILARITY,
        metric_code=11, aliases=("horn",), source="Horn 1966",
    ),
    Index(
        17, "percent-dissimilarity", "Percent dissimilarity",
        "What R and SciPy call Bray-Curtis: the abundance not shared. Dissimilarity, 0 to 1, not metric.",
        group=_ABUNDANCE, use="Use it to match the Bray-Curtis of R's vegan or of SciPy.",
        formula="1 − Bray-Curtis (6)", compute=formulas.percent_dissimilarity, scale=_DISSIMILARITY,
        abbreviation="% dissimilarity", metric_code=18, source="Bray and Curtis 1957",
        aliases=("bray-curtis-dissimilarity", "percentage-dissimilarity", "odum"),
    ),
    Index(
        18, "percent-remoteness", "Percent remoteness",
        "Abundance not shared, over combined abundance: the metric form of 17. Dissimilarity, 0 to 1.",
        group=_ABUNDANCE, use="Use it in place of Bray-Curtis, when a method needs a metric.",
        formula="1 − Ruzicka (19)", compute=formulas.percent_remoteness, scale=_DISSIMILARITY,
        aliases=("soergel", "percentage-remoteness"), source="Pielou 1984",
    ),
    Index(
        19, "ruzicka", "Ruzicka similarity",
        "Shared abundance over combined abundance: the metric form of Bray-Curtis. Similarity, 0 to 1.",
        group=_ABUNDANCE, use="Use it as a similarity like Bray-Curtis whose complement is metric.",
        formula="W / Σ max(a, b)", compute=formulas.ruzicka, scale=_SIMILARITY,
        abbreviation="Ruzicka", source="Ružička 1958",
    ),
    Index(
        20, "inverse-euclidean-squared", "1 / Euclidean squared",
        "Nearness on a map, falling off fast: for coordinates, not counts. Similarity, above 0.",
        group=_MEASURES, use="Use it to turn map coordinates into weights for a Mantel test.",
        formula="1 / Σ(a − b)²", compute=formulas.inverse_euclidean_squared,
        scale=Scale(similarity=True, identical=math.nan, power=-0.5), abbreviation="1 / Euclidean²",
        allows_negatives=True, keeps_empty=True, undefined=_COINCIDENT, defined_code=13,
    ),
    Index(
        21, "cness-complement", "CNESS complement",
        "CNESS turned round, so that alike samples score high. Similarity, 0 to √2.",
        group=_DRAWS, use="Use it when another program wants CNESS as a similarity.",
        formula="√2 − CNESS (15)", compute=formulas.cness_complement, scale=similarity_to(ROOT_2),
        draws=1, unrounded_code=26, source=_TRUEBLOOD,
    ),
    Index(
        22, "inverse-euclidean", "1 / Euclidean distance",
        "Nearness on a map: for coordinates, not counts. Similarity, above 0.",
        group=_MEASURES, use="Use it for map coordinates, when far neighbours still count a little.",
        formula="1 / √Σ(a − b)²", compute=formulas.inverse_euclidean,
        scale=Scale(similarity=True, identical=math.nan, power=-1), abbreviation="1 / Euclidean",
        allows_negatives=True, keeps_empty=True, undefined=_COINCIDENT,
    ),
    Index(
        23, "cness-squared", "CNESS squared",
        "The square of CNESS, whose sums can be split among species. Dissimilarity, 0 to 2.",
        group=_DRAWS, use="Use it to split the differences among species, or with Ward linkage.",
        formula="CNESS (15) squared", compute=formulas.cness_squared, scale=dissimilarity_to(2, power=0.5),
        draws=1, unrounded_code=26, source=_TRUEBLOOD,
    ),
    Index(
        24, "manhattan", "Manhattan distance",
        "The sum of the differences, species by species (city-block). Dissimilarity, from 0 up.",
        group=_MEASURES, use="Use it for measurements, when no one large difference should rule.",
        formula="Σ|a − b|", compute=formulas.manhattan, scale=dissimilarity_to(math.inf),
        abbreviation="Manhattan", allows_negatives=True, aliases=("city-block", "cityblock"),
    ),
    Index(
        25, "cosine", "Cosine",
        "The cosine of the angle between two samples. Similarity, 0 to 1 for abundances, not metric.",
        group=_PROPORTIONS, use="Use it when you want chord distance as a similarity.",
        ignores_size=True,
        formula="cos θ = Σab / √(Σa² Σb²)", compute=formulas.cosine, scale=_CORRELATION,
        metric_code=11, allows_negatives=True,
    ),
    Index(
        26, "cness-fractional", "CNESS, fractional",
        "CNESS without rounding, for fractions such as the means of replicates. Dissimilarity, 0 to √2.",
        group=_DRAWS, use="Use it in place of CNESS for the means of replicates.",
        formula="chord (11) between rows of H, of the values as they are", compute=formulas.cness,
        scale=dissimilarity_to(ROOT_2), draws=1, source=_TRUEBLOOD,
    ),
    Index(
        27, "nness-fractional", "NNESS, fractional",
        "NNESS without rounding, for fractions such as the means of replicates. Similarity, 0 to 1.",
        group=_DRAWS, use="Use it in place of NNESS for the means of replicates.",
        formula="2 ΣHaHb / (ΣHa² + ΣHb²), of the values as they are", compute=formulas.nness,
        scale=_SIMILARITY, draws=1, metric_code=26, source=_TRUEBLOOD,
    ),
    Index(
        28, "cosine-squared", "Cosine squared",
        "The squared cosine of the angle between two samples. Similarity, 0 to 1, not metric.",
        group=_PROPORTIONS, use="Use it as cosine, when opposite patterns should count as alike.",
        ignores_size=True,
        formula="cos² θ", compute=formulas.cosine_squared, scale=_SIMILARITY,
        metric_code=11, allows_negatives=True,
    ),
    Index(
        29, "kulczynski", "Kulczynski similarity",
        "The mean share of each sample that is also in the other. Similarity, 0 to 1, not metric.",
        group=_ABUNDANCE, use="Use it in place of Bray-Curtis, when the totals differ widely.",
        formula="(W/A + W/B) / 2", compute=formulas.kulczynski, scale=_SIMILARITY,
        abbreviation="Kulczynski", metric_code=19, source="Kulczynski 1928",
    ),
    Index(
        30, "kulczynski-complement", "Kulczynski complement",
        "The mean share of each sample that is not in the other. Dissimilarity, 0 to 1, not metric.",
        group=_ABUNDANCE, use="Use it when you want Kulczynski as a dissimilarity.",
        formula="1 − Kulczynski (29)", compute=formulas.kulczynski_complement, scale=_DISSIMILARITY,
        abbreviation="1 − Kulczynski", metric_code=18, source="Kulczynski 1928",
    ),
    Index(
        31, "ness", "NESS (original)",
        "Expected species shared, as first defined; needs 2m individuals. Similarity, 0 to about 1.",
        group=_DRAWS, use="Use it only to repeat older studies; NNESS corrects it.",
        formula="2 ΣHaHb / (Ea + Eb), where E = Σ(2H at m − H at 2m), of rounded counts",
        compute=formulas.ness, scale=_CAN_EXCEED_ONE, abbreviation="NESS", draws=2, metric_code=15,
        bounded_code=10, unrounded_code=27, defined_code=10,
        undefined="it cannot take two samples that hold only singletons", source="Grassle and Smith 1976",
    ),
    Index(
        32, "turnover", "Simpson's turnover",
        "The share of the poorer sample's species that the other lacks. Dissimilarity, 0 to 1, not metric.",
        group=_PRESENCE, use="Use it for species replaced, leaving out differences in richness.",
        formula="1 − species shared / species in the poorer sample", compute=formulas.turnover,
        scale=_DISSIMILARITY, metric_code=14, aliases=("beta-sim", "simpson-turnover"), source="Baselga 2010",
    ),
)
# fmt: on
