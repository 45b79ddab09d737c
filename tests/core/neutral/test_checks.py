"""The urn's ancestry, the goodness of a fit, Preston's classes, and m from dispersal."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from compahtui.core.neutral.dispersal import m_from_dispersal
from compahtui.core.neutral.fit import Optimum, fit_sample
from compahtui.core.neutral.goodness import fit_p, preston
from compahtui.core.neutral.urn import urn_ancestries, urn_samples
from tests.core.neutral import literal


def state_of(families):
    """D₊ without its labels, from each ancestor's species and descendants."""
    by_species = {}
    for species, descendants in families:
        by_species.setdefault(species, []).append(descendants)
    return tuple(sorted(tuple(sorted(each)) for each in by_species.values()))


def every_path(theta, immigrants, size, families=(), chance=Fraction(1)):
    """Each way in which the urn can label its individuals, with its probability."""
    drawn = sum(descendants for _, descendants in families)
    if drawn == size:
        yield state_of(families), chance
        return
    for place, (species, descendants) in enumerate(families):
        grown = (*families[:place], (species, descendants + 1), *families[place + 1 :])
        yield from every_path(theta, immigrants, size, grown, chance * descendants / (immigrants + drawn))
    arrives = chance * immigrants / (immigrants + drawn) / (theta + len(families))
    for species, weight in [*((species, 1) for species, _ in families), (len(families), theta)]:
        yield from every_path(theta, immigrants, size, (*families, (species, 1)), arrives * weight)


def test_the_ancestry_agrees_with_enumeration():
    exact, draws = Counter(), 8_000
    for state, chance in every_path(theta=2, immigrants=4, size=5):
        exact[state] += chance
    assert sum(chance for state, chance in exact.items() if sorted(map(sum, state)) == [2, 3]) == (
        literal.etienne([3, 2], 2, Fraction(1, 2))
    )
    ranked = (each.ranked() for each in urn_ancestries(2, 0.5, 5, draws, seed=1))
    drawn = Counter(
        state_of(zip(each.species.tolist(), each.descendants.tolist(), strict=True)) for each in ranked
    )
    assert drawn.keys() == exact.keys()
    assert len(exact) == 27
    # The 99.9% point of χ² with 26 degrees of freedom.
    assert (
        sum((drawn[state] - draws * chance) ** 2 / (draws * chance) for state, chance in exact.items())
        < 54.05
    )


@pytest.mark.parametrize("counts", [(6, 1, 1), (3, 3, 2), (2, 2, 2, 2)])
def test_the_fit_p_agrees_with_enumeration(counts):
    chances = [literal.etienne(each, 3, 0.5) for each in literal.partitions(8)]
    observed = literal.etienne(counts, 3, 0.5)
    exact = float(sum(chance for chance in chances if chance <= observed))
    found = fit_p(8, Optimum(3, 0.5, literal.log(observed)), 500, seed=1)
    assert abs(found - exact) < 4 * math.sqrt(exact * (1 - exact) / 500)


def test_neutral_samples_fit_and_an_even_one_does_not():
    def p_of(counts, seed=1):
        return fit_p(int(counts.sum()), fit_sample(counts.astype(float))[0].fit.best, 40, seed)

    ps = [p_of(counts, seed) for seed, counts in enumerate(urn_samples(8, 0.2, 100, 80, seed=999))]
    assert np.mean(np.less_equal(ps, 0.05)) <= 0.075
    assert np.mean(ps) > 0.5
    assert p_of(np.full(20, 10)) == 0


def test_prestons_classes_against_ewens_expectation():
    theta, size = 5, 40
    found = preston(
        np.array([0, 1, 1, 2, 3, 4, 7, 8, 14.0]), list(urn_samples(theta, 1, size, 2_000, seed=1))
    )
    assert found.observed.tolist()[:5] == [2, 2, 2, 2, 0]
    assert found.classes[:3] == ("1", "2–3", "4–7")

    def species_with(n):
        return theta / n * math.perm(size, n) / literal.pochhammer(theta + size - n, n)

    expected = [sum(map(species_with, range(2**power, 2 ** (power + 1)))) for power in range(5)]
    assert found.expected[:5] == pytest.approx(expected, abs=0.15)
    assert (found.lower <= found.expected).all()
    assert (found.expected < found.upper).all()


def test_etiennes_m_for_barro_colorado():
    assert round(m_from_dispersal(39, 500_000).as_scale, 2) == 0.12


@pytest.mark.parametrize(("distance", "area"), [(39, 500_000), (39, 10_000), (300, 100), (1, 1e5)])
def test_m_from_dispersal_against_scattered_seeds(distance, area):
    random, seeds, radius = np.random.default_rng(1), 200_000, math.sqrt(area / math.pi)
    found = m_from_dispersal(distance, area)
    for shape, m in ((1, found.as_mean), (2, found.as_scale)):
        steps = random.gamma(shape, distance, seeds) * np.exp(2j * math.pi * random.random(seeds))
        outside = np.abs(radius * np.sqrt(random.random(seeds)) + steps) > radius
        assert abs(outside.mean() - m) < 4 * math.sqrt(m * (1 - m) / seeds)
