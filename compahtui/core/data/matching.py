"""Matching labels from one file to another, and factors by those labels."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from compahtui.core.data.table import Factors, Labels, unique_labels
from compahtui.core.data.variables import level_key
from compahtui.core.notice import Notice
from compahtui.core.words import listed

WARNINGS = {
    "factors-unmatched": (
        "A sheet of factors has no row for some samples, or disagrees with a factor of the data."
    ),
}


def suggestion(name: str, known: Sequence[str]) -> str:
    """Return a sentence that offers the known names that are nearest to a mistyped one."""
    near = get_close_matches(name, known, 3) or [one for one in known if name.casefold() in one.casefold()]
    return f"Did you mean {' or '.join(near[:3])}?" if near else f"There are {listed(known, 12)}."


def normalize_label(label: str) -> str:
    """Return a label without what differs from one file to the next: capitals and spacing."""
    return "".join(label.casefold().replace("_", " ").split())


def matched_factors(
    labels: Labels, their_labels: Labels, theirs: Factors, name: str
) -> tuple[Factors, list[Notice]]:
    """Return the factors of the file `name` in the order of `labels`, and warnings of unmatched labels.

    Case and spacing may differ. Surplus rows are named only if a sample lacks one, as its possible spellings.
    """
    exact = {label: row for row, label in enumerate(their_labels)}
    loose: dict[str, int | None] = {}
    for label, place in exact.items():
        loose[normalize_label(label)] = None if normalize_label(label) in loose else place
    rows = [exact.get(label, loose.get(normalize_label(label))) for label in labels]
    missing = list({label: None for label, row in zip(labels, rows, strict=True) if row is None})
    used = set(rows)
    spare = [label for label, row in exact.items() if row not in used]
    problems = [f"has no row for {listed(missing)}, whose factors are left blank"] if missing else []
    problems += [f"lists {listed(spare)}, which the data do not have"] if missing and spare else []
    notices = [Notice("factors-unmatched", f"{name} {problem}. Check the spelling.") for problem in problems]
    factors = {
        factor: tuple("" if row is None else values[row] for row in rows) for factor, values in theirs.items()
    }
    return factors, notices


def as_first_named(labels: Labels, factors: Factors, their_labels: Labels) -> Labels:
    """Return the labels with "30 (2)" as "30", if the data repeat that name and the other file does not."""
    if len(set(labels)) < len(labels) or not any(label.endswith(")") for label in labels):
        return labels
    written = next((texts for texts in factors.values() if unique_labels(texts) == labels), labels)
    theirs = set(map(normalize_label, their_labels))
    pairs = zip(labels, written, strict=True)
    return tuple(label if normalize_label(label) in theirs else name or label for label, name in pairs)


def without_repeats(ours: Factors, theirs: Factors, name: str) -> tuple[Factors, list[Notice]]:
    """Return those of the file's factors that add to ours, and a warning of any that contradict ours."""
    known = {normalize_label(factor): values for factor, values in ours.items()}
    kept, differing = {}, []
    for factor, values in theirs.items():
        same = known.get(normalize_label(factor))
        pairs = zip(map(level_key, same or [""] * len(values)), map(level_key, values), strict=True)
        unlike = [our for our, their in pairs if their and normalize_label(our) != normalize_label(their)]
        if same is None or unlike:
            kept[factor] = values
        differing += [factor] * any(unlike)
    message = (
        f"{name} and the data disagree on {listed(differing)} for some samples, so both are kept. "
        "Check that its rows describe these samples."
    )
    return kept, [Notice("factors-unmatched", message)] if differing else []


def merged_factors(ours: Factors, theirs: Mapping[str, Labels]) -> Factors:
    """Return both sets of factors. One of theirs with a name of ours and other values becomes "Zone (2)"."""
    added = {name: values for name, values in theirs.items() if ours.get(name) != values}
    return dict(zip(unique_labels([*ours, *added]), [*ours.values(), *added.values()], strict=True))
