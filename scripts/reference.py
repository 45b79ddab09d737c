"""Write the generated pages of the manual, and the API's types, from the declarations in the code."""

import argparse
import ast
import inspect
import pkgutil
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

import compahtui
from compahtui.analyses import ANALYSES
from compahtui.analyses.methods.references import REFERENCES
from compahtui.analyses.methods.text import paper, references_of
from compahtui.cli.flags import metavar, parser_for
from compahtui.cli.main import COMMANDS, load_command
from compahtui.core.options import Options
from compahtui.core.resemblance import INDICES
from compahtui.core.settings import Coded, Settings, Switch
from compahtui.files.source import Selection
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.look import Look

ROOT = Path(__file__).parent.parent

_INTRODUCTION = """\
# Options, indices and flags

`make docs` writes this page from the code. A coded option takes its number or its name, and a flag that ends
in `…` can be repeated. In Python, `--pool-by` is the keyword `pool_by`. The app calls a setting by its
flag's name, unless another is given."""

_PLAIN_CHOICES = ("stand", "ptree")
"""Options whose choices' names and formulas say what their meanings would."""

_NOTATION = {
    "trans": "x is one value.",
    "stand": "H is the chance of finding a species in a draw of m individuals; "
    "see [Clustering](methods.md#the-ness-family). "
    "Euclidean distance is chord distance after Stand 5, and CNESS after 12.",
    "simopt": "a and b are two items' values, A and B their totals, and W = Σ min(a, b). "
    f"There are {len(INDICES)}; {sum(index.metric for index in INDICES)} give a metric distance.",
    "clusm": "Groups i and j have fused; the formula gives their value d to any other group h. "
    "n is a group's size.",
    "ptree": "`plain` draws with - and I, and `box` with box characters. `double` spaces the lines, and "
    "`log` puts the levels on a log10 scale. `none` only lists the fusions.",
    "prstd": "PrEdD does the same with the edited data, and PrTrD with the transformed.",
}


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield ""
    for row in (headings, ["---"] * len(headings), *rows):
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"


def _list(rows: Iterable[tuple[str, str]]) -> list[str]:
    return ["", *(f"- {name}: {meaning}" for name, meaning in rows)]


def _flag_row(flag: str, value: object, meaning: str) -> tuple[str, str]:
    spelled = f"{flag} {value}" if value else flag
    return f"`{spelled}{'…' * (' Repeatable.' in meaning)}`", meaning.replace(" Repeatable.", "")


def _settings(kind: type[Settings]) -> Iterator[str]:
    rows = []
    for each in kind.declared().values():
        switch, default = isinstance(each.kind, Switch), each.text(each.default)
        renamed = each.label.lower().replace(" ", "-") != each.flag.removeprefix("--")
        meaning = f"**{each.label}.** " * renamed + each.meaning + " Repeatable." * each.repeats
        if default and (each.default or not switch):
            meaning += f" Default: {default}."
        rows.append(_flag_row(each.flag, "" if switch else metavar(each), meaning))
    yield from _list(rows)


def _formula(choice: object) -> str:
    source = getattr(choice, "source", "")
    return getattr(choice, "formula", "") + (f" ({source})" if source else "")


def _choices() -> Iterator[str]:
    for name, each in Options.declared().items():
        if not isinstance(each.single, Coded) or name in ("predd", "prtrd"):
            continue
        title = "PrEdD, PrTrD and PrStD" if name == "prstd" else each.label
        yield from ("", f"### {title}", *(["", _NOTATION[name]] if name in _NOTATION else []))
        columns = {
            "No.": [str(choice.code) for choice in each.single.choices],
            "Names": [
                ", ".join(f"`{word}`" for word in (choice.name, *choice.aliases))
                for choice in each.single.choices
            ],
            "Meaning": [choice.meaning for choice in each.single.choices if name not in _PLAIN_CHOICES],
            "Formula": [_formula(choice) for choice in each.single.choices],
        }
        columns = {heading: cells for heading, cells in columns.items() if any(cells)}
        yield from _table(list(columns), zip(*columns.values(), strict=True))


def _flags_of(command: str) -> dict[str, argparse.Action]:
    actions = parser_for(command, load_command(command))._actions
    return {action.option_strings[0]: action for action in actions if action.option_strings}


def _sections(rows: Mapping[str, list[tuple[str, str]]], mark: str) -> Iterator[str]:
    """Yield a list for each command, after one of the rows that several commands have in common."""
    owners: dict[tuple[str, str], list[str]] = {}
    for command, own in rows.items():
        for row in own:
            owners.setdefault(row, []).append(command)
    shared = [
        (f"{name} ({', '.join(commands)})", meaning)
        for (name, meaning), commands in owners.items()
        if len(commands) > 1
    ]
    yield from ("", f"{mark} In several commands", *_list(shared))
    for command, own in rows.items():
        if alone := [row for row in own if len(owners[row]) == 1]:
            yield from ("", f"{mark} {command}", *_list(alone))


def _commands() -> Iterator[str]:
    shared = {
        *_flags_of(""),
        "--json",
        "--force",
        "--export",
        *(each.flag for each in Look.declared().values()),
    }
    rows = {
        command: [
            _flag_row(flag, action.metavar, str(action.help) % ())
            for flag, action in _flags_of(command).items()
            if flag not in shared
        ]
        for command in COMMANDS
    }
    yield from _sections(rows, "###")


def page() -> str:
    lines = [
        _INTRODUCTION,
        *("", "## Options", *_settings(Options), *_choices()),
        *("", "## Reading a spreadsheet", *_settings(Layout)),
        *(
            "",
            "## Selecting and pooling",
            "",
            "[Tidying](tidying.md) has their order.",
            *_settings(Selection),
        ),
        *("", "## The look of figures", *_settings(Look)),
        *("", "## Each command's own flags", *_commands()),
        *("", "## Sources", "", *(f"- {reference}" for reference in references_of(map(paper, REFERENCES)))),
    ]
    return "\n".join(lines) + "\n"


def _modules() -> Iterator[ModuleType]:
    for found in pkgutil.walk_packages(compahtui.__path__, "compahtui."):
        if found.name.split(".")[1] not in ("__main__", "app", "screens", "widgets"):
            yield import_module(found.name)


def declared_warnings() -> list[tuple[str, str]]:
    return sorted(each for module in _modules() for each in vars(module).get("WARNINGS", {}).items())


def _warnings_page() -> str:
    lines = [
        "# Warnings",
        "",
        "`make docs` writes this page from the code. A warning never stops an analysis. Its code is "
        "stable, and "
        "stands in the JSON and in `CompahWarning.code`; its message names the samples and says what to do.",
        *_list((f"`{code}`", when) for code, when in declared_warnings()),
    ]
    return "\n".join(lines) + "\n"


def json_keys(command: str) -> Mapping[str, str]:
    """Return what each key of a command's JSON holds, from the calls of `documented` in its source."""
    if command not in ANALYSES:
        return getattr(import_module(f"compahtui.cli.{command}"), "JSON_KEYS", {})
    meanings = {}
    for path in sorted((ROOT / "compahtui/analyses" / command).rglob("*.py")):
        calls = [
            node
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "documented"
        ]
        for call in sorted(calls, key=lambda call: call.lineno):
            meanings[", ".join(str(each.arg) for each in call.keywords)] = ast.literal_eval(call.args[0])
    return meanings


def _json_page() -> str:
    lines = [
        "# JSON keys",
        "",
        "`make docs` writes this page from the code. Under `--json` a command prints one object. Each has "
        "`warnings`, a list of `code` and `message`. Lists by sample follow `labels`, and lists by species "
        "follow `species_labels`; both keep the file's order. A value that is undefined, or whose stage was "
        "skipped, is `null`. Tests and NMDS give their `permutations` and `seed`.",
        "",
        "Every analysis of data has `survey_design`: its `model`, `random` factors and `time`, "
        "and whether it "
        "was `declared` or assumed. Every test has `findings`, by what was tested: the `verdict`, "
        "the `p` to go "
        "by, the `text`, and for `pairs` of levels each one's `p` and whether it is `shown` "
        "([designs](designs.md)).",
    ]
    rows = {
        command: [
            ("`" + "`, `".join(keys.split(", ")) + "`", what)
            for keys, what in json_keys(command).items()
            if keys != "permutations, seed" and (keys, what) != ("labels", "The samples.")
        ]
        for command in COMMANDS
    }
    lines += _sections(rows, "##")
    return "\n".join(lines) + "\n"


def _stub() -> str:
    lines = [
        "# `make docs` writes this file from the analyses' declarations.",
        "from collections.abc import Mapping, Sequence",
        "from typing import Any, Literal",
        "",
        "from compahtui.api.results import Analysis",
        "from compahtui.core.options import Options",
    ]
    for name in ANALYSES:
        lines += ["", f"def {name}("]
        for each in inspect.signature(getattr(compahtui, name)).parameters.values():
            kind = re.sub(r"\b(\w+\.)+(?=[A-Z])", "", inspect.formatannotation(each.annotation)).replace(
                "'", '"'
            )
            kind = re.sub(r"^(?:Union)\[(.*)\]$", lambda union: union[1].replace(", ", " | "), kind)
            kind = kind.replace("NoneType", "None")
            kind = re.sub(r"^tuple\[(\w+), \.\.\.\]$", r"Sequence[\1]", kind)
            lines += ["    *,"] * (each.kind is each.KEYWORD_ONLY and "options" in lines[-1])
            stars, default = (
                "**" * (each.kind is each.VAR_KEYWORD),
                " = ..." * (each.default is not each.empty),
            )
            lines.append(f"    {stars}{each.name}: {kind}{default},")
        lines.append(") -> Analysis: ...")
    return "\n".join(lines) + "\n"


GENERATED = {
    "docs/reference.md": page,
    "docs/warnings.md": _warnings_page,
    "docs/json.md": _json_page,
    "compahtui/api/functions.pyi": _stub,
}

if __name__ == "__main__":
    for name, make in GENERATED.items():
        (ROOT / name).write_text(make(), encoding="utf-8")
