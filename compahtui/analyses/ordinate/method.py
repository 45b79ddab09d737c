"""What every method of ordination declares, so that the rest of the package need not ask which it has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar

from compahtui.analyses.common import distance_sentences, index_words
from compahtui.analyses.methods import Part, Sentence, sentence
from compahtui.analyses.ordinate.plots import Picture
from compahtui.analyses.ordinate.views import axes_listing
from compahtui.core.data.table import Labels, Table, positions_of
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import Eigenanalysis, Ordination
from compahtui.core.pipeline import Pipeline
from compahtui.core.words import counted
from compahtui.render.views import View

R = TypeVar("R", bound=Ordination, covariant=True)
E = TypeVar("E", bound=Eigenanalysis, covariant=True)


class SpeciesValues(NamedTuple):
    """What a method says of each species, as far as it does."""

    labels: Labels | None = None
    scores: Floats | None = None
    loadings: Floats | None = None
    contribution: Floats | None = None
    contribution_by_axis: Floats | None = None


@dataclass(frozen=True, eq=False)
class Ordinated(ABC, Generic[R]):
    """An ordination of a run. Each method is a subclass."""

    name: ClassVar[str]
    """The value of the setting `method`."""
    title: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    by_index: ClassVar[bool] = True
    seeded: ClassVar[bool] = False
    """Whether the points depend on the seed."""

    result: R
    pipeline: Pipeline
    """What it was made from, which for PCA-H need not have the run's options."""
    notices: tuple[Notice, ...]

    @abstractmethod
    def words(self) -> Sentence:
        """Return the method's full name and its paper, to follow "ordinated by"."""

    @abstractmethod
    def picture(self) -> Picture:
        """Return the points alone."""

    @abstractmethod
    def diagnostic(self) -> View:
        """Return the view that shows how well the axes represent the data."""

    def pictures(self, arrows: int) -> list[Picture]:
        """Return the main picture and any others, which show up to `arrows` species."""
        return [self.picture()]

    def tables(self) -> list[View]:
        """Return the tables that follow the main picture."""
        return []

    def conversion_sentences(self) -> list[str]:
        """Say how the index became a distance."""
        return distance_sentences(self.pipeline) if self.by_index else []

    def sentences(self) -> list[Part]:
        """Return the methods text."""
        return [
            *self.conversion_sentences(),
            sentence(f"The {self.points} were ordinated by ", self.words(), "."),
        ]

    @property
    def species(self) -> SpeciesValues:
        return SpeciesValues()

    @property
    def weights(self) -> Floats | None:
        """The samples' weights, in the methods that have them."""
        return None

    @property
    def observed(self) -> Floats:
        """Where their species put the samples. Variables are fitted onto these scores."""
        return self.result.scores

    @property
    def points(self) -> str:
        return counted(len(self.result.labels), self.pipeline.options.item)

    @property
    def made_from(self) -> str:
        """For a note: "Bray-Curtis, fourth root", or without an index "abundances, square root"."""
        words, index = index_words(self.pipeline), self.pipeline.options.index
        return words if self.by_index else "abundances" + words.removeprefix(index.short_title)

    @property
    def caption(self) -> str:
        return f"{self.title} of {self.points} ({self.made_from})."

    def species_table(self) -> Table | None:
        """Return the prepared table of the points, if they are samples that have one."""
        return species_table(self.pipeline, self.result.labels)


class ByEigenanalysis(Ordinated[E]):
    """A method whose axes each hold a share of the variation."""

    def picture(self) -> Picture:
        result = self.result
        titles = (f"{self.title} {axis} ({share:.1f}%)" for axis, share in enumerate(result.percent, 1))
        note = f"{result.percent.sum():.1f}% of the variation lies on {counted(result.axes, 'axis', 'axes')}."
        return Picture(
            self.title, result.labels, result.scores, tuple(titles), notes=(note,), caption=self.caption
        )

    def diagnostic(self) -> View:
        return axes_listing(self.result, weighted=self.weights is not None)


def species_table(pipeline: Pipeline, labels: Labels) -> Table | None:
    """Return the prepared table of these samples; None for species, or for the samples of a matrix."""
    if pipeline.prepared is None or pipeline.options.r_mode:
        return None
    table = pipeline.prepared.standardized
    return table.keep_samples(positions_of(labels, table.samples))
