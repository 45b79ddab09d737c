"""Analyses beside the tree. Each module of this package declares one `SPEC`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from compahtui.analyses.spec import AnalysisSpec

ANALYSES = {
    "compare": "how far two runs agree",
    "sweep": "run one option over several values",
    "consensus": "find the NESSm that weighs rare and common species alike",
    "ordinate": "PCA-H, PCoA or NMDS",
    "procrustes": "compare two runs' ordinations",
    "groups": "do these groups differ, and by which species",
    "mantel": "correlate the matrix with another run's, or with factors",
    "diversity": "diversity indices and rarefaction",
    "caswell": "the Ewens-Caswell test of neutrality",
    "neutral": "fit Etienne's and Ewens' sampling formulas",
    "simulate": "draw neutral samples from the urn",
}
"""Each study's module and command, with a line for `--help`, which must not wait for them to load."""


def load_spec(name: str) -> "AnalysisSpec[Any]":
    study: AnalysisSpec[Any] = import_module(f"{__name__}.{name}").SPEC
    return study
