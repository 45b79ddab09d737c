"""Why a sample was left out of a model, while the others ran."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from compahtui.core.data.table import Labels
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "too-few": (
        "There is too little for a method, so its cells are empty: too few individuals or species in a "
        "sample, fewer than 3 samples, or distances that do not vary."
    ),
    "too-many": "A sample has more individuals than a neutral model can take, so its cells are empty.",
}

_ADVICE = {
    "too-few": f"Pooling samples ({ref('pooled', True)} or {ref('pool_by')}) gives larger ones.",
    "too-many": f"If these are not counts of individuals, scale them back with {ref('multiply_by')}.",
}


@dataclass(frozen=True)
class Shortfall:
    code: Literal["too-few", "too-many"]
    reason: str
    """What the sample has, in a few words: "fewer than 3 species"."""


def too_many(individuals: int, most: int) -> Shortfall | None:
    """Return the reason to leave out a sample of more than `most` individuals, or None."""
    return Shortfall("too-many", f"over {most:,} individuals") if individuals > most else None


def shortfall_notices(
    labels: Labels, shortfalls: Sequence[Shortfall | None], missing: str
) -> tuple[Notice, ...]:
    """Return one warning for each reason, saying which samples have no `missing`."""
    samples: dict[Shortfall, list[str]] = {}
    for label, shortfall in zip(labels, shortfalls, strict=True):
        if shortfall:
            samples.setdefault(shortfall, []).append(label)
    return tuple(
        Notice(
            shortfall.code,
            f"No {missing} for {counted(len(names), 'sample')} with {shortfall.reason}: {listed(names)}. "
            + _ADVICE[shortfall.code],
        )
        for shortfall, names in samples.items()
    )
