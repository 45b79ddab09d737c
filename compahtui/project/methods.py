"""The report's Methods: each thing said once, for all the entries that share it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from compahtui.analyses.methods.opening import PROGRAM
from compahtui.analyses.methods.text import Methods, Sentence, joined
from compahtui.core.words import listed
from compahtui.project import setups
from compahtui.project.outcome import Outcome


def _for(outcomes: Sequence[Outcome], sentences: list[Sentence], all_of_them: bool) -> Sentence:
    lead = "" if all_of_them else f"For {listed([f'“{each.entry.heading}”' for each in outcomes], 50)}:"
    return joined([lead, *sentences], " ")


def _by_users(parts: dict[Outcome, Sequence[Sentence]]) -> Iterator[tuple[list[Outcome], list[Sentence]]]:
    """Yield each set of entries with the sentences that they, and only they, have."""
    users: dict[Sentence, list[Outcome]] = {}
    for outcome, sentences in parts.items():
        for sentence in dict.fromkeys(replace(each, views=()) for each in sentences):
            users.setdefault(sentence, []).append(outcome)
    for group in dict.fromkeys(map(tuple, users.values())):
        yield list(group), [sentence for sentence, who in users.items() if tuple(who) == group]


def methods_paragraphs(outcomes: Sequence[Outcome], size: Sentence | None) -> Iterator[tuple[str, Sentence]]:
    """Yield each paragraph with its lead. `size` is a sentence that the survey's section makes needless."""
    methods: dict[Outcome, Methods] = {each: each.printed.methods for each in outcomes if each.printed}
    for lead, part in (("Data.", "data"), ("Resemblance.", "preparation")):
        parts = {
            who: [one for one in getattr(each, part) if (one,) != each.data or one != size]
            for who, each in methods.items()
            if getattr(each, part)
        }
        groups = sorted(_by_users({**parts}), key=lambda group: -len(group[0]))
        if paragraph := [_for(users, sentences, len(users) == len(parts)) for users, sentences in groups]:
            yield lead, joined(paragraph, " ")
    said = set[str]()
    for outcome, each in methods.items():
        if new := [one for one in each.analysis if outcome.shows(one.views) and one.text not in said]:
            yield f"{outcome.entry.heading}.", joined(new, " ")
        said.update(one.text for one in new)
    tried = {name for each in outcomes for name in each.tried_setups}
    yield "", joined([*[setups.method_text(tried)] * bool(tried), PROGRAM], " ")
