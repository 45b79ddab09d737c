"""What each point of an ordination is marked with: its levels, its shade and its details."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.marking import study_marks, study_values
from compahtui.analyses.run.tree_groups import FoundGroups
from compahtui.core.data.table import Factors, Labels, Table
from compahtui.core.data.variables import Variable, level_key
from compahtui.core.numerics.arrays import Ints
from compahtui.core.words import group_letter
from compahtui.render.marks import MISSING_LEVEL, is_continuous
from compahtui.render.text.numbers import cell_text
from compahtui.render.views import Mark

_LEADING_SPECIES = 3
_MOST_DETAILS = 8


@dataclass(frozen=True, eq=False)
class Levels:
    """A factor as marks. A point with no value has the last, a grey one."""

    name: str
    marks: tuple[Mark, ...]
    codes: Ints
    """Each point's place among the marks."""

    @classmethod
    def of(cls, name: str, marks: dict[str, Mark], values: Labels) -> "Levels":
        places = {level: place for place, level in enumerate(marks)}
        codes = np.array([places.get(value, len(marks)) for value in values], dtype=np.intp)
        return cls(name, (*marks.values(), Mark(name, MISSING_LEVEL, None)), codes)

    @property
    def known(self) -> Ints:
        """The points that have a value."""
        return np.flatnonzero(self.codes < len(self.marks) - 1)

    @property
    def texts(self) -> Labels:
        return tuple(
            "" if code == len(self.marks) - 1 else self.marks[code].level for code in self.codes.tolist()
        )

    def shared_by(self, members: Ints) -> Mark | None:
        """The mark of these points, if they all have the same."""
        codes = np.unique(self.codes[members])
        return self.marks[codes[0]] if len(codes) == 1 else None


def factor_levels(inputs: Inputs, factor: Variable) -> Levels:
    """Return a factor's levels, with the marks that they have throughout the study."""
    return Levels.of(factor.name, study_marks(inputs, factor), tuple(map(level_key, factor.texts)))


def group_levels(found: FoundGroups, labels: Labels) -> Levels:
    """Return the tree's groups as levels. PCA-H may keep samples that the run dropped, and the reverse."""
    letters = dict(zip(found.labels, map(group_letter, found.membership.tolist()), strict=True))
    marks = [Mark("Group", group_letter(group), colour) for group, colour in enumerate(found.colours, 1)]
    return Levels.of(
        "Group", {mark.level: mark for mark in marks}, tuple(letters.get(each, "") for each in labels)
    )


def needs_scale(inputs: Inputs, factor: Variable) -> bool:
    """Return whether a factor has so many numeric values that it is shown by a scale of shades."""
    return is_continuous(factor, study_values(inputs.opened.unselected, factor.name) if inputs.opened else ())


def crossed(factors: list[Levels], among: Ints) -> list[Ints]:
    """The points of each combination of levels that occurs, in the legends' order."""
    if not (factors and len(among)):
        return [among] if len(among) else []
    _, cells = np.unique(
        np.column_stack([each.codes[among] for each in factors]), axis=0, return_inverse=True
    )
    return [among[cells.ravel() == cell] for cell in range(cells.max() + 1)]


def point_details(
    table: Table | None, factors: Factors, labels: Labels
) -> dict[str, tuple[tuple[str, str], ...]]:
    """For the app's cursor: each point's factors, and its most abundant species."""
    shown = list(factors.items())[:_MOST_DETAILS]
    rows = {sample: row for row, sample in enumerate(table.samples)} if table else {}
    details, text_of = {}, cache(cell_text)
    for place, label in enumerate(labels):
        pairs = [(name, values[place]) for name, values in shown if values[place]]
        if table and label in rows:
            values = table.values[rows[label]]
            leading = np.argsort(-values, kind="stable")[:_LEADING_SPECIES].tolist()
            pairs += [
                (table.species[each], text_of(float(values[each]))) for each in leading if values[each] > 0
            ]
        details[label] = tuple(pairs)
    return details
