"""What the report says, whatever its form. All its texts are plain: each form escapes them for itself."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby

from compahtui.analyses.methods.opening import PROGRAM
from compahtui.analyses.methods.text import Sentence, joined, references_of
from compahtui.core.notice import Notice
from compahtui.core.words import clean_text, listed
from compahtui.files.opening import Opened
from compahtui.project.figures import Figure
from compahtui.project.keys import as_key
from compahtui.project.outcome import Outcome
from compahtui.project.reading import Project
from compahtui.render.html import table_cells
from compahtui.render.views import Listing
from compahtui.version import __version__

_MOST_ROWS, _MOST_COLUMNS, _MOST_SECTIONS = 30, 12, 10
"""What a page can bear. The workbook has the rest."""


@dataclass(frozen=True)
class TableBlock:
    number: int
    title: str
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    note: str


@dataclass(frozen=True)
class FigureBlock:
    number: int
    figure: Figure


@dataclass(frozen=True)
class Section:
    heading: str
    paragraphs: list[str] = field(default_factory=list)
    failure: str = ""
    warnings: list[str] = field(default_factory=list)
    figures: list[FigureBlock] = field(default_factory=list)
    tables: list[TableBlock] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    title: str
    paragraphs: list[str]
    failures: list[str]
    sections: list[Section]
    """The data, each analysis, and the methods. They are numbered from 1."""
    references: list[str]
    checksums: list[tuple[str, str]]
    commands: list[tuple[str, str]]
    version: str = __version__


def paragraphs(note: str) -> list[str]:
    """A blank line ends a paragraph."""
    return list(filter(None, map(clean_text, note.replace("\r\n", "\n").split("\n\n"))))


def make_report(project: Project, outcomes: Sequence[Outcome], checksums: Mapping[str, str]) -> Report:
    figure_numbers, table_numbers = count(1), count(1)
    told: dict[str, int] = {}
    sections = [_data_section(outcomes, told)]
    for number, outcome in enumerate(outcomes, 2):
        entry = outcome.entry
        sections.append(
            Section(
                entry.heading,
                paragraphs(entry.note),
                outcome.failure,
                _warnings(outcome.notices, number, told),
                [FigureBlock(next(figure_numbers), figure) for figure in outcome.figures],
                [
                    _table(next(table_numbers), entry.heading, part)
                    for view in outcome.tables
                    for part in _parts(view)
                ],
            )
        )
    done = [each for each in outcomes if each.result]
    return Report(
        project.title,
        paragraphs(project.note),
        [f'"{each.entry.heading}" could not be made. {each.failure}' for each in outcomes if not each.result],
        [*sections, Section("Methods", list(_methods(done)))],
        references_of(one for each in done if each.result for one in each.result.methods.sentences),
        [(clean_text(name), checksum) for name, checksum in checksums.items()],
        [(each.entry.heading, each.entry.portable.command_line()) for each in outcomes],
    )


def _warnings(notices: Sequence[Notice], section: int, told: dict[str, int]) -> list[str]:
    """Each stands in full where it first arises. Those of section 1 bear on all that follows."""
    texts, earlier = [], dict[int, list[str]]()
    for notice in notices:
        first = told.setdefault(notice.template, section)
        if first == section:
            texts.append(clean_text(notice.worded(as_key).message))
        elif first > 1:
            earlier.setdefault(first, []).append(notice.code)
    texts += [
        f"Section {first}'s warning applies here too ({listed(codes)})." for first, codes in earlier.items()
    ]
    return list(dict.fromkeys(texts))


def _parts(view: Listing) -> list[Listing]:
    """A listing in sections, such as SIMPER's pairs, is a table for each. The last one has the notes."""
    if not view.sections:
        return [view]
    rows = [[row[1:] for row in same] for _, same in groupby(view.rows, key=lambda row: row[0])]
    parts = [
        Listing(f"{view.title}, {caption.removesuffix('.')}", view.headings[1:], own)
        for caption, own in zip(view.sections[:_MOST_SECTIONS], rows, strict=False)
    ]
    more = [f"The other {len(rows) - len(parts):,} are in tables.xlsx."] * (len(rows) > len(parts))
    return [*parts[:-1], replace(parts[-1], notes=(*view.notes, *more))]


def _table(number: int, heading: str, view: Listing) -> TableBlock:
    (headings, *rows), numeric, cut = table_cells(view, _MOST_ROWS, _MOST_COLUMNS)
    note = " ".join([*view.notes, *([f"{cut} The whole table is in tables.xlsx."] if cut else [])])
    title = heading if heading.casefold() == view.title.casefold() else f"{heading}: {view.title}"
    cleaned = [list(map(clean_text, row)) for row in (headings, *rows)]
    return TableBlock(number, clean_text(title), cleaned[0], cleaned[1:], numeric, clean_text(note))


def _by_data(outcomes: Sequence[Outcome]) -> dict[tuple[Sentence, ...], list[Outcome]]:
    groups: dict[tuple[Sentence, ...], list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.result:
            groups.setdefault(outcome.result.methods.data, []).append(outcome)
    return groups


def _named(outcomes: Sequence[Outcome]) -> str:
    return listed([f"“{each.entry.heading}”" for each in outcomes], 50)


def _data_section(outcomes: Sequence[Outcome], told: dict[str, int]) -> Section:
    texts: list[str] = []
    sources: list[Opened] = []
    for sentences, users in _by_data(outcomes).items():
        if sentences:
            texts.append((f"For {_named(users)}: " if texts else "") + joined(sentences, " ").text)
            sources += [each.opened for each in users if each.opened]
    for name in dict.fromkeys(each.source.name for each in sources):
        reading = next(each.reading for each in sources if each.source.name == name)
        texts.append(f"How {name} was read: {' '.join(reading)}")
    notices = [notice for each in sources for notice in each.notices]
    return Section(
        "Data", [*map(clean_text, texts)] or ["No data were read."], warnings=_warnings(notices, 1, told)
    )


def _methods(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """What analyses share is said once: the data, then each preparation with its analyses."""
    by_data = _by_data(outcomes)
    for place, (data, users) in enumerate(by_data.items()):
        if data:
            yield clean_text((f"For {_named(users)}: " if place else "") + joined(data, " ").text)
        by_preparation: dict[tuple[Sentence, ...], list[Sentence]] = {}
        for methods in (each.result.methods for each in users if each.result):
            by_preparation.setdefault(methods.preparation, []).extend(methods.analysis)
        for preparation, own in by_preparation.items():
            # After a transformation, a reader would take it to hold for all that follows.
            plain = (
                ["The following used the untransformed values."]
                if data and not preparation and len(by_preparation) > 1
                else []
            )
            yield clean_text(joined([*plain, *preparation, *dict.fromkeys(own)], " ").text)
    yield PROGRAM.text
