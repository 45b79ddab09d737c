"""Saying what a plan does with each row and column, so that no guess is silent."""

from compahtui.core.words import listed
from compahtui.formats.spreadsheet.guess.weights import DOUBT
from compahtui.formats.spreadsheet.layout import ANY_TEXT
from compahtui.formats.spreadsheet.plan import (
    BLANK_LINE,
    NO_RECORD,
    NOTE,
    Plan,
    Rival,
    Role,
    Side,
    Verdict,
    ranges,
)

WARNINGS = {
    "left-out-by-position": (
        "With guessing off, a named row or column was left out by its position, where another may have stood."
    ),
    "unnamed-counts": "A row or column of numbers has no name, and was counted.",
    "set-aside": (
        "A row or column that could be counts was kept as a factor or left out, or a stated total is not the "
        "sum of the counts."
    ),
}

_OUTCOMES = {Role.FACTOR: "Kept as factors", Role.IGNORED: "Left out", Role.COUNTS: "Counted"}


def describe_plan(plan: Plan) -> None:
    """Add a sentence, or where it could surprise a warning, for each group of lines that share a verdict."""
    if plan.shape == "table":
        by_rows = plan.samples_in == "rows"
        _describe_labels(plan, plan.columns, "Samples" if by_rows else "Species")
        _describe_labels(plan, plan.rows, "Species" if by_rows else "Samples")
    for side in (plan.columns, plan.rows):
        groups: dict[Verdict, list[int]] = {}
        for line, verdict in enumerate(side.verdicts):
            if verdict.warn or (verdict.role in (Role.FACTOR, Role.IGNORED) and verdict is not BLANK_LINE):
                groups.setdefault(verdict, []).append(line)
        for verdict, lines in groups.items():
            _describe_verdict(plan, side, verdict, lines)
        if side.carried:
            plan.sentences.append(f"In {side.names(sorted(side.carried))}, a value holds until the next one.")


def record_columns_in_words(plan: Plan) -> str:
    """Return which columns of a list of records are the sample, the species and the count."""
    side = plan.columns
    count = "each record counts 1" if plan.count is None else f"the count is {side.name(plan.count)}"
    return f"the sample is {side.names(side.labels)}, the species is {side.names(plan.species)}, and {count}"


def warn_of_positions(plan: Plan, side: Side, lines: list[int]) -> None:
    """A stored layout may give a line by its position. When the sheet grows, data stand there."""
    if lines:
        plan.warn(
            "left-out-by-position",
            f"Left out by position: {listed([side.place(line) for line in lines])}. If lines were added or "
            f"removed since that was set, correct {side.ref('ignore')}.",
        )


def _describe_labels(plan: Plan, side: Side, what: str) -> None:
    if not side.labels:
        plan.sentences.append(f"{what} are numbered, as no {side.noun} names them.")
        return
    places = " and ".join(
        side.position(line) if side.noun == "row" else side.place(line) for line in side.labels
    )
    why = side.verdicts[side.labels[0]].why
    plan.sentences.append(
        f"{what} are named by {places}"
        + ("." if side.labels == [plan.header] and side.noun == "row" else f": {why}.")
    )


def _describe_verdict(plan: Plan, side: Side, verdict: Verdict, lines: list[int]) -> None:
    spans = ranges(lines)
    names = side.names(lines)
    if verdict in (NOTE, NO_RECORD):
        names = f"row{'s' * (len(lines) > 1)} {', '.join(spans[:6])}{' and more' * (len(spans) > 6)}"
    sentence = f"{_OUTCOMES[verdict.role]} ({verdict.why}): {names.removesuffix('.')}."
    if not verdict.warn:
        plan.sentences.append(sentence)
    elif verdict.role is Role.COUNTS:
        plan.warn("unnamed-counts", f"{sentence} If that is wrong, use {side.ref('ignore', spans[0])}.")
    else:
        advice = f"To count {side.name(lines[0])} after all, use {side.ref('counts', lines[0] + 1)}."
        plan.warn("set-aside", f"{sentence} {advice}", verdict.doubt)
        if verdict.doubt:
            grave = len(lines) > 2 or any(side.headings[line] for line in lines)
            plan.damage += [
                f"{names} may be counts, and {'were' if len(lines) > 1 else 'was'} not counted"
            ] * grave
            # Words among the counts can be counted only as a number that they stand for.
            words = {"treat": [f"{ANY_TEXT}=1"]} if verdict.role is Role.FACTOR else {}
            plan.rivals.append(
                Rival(f"counting {names}", {side.setting("counts"): spans, **words}, DOUBT * (not grave))
            )
