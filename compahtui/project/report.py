"""What the report says, whatever its form. All its texts are plain: each form escapes them for itself."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby

from compahtui.analyses.methods.opening import PROGRAM
from compahtui.analyses.methods.text import Methods, Sentence, joined, references_of
from compahtui.core.notice import Notice, is_note
from compahtui.core.setting_refs import without_advice, worded
from compahtui.core.words import clean_text, listed
from compahtui.project.figures import Figure
from compahtui.project.keys import as_key
from compahtui.project.outcome import Outcome
from compahtui.project.reading import Project
from compahtui.render.html import table_cells
from compahtui.render.views import Listing
from compahtui.version import __version__

_MOST_ROWS, _FIRST_ROWS, _MOST_COLUMNS, _MOST_SECTIONS = 50, 25, 12, 10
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
    sections = [_data_section(outcomes)]
    for outcome, warnings in zip(outcomes, _warnings(outcomes), strict=True):
        entry = outcome.entry
        sections.append(
            Section(
                entry.heading,
                paragraphs(entry.note),
                outcome.failure,
                warnings,
                [FigureBlock(next(figure_numbers), figure) for figure in outcome.figures],
                [_table(next(table_numbers), part) for view in outcome.tables for part in _parts(view)],
            )
        )
    done = [each for each in outcomes if each.result]
    return Report(
        project.title,
        paragraphs(project.note),
        [f'"{each.entry.heading}" could not be made. {each.failure}' for each in outcomes if not each.result],
        [*sections, Section("Methods", list(_methods(done)))],
        references_of(one for each in _methods_of(done).values() for one in each.sentences),
        [(clean_text(name), checksum) for name, checksum in checksums.items()],
        [(each.entry.heading, each.entry.portable.command_line()) for each in outcomes],
    )


def _cautions(notices: Iterable[Notice]) -> list[str]:
    """For the report's reader, who needs no advice on settings. Those of one kind stand together."""
    by_code: dict[str, dict[str, None]] = {}
    for notice in notices:
        by_code.setdefault(notice.code, {})[clean_text(worded(without_advice(notice.template), as_key))] = (
            None
        )
    return [" ".join(texts) for texts in by_code.values()]


def _warnings(outcomes: Sequence[Outcome]) -> list[list[str]]:
    """Each analysis's. One that several share stands at the first, and names the others."""
    sections: dict[str, list[int]] = {}
    for number, outcome in enumerate(outcomes, 2):
        of_reading = outcome.opened.notices if outcome.opened else ()
        own = [each for each in outcome.notices if each not in of_reading and outcome.shows(each.about)]
        for text in _cautions(each for each in own if not is_note(each)):
            sections.setdefault(text, []).append(number)
    found: list[list[str]] = [[] for _ in outcomes]
    for text, (first, *others) in sections.items():
        also = f" This holds for section{'s' * (len(others) > 1)} {listed(list(map(str, others)), 50)} too."
        found[first - 2].append(text + also * bool(others))
    return found


def _parts(view: Listing) -> list[Listing]:
    """A listing in sections, such as SIMPER's pairs, is a table for each. The last one has the notes."""
    if not view.sections:
        return [view]
    rows = [[row[1:] for row in same] for _, same in groupby(view.rows, key=lambda row: row[0])]
    parts = [
        Listing(
            f"{(view.caption or view.title).removesuffix('.')}. {caption.removesuffix('.')}",
            view.headings_of(section),
            own,
        )
        for section, (caption, own) in enumerate(zip(view.sections[:_MOST_SECTIONS], rows, strict=False))
    ]
    more = [f"The other {len(rows) - len(parts):,} are in tables.xlsx."] * (len(rows) > len(parts))
    return [*parts[:-1], replace(parts[-1], notes=(*view.notes, *more))]


def _table(number: int, view: Listing) -> TableBlock:
    (headings, *rows), numeric, cut = table_cells(
        view, _MOST_ROWS if len(view.rows) <= _MOST_ROWS else _FIRST_ROWS, _MOST_COLUMNS
    )
    note = " ".join([*view.notes, *([f"{cut} The whole table is in tables.xlsx."] if cut else [])])
    title = (view.caption or view.title).removesuffix(".")
    cleaned = [list(map(clean_text, row)) for row in (headings, *rows)]
    return TableBlock(number, clean_text(title), cleaned[0], cleaned[1:], numeric, clean_text(note))


def _named(outcomes: Sequence[Outcome]) -> str:
    return listed([f"“{each.entry.heading}”" for each in outcomes], 50)


def _in_all(lists: Sequence[Sequence[Sentence]]) -> list[Sentence]:
    """The sentences that every list has, of those lists that have any."""
    filled = [each for each in lists if each]
    return [one for one in filled[0] if all(one in each for each in filled)] if filled else []


def _methods_of(outcomes: Sequence[Outcome]) -> dict[Outcome, Methods]:
    """Without the sentences on views that the report does not show."""
    return {
        each: replace(
            each.result.methods,
            analysis=tuple(one for one in each.result.methods.analysis if each.shows(one.views)),
        )
        for each in outcomes
        if each.result
    }


def _data_section(outcomes: Sequence[Outcome]) -> Section:
    """What holds for every analysis, then what holds for some, then how each file was read."""
    methods = _methods_of(outcomes)
    shared, others = _in_all([each.data for each in methods.values()]), dict[str, list[Outcome]]()
    for outcome, each in methods.items():
        others.setdefault(joined((one for one in each.data if one not in shared), " ").text, []).append(
            outcome
        )
    texts = [
        joined(shared, " ").text,
        *(f"For {_named(users)}: {text}" for text, users in others.items() if text),
    ]
    sources = [each.opened for each in methods if each.opened]
    parts = {(part.source.name, part.label): part for opened in sources for part in opened.parts}
    texts += dict.fromkeys(
        f"How {name} was read: {' '.join(part.reading.sentences)}" for (name, _), part in parts.items()
    )
    notices = [notice for each in sources for notice in each.notices]
    texts.append(" ".join(_cautions(filter(is_note, notices))))
    return Section(
        "Data",
        list(filter(None, map(clean_text, texts))) or ["No data were read."],
        warnings=_cautions(each for each in notices if not is_note(each)),
    )


def _methods(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """What the analyses share is said once. Then each has a paragraph for the rest."""
    methods = _methods_of(outcomes)
    data, preparation = (
        _in_all([getattr(each, part) for each in methods.values()]) for part in ("data", "preparation")
    )
    unprepared = [outcome for outcome, each in methods.items() if each.data and not each.preparation]
    exception = (
        [Sentence(f"This does not apply to {_named(unprepared)}.")] if unprepared and preparation else []
    )
    # Section 1 has the data's sentences; here they let the section stand alone in a paper.
    yield from filter(
        None, (clean_text(joined(each, " ").text) for each in (data, [*preparation, *exception]))
    )
    for outcome, each in methods.items():
        if own := [one for one in each.sentences[:-1] if one not in (*data, *preparation)]:
            yield clean_text(f"{outcome.entry.heading}. {joined(own, ' ').text}")
    yield PROGRAM.text
