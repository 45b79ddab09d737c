"""What the report says of each entry: its findings, or for a tree or an ordination a few sentences."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compahtui.analyses.result import AnalysisResult
from compahtui.core.cluster.compare import cross_table
from compahtui.core.cluster.silhouette import WEAK_WIDTH
from compahtui.core.data.variables import Variable
from compahtui.core.finding import Finding
from compahtui.core.words import counted, group_letter, listed
from compahtui.project.outcome import Outcome
from compahtui.render.views import Listing, TreeView

_MOST_GROUPS_NAMED, _TAXA_A_GROUP, _TELLING_INDVAL, _DISTINCT_WIDTH, _MAJORITY = 6, 3, 0.3, 0.5, 0.75


class Stated(NamedTuple):
    outcome: Outcome
    finding: Finding
    check: str
    """Whether it holds under the other set-ups, if an entry asked."""


def stated_once(outcomes: Sequence[Outcome]) -> list[Stated]:
    """Return each finding once. One that several entries make goes to the first it leads, or the last."""
    makers: dict[object, list[tuple[Outcome, Finding]]] = {}
    for outcome in outcomes:
        for finding in outcome.findings:
            makers.setdefault((outcome.entry.request.source, finding.headline), []).append((outcome, finding))
    stated = [
        Stated(
            *next((each for each in same if each[0].findings[0] is each[1]), same[-1]),
            max(outcome.other_setups.get(finding.key, "") for outcome, finding in same),
        )
        for same in makers.values()
    ]
    return sorted(stated, key=lambda each: each.outcome.findings.index(each.finding))


def _agreement(view: TreeView) -> str:
    assert view.groups is not None
    factor = Variable(view.mark_name, view.marks)
    counts = cross_table(factor.codes[~factor.missing], view.groups[~factor.missing] - 1)
    # A level may fill several groups, or a group hold several levels whole.
    unmixed, whole = (counts.max(axis=axis).sum() == counts.sum() for axis in (0, 1))
    if unmixed and whole:
        return f", which match {factor.name} exactly"
    if unmixed or whole:
        return f", {'each within one level' if unmixed else 'each made of whole levels'} of {factor.name}"
    share = counts.max(axis=0).sum() / counts.sum()
    chance = counts.sum(axis=1).max() / counts.sum()
    return (
        f", which {'largely' if share >= max(_MAJORITY, (1 + chance) / 2) else 'do not closely'} follow "
        f"{factor.name}"
    )


def tree_sentences(result: AnalysisResult) -> Iterator[str]:
    """Say what groups the tree has, how distinct they are, and which taxa mark each."""
    view = result.views[0]
    if not isinstance(view, TreeView) or view.groups is None:
        return
    what, sizes = (
        counted(len(view.groups), "species" if view.species else "sample"),
        np.bincount(view.groups)[1:],
    )
    if len(sizes) < 2:
        yield f"The {what} were not divided into groups."
        return
    marked = view.marks and 1 < len(set(view.marks)) <= len(view.marks) / 2
    width = (result.json.get("silhouette") or {}).get("mean", np.nan)
    kind = "distinct " if width >= _DISTINCT_WIDTH else "poorly separated " if width < WEAK_WIDTH else ""
    yield f"The {what} fell into {len(sizes):,} {kind}groups{_agreement(view) if marked else ''}."
    if np.isfinite(width):
        yield (
            f"Their mean silhouette width was {width:.2f}, where over 0.5 is distinct and under "
            f"{WEAK_WIDTH} is weak."
        )
    species = next(
        (each for each in result.views if isinstance(each, Listing) and each.title == "Species"), None
    )
    for group, size in enumerate(sizes[: _MOST_GROUPS_NAMED * (len(sizes) <= _MOST_GROUPS_NAMED)], 1):
        letter = group_letter(group)
        rows = [row for row in (species.rows if species else ()) if row[0] == letter]
        taxa = [str(row[1]) for row in rows if float(row[2] or 0) >= _TELLING_INDVAL][:_TAXA_A_GROUP]
        if size == 1:
            yield f"Group {letter} is {view.labels[int(np.argmax(view.groups == group))]} alone."
        elif taxa:
            yield f"Group {letter} ({counted(int(size), 'sample')}) was characterized by {listed(taxa)}."


def ordination_sentences(result: AnalysisResult) -> Iterator[str]:
    """Say how far the picture can be trusted."""
    if (
        result.request.analysis == "ordinate"
        and not result.findings
        and (stress := result.json.get("stress")) is not None
    ):
        fit = "well" if stress < 0.1 else "fairly well" if stress < 0.2 else "poorly"
        yield f"The ordination represents the resemblances {fit} (stress {stress:.2f})."
        yield "Samples that lie close together are alike" + (
            ", but details may mislead." if stress >= 0.2 else "."
        )
