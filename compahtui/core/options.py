"""The options of an analysis: COMM.DAT's fifteen, then those that COMPAH asked for, then ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from compahtui.core import output_choices as outputs
from compahtui.core.cluster.strategies import STRATEGIES, Strategy
from compahtui.core.prepare.standardizations import STANDARDIZATIONS, Standardization
from compahtui.core.prepare.transformations import TRANSFORMATIONS, Transformation
from compahtui.core.resemblance import INDICES, Index, IndexName
from compahtui.core.settings import Choice, Coded, Integer, Real, Repeated, Settings, Switch, Word, setting

MODES = (
    Choice(1, "r", "R: species", "Cluster the species, by the samples that they occur in."),
    Choice(2, "q", "Q: samples", "Cluster the samples, by the species that they hold."),
)
SAVE_ORDERS = {
    "standard": "Saved COMPAH files have the species as rows.",
    "transposed": "Saved COMPAH files have the samples as rows.",
}

PREPARING = ("ndrop", "trans", "stand", "stand_first", "dummy", "min_contribution", "nessm", "nessm_max")
"""The options that turn a table as read into what the index sees."""
ONLY_FOR_TABLES = (*PREPARING, "predd", "prtrd", "prstd")
"""They have no effect on a distance or similarity matrix."""
PLAIN_NAMES = {
    "ndrop": "Drop rare",
    "trans": "Transform",
    "stand": "Standardize",
    "mode": "Cluster",
    "simopt": "Index",
    "clusm": "Linkage",
    "beta": "Beta",
    "nessm": "Draw size",
    "predd": "Edited data",
    "prtrd": "Transformed",
    "prstd": "Standardized",
    "prsmm": "Matrix",
    "prncl": "Fusions",
    "ptree": "Tree",
    "runs": "Runs",
    "canberra_replace_zeros": "Fill zeros",
}
"""For the options whose labels are COMPAH's."""
_TRANS, _STAND = Coded(TRANSFORMATIONS), Coded(STANDARDIZATIONS, by_name=False)
_SIMOPT, _CLUSM = IndexName(INDICES), Coded(STRATEGIES)
_INDEX_SWITCHES = {name for index in INDICES for name in index.switches}
_PTREE = Coded(outputs.TREE_STYLES, by_name=False)


def _numbered(choices: Sequence[Choice]) -> Coded[Choice]:
    return Coded(choices, by_name=False)


@dataclass(frozen=True, kw_only=True)
class Options(Settings):
    """How to analyse a table. A coded option takes its COMPAH number or its name, and keeps the number."""

    ndrop: int = setting(0, Integer(), "NDrop", "Drop species that occur in this many samples or fewer.", "N")
    trans: int | str = setting(0, _TRANS, "Trans", "The transformation of each value.")
    stand: int | str | Sequence[int | str] = setting(
        (), Repeated(_STAND), "Stand", "The standardization; several make a chain, in order."
    )
    mode: int | str = setting(2, Coded(MODES), "Mode", "Whether samples (q) or species (r) are clustered.")
    simopt: int | str = setting(15, _SIMOPT, "SIMOPT", "The index of similarity or dissimilarity.")
    clusm: int | str = setting(1, _CLUSM, "ClusM", "The linkage (COMPAH's sorting strategy).")
    beta: float = setting(
        -0.25, Real(low=-1, below=1), "Beta", "Flexible linkage's intensity: below 0 sharpens groups.", "X"
    )
    nessm: int | Literal["auto"] = setting(
        10,
        Integer(word="auto"),
        "NESSm",
        "Individuals drawn, m: a larger m weighs rare species more, and drops smaller samples.",
        "N|auto",
    )
    predd: int | str = setting(0, _numbered(outputs.EDITED_OUTPUTS), "PrEdD", "Output of the edited data.")
    prtrd: int | str = setting(
        0, _numbered(outputs.TRANSFORMED_OUTPUTS), "PrTrD", "Output of the transformed data."
    )
    prstd: int | str = setting(
        0, _numbered(outputs.STANDARDIZED_OUTPUTS), "PrStD", "Output of the standardized data."
    )
    prsmm: int | str = setting(2, _numbered(outputs.MATRIX_OUTPUTS), "PrSmM", "Output of the matrix.")
    prncl: int | str = setting(1, _numbered(outputs.CLUSTER_OUTPUTS), "PrnCl", "Whether to cluster.")
    ptree: int | str = setting(2, _PTREE, "PTREE", "The style of the tree.")
    runs: int | str = setting(1, _numbered(outputs.RUN_COUNTS), "#Runs", "Whether another run follows.")

    classes: int = setting(
        25, Integer(2, 35), "Classes", "The printed tree divides its levels into this many classes.", "N"
    )
    sqrt_levels: bool = setting(
        False, Switch(), "Sqrt levels", "Draw the tree on the square roots of its levels."
    )
    canberra_double_zeros: bool = setting(
        False,
        Switch(),
        "Double zeros",
        "Canberra's divisor counts species that are absent from both samples.",
    )
    canberra_replace_zeros: bool = setting(
        False,
        Switch(),
        "CMZERO",
        "Canberra replaces a zero facing a non-zero value by a fifth of the smallest value.",
    )
    save_order: str = setting("standard", Word(SAVE_ORDERS), "Save order", "The order of saved COMPAH files.")

    dummy: float | None = setting(
        None,
        Real(above=0),
        "Dummy",
        "Add a species with this value to every sample, so bare ones look alike.",
        "VALUE",
    )
    nessm_max: int | None = setting(
        None,
        Integer(1),
        "Largest m",
        "NESSm auto searches up to this m, not to the smallest sample's total.",
        "N",
    )
    min_contribution: float | None = setting(
        None,
        Real(above=0, high=100),
        "Min. share",
        "After standardizing, keep the species with at least this percent of the sum of squares.",
        "PERCENT",
    )
    stand_first: bool = setting(
        False,
        Switch(),
        "Stand first",
        "Standardize before transforming, as in PRIMER.",
    )
    seed: int = setting(1, Integer(), "Seed", "Starts the random numbers of permutation tests and NMDS.", "N")

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "stand", tuple(step.code for step in self.standardizations if step.code))

    def choice(self, name: str) -> Any:
        """The row that the value of a coded option stands for."""
        kind = self.declared()[name].kind
        assert isinstance(kind, Coded)
        return kind.find(getattr(self, name))

    @property
    def transformation(self) -> Transformation:
        return _TRANS.find(self.trans)

    @property
    def standardizations(self) -> tuple[Standardization, ...]:
        return tuple(_STAND.find(code) for code in Repeated(_STAND).parse(self.stand))

    @property
    def index(self) -> Index:
        return _SIMOPT.find(self.simopt)

    @property
    def strategy(self) -> Strategy:
        return _CLUSM.find(self.clusm)

    @property
    def tree_style(self) -> outputs.TreeStyle:
        return _PTREE.find(self.ptree)

    @property
    def r_mode(self) -> bool:
        return self.mode == 1

    @property
    def item(self) -> str:
        """What is clustered: "sample" or "species"."""
        return "species" if self.r_mode else "sample"

    @property
    def m(self) -> int:
        """NESSm as a number. `analyse` resolves "auto" before any stage reads this."""
        assert isinstance(self.nessm, int)
        return self.nessm

    @property
    def uses_m(self) -> bool:
        return self.index.hypergeometric or any(step.hypergeometric for step in self.standardizations)

    def applies(self, name: str) -> bool:
        """Whether an option has any effect, given the others."""
        match name:
            case "beta":
                return self.strategy.uses_beta
            case "nessm":
                return self.uses_m
            case "nessm_max":
                return self.nessm == "auto" and self.uses_m
            case "stand_first":
                return bool(self.trans and self.stand)
            case "classes":
                return self.ptree != 0
            case "save_order":
                return any(self.choice(output).saves == "compah" for output in ("predd", "prtrd", "prstd"))
        return name not in _INDEX_SWITCHES or name in self.index.switches
