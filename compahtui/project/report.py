"""What the report says, whatever its form: summary, survey, results, methods and references, as in a paper.

All its texts are plain, but for the user's notes. Each form escapes them for itself.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Literal

from compahtui.analyses.findings import declaring
from compahtui.analyses.methods.data_steps import data_sentences, species_noun
from compahtui.analyses.methods.text import references_of
from compahtui.core.finding import Finding, first_sentence
from compahtui.core.notice import Notice, is_note
from compahtui.core.setting_refs import as_flag, without_advice, worded
from compahtui.core.words import clean_text, counted, listed
from compahtui.project.figures import Figure
from compahtui.project.keys import in_keys
from compahtui.project.markup import TaxonItalics
from compahtui.project.methods import methods_paragraphs
from compahtui.project.outcome import Outcome
from compahtui.project.overview import Survey
from compahtui.project.page_tables import PageTable, page_table
from compahtui.project.reading import Project, TextEntry
from compahtui.project.setups import GROUPS
from compahtui.project.statements import (
    has_clear_groups,
    ordination_sentences,
    simper_sentences,
    stated_once,
    summary_text,
    tree_sentences,
)
from compahtui.render.views import Listing

_MOST_UNSHOWN = 3
"""More findings of one entry than this that are not shown share a sentence."""
DOUBTS = ("doubtful-reading", "orientation-assumed", "sheet-assumed")
"""The codes of the warnings with which a report opens."""
_SAID_IN_WORDS = ("weak-groups", "high-stress")


@dataclass(frozen=True)
class Block:
    """A paragraph. A "note" is the user's Markdown, and a "point" an item of the summary."""

    text: str
    kind: Literal["text", "note", "point", "aside", "warning", "failure", "reference"] = "text"
    lead: str = ""
    """Opens it, in bold."""
    see: tuple[tuple[str, int], ...] = ()
    """The figures and tables that it points to, such as ("Table", 2)."""
    aside: str = ""
    """A line under it, in small type."""

    @property
    def around_pointers(self) -> tuple[str, str]:
        """The text before and after `see`, which ends the first sentence, beside any statistics."""
        if not self.see:
            return self.text, ""
        first = first_sentence(self.text).removesuffix(".")
        rest = self.text[len(first) :]
        # A name may end in brackets of its own, as Depth (m) does.
        statistics = re.search(r"(p [=<]|\(stress) \d[^()]*\)$", first)
        return f"{first[:-1]}; " if statistics else f"{first} (", f"){rest}"


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: list[Block]
    level: int = 1
    figures: list[tuple[int, Figure]] = field(default_factory=list)
    tables: list[PageTable] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    title: str
    sections: list[Section]
    italics: TaxonItalics
    template: Path | None

    @property
    def summary(self) -> list[str]:
        points = (block for each in self.sections for block in each.blocks if block.kind == "point")
        return [f"{each.text} {each.aside}".strip() for each in points]


def _note(text: str) -> list[Block]:
    return [Block(text, "note")] if text.strip() else []


def _cautions(notices: Iterable[Notice]) -> list[Block]:
    """Word warnings for a reader who needs no advice on settings. Those of a kind stand together."""
    by_code: dict[str, dict[str, None]] = {}
    for notice in notices:
        by_code.setdefault(notice.code, {})[clean_text(in_keys(without_advice(notice.template)))] = None
    return [Block(" ".join(texts), "warning", "Caution.") for texts in by_code.values()]


def _question(finding: Finding) -> str:
    """Return a finding's question with each answer's keys for the project, and its flags for a command."""
    assert finding.question
    answers = [
        f"If “{each.label}”, put {in_keys(settings)} (as flags: {worded(settings, as_flag)})."
        for each in finding.question.answers
        if (settings := declaring(each.changes))
    ]
    return " ".join([finding.question.text, *answers])


def doubts(project: Project, outcomes: Sequence[Outcome]) -> list[Block]:
    """Return what must be settled before the results can be trusted: the reading, and the design."""
    notices = [one for each in outcomes if each.opened for one in each.opened.notices]
    readings = [
        in_keys(each.template).replace("\n  ", " ", 1).replace("\n  ", "; or ").removesuffix(".") + "."
        for each in notices
        if each.code in DOUBTS and each.code not in project.checked
    ]
    # One question at a time, since its answer often settles the others.
    questions = [
        _question(one) for each in outcomes for one in each.findings if one.question and not one.minor
    ][:1]
    return [
        Block(clean_text(text), "warning", lead)
        for lead, texts in (
            ("Check how the data were read.", readings),
            ("The design is in doubt.", questions),
        )
        for text in dict.fromkeys(texts)
    ]


class _Writer:
    """Numbers the figures and tables, and gathers the summary, as the sections are written in turn."""

    def __init__(self, project: Project, outcomes: Sequence[Outcome], survey: Survey | None) -> None:
        self.project, self.outcomes, self.survey = project, outcomes, survey
        self.figure_numbers, self.table_numbers = count(1), count(1)
        self.summary: list[Block] = []
        self.warned: set[str] = set()
        self.noted: set[str] = set()
        self.of_trees: list[Block] = []
        self.stated = stated_once(outcomes)

    def warnings(self, notices: Iterable[Notice]) -> list[Block]:
        """A warning that several entries share stands at the first."""
        quiet = (*self.project.checked, *DOUBTS)
        new = [
            each
            for each in notices
            if not (is_note(each) or each.code in quiet or each.template in self.warned)
        ]
        self.warned.update(each.template for each in new)
        return _cautions(new)

    def _table(self, view: Listing, noun: str) -> PageTable:
        """A note that the caption or an earlier table has is not repeated."""
        notes = tuple(each for each in view.notes if each not in self.noted and each not in view.caption)
        self.noted.update(notes)
        return page_table(next(self.table_numbers), replace(view, notes=notes), noun)

    def survey_section(self, survey: Survey) -> Section:
        blocks = [Block(clean_text(text)) for text in survey.paragraphs]
        self.warned.update(each.template for each in survey.said)
        tables = [page_table(next(self.table_numbers), survey.factors)] if survey.factors.rows else []
        return Section("Survey and design", [*blocks, *self.warnings(survey.opened.notices)], tables=tables)

    def entry_section(self, outcome: Outcome) -> Section:
        entry, printed = outcome.entry, outcome.printed
        if printed is None:
            return Section(
                entry.heading,
                [*_note(entry.note), Block(outcome.failure, "failure", "This analysis failed.")],
                2,
            )
        noun = species_noun(outcome.opened)[1] if outcome.opened else "species"
        figures = [(next(self.figure_numbers), figure) for figure in outcome.figures]
        tables = [self._table(view, noun) for view in outcome.tables]
        places = {figure.title: ("Figure", number) for number, figure in figures}
        places |= {
            view.title: ("Table", each.number) for view, each in zip(outcome.tables, tables, strict=True)
        }
        said = list(self._statements(outcome, places))
        warnings = self.warnings(
            each
            for each in printed.notices
            if outcome.shows(each.about) and (printed.findings or each.code not in _SAID_IN_WORDS)
        )
        return Section(entry.heading, [*said, *_note(entry.note), *warnings], 2, figures, tables)

    def _tree_statements(self, outcome: Outcome, everything: tuple[tuple[str, int], ...]) -> Iterator[Block]:
        assert outcome.printed
        if groups := list(tree_sentences(outcome.printed)):
            aside = outcome.other_setups.get(GROUPS, "") * has_clear_groups(outcome.printed)
            self.of_trees.append(Block(groups[0], "point", see=everything[:1], aside=aside))
            yield Block(" ".join(groups), see=everything)

    def _statements(self, outcome: Outcome, places: dict[str, tuple[str, int]]) -> Iterator[Block]:
        assert outcome.printed
        everything = tuple(places.values())
        yield from self._tree_statements(outcome, everything)
        stated = [each for each in self.stated if each.outcome is outcome and not each.finding.minor]
        unshown = [each for each in stated if each.finding.verdict == "not shown"]
        folded = unshown if len(unshown) > _MOST_UNSHOWN else []
        for _, finding, check in (each for each in stated if each not in folded):
            see = (places[finding.view],) if finding.view in places else everything[-1:]
            if finding.key == "spread" and finding.view not in places:
                see = ()
            if finding.key != "spread" or finding.verdict == "shown":
                self.summary.append(Block(summary_text(finding), "point", see=see, aside=check))
            yield Block(finding.text, see=see)
        if folded:
            text = _no_effect_text(outcome, [each.finding.key for each in folded], len(stated))
            self.summary.append(Block(text, "point", see=everything[-1:]))
            yield Block(text, see=everything[-1:])
        if text := " ".join(simper_sentences(outcome.tables)):
            yield Block(text, see=(places["SIMPER"],))
        if text := " ".join(ordination_sentences(outcome.printed)):
            yield Block(text, see=everything[:1])

    def tests_made(self) -> list[Block]:
        findings = [each.finding for each in self.stated]
        pairs = sum(len(each.pairs) for each in findings)
        holm = ". Where several variables or measures were tested, a finding says if it may be chance"
        text = (
            f"This report makes {counted(len(findings), 'test')}"
            + f", and {counted(pairs, 'comparison')} of pairs, corrected for their number" * bool(pairs)
            + holm * any(each.holm_p for each in findings)
            + ". An effect counts as shown at p ≤ 0.05; one that is not shown may still exist."
        )
        return [Block(text, "aside")] if findings else []


def make_report(project: Project, outcomes: Sequence[Outcome], survey: Survey | None) -> Report:
    writer, by_name = _Writer(project, outcomes, survey), {each.entry.name: each for each in outcomes}
    places = [place for place, each in enumerate(project.sections) if each.name in by_name]

    def section(entry: TextEntry, level: int) -> Section:
        outcome = by_name.get(entry.name)
        return writer.entry_section(outcome) if outcome else Section(entry.heading, _note(entry.note), level)

    body = [
        *(section(each, 1) for each in project.sections[: places[0]]),
        *([writer.survey_section(survey)] if survey else []),
        Section("Results", []),
        *(section(each, 2) for each in project.sections[places[0] : places[-1] + 1]),
        *(section(each, 1) for each in project.sections[places[-1] + 1 :]),
    ]
    failures = [
        Block(f'"{each.entry.heading}" could not be made. {each.failure}', "failure")
        for each in outcomes
        if each.failure
    ]
    methods = list(methods_paragraphs(outcomes, data_sentences(survey.opened)[0] if survey else None))
    points = [*writer.summary, *writer.of_trees]
    sections = [
        Section("", [*doubts(project, outcomes), *failures, *_note(project.note)]),
        *([Section("Summary", [*points, *writer.tests_made()])] if points else []),
        *body,
        Section("Methods", [*_note(project.why), *(Block(each.text, lead=lead) for lead, each in methods)]),
        Section(
            "References", [Block(text, "reference") for text in references_of(each for _, each in methods)]
        ),
    ]
    species = [
        each.opened.label(name)
        for each in outcomes
        if each.opened
        for name in getattr(each.opened.data, "species", ())
    ]
    italics = TaxonItalics(
        [*species, *(getattr(survey.opened.data, "species", ()) if survey else ())],
        outcomes[0].entry.request.look.italics,
    )
    return Report(
        project.title,
        [replace(each, blocks=[*map(_cleaned, each.blocks)]) for each in sections],
        italics,
        project.template,
    )


def _cleaned(block: Block) -> Block:
    """A sentence that ends in a name such as "Spio sp." takes no second full stop."""
    text = re.sub(r"(?<=\w\.)\.(?= |$)", "", clean_text(block.text))
    return block if block.kind == "note" else replace(block, text=text)


def _no_effect_text(outcome: Outcome, keys: Sequence[str], tests: int) -> str:
    """Return one sentence for the many findings, of so many `tests`, that showed no effect."""
    if any(":" in key for key in keys) or outcome.entry.request.spec.needs == "table":
        other = "other " * (tests > len(keys))
        return f"No effect was shown in {len(keys):,} {other}tests of “{outcome.entry.heading}”."
    return f"No effect on the community was shown for {listed(keys, 20)}."
