"""What changed from one result to the next: the samples that moved, the colours, and the findings."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from compahtui.analyses.compare import USUAL_CUT
from compahtui.analyses.result import AnalysisResult
from compahtui.core.cluster.compare import Agreement, counterparts, groups_agreement
from compahtui.core.data.table import positions_of
from compahtui.core.finding import Finding
from compahtui.core.numerics.arrays import Ints
from compahtui.core.words import counted, group_letter, listed
from compahtui.render.marks import group_colours
from compahtui.render.summaries import changes_text, method_text
from compahtui.render.views import Chart, TreeView
from compahtui.session.storage.saved_run import SavedRun

_MOST_GROUPS = 300
"""Pairing more groups than this would slow each key, and tell little."""


@dataclass(frozen=True, eq=False)
class Change:
    since: SavedRun
    agreed: Agreement
    own_groups: bool
    """False if a tree was cut anew for the comparison."""

    @property
    def moved(self) -> frozenset[str]:
        return frozenset(self.agreed.labels[item] for item in self.agreed.moved)

    def text(self, item: str, *, short: bool = False) -> str:
        moved, since = len(self.agreed.moved), self.since
        if short:
            return f"{moved:,} moved" if moved else "same groups"
        name = f"run {since.number}" if since.kept else "the first tree"
        text = f"{counted(moved, item)} moved since {name}" if moved else f"same groups as {name}"
        return text if self.own_groups else f"{text} (at {counted(int(self.agreed.second.max()), 'group')})"


def change_between(before: SavedRun, after: SavedRun) -> Change | None:
    """SIMPROF's groups are set against SIMPROF's where both runs have them. Otherwise `before` is cut into
    as many groups as `after` shows. Trees that share few samples, or one group, are not compared."""
    if before.tree is None or after.tree is None or after.awaits_simprof:
        return None
    # Samples and species may have the same numbers as labels.
    shared = len({*before.labels} & {*after.labels}) * (before.options.r_mode == after.options.r_mode)
    if shared < max(len(after.labels) / 4, 2):
        return None
    own = after.groups
    groups = after.tree.cut(min(USUAL_CUT, len(after.labels))) if own is None else own
    if after.by_simprof and before.by_simprof:
        earlier = before.groups
        assert earlier is not None
    else:
        earlier = before.tree.cut(min(int(groups.max()), len(before.labels)))
    if not 1 < max(groups.max(), earlier.max()) <= _MOST_GROUPS:
        return None
    as_shown = own is not None and (before.groups is None or before.groups.max() == earlier.max())
    return Change(before, groups_agreement(before.labels, earlier, after.labels, groups), as_shown)


def finding_held(before: AnalysisResult, after: AnalysisResult) -> tuple[bool, str] | None:
    """Return whether the findings that two results share are the same, and a sentence that says so."""
    earlier = {each.key: each for each in before.findings if not each.minor}
    pairs = [(earlier[each.key], each) for each in after.findings if each.key in earlier]
    if not pairs:
        return None
    first, second = before.request.options, after.request.options
    named = [part for part in method_text(first).split(" · ") if part not in method_text(second).split(" · ")]
    theirs = ", ".join(named or changes_text(first, second))

    def said(finding: Finding) -> str:
        return "undecided" if finding.p is None else f"{finding.verdict} (p = {finding.p:.2g})"

    for was, now in pairs:
        if was.verdict != now.verdict:
            lead = "Did not hold:" if now is pairs[0][1] else f"{pairs[0][1].key} held, but"
            return False, f"{lead} {now.key} is now {said(now)}; with {theirs} it was {said(was)}."
    for was, now in pairs:
        shown = {each.levels: each.shown for each in was.pairs}
        if turned := [
            " v ".join(each.levels) for each in now.pairs if shown.get(each.levels) == (not each.shown)
        ]:
            return False, f"{now.key} held, but {listed(turned, 2)} came out otherwise with {theirs}."
    return True, f"{'The findings' if pairs[1:] else 'The finding'} held: the same as with {theirs}."


def carried_colours(before: TreeView, colours: list[int], after: TreeView) -> tuple[int, ...]:
    """A colour for each group of `after`: its counterpart's among those `before`, or else an unused one."""
    assert before.groups is not None and after.groups is not None
    groups, ours, theirs = int(after.groups.max()), after.tree.labels, before.tree.labels
    if max(groups, len(colours)) > _MOST_GROUPS or before.species != after.species:
        return ()
    new: Ints = after.groups
    old: Ints = before.groups
    if ours != theirs:
        if not (shared := tuple(set(ours) & set(theirs))):
            return ()
        new, old = new[positions_of(shared, ours)], old[positions_of(shared, theirs)]
    matched = np.zeros(groups + 1, dtype=np.intp)
    matched[: int(new.max()) + 1] = counterparts(new, old)
    kept = [colours[each - 1] if each else None for each in matched[1:].tolist()]
    unused = (colour for colour in count() if colour not in kept)
    return tuple(next(unused) if colour is None else colour for colour in kept)


def colours_as_in(tree: TreeView | None, chart: Chart) -> dict[int, int]:
    """For a chart that is coloured by the tree's groups: the tree's colour for each of the chart's."""
    wanted = (
        {group_letter(group): colour for group, colour in enumerate(group_colours(tree), 1)} if tree else {}
    )
    marks = {series.colour for series in chart.series if series.colour and series.colour.factor == "Group"}
    if {mark.level for mark in marks} != wanted.keys():
        return {}
    return {mark.number: wanted[mark.level] for mark in marks if mark.number is not None}
