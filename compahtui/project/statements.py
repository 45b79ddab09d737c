"""What the report says of each entry: its findings, or for a tree or an ordination a few sentences."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from compahtui.analyses.findings import p_text, plural
from compahtui.analyses.result import AnalysisResult
from compahtui.core.cluster.compare import cross_table
from compahtui.core.cluster.silhouette import WEAK_WIDTH
from compahtui.core.data.table import Labels, pick, positions_of
from compahtui.core.data.variables import Variable
from compahtui.core.finding import Finding
from compahtui.core.numerics.arrays import Ints
from compahtui.core.words import counted, group_letter, listed
from compahtui.project.outcome import Outcome
from compahtui.render.views import Listing, TreeView

_FEW_GROUPS, _MOST_GROUPS_NAMED, _TAXA_A_GROUP = 5, 10, 3
_TELLING_INDVAL, _DISTINCT_WIDTH, _MAJORITY, _NEARLY_ALL = 0.3, 0.5, 0.75, 0.85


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
            # The same statistics make it the same test, however it is worded.
            makers.setdefault(
                (
                    outcome.entry.request.source,
                    finding.key,
                    finding.verdict,
                    finding.headline.rpartition("(")[2],
                ),
                [],
            ).append((outcome, finding))
    stated = [
        Stated(
            *next((each for each in same if each[0].findings[0] is each[1]), same[-1]),
            max(outcome.other_setups.get(finding.key, "") for outcome, finding in same),
        )
        for same in makers.values()
    ]
    return sorted(stated, key=lambda each: each.outcome.findings.index(each.finding))


def summary_text(finding: Finding) -> str:
    """Return a finding's headline, and a warning if it does not outlast the correction for many tests."""
    if finding.holm_p is None or not finding.may_be_chance:
        return finding.headline
    return (
        f"{finding.headline} Given the number of tests, this may be chance (Holm's {p_text(finding.holm_p)})."
    )


def _group_table(factor: Variable, groups: Ints) -> Ints:
    return cross_table(factor.codes[~factor.missing], groups[~factor.missing] - 1)


def _follows(factor: Variable, groups: Ints) -> bool:
    """Return whether a clear majority of the samples have the commonest level of their group."""
    counts = _group_table(factor, groups)
    # Any one member of a group agrees with itself, however the group was made.
    share = (counts.max(axis=0).sum() - counts.shape[1]) / max(counts.sum() - counts.shape[1], 1)
    chance = counts.sum(axis=1).max() / counts.sum()
    return bool(share >= max(_MAJORITY, (1 + chance) / 2))


def _agreement(factor: Variable, groups: Ints, others: Sequence[Variable]) -> str:
    """Say how the groups follow the marking factor, and if they do not, which of the others they follow."""
    counts = _group_table(factor, groups)
    # A level may fill several groups, or a group hold several levels whole.
    unmixed, whole = (counts.max(axis=axis).sum() == counts.sum() for axis in (0, 1))
    if unmixed and whole:
        return f", which match {factor.name} exactly"
    if unmixed or whole:
        return f", none of which {'mixes' if unmixed else 'divides any of the'} {plural(factor.name)}"
    if _follows(factor, groups):
        return f", which largely follow {factor.name}"
    if followed := [each for each in others if _follows(each, groups)]:
        finest = max(followed, key=lambda each: len(each.levels))
        return f", which largely follow {finest.name}, and not {factor.name}"
    return f", which do not closely follow {factor.name}"


def _design_factors(result: AnalysisResult, view: TreeView) -> list[Variable]:
    """Return the factors of the survey's design, for the samples of the tree, if it describes them all."""
    if view.species or not (design := result.design) or not {*view.tree.labels} <= {*design.labels}:
        return []
    return [each.among(positions_of(view.tree.labels, design.labels)) for each in design.variables.values()]


def _mean_width(result: AnalysisResult) -> float:
    return float((result.json.get("silhouette") or {}).get("mean", np.nan))


def has_clear_groups(result: AnalysisResult) -> bool:
    return not _mean_width(result) < WEAK_WIDTH


def _group_sentences(result: AnalysisResult, view: TreeView, groups: Ints) -> Iterator[str]:
    species = next(
        (each.rows for each in result.views if isinstance(each, Listing) and each.title == "Species"), ()
    )
    for group, size in enumerate(np.bincount(groups)[1:].tolist(), 1):
        letter = group_letter(group)
        taxa = [str(row[1]) for row in species if row[0] == letter and float(row[2] or 0) >= _TELLING_INDVAL]
        if size == 1:
            yield f"Group {letter} is {view.labels[int(np.argmax(groups == group))]} alone."
        elif taxa and size < _NEARLY_ALL * len(groups):
            yield (
                f"Group {letter} ({counted(size, 'sample')}) was characterized by "
                f"{listed(taxa[: _TAXA_A_GROUP - (groups.max() > _FEW_GROUPS).item()])}."
            )


def _set_apart(view: TreeView, groups: Ints) -> Labels:
    """Return the few that are outside a group of nearly all, unless the marking factor parts them too."""
    outside = groups != np.bincount(groups).argmax()
    marks = np.array(view.marks)
    own_levels = len(marks) and set(marks[outside]).isdisjoint(marks[~outside])
    return (
        () if own_levels or outside.mean() > 1 - _NEARLY_ALL else pick(view.labels, np.flatnonzero(outside))
    )


def tree_sentences(result: AnalysisResult) -> Iterator[str]:
    """Say what groups the tree has, how distinct they are, and which taxa mark each."""
    view = result.views[0]
    if not isinstance(view, TreeView) or view.groups is None:
        return
    what, count = counted(len(view.groups), "species" if view.species else "sample"), int(view.groups.max())
    if count < 2:
        yield f"The {what} were not divided into groups."
        return
    width, marked = _mean_width(result), 1 < len(set(view.marks)) <= len(view.marks) / 2
    if apart := _set_apart(view, view.groups):
        rest = f"{len(view.groups) - len(apart):,} {what.split()[-1]}"
        yield f"The tree's clearest division only sets {listed(apart)} apart from the other {rest}."
    elif has_clear_groups(result):
        factor = Variable(view.mark_name, view.marks)
        following = _agreement(factor, view.groups, _design_factors(result, view)) if marked else ""
        yield f"The {what} fell into {count:,} {'distinct ' * (width >= _DISTINCT_WIDTH)}groups{following}."
    else:
        yield f"The {what} did not fall into clear groups."
    if np.isfinite(width):
        yield (
            f"The mean silhouette width of the {count:,} groups was {width:.2f}, where over 0.5 is "
            f"distinct and under {WEAK_WIDTH} is weak."
        )
    if count <= _MOST_GROUPS_NAMED and len(apart) != 1:
        yield from _group_sentences(result, view, view.groups)


def ordination_sentences(result: AnalysisResult) -> Iterator[str]:
    """Say how far the picture can be trusted."""
    collapsed = any(each.code == "stress-near-zero" for each in result.notices)
    if result.request.analysis != "ordinate" or result.findings or collapsed:
        return
    stress, shares = result.json.get("stress"), result.json.get("percent")
    if stress is not None:
        fit = "well" if stress < 0.1 else "fairly well" if stress < 0.2 else "poorly"
        yield f"The ordination represents the resemblances {fit} (stress {stress:.3f})."
    elif shares is not None and len(shares) > 1:
        yield f"The first two axes of the ordination account for {sum(shares[:2]):.0f}% of the variation."
    yield (
        "Samples that lie close together are "
        f"alike{', but details may mislead' * bool(stress and stress >= 0.2)}."
    )


def simper_sentences(tables: Sequence[Listing]) -> Iterator[str]:
    """Name the taxa that lead each of the first few pairs."""
    for view in (each for each in tables if each.title == "SIMPER" and each.headings[0] == "Pair"):
        for pair, rows in islice(groupby(view.rows, key=lambda row: row[0]), _FEW_GROUPS + 1):
            taxa = [str(row[1]) for row in islice(rows, _TAXA_A_GROUP)]
            yield (
                f"{listed(taxa)} contributed most to the dissimilarity of "
                f"{str(pair).replace(' v ', ' and ')}."
            )
