"""What an analysis is given, and the one way in which it makes its result."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from compahtui.analyses.findings import findings_json
from compahtui.analyses.methods.data_steps import data_sentences
from compahtui.analyses.methods.opening import PROGRAM, preparation_sentences
from compahtui.analyses.methods.text import Methods, Part, Sentence, sentence
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import Factors, Labels, Table
from compahtui.core.design.declaration import Known
from compahtui.core.errors import DataError, OptionError
from compahtui.core.finding import Finding
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, Stage, Stages, analyse, stage_key
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import clean_text
from compahtui.files.opening import Opened
from compahtui.render.views import Document, View

if TYPE_CHECKING:
    from compahtui.core.design.survey import SurveyDesign

T = TypeVar("T")


def parent_key(key: Hashable) -> Hashable:
    """The key of the stage that a piece of `Inputs.shared` work was derived from, if it is one."""
    return key[1] if isinstance(key, tuple) and key[0] == "from" else None


def declared(opened: Opened) -> Known:
    """Return what the data's settings say of their design."""
    return Known.declared(opened.source.selection, {**opened.unselected.factors, **opened.data.factors})


def _designs(labels: Labels, factors: Factors, known: Known, **how: Any) -> tuple["SurveyDesign", ...]:
    from compahtui.core.design.plausible import plausible_designs  # A cluster analysis needs none of it.

    return plausible_designs(labels, factors, known, **how)


def _data_designs(opened: Opened) -> Callable[[], tuple["SurveyDesign", ...]]:
    return partial(_designs, samples_of(opened.data), opened.data.factors, declared(opened), most=1)


def data_design(opened: Opened) -> "SurveyDesign":
    """Return the declared design of the data, or else the likeliest."""
    return _data_designs(opened)()[0]


def _checksums(sides: Sequence[Opened]) -> dict[str, str]:
    """By each file's name; or by its path, where different files have one name."""
    files = {
        path: checksum
        for opened in sides
        for path, checksum in (opened.checksums or {opened.source.path: opened.checksum}).items()
    }
    names = [name for name, _ in {(path.name, checksum) for path, checksum in files.items()}]
    return {
        clean_text(path.as_posix() if names.count(path.name) > 1 else path.name): checksum
        for path, checksum in files.items()
    }


@dataclass(frozen=True, eq=False)
class Inputs:
    request: Request
    opened: Opened | None
    options: Options
    stages: Stages = field(default_factory=dict)
    """The finished work on these data. What is computed here is added, for the next request to find."""
    other: "Inputs | None" = None
    """The run to compare with."""

    @property
    def data(self) -> Data:
        assert self.opened
        return self.opened.data

    @property
    def table(self) -> Table:
        return self.need_table()

    def need_table(self) -> Table:
        if not isinstance(data := self.data, Table):
            raise DataError(
                "This needs the species' abundances, and a distance matrix has none. Open the table."
            )
        return data

    def second_run(self) -> "Inputs":
        if self.other is None:
            raise OptionError(f"This needs a second run. Name one with {ref('versus')}.")
        return self.other

    def pipeline(
        self, runtime: Runtime, upto: Stage = "resemblance", options: Options | None = None
    ) -> Pipeline:
        """COMPAH's stages as far as `upto`, under the request's options unless others are given."""
        pipeline = analyse(self.data, options or self.options, runtime, self.stages, upto)
        self.stages.update(pipeline.stages)
        return pipeline

    def shared(self, pipeline: Pipeline, stage: Stage, key: Hashable, compute: Callable[[], T]) -> T:
        """Costly work that depends only on one stage and on `key`, done once for all who ask."""
        whole_key = ("from", stage_key(stage, pipeline.options), key)
        if whole_key not in self.stages:
            self.stages[whole_key] = compute()
        return cast(T, self.stages[whole_key])

    @property
    def known(self) -> Known:
        """What the user has declared of the design. Species, which R mode compares, have none."""
        assert self.opened
        return Known(independent=True, noun="species") if self.options.r_mode else declared(self.opened)

    def designs(
        self,
        labels: Labels,
        factors: Factors,
        tested: Sequence[str] = (),
        *,
        also: Sequence[str] = (),
        numbers: Collection[str] = (),
    ) -> tuple["SurveyDesign", ...]:
        """Return the declared design of these samples, or the plausible ones with the likeliest first.

        Each holds the `tested` factors as fixed, and those in `also` if it can, but none of the `numbers`.
        """
        return _designs(labels, factors, self.known, tested=tested, also=also, numbers=numbers)

    def result(
        self,
        views: Sequence[View],
        json: Mapping[str, Any],
        notices: Iterable[Notice],
        methods: Iterable[Part],
        basis: Pipeline | None = None,
        *,
        by_index: bool = True,
        other_basis: Pipeline | None = None,
        product: Table | Document | None = None,
        findings: Sequence[Finding] | None = None,
        evidence: Sequence[str] = (),
        design: "SurveyDesign | None" = None,
    ) -> AnalysisResult:
        """Add what every result has: its request, the warnings of reading, and the opening of the methods.

        `methods` are the analysis's own sentences. `basis` is the pipeline that it worked on, if any, and
        `by_index` says whether the index had a part in it. `other_basis` is the second run's. A test gives
        its `findings`, the titles of the views that are their `evidence`, and the `design` that it went by.
        """
        sides = [side.opened for side in (self, self.other) if side and side.opened]
        data = data_sentences(self.opened) if self.opened else ()
        preparation = (
            preparation_sentences(self.opened, basis, index=by_index) if self.opened and basis else ()
        )
        own = tuple(each if isinstance(each, Sentence) else sentence(each) for each in methods)
        if other_basis:
            own = (*self._second_run_sentences(other_basis, data, by_index), *own)
        if any(each.verdict == "shown" for each in findings or ()):
            notices = (*notices, *self._unit_in_names(design))
        warnings = (*notices, *(notice for opened in sides for notice in opened.notices))
        return AnalysisResult(
            self.request,
            views,
            json if findings is None else {"findings": findings_json(findings), **json},
            tuple({notice.template: notice for notice in warnings}.values()),
            Methods(data, preparation, own, PROGRAM),
            _checksums(sides),
            product,
            findings=tuple(findings or ()),
            evidence=tuple(evidence),
            tested_design=design,
            data_designs=_data_designs(self.opened) if self.opened else None,
        )

    def _unit_in_names(self, design: "SurveyDesign | None") -> Iterable[Notice]:
        from compahtui.core.design.named_units import unit_in_names

        assert self.opened
        if self.options.r_mode or (design and design.declared):
            return ()
        return unit_in_names(samples_of(self.data), self.data.factors, partial(data_design, self.opened))

    def _second_run_sentences(
        self, basis: Pipeline, our_data: tuple[Sentence, ...], by_index: bool
    ) -> list[Sentence]:
        opened = self.second_run().opened
        assert opened and self.opened
        same = opened.checksum == self.opened.checksum and data_sentences(opened) == our_data
        steps = [
            *(() if same else data_sentences(opened)),
            *preparation_sentences(opened, basis, index=by_index),
        ]
        if not steps:
            return []
        lead = f"In a second run{' of the same data' if same else ''}, "
        return [replace(steps[0], text=lead + steps[0].text[0].lower() + steps[0].text[1:]), *steps[1:]]
