"""Write docs/reference.md from the declarations that the app and the commands use."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from compahtui.analyses.references import REFERENCES
from compahtui.cli.flags import metavar, parser_for
from compahtui.cli.main import COMMANDS, load_command
from compahtui.core.options import Options
from compahtui.core.resemblance import INDICES
from compahtui.core.settings import Coded, Settings, Switch
from compahtui.files.source import Selection
from compahtui.formats.spreadsheet.layout import Layout

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"

_INTRODUCTION = """\
# Options, indices and flags

`make docs` writes this page from the code. A coded option takes its number or its name. In Python, a flag
such as `--pool-by` is the keyword `pool_by`."""

_NOTATION = {
    "trans": "x is one value.",
    "stand": "H is the chance of finding a species in a draw of m individuals; see [Methods](methods.md).",
    "simopt": "a and b are two items' values, A and B their totals, and W = Σ min(a, b). "
    f"There are {len(INDICES)}; {sum(index.metric for index in INDICES)} give a metric distance.",
    "clusm": "Groups i and j have fused; the formula gives their value d to any other group h. "
    "n is a group's size.",
}


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield ""
    for row in (headings, ["---"] * len(headings), *rows):
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"


def _settings(kind: type[Settings]) -> Iterator[str]:
    rows = [
        (
            f"`{each.flag}`" if isinstance(each.kind, Switch) else f"`{each.flag} {metavar(each)}`",
            each.label,
            each.text(each.default),
            each.meaning + " Repeatable." * each.repeats,
        )
        for each in kind.declared().values()
    ]
    yield from _table(("Flag", "In the app", "Default", "Meaning"), rows)


def _choices() -> Iterator[str]:
    for name, each in Options.declared().items():
        if not isinstance(each.single, Coded):
            continue
        yield from ("", f"### {each.label}", *(["", _NOTATION[name]] if name in _NOTATION else []))
        columns = {
            "No.": [str(choice.code) for choice in each.single.choices],
            "Names": [
                ", ".join(f"`{word}`" for word in (choice.name, *choice.aliases))
                for choice in each.single.choices
            ],
            **{
                heading: [getattr(choice, heading.lower(), "") for choice in each.single.choices]
                for heading in ("Meaning", "Formula", "Source")
            },
        }
        columns = {heading: cells for heading, cells in columns.items() if any(cells)}
        yield from _table(list(columns), zip(*columns.values(), strict=True))


def _flags_of(command: str) -> dict[str, argparse.Action]:
    actions = parser_for(command, load_command(command))._actions
    return {action.option_strings[0]: action for action in actions if action.option_strings}


def _commands() -> Iterator[str]:
    shared = {*_flags_of(""), "--json", "--force", "--export"}
    for command in COMMANDS:
        rows = [
            (f"`{flag} {action.metavar}`" if action.metavar else f"`{flag}`", str(action.help) % ())
            for flag, action in _flags_of(command).items()
            if flag not in shared
        ]
        if rows:
            yield from ("", f"### {command}", *_table(("Flag", "Meaning"), rows))


def page() -> str:
    lines = [
        _INTRODUCTION,
        *("", "## Options", *_settings(Options), *_choices()),
        *("", "## Reading a spreadsheet", *_settings(Layout)),
        *("", "## Selecting and pooling", "", "These apply in the order given.", *_settings(Selection)),
        *("", "## Each command's own flags", *_commands()),
        *("", "## Sources", "", *(f"- {reference}" for reference in REFERENCES.values())),
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
