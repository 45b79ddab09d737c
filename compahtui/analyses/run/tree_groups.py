"""The groups of a run's tree, as a setting of the analyses that mark or test them."""

from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple, Self

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Sentence
from compahtui.analyses.run.grouping import Grouping, letter_by_setting, tree_view
from compahtui.analyses.run.methods import clustering_sentences, grouping_sentences
from compahtui.core.data.table import Labels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Integer, Real, Settings, Switch, setting
from compahtui.core.stats.simprof import Simprof, simprof
from compahtui.render.marks import group_colours


def simprof_of(
    inputs: Inputs, pipeline: Pipeline, permutations: int, alpha: float, runtime: Runtime
) -> Simprof:
    """SIMPROF on a run's tree, computed once for all who ask."""
    prepared, options, tree = pipeline.prepared, pipeline.options, pipeline.tree
    if prepared is None:
        raise DataError(
            "SIMPROF shuffles the species' abundances, and a distance matrix has none. Open the table."
        )
    assert tree
    return inputs.shared(
        pipeline,
        "clustering",
        ("simprof", options.seed, permutations, alpha),
        lambda: simprof(prepared, options, tree, runtime, permutations, alpha),
    )


class FoundGroups(NamedTuple):
    labels: Labels
    membership: Ints
    """Each sample's group, from 1."""
    sentences: list[Sentence]
    colours: tuple[int, ...] = ()
    """Each group's place in the palette, as the tree's figure has it."""


@dataclass(frozen=True, kw_only=True)
class TreeGroups(Settings):
    cut: int | Literal["auto"] | None = setting(
        None, Integer(1, word="auto"), "Cut", "Take the groups of the tree, cut into K.", "K|auto"
    )
    simprof: bool = setting(False, Switch(), "SIMPROF", "Take the groups that SIMPROF finds in the tree.")
    simprof_permutations: int = setting(
        Grouping.permutations,
        Integer(19, 10**6),
        "Its permutations",
        "How many SIMPROF makes for each split.",
        "N",
    )
    simprof_alpha: float = setting(
        Grouping.alpha, Real(above=0, below=1), "Its alpha", "SIMPROF's level of significance.", "P"
    )

    letter_by: str = letter_by_setting()

    MINOR: ClassVar[tuple[str, ...]] = ("simprof_permutations", "simprof_alpha", "letter_by")

    @property
    def takes_tree_groups(self) -> bool:
        return bool(self.cut or self.simprof)

    def with_groups_of(self, grouping: Grouping) -> Self:
        """The same with the app's cut, which is given as a number of groups, or with its SIMPROF."""
        if grouping.cut or not grouping.simprof:
            return self.changed(
                cut=grouping.cut, letter_by=grouping.letter_by if grouping.cut else self.letter_by
            )
        return self.changed(
            simprof=True,
            simprof_permutations=grouping.permutations,
            simprof_alpha=grouping.alpha,
            letter_by=grouping.letter_by,
        )

    def tree_groups(self, inputs: Inputs, runtime: Runtime) -> FoundGroups:
        """A cut wins over SIMPROF, as it does in the tree."""
        pipeline, tested = inputs.pipeline(runtime, "clustering"), None
        assert pipeline.tree
        grouping = Grouping(
            cut=self.cut,
            permutations=self.simprof_permutations,
            alpha=self.simprof_alpha,
            letter_by=self.letter_by,
        )
        if not self.cut:
            tested = simprof_of(inputs, pipeline, grouping.permutations, grouping.alpha, runtime)
        supported = tested.supported if tested else None
        view = tree_view(pipeline.tree, pipeline.options, grouping.resolved(pipeline), {}, supported)
        assert view.groups is not None
        sentences = [
            *clustering_sentences(pipeline),
            *grouping_sentences(grouping, view, tested, pipeline.options),
        ]
        return FoundGroups(pipeline.labels, view.groups, sentences, tuple(group_colours(view)))
