"""What the tables of all the permutation tests share: empty cells, plain readings and the closing note."""

import math

from compahtui.core.stats.permutations import ALPHA, PermutationScheme
from compahtui.core.words import counted
from compahtui.render.views import Heading

RESULT = Heading("Result", exported="Reading")
"""The heading over `verdict`s."""


def cell(value: float) -> float | None:
    """A number, or an empty cell where it is undefined."""
    return float(value) if math.isfinite(value) else None


def permutation_note(scheme: PermutationScheme, strata: str | None = None) -> str:
    """Return a table's note of the number of permutations and the seed."""
    within = f" within {strata}" if strata else ""
    return f"{counted(scheme.permutations, 'permutation')}{within}, seed {scheme.seed}."


def interval_headings(name: str) -> tuple[Heading, Heading]:
    """Return the headings of the two ends of a 95% confidence interval."""
    return Heading(f"{name} CI low", f"{name} from"), Heading(f"{name} CI high", f"{name} to")


def verdict(p: float, significant: str, otherwise: str) -> str:
    """Return the words for a p that is significant, is not, or is undefined."""
    if math.isnan(p):
        return "cannot be tested"
    return significant if p <= ALPHA else otherwise
