"""Sentences that know which papers they cite."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace

from compahtui.analyses.methods.references import REFERENCES


@dataclass(frozen=True)
class Sentence:
    """A sentence, or a part of one."""

    text: str
    papers: tuple[str, ...] = ()
    """The citations in it, which are keys of `REFERENCES`."""
    views: tuple[str, ...] = ()
    """The titles of the views that it describes, if not all. A report without them leaves it out."""

    def about(self, *views: str) -> "Sentence":
        return replace(self, views=views)


Part = str | Sentence


def paper(citation: str) -> Sentence:
    """Return a citation, such as "Clarke 1993", as a part of a sentence."""
    assert citation in REFERENCES, citation
    return Sentence(citation, (citation,))


def joined(parts: Iterable[Part], between: str) -> Sentence:
    """Return the parts that are not empty, with this text between them."""
    pieces = [Sentence(part) if isinstance(part, str) else part for part in parts if part]
    papers = tuple(each for piece in pieces for each in piece.papers)
    return Sentence(between.join(piece.text for piece in pieces), papers)


def sentence(*parts: Part) -> Sentence:
    """The parts run together: `sentence("ANOSIM", aside(paper("Clarke 1993")), " was used.")`."""
    return joined(parts, "")


def aside(*parts: Part) -> Sentence:
    """Details and citations in brackets, as in " (m = 10; Hurlbert 1971)". Nothing, if all are empty."""
    inside = joined(parts, "; ")
    return sentence(" (", inside, ")") if inside.text else inside


def cited(text: str, *details: Part) -> Sentence:
    """Return a sentence that ends in an `aside`: `cited("We used ANOSIM", paper("Clarke 1993"))`."""
    return sentence(text, aside(*details), ".")


def references_of(sentences: Iterable[Sentence]) -> list[str]:
    """The full reference of each paper that is cited, in alphabetical order."""
    references = {REFERENCES[each] for one in sentences for each in one.papers}
    return sorted(references, key=lambda reference: unicodedata.normalize("NFD", reference.casefold()))


@dataclass(frozen=True)
class Methods:
    """A methods paragraph, in the parts that a report of several analyses can merge."""

    data: tuple[Sentence, ...]
    """What was read, and how it was selected and pooled."""
    preparation: tuple[Sentence, ...]
    """How it was transformed and compared."""
    analysis: tuple[Sentence, ...]
    program: Sentence

    @property
    def sentences(self) -> tuple[Sentence, ...]:
        return (*self.data, *self.preparation, *self.analysis, self.program)

    @property
    def text(self) -> str:
        return joined(self.sentences, " ").text

    @property
    def references(self) -> list[str]:
        return references_of(self.sentences)

    def with_references(self) -> str:
        return "\n\n".join([self.text, *self.references]) + "\n"
