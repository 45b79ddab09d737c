"""How often the 95% limits of Hill's numbers hold the truth, in samples of a simulated community."""

import numpy as np

from compahtui.core.diversity.coverage import Bootstrap
from compahtui.core.numerics.arrays import Floats

SPECIES, INDIVIDUALS, SAMPLES, COVERAGE = 100, 300, 300, 0.9


def true_numbers(shares: Floats, size: int, random: np.random.Generator) -> Floats:
    """Return Hill's numbers of order 0, 1 and 2 for draws of this size from the community."""
    drawn = random.multinomial(size, shares, 20_000) / size
    entropy = -(drawn * np.log(np.where(drawn > 0, drawn, 1))).sum(axis=1).mean()
    return np.array([(drawn > 0).sum(axis=1).mean(), np.exp(entropy), 1 / (drawn**2).sum(axis=1).mean()])


def main() -> None:
    random = np.random.default_rng(0)
    shares = random.lognormal(0, 1.5, SPECIES)
    shares /= shares.sum()
    covering = next(size for size in range(1, 9999) if 1 - shares @ (1 - shares) ** size >= COVERAGE)
    sizes = INDIVIDUALS // 2, 2 * INDIVIDUALS
    truth = np.array([true_numbers(shares, size, random) for size in (*sizes, covering)])
    held = np.zeros((3, 3))
    for seed in range(SAMPLES):
        sample = Bootstrap(random.multinomial(INDIVIDUALS, shares).astype(float), seed)
        for row, found in enumerate([*map(sample.at_size, sizes), sample.at_coverage(COVERAGE)]):
            held[row] += (found.lower <= truth[row]) & (truth[row] <= found.upper)
    for name, rates in zip(("Half the size", "Twice the size", "Coverage 0.9"), held / SAMPLES, strict=True):
        print(f"{name:15} S {rates[0]:.0%}  N1 {rates[1]:.0%}  N2 {rates[2]:.0%}")


if __name__ == "__main__":
    main()
