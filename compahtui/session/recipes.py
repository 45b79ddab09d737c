"""Recipes: sets of options that fill the form in one step."""

from dataclasses import dataclass
from pathlib import Path

from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.files.option_sources import read_comm
from compahtui.render.summaries import method_text

COMM_FILES = "*[Cc][Oo][Mm][Mm]*.[Dd][Aa][Tt]"
_METHOD = ("ndrop", "trans", "stand", "stand_first", "mode", "simopt", "clusm", "dummy", "min_contribution")
"""A built-in recipe sets all of these, and leaves m and the choice of output alone."""


@dataclass(frozen=True)
class Recipe:
    title: str
    meaning: str
    changes: dict[str, object]


def _method(title: str, meaning: str, options: Options) -> Recipe:
    return Recipe(title, meaning, {name: getattr(options, name) for name in _METHOD})


BUILT_IN = (
    _method("CNESS, UPGMA", "The COMPAH manual's analysis of samples. For counts.", Options()),
    _method(
        "Species, as CNESS sees them",
        "The manual's R mode: Stand 12, Pearson's r, single linkage.",
        Options(stand=12, mode="r", simopt="pearson", clusm="single"),
    ),
    _method(
        "Fourth root, Bray-Curtis, UPGMA",
        "The PRIMER habit. For counts, cover or biomass.",
        Options(trans=4, simopt="bray-curtis"),
    ),
    _method("Hellinger", "Roots of proportions.", Options(stand=8, trans=2, stand_first=True, simopt=7)),
    _method("Jaccard, UPGMA", "For presence and absence.", Options(simopt="jaccard")),
)


def recipes(folders: list[Path]) -> list[Recipe]:
    """The built-in ones, then each readable file in these folders with COMM in its name."""
    found = list(BUILT_IN)
    for folder in dict.fromkeys(folder.resolve() for folder in folders):
        for path in sorted(folder.glob(COMM_FILES)):
            try:
                options = read_comm(path)
            except CompahError:
                continue
            changes = {name: getattr(options, name) for name in options.declared()}
            found.append(Recipe(path.name, f"{method_text(options)}, from {folder.name or folder}.", changes))
    return found


def contributing_species(options: Options) -> dict[str, object]:
    """The manual's last step after PCA-H: cluster the species that matter to CNESS, in R mode."""
    stand = (15 if options.simopt in (26, 27) or options.stand == (15,) else 12,)
    share = options.min_contribution or 2.0
    return {
        "stand": stand,
        "mode": "r",
        "simopt": "pearson",
        "clusm": "single",
        "dummy": None,
        "min_contribution": share,
    }
