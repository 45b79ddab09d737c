"""A design as the app's dialog edits it: factors are ticked and given roles, and the model writes itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from compahtui.analyses.permanova.settings import PermanovaSettings, model_of
from compahtui.core.data.table import Factors, Labels, pick_factors
from compahtui.core.data.variables import variable
from compahtui.core.errors import CompahError
from compahtui.core.models.cells import DroppedSamples, cell_count
from compahtui.core.models.fitting import fit, uneven_effort
from compahtui.core.models.formula import parse_formula
from compahtui.core.models.model import Model
from compahtui.core.models.nesting import crossed_units, ignored_nesting
from compahtui.core.models.proposal import nesting, propose, recognise
from compahtui.core.models.roles import Nests, assumed_nests, is_reading
from compahtui.core.notice import Notice

_MOST_TO_FIT = 300_000
"""Cells × samples. A larger model takes too long to fit between two keys, so its faults wait for the run."""


@dataclass(frozen=True, eq=False)
class Draft:
    """Each edit returns a new draft."""

    labels: Labels
    factors: Factors
    settings: PermanovaSettings
    ticked: tuple[str, ...] = ()
    roles: Mapping[str, str] = field(default_factory=dict)
    """Those that the user chose: "fixed", "random" or "covariate". The rest follow the design."""
    nested: Mapping[str, str] = field(default_factory=dict)
    """The parents that the user chose, for factors whose labels do not show them. "" is none."""
    refusal: CompahError | None = None
    """Why the ticked factors make no model."""
    dropped: DroppedSamples = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        labels: Labels,
        factors: Factors,
        settings: PermanovaSettings,
        dropped: DroppedSamples | None = None,
    ) -> Self:
        """The design that the settings describe, or if they have none, the one that the factors show."""
        try:
            formula = parse_formula(settings.model or "", factors)
        except CompahError:
            found = recognise(labels, factors)
            ticked = found.model.formula.variables if found else ()
            return cls(labels, factors, settings, ticked, dropped=dropped or {})._rewritten()
        given = {name.casefold(): "random" for name in settings.random}
        given |= {name.casefold(): "covariate" for name in settings.covariate}
        roles = {name: given.get(name.casefold(), "fixed") for name in formula.variables}
        nested = {name: ("", *formula.parents(name))[-1] for name in formula.variables}
        return cls(labels, factors, settings, formula.variables, roles, nested, dropped=dropped or {})

    @cached_property
    def assumed(self) -> Nests:
        """The parents that headings and labels suggest, for the factors that the user has not placed."""
        categories = [name for name in self.ticked if self.role(name) != "covariate"]
        return assumed_nests([variable(self.factors, name) for name in categories], self.nested)

    def role(self, name: str) -> str:
        """How a variable is taken, or would be if it were ticked."""
        if name in self.roles:
            return self.roles[name]
        if name in self.settings.random:
            return "random"
        return "covariate" if is_reading(variable(self.factors, name)) else "fixed"

    def tick(self, name: str) -> Self:
        ticked = tuple(each for each in self.factors if (each in self.ticked) != (each == name))
        return replace(self, ticked=ticked)._rewritten()

    def flip(self, name: str) -> Self:
        """Make a factor random, or fixed again."""
        return self._with_role(name, "fixed" if self.role(name) != "fixed" else "random")

    def flip_covariate(self, name: str) -> Self:
        return self._with_role(name, "fixed" if self.role(name) == "covariate" else "covariate")

    def _with_role(self, name: str, role: str) -> Self:
        draft = replace(self, roles={**self.roles, name: role})
        if name not in self.ticked:
            return draft.tick(name)
        if "covariate" in (role, self.role(name)):
            return draft._rewritten()
        # A model that was typed keeps its terms.
        return draft.with_settings(random=[each for each in self.ticked if draft.role(each) == "random"])

    def nest(self, name: str) -> Self:
        """Nest a factor in the next one that it is crossed with, or after the last, cross it again.

        One whose nesting was only assumed is crossed at once.
        """
        categories = [each for each in self.ticked if self.role(each) != "covariate"]
        others = {inner: outer for inner, outer in self.nested.items() if inner != name}
        found = nesting(
            self.factors, categories, {n: o for n, o in (others | dict(self.assumed)).items() if n != name}
        )
        if name not in found:
            return self
        choices = [o for o in categories if o != name and o not in found[name] and name not in found[o]]
        now = self.nested.get(name)
        later = choices[choices.index(now) + 1 :] if now in choices else choices
        roles = {each: role for each, role in self.roles.items() if each != name}
        parent = later[0] if later and name not in self.assumed else ""
        return replace(self, roles=roles, nested=others | {name: parent})._rewritten()

    def with_settings(self, **changes: object) -> Self:
        return replace(self, settings=self.settings.changed(changes))

    def _rewritten(self) -> Self:
        """With the full model of the ticked variables."""
        numbers = [name for name in self.ticked if self.role(name) == "covariate"]
        compared = {"pairs": self.settings.pairs, "within": self.settings.within}
        stale = {key: None for key, name in compared.items() if name not in self.ticked or name in numbers}
        settings = self.settings.changed(stale, model=None, random=(), covariate=())
        if not self.ticked:
            return replace(self, settings=settings, refusal=None)
        try:
            found = propose(
                self.labels, self.factors, self.ticked, numbers, None, {**self.nested, **self.assumed}
            )
        except CompahError as error:
            return replace(self, settings=settings, refusal=error)
        usual = dict.fromkeys(found.random, "random")
        random = [name for name in self.ticked if self.roles.get(name, usual.get(name)) == "random"]
        return replace(self, settings=settings.changed(found.settings, random=random), refusal=None)

    @cached_property
    def checked(self) -> tuple[Model | None, CompahError | Notice | None]:
        """The model, and what would stop it or else the first thing that it would warn of."""
        if not self.settings.model:
            return None, self.refusal
        model = None
        try:
            model, samples, notices = model_of(self.settings, self.labels, self.factors)
            if sum(cell_count(model, term) for term in model.terms) * len(samples) <= _MOST_TO_FIT:
                notices += fit(model, self.settings.ss == 1, self.dropped)[1]
        except CompahError as error:
            return model, error
        factors = pick_factors(self.factors, samples)
        faults = [
            *crossed_units(model, factors),
            *ignored_nesting(model, factors),
            *notices,
            *uneven_effort(model),
        ]
        return model, next(iter(faults), None)
