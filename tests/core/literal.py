"""Slow, literal forms of the published formulas: one pair or one cell at a time, with no shared code."""

import math
import statistics
from fractions import Fraction

import numpy as np

from compahtui.core.data.table import Table


def table_of(rows):
    values = np.array(rows, dtype=float)
    samples = tuple(f"St {number + 1}" for number in range(values.shape[0]))
    return Table(values, samples, tuple(f"Sp {number + 1}" for number in range(values.shape[1])))


def survey(samples, species, seed=0, filled=0.5):
    """Counts with 20 individuals and two species or more in every sample, and no species absent."""
    random = np.random.default_rng(seed)
    counts = np.ceil(random.lognormal(0.7, 1.2, (samples, species))) * (
        random.random((samples, species)) < filled
    )
    counts[np.arange(species) % samples, np.arange(species)] += 1
    counts[np.arange(samples), np.arange(samples) % species] += 20
    counts[np.arange(samples), (np.arange(samples) + 1) % species] += 1
    return counts


def nint(value):
    return math.floor(Fraction(value) + Fraction(1, 2))


def miss(count, total, m):
    """C(T − x, m) / C(T, m), exactly."""
    count, total = Fraction(count), Fraction(total)
    if count and total - count <= m - 1:
        return Fraction(0)
    return math.prod((total - count - drawn) / (total - drawn) for drawn in range(m))


def hits(row, m):
    total = sum(map(Fraction, row))
    return [float(1 - miss(count, total, m)) for count in row]


def dot(a, b):
    return math.fsum(x * y for x, y in zip(a, b, strict=True))


def unit(a):
    length = math.sqrt(dot(a, a))
    return [x / length for x in a]


def canberra(a, b, double_zeros=False, cmzero=0.0):
    pairs = [(x or cmzero, y or cmzero) for x, y in zip(a, b, strict=True) if x or y]
    return sum(abs(x - y) / (x + y) for x, y in pairs) / len(a if double_zeros else pairs)


def _simpson(a):
    return sum(x * (x - 1) for x in a) / (sum(a) * (sum(a) - 1))


def _both_draws(a, m):
    return float(sum(1 - 2 * miss(x, sum(a), m) + miss(x, sum(a), 2 * m) for x in a))


def index_values(a, b, m):
    """Every index between two rows, by its COMPAH number."""
    total_a, total_b, shared = sum(a), sum(b), sum(map(min, a, b))
    in_a, in_b = ({k for k, x in enumerate(row) if x} for row in (a, b))
    whole_a, whole_b = list(map(nint, a)), list(map(nint, b))
    h_a, h_b, raw_a, raw_b = (hits(row, m) for row in (whole_a, whole_b, a, b))
    cosine, distance = dot(unit(a), unit(b)), math.dist(a, b)
    cness = math.dist(unit(h_a), unit(h_b))
    ruzicka, kulczynski = shared / sum(map(max, a, b)), (shared / total_a + shared / total_b) / 2
    return {
        1: len(in_a & in_b) / len(in_a | in_b),
        2: 2 * len(in_a & in_b) / (len(in_a) + len(in_b)),
        3: len(in_a & in_b) / math.sqrt(len(in_a) * len(in_b)),
        4: statistics.correlation(a, b),
        5: canberra(a, b),
        6: 2 * shared / (total_a + total_b),
        7: distance,
        8: 2 * dot(a, b) / ((_simpson(a) + _simpson(b)) * total_a * total_b),
        9: sum(min(x / total_a, y / total_b) for x, y in zip(a, b, strict=True)),
        10: 2 * dot(h_a, h_b) / (dot(h_a, h_a) + dot(h_b, h_b)),
        11: math.sqrt(max(2 - 2 * cosine, 0)),
        12: math.acos(min(cosine, 1)),
        13: distance**2,
        14: len(in_a ^ in_b) / len(in_a | in_b),
        15: cness,
        16: 2 * dot(a, b) / ((dot(a, a) / total_a**2 + dot(b, b) / total_b**2) * total_a * total_b),
        17: 1 - 2 * shared / (total_a + total_b),
        18: 1 - ruzicka,
        19: ruzicka,
        20: 1 / distance**2,
        21: math.sqrt(2) - cness,
        22: 1 / distance,
        23: cness**2,
        24: sum(abs(x - y) for x, y in zip(a, b, strict=True)),
        25: cosine,
        26: math.dist(unit(raw_a), unit(raw_b)),
        27: 2 * dot(raw_a, raw_b) / (dot(raw_a, raw_a) + dot(raw_b, raw_b)),
        28: cosine**2,
        29: kulczynski,
        30: 1 - kulczynski,
        31: 2 * dot(h_a, h_b) / (_both_draws(whole_a, m) + _both_draws(whole_b, m)),
        32: min(len(in_a - in_b), len(in_b - in_a))
        / (len(in_a & in_b) + min(len(in_a - in_b), len(in_b - in_a))),
    }


def standardized(sample, species, place, m):
    """Every standardization of the cell at `place` in its sample, by its COMPAH number."""
    x, rounded = sample[place], list(map(nint, sample))
    return {
        0: x,
        1: x / max(species),
        2: x / statistics.mean(species),
        3: x / statistics.mean(sample),
        4: x / math.hypot(*species),
        5: x / math.hypot(*sample),
        6: x / statistics.stdev(species),
        7: x / sum(species),
        8: x / sum(sample),
        9: x / math.sqrt(sum(sample) * sum(species)),
        10: hits(rounded, m)[place],
        11: x / (max(species) - min(species)),
        12: unit(hits(rounded, m))[place],
        13: (x - statistics.mean(species)) / statistics.stdev(species),
        14: hits(sample, m)[place],
        15: unit(hits(sample, m))[place],
        16: math.sqrt(x / sum(sample)),
    }


def _coefficients(strategy, n_h, n_i, n_j, beta):
    """αi, αj and β of Lance and Williams' equation."""
    n_k = n_i + n_j
    return {
        "upgma": (n_i / n_k, n_j / n_k, 0),
        "wpgma": (0.5, 0.5, 0),
        "median": (0.5, 0.5, -0.25),
        "flexible": ((1 - beta) / 2, (1 - beta) / 2, beta),
        "issq": ((n_h + n_i) / (n_h + n_k), (n_h + n_j) / (n_h + n_k), -n_h / (n_h + n_k)),
        "centroid": (n_i / n_k, n_j / n_k, -n_i * n_j / n_k**2),
    }[strategy]


def sorted_naively(square, strategy, beta=-0.25):
    """The pairs and levels, searching every pair at every step, and whether tied pairs shared a group."""
    sizes = dict.fromkeys(range(len(square)), 1)
    between = {(i, j): float(square[i][j]) for i in sizes for j in sizes if i < j}
    pairs, levels, shared_tie = [], [], False
    while between:
        best = min(between.values())
        (i, j), *others = sorted(pair for pair, value in between.items() if value - best <= 1e-12 * abs(best))
        shared_tie |= any({i, j} & set(other) for other in others)
        d_ij = between.pop((i, j))
        for h in sizes.keys() - {i, j}:
            to_i = (min(h, i), max(h, i))
            d_hi, d_hj = between[to_i], between.pop((min(h, j), max(h, j)))
            if strategy in ("single", "complete"):
                between[to_i] = (min if strategy == "single" else max)(d_hi, d_hj)
            else:
                alpha_i, alpha_j, weight = _coefficients(strategy, sizes[h], sizes[i], sizes[j], beta)
                between[to_i] = alpha_i * d_hi + alpha_j * d_hj + weight * d_ij
        sizes[i] += sizes.pop(j)
        pairs.append([i, j])
        levels.append(d_ij)
    return pairs, levels, shared_tie
