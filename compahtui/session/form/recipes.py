"""Recipes: sets of options that fill the form in one step."""

from dataclasses import dataclass
from pathlib import Path

from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.files.option_sources import read_comm
from compahtui.render.summaries import method_text

COMM_FILES = "*[Cc][Oo][Mm][Mm]*.[Dd][Aa][Tt]"
METHOD = ("ndrop", "trans", "stand", "stand_first", "mode", "simopt", "clusm", "dummy", "min_contribution")
"""A built-in recipe sets all of these, and leaves m and the choice of output alone."""


@dataclass(frozen=True)
class Recipe:
    title: str
    meaning: str
    changes: dict[str, object]

    @property
    def method(self) -> str:
        return method_text(Options().changed(self.changes)).replace(" · m 10", "")


def _method(title: str, meaning: str, options: Options) -> Recipe:
    return Recipe(title, meaning, {name: getattr(options, name) for name in METHOD})


# fmt: off
BUILT_IN = (
    _method(
        "Counts, with their rare species", "The COMPAH manual's analysis of samples. Their sizes may differ.",
        Options(),
    ),
    _method(
        "Counts or biomass, as in PRIMER", "The usual analysis of marine benthos. Totals matter.",
        Options(trans=4, simopt="bray-curtis"),
    ),
    _method(
        "Cover or percentages", "Mildly plays down the species that cover most.",
        Options(trans=2, simopt="bray-curtis"),
    ),
    _method(
        "Cover classes or scores", "A scale of classes has played the abundant species down already.",
        Options(simopt="bray-curtis"),
    ),
    _method("Presence and absence", "For species lists, or uneven effort.", Options(simopt="jaccard")),
    _method(
        "Composition, for PCA (Hellinger)", "The square roots of each sample's proportions.",
        Options(stand="hellinger", simopt="euclidean"),
    ),
    _method(
        "Measurements in unlike units", "For depth, salinity and the like: each becomes z-scores.",
        Options(stand=13, simopt="euclidean"),
    ),
    _method(
        "Species that occur together", "The manual's R mode, which clusters the species as CNESS sees them.",
        Options(stand=12, mode="r", simopt="pearson", clusm="single"),
    ),
)
# fmt: on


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
            found.append(Recipe(path.name, f"From {folder.name or folder}.", changes))
    return found


def contributing_species(options: Options) -> dict[str, object]:
    """The manual's last step after PCA-H: cluster the species that matter to CNESS, in R mode."""
    stand = (15 if options.simopt in (26, 27) or options.stand == (15,) else 12,)
    changes = {"mode": "r", "simopt": "pearson", "clusm": "single", "dummy": None}
    return {"stand": stand, **changes, "min_contribution": options.min_contribution or 2.0}
