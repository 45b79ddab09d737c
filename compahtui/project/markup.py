"""The little markup that a report has: Markdown in the user's notes, and italics for the names of taxa."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from compahtui.core.words import clean_text
from compahtui.render.taxon_names import genera_among, name_runs

if TYPE_CHECKING:
    from markdown_it import MarkdownIt


class Run(NamedTuple):
    text: str
    italic: bool = False
    bold: bool = False


@dataclass
class NoteParagraph:
    depth: int
    """How many lists it stands in."""
    marker: str
    """"•" or "2." if it opens an item of a list."""
    runs: list[Run] = field(default_factory=list)


@cache
def _markdown() -> "MarkdownIt":
    """No other rule is on, so HTML, links and images stay the text that was typed."""
    from markdown_it import MarkdownIt

    return MarkdownIt("zero").enable(["emphasis", "list", "escape", "newline"])


def _cleaned(note: str) -> str:
    """Return a note without control characters, but with its lines and their indents."""
    return "\n".join(clean_text(f"|{line.expandtabs(4)}")[1:] for line in note.splitlines())


def note_html(note: str) -> str:
    return str(_markdown().render(_cleaned(note)))


def note_paragraphs(note: str) -> Iterator[NoteParagraph]:
    depth, marker = 0, ""
    for token in _markdown().parse(_cleaned(note)):
        if token.tag == "li":
            depth, marker = (
                depth + token.nesting,
                (f"{token.info}." if token.info else "•") * (token.nesting > 0),
            )
        elif token.type == "inline":
            paragraph, marker, inside = (
                NoteParagraph(depth, marker),
                "",
                {"em": 0, "strong": 0, "": 0, "br": 0},
            )
            for each in token.children or ():
                inside[each.tag] += each.nesting
                if text := " " if each.tag == "br" else each.content:
                    paragraph.runs.append(Run(text, inside["em"] > 0, inside["strong"] > 0))
            yield paragraph


class TaxonItalics:
    """Finds the survey's taxa in a text, and sets them as the figures do."""

    def __init__(self, names: Iterable[str], italics: str = "auto") -> None:
        known = sorted({*names} if italics != "none" else (), key=len, reverse=True)
        self._genera = None if italics == "genera" else genera_among(known)
        self._by_first_word: dict[str, list[str]] = {}
        for name in known:
            if first := re.match(r"\w+", name):
                self._by_first_word.setdefault(first[0], []).append(name)

    def runs(self, text: str) -> list[Run]:
        runs, done = [], 0
        for word in re.finditer(r"\w+", text):
            candidates = self._by_first_word.get(word[0], ()) if word.start() >= done else ()
            if name := next((each for each in candidates if text.startswith(each, word.start())), None):
                runs += [
                    Run(text[done : word.start()]),
                    *(Run(*each) for each in name_runs(name, self._genera)),
                ]
                done = word.start() + len(name)
        return [run for run in (*runs, Run(text[done:])) if run.text]
