"""What the stress of an NMDS says, and when it says nothing."""

from compahtui.core.notice import Fix, Notice
from compahtui.core.ordination.degeneracy import NO_STRESS, Degeneracy, degeneracy
from compahtui.core.ordination.nmds import Nmds
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted

WARNINGS = {
    "high-stress": "The stress of an NMDS is 0.2 or more.",
    "stress-near-zero": "The stress of an NMDS is so low that the picture is degenerate.",
    "degenerate-nmds": (
        "The stress of an NMDS is no guide: samples that differ lie at one point, or there are too few."
    ),
}
_HIGH = 0.2
_BANDS = (
    (0.05, "an excellent picture"),
    (0.1, "a good picture"),
    (_HIGH, "a usable picture; do not trust its details"),
    (0.3, "a poor picture, which may mislead"),
)
"""Clarke's (1993) rule of thumb."""
_DEGENERATE: dict[Degeneracy, tuple[str, str]] = {
    "collapsed": (
        "degenerate, as samples that differ lie at one point",
        "An outlier, or groups with little in common, have made the other distances shrink to nothing. "
        f"Ordinate each group alone ({ref('where')}), or use PCoA, which keeps the sizes of the distances.",
    ),
    "too-few": (
        "no guide, as so few points fit almost any picture",
        "With four points or fewer for each axis, even random data fit well. PCoA keeps the sizes of the "
        "distances.",
    ),
    "no-stress": (
        "no guide, as other pictures may fit as perfectly",
        "The order of the distances may be too simple to fix the points, as when many are tied. Compare with "
        "PCoA, which keeps their sizes.",
    ),
}


def stress_reading(result: Nmds) -> str:
    """Return a few words on the picture. A degenerate one is never praised, however low its stress."""
    if result.stress < _HIGH and (fault := degeneracy(result)):
        return _DEGENERATE[fault][0]
    return next(
        (words for below, words in _BANDS if result.stress < below), "little better than random points"
    )


def stress_sentence(result: Nmds) -> str:
    """Return the stress as a paper would report it."""
    if result.stress < _HIGH and (fault := degeneracy(result)):
        return f"The stress, {result.stress:.3f}, is {_DEGENERATE[fault][0]}."
    high = (
        f"; above {_HIGH:g}, distances in the plot are only a rough guide" if result.stress >= _HIGH else ""
    )
    return f"Kruskal's stress is {result.stress:.3f}{high}."


def stress_summary(result: Nmds) -> str:
    """Return the stress, its reading, and how many starts reached it."""
    return (
        f"Stress {result.stress:.3f}: {stress_reading(result)}. "
        f"{result.repeats} of {counted(len(result.start_stresses), 'start')} reached it."
    )


def stress_notices(result: Nmds) -> tuple[Notice, ...]:
    """Return a warning if the stress is high, or is low for the wrong reason."""
    if result.stress >= _HIGH:
        message = (
            f"A stress of {result.stress:.2f} is high, so the picture may mislead. Add an axis "
            f"({ref('axes')})."
        )
        return (
            Notice("high-stress", message, Fix(f"Use {result.axes + 1} axes", {"axes": result.axes + 1})),
        )
    if not (fault := degeneracy(result)):
        return ()
    cause, fix = _DEGENERATE[fault][1], Fix("Use PCoA", {"method": "pcoa"})
    if result.stress < NO_STRESS:
        return (Notice("stress-near-zero", f"The stress is nearly 0. {cause}", fix),)
    return (Notice("degenerate-nmds", f"The stress of {result.stress:.3f} is no guide. {cause}", fix),)
