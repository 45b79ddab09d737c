"""All that the user has chosen, as one immutable value, and the earlier values that undo goes back to."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Self

from compahtui.analyses.inputs import data_design
from compahtui.analyses.run.grouping import Grouping, on_scale
from compahtui.analyses.run.outputs import Destinations
from compahtui.core.data.direction import options_for
from compahtui.core.data.table import Factors, Table
from compahtui.core.data.variables import variables
from compahtui.core.design import clues
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.settings import Settings
from compahtui.files.opening import Opened
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.summaries import changes_text
from compahtui.render.views import Scale
from compahtui.session.analysis_state import AnalysisStates, Method, reset, tree_method
from compahtui.session.project import OpenProject

FACTOR_SETTINGS = ("by", "mark_by", "cross_by")
"""The settings that take the current factor, in whichever analysis has them."""
_MOST_LEVELS, _MOST_STEPS = 12, 50


def grouping_factors(factors: Factors) -> list[str]:
    """Return the factors that put the samples in groups, the likeliest to be asked about first."""
    groups = [
        each
        for each in variables(factors)
        if clues.can_group(each) and each.meaning not in ("replicate", "subsample")
    ]
    groups.sort(key=lambda each: (len(each.levels) > _MOST_LEVELS, clues.is_unit(each), clues.is_time(each)))
    return [each.name for each in groups]


def likeliest_factor(opened: Opened) -> str:
    """Return the factor that the survey was most likely laid out to compare, if there is one."""
    factors, fixed = opened.data.factors, set[str]()
    with suppress(CompahError):
        design = data_design(opened)
        fixed = {name for name in design.variables if name not in design.random and not design.is_time(name)}
    few = [name for name in grouping_factors(factors) if len(set(factors[name])) <= _MOST_LEVELS]
    return min(few, key=lambda name: name not in fixed, default="")


@dataclass(frozen=True)
class Choices:
    options: Options
    opened: Opened | None = None
    """The data, with the layout, selection, names and design that gave them."""
    factor: str = ""
    """The current factor, which serves every page. Without one, the tree's groups serve."""
    scale: Scale | None = None
    """The tree's scale, if it was turned from that of the options. It goes when another file is opened."""
    analyses: AnalysisStates = field(default_factory=AnalysisStates)
    typed_counts: str = ""
    """One sample, which the analyses of counts then take instead of the file."""
    destinations: Destinations = field(default_factory=Destinations)
    look: Look = USUAL_LOOK
    report: OpenProject | None = None
    stepped: str = field(default="simopt", compare=False)
    """The option that was last changed, which `<` and `>` go on changing."""

    @property
    def run_options(self) -> Options:
        options = on_scale(self.options, self.scale) if self.scale else self.options
        return options_for(self.opened.data, options) if self.opened else options

    @property
    def grouping(self) -> Grouping:
        grouping = self.settings_of(tree_method())
        assert isinstance(grouping, Grouping)
        return grouping

    def factors_for(self, method: Method) -> Factors:
        """Return the samples' factors, or in R mode the species'."""
        data = self.opened.data if self.opened else None
        if data is None or (self.typed_counts and method.spec.needs == "table"):
            return {}
        by_species = method.spec.takes_options and self.options.r_mode
        return data.taxonomy if isinstance(data, Table) and by_species else data.factors

    def settings_of(self, method: Method) -> Settings:
        """Return an analysis's settings, with the current factor wherever no other was named."""
        settings = self.analyses.of(method).settings
        if self.factor not in self.factors_for(method):
            return settings
        given, rivals = set(settings.differences()), set(settings.ALTERNATIVES)
        given |= rivals if given & rivals else set()
        names = (name for name in FACTOR_SETTINGS if name in settings.declared() and name not in given)
        return settings.changed(dict.fromkeys(names, self.factor))

    def with_settings(self, method: Method, settings: Settings) -> Self:
        """A factor that is named among them becomes the current one."""
        choices, before = self, self.settings_of(method)
        for name in (name for name in FACTOR_SETTINGS if name in settings.declared()):
            value = getattr(settings, name)
            named = value if isinstance(value, tuple) else (value,) * bool(value)
            if len(named) < 2:
                typed = [each.casefold() for each in named]
                factor = next((each for each in self.factors_for(method) if each.casefold() in typed), "")
                if value != getattr(before, name) and (factor or not named):
                    choices = choices.with_factor(factor)
                if factor == choices.factor and (factor or not named):
                    settings = reset(settings, [name])
        return replace(choices, analyses=choices.analyses.changed(method, settings=settings))

    def with_factor(self, factor: str) -> Self:
        return replace(self, factor=factor, analyses=self.analyses.without(FACTOR_SETTINGS))

    def with_options(self, changes: Mapping[str, object]) -> Self:
        options = self.options.changed(changes)
        changed = changes if len(changes) == 1 else options.differences(self.options)
        first = next((name for name in changed if name != "runs"), self.stepped)
        scale = None if changed.keys() & {"ptree", "sqrt_levels"} else self.scale
        return replace(self, options=options, stepped="simopt" if "simopt" in changed else first, scale=scale)

    def with_data(self, opened: Opened) -> Self:
        """Another file starts afresh but for the options, since settings name its factors and samples."""
        choices = replace(self, opened=opened, typed_counts="")
        likeliest = likeliest_factor(opened)
        if not same_file(self.opened, opened):
            states = AnalysisStates().changed(tree_method(), settings=Grouping(cut="auto"))
            return replace(choices, factor=likeliest, scale=None, analyses=states)
        had_none = self.opened and not grouping_factors(self.opened.data.factors)
        known = {*opened.data.factors, *choices.factors_for(tree_method())}
        lost = self.factor and self.factor not in known
        return choices.with_factor(likeliest) if had_none or lost else choices

    def changes_from(self, before: Self) -> str:
        """Return in a few words how these choices differ from others."""
        parts = changes_text(self.options, before.options)
        if self.opened and before.opened and same_file(self.opened, before.opened):
            parts += changes_text(self.opened.source.selection, before.opened.source.selection)
        elif self.opened:
            parts.append(self.opened.source.name)
        if self.factor != before.factor:
            parts.append(f"Factor {self.factor or 'none'}")
        elif self.analyses != before.analyses:
            parts += changes_text(self.grouping, before.grouping)
        if parts:
            return "now " + ", ".join(parts)
        return f"a change to the {'settings' if self.report == before.report else 'report'}"


def same_file(first: Opened | None, second: Opened | None) -> bool:
    return bool(first and second and first.source.path.absolute() == second.source.path.absolute())


class Timeline:
    """The present choices, between those that undo and redo lead to."""

    def __init__(self, first: Choices) -> None:
        self.present = first
        self._past: list[Choices] = []
        self._future: list[Choices] = []
        self._in_step = False

    def end_step(self) -> None:
        """All the changes between two calls of this are undone together."""
        self._in_step = False

    def record(self, choices: Choices) -> None:
        # There is no use in going back to before the first file.
        first_file = choices.opened and not self.present.opened
        if first_file:
            self._past, self._in_step = [], True
        elif choices != self.present and not self._in_step:
            self._past, self._future, self._in_step = [*self._past[-_MOST_STEPS:], self.present], [], True
        self.present = choices

    def travel(self, *, back: bool) -> bool:
        """Undo or redo one step, and return whether there was one."""
        source, target = (self._past, self._future) if back else (self._future, self._past)
        while source and source[-1] == self.present:
            source.pop()
        self._in_step = False
        if found := bool(source):
            target.append(self.present)
            self.present = source.pop()
        return found
