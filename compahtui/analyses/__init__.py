"""Every analysis, in one shape: a front end builds a `Request` and calls `execute`.

spec         `AnalysisSpec`, which declares an analysis, and its `MenuEntry`s
request      `Request`: which analysis, of which data, with which options and settings
execute      `execute`, and the `Store` in which requests share files and stages
inputs       `Inputs`: what an analysis is given, and how it makes its result
result       `AnalysisResult`, and exporting it
json_output  results as plain values
methods/     the methods text, with its citations
findings     the words of findings; `term_findings`, `community` and `variable_findings` make them
common       settings and checks that several analyses share
counts       the same for the analyses that need whole counts
explanatory  what the tests against variables share
marking      a level's colour and symbol, the same in every figure
rank_curves  rank-abundance curves as series
readings     what the tables of the permutation tests share

Each other package is one analysis, and declares one `SPEC`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from compahtui.analyses.spec import AnalysisSpec

ANALYSES = {
    "run": "the COMPAH analysis and its report",
    "compare": "how far two runs agree",
    "sweep": "run one option over several values",
    "consensus": "find the NESSm that weighs rare and common species alike",
    "ess": "expected species shared, and the samples' paths as m grows",
    "ordinate": "PCA-H, PCoA, NMDS, PCA, CA, dbRDA or CCA, and fitted variables",
    "procrustes": "compare two runs' ordinations",
    "groups": "do these groups differ, and by which species",
    "permanova": "test a design of several factors: crossed, nested, fixed or random",
    "mantel": "correlate the matrix with another run's, kilometres or factors",
    "best": "which variables best match the pattern (BEST, BIOENV)",
    "variables": "each variable's type, range, gaps and correlations",
    "diversity": "diversity indices and rarefaction",
    "measure": "test and plot one number: an index, a species, a variable, AMBI",
    "caswell": "the Ewens-Caswell test of neutrality",
    "neutral": "fit Etienne's and Ewens' sampling formulas",
    "simulate": "draw neutral samples from the urn",
}
"""Each analysis's package and command, with a line for `--help`, which must not wait for them to load."""


def load_spec(name: str) -> "AnalysisSpec[Any]":
    """Import an analysis's package, and return its declaration."""
    spec: AnalysisSpec[Any] = import_module(f"{__name__}.{name}").SPEC
    return spec
