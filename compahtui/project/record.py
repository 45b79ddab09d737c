"""The record of a build: what a reviewer needs to repeat it, and the report's reader does not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from compahtui.core.notice import Notice
from compahtui.core.words import clean_text
from compahtui.project.outcome import Outcome
from compahtui.project.reading import Project
from compahtui.version import __version__

Pairs = list[tuple[str, str]]


@dataclass(frozen=True)
class Record:
    title: str
    reading: Pairs
    warnings: Pairs
    checksums: Pairs
    commands: Pairs
    version: str = __version__


def make_record(
    project: Project, outcomes: Sequence[Outcome], checksums: Mapping[str, str], notices: Sequence[Notice]
) -> Record:
    sources = [each.opened for each in outcomes if each.opened]
    reading = [
        (part.source.name, " ".join(part.reading.sentences)) for each in sources for part in each.parts
    ]
    reading += [
        (added.origin, f"It gave {', '.join(added.names)}, matched by {added.matched_by}.")
        for each in sources
        if (added := each.added_factors)
    ]
    return Record(
        project.title,
        [(clean_text(name), clean_text(text)) for name, text in dict.fromkeys(reading)],
        [
            (each.code + ", checked" * (each.code in project.checked), clean_text(each.message))
            for each in notices
        ],
        [(clean_text(name), checksum) for name, checksum in checksums.items()],
        [(each.entry.heading, each.entry.portable.command_line()) for each in outcomes],
    )
