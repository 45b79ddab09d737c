"""Factors that are given sample by sample, as "Group=A:S1|S2", such as a cut of the tree that was kept."""

import csv
import io
from collections.abc import Iterable, Sequence

from compahtui.core.data.table import Factors, Labels


def split_assignment(text: str) -> tuple[str, str, list[str]]:
    """Return the factor, the level and the samples. Raises ValueError with the form that is expected."""
    name, _, rest = text.partition("=")
    level, _, samples = rest.partition(":")
    try:
        if name.strip() and level.strip() and samples:
            return name.strip(), level.strip(), next(csv.reader([samples], delimiter="|"))
    except csv.Error:
        pass
    raise ValueError("a factor, a level and its samples, such as Group=A:S1|S2")


def assignments(name: str, labels: Labels, levels: Labels) -> list[str]:
    """Return the texts that give each of these samples its level."""
    members: dict[str, list[str]] = {}
    for label, level in zip(labels, levels, strict=True):
        members.setdefault(level, []).append(label)
    return [f"{name}={level}:{_joined(samples)}" for level, samples in members.items()]


def _joined(labels: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="|", lineterminator="").writerow(labels)
    return text.getvalue()


def named_samples(texts: Sequence[str]) -> dict[str, set[str]]:
    """Return the labels that each factor gives a level to."""
    named: dict[str, set[str]] = {}
    for name, _, samples in map(split_assignment, texts):
        named.setdefault(name, set()).update(samples)
    return named


def assigned_factors(texts: Sequence[str], labels: Labels) -> Factors:
    """Return the factors that name any of these samples, with a blank for a sample that they do not."""
    levels: dict[str, dict[str, str]] = {}
    for name, level, samples in map(split_assignment, texts):
        levels.setdefault(name, {}).update(dict.fromkeys(samples, level))
    factors = {name: tuple(of.get(label, "") for label in labels) for name, of in levels.items()}
    return {name: values for name, values in factors.items() if any(values)}
