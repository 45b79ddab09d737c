"""The dialog that selects, derives and pools, and leads to the files and the names."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.core.data.dates import date_in
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Factors, Table, factor_levels
from compahtui.core.data.variables import variables
from compahtui.core.errors import CompahError
from compahtui.core.setting_refs import Reference, ref, worded
from compahtui.files.opening import Opened, read_bytes, select
from compahtui.files.option_sources import files_here
from compahtui.files.source import Selection, Source
from compahtui.formats.archives import unpacked
from compahtui.formats.spreadsheet.sheets import Sheets
from compahtui.render.contents import size_text
from compahtui.screens.tidying.files import ask_files
from compahtui.screens.tidying.names import ask_names
from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Page
from compahtui.widgets.fields import Cell, Link
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.wording import in_app_words

_MOST_LEVELS = 200
_MOST_ORDERED = 12
_QUICK_BYTES = 300_000
"""Files up to this size are selected from as the user types, to show the result."""
_ROWS = (
    ("Data", ("files",)),
    ("", ("names", "names_file")),
    ("Samples", ("where",)),
    ("", ("leave_out_sample",)),
    ("", ("pool_by", "pool")),
    ("Species", ("keep",)),
    ("", ("leave_out", "aggregate_by")),
    ("", ("species_file", "species_sheet")),
    ("", ("match_genus",)),
    ("Values", ("multiply_by", "divide_by")),
    ("Factors", ("derive",)),
    ("", ("factors_file", "factors_sheet")),
    ("", ("factors_key",)),
    ("", ("category", "merge_levels")),
    ("", ("assign", "real_level")),
    ("", ("level_order",)),
)
"""Each row's heading and cells. The Files and Names screens stand for the settings that are not here."""
_LINKS = {"files": ask_files, "names": ask_names}


def _rules(factors: Factors) -> list[str]:
    """Rules that suit these factors, as examples to take or to imitate."""
    every = variables(factors)
    dated = [
        each.name for each in every if each.kind == "category" and each.levels and date_in(each.levels[0])
    ]
    groups = [
        each.name for each in every if 1 < len(each.levels) <= len(each.texts) // 2 and "+" not in each.name
    ][:5]
    numbers = [each.name for each in every if each.kind == "number"]
    rules = [
        *(f"{part.capitalize()}={part}({name})" for name in dated for part in ("year", "month")),
        *(f"{first} {second}={first}+{second}" for first, second in combinations(groups, 2)),
        *("First part=part(Sample,1)", "Second part=part(Sample,2)", "Initial=letters(Sample,1)"),
        *(f"{name}={rule}({name})" for name in numbers for rule in ("log10", "sqrt")),
    ]
    return [rule for rule in rules if rule.count("=") == 1]


def _suggestions(opened: Opened) -> dict[str, Sequence[str]]:
    data = opened.unselected
    taxonomy = data.taxonomy if isinstance(data, Table) else {}
    columns = {**data.factors, **taxonomy, **opened.record_columns}
    files = [path.name for path in files_here()]
    offered: dict[str, Sequence[str]] = {
        "where": [
            f"{name}={each}" for name in columns for each in factor_levels(columns[name])[0][:_MOST_LEVELS]
        ],
        "leave_out_sample": list(dict.fromkeys([*samples_of(opened.data), *samples_of(data)])),
        "derive": _rules(data.factors),
        "merge_levels": list(columns),
        "level_order": [
            f"{each.name}={('|' if ',' in ''.join(each.levels) else ',').join(each.levels)}"
            for each in variables(data.factors)
            if 1 < len(each.levels) <= _MOST_ORDERED
        ],
        **dict.fromkeys(("factors_file", "names_file", "species_file"), files),
    }
    if isinstance(data, Table):
        ranks = list(dict.fromkeys([*data.taxonomy, "genus"]))
        offered |= {"keep": data.species, "leave_out": data.species, "aggregate_by": ranks}
    return offered


def _sheets_of(path: Path) -> Sequence[str]:
    """None if the file cannot be read, which the outcome reports."""
    try:
        content = unpacked(read_bytes(Source(path)), path.name) if path.is_file() else b""
        return Sheets(content, path.name).names if content else ()
    except (CompahError, OSError):
        return ()


def _in_dialog_words(template: str) -> str:
    """A field of this dialog needs no key to lead to it."""

    def word(reference: Reference) -> str:
        name, value = reference.name, reference.value
        if not any(name in names for _, names in _ROWS):
            return ref(name, value)
        label = Selection.declared()[name].label
        return label if value is None else f'"{value}" in {label}'

    return in_app_words(worded(template, word))


def _names_text(opened: Opened) -> str:
    if any(notice.code == "similar-names" for notice in opened.notices):
        return "some alike"
    return f"{len(opened.renamed):,} changed" if opened.renamed else "as read"


class SelectionDialog(SettingsDialog[Selection]):
    """The settings in groups, over the size of the table that they give."""

    DEFAULT_CSS = """
    SelectionDialog > #frame { width: 100%; max-width: 100; }
    SelectionDialog #page { max-height: 13; }
    SelectionDialog #page Horizontal { height: 1; }
    SelectionDialog #page Cell { width: 1fr; }
    SelectionDialog .heading { width: 9; color: $text-primary; text-style: bold; }
    SelectionDialog #outcome { height: 3; border-top: solid $panel; }
    """
    AUTO_FOCUS = "#where"

    def __init__(self, opened: Opened, selection: Selection) -> None:
        shown = [name for _, names in _ROWS for name in names]
        super().__init__("Select and pool", selection, opened.unselected.factors, _suggestions(opened), shown)
        self._opened = opened
        self._tried: Selection | None = None
        self._sheets_are_of: str | None = ""
        self.leads_to = ""
        """The screen that was asked for on leaving, if any."""
        parts = " + ".join(part.label for part in opened.parts) if opened.parts[1:] else opened.source.name
        files = Link("Files", partial(self._lead, "files"), "Add files or sheets, and compare them.", parts)
        names = Link(
            "Names", partial(self._lead, "names"), "Merge, rename or drop species.", _names_text(opened)
        )
        self._cells: dict[str, Cell] = {"files": files, "names": names}
        self._cells |= {field.setting.name: field for field in self._fields}
        for _, row in _ROWS:
            for name, width in zip(row, (17, 14), strict=False):
                self._cells[name].id, self._cells[name].label_width = name, width

    def body(self) -> Iterable[Widget]:
        rows = (
            Horizontal(Static(heading, classes="heading"), *(self._cells[name] for name in names))
            for heading, names in _ROWS
        )
        yield VerticalScroll(*rows, id="page", can_focus=False)
        yield Static(id="outcome")
        yield Static(id="explanation")

    def on_descendant_focus(self) -> None:
        if isinstance(self.focused, Link):
            self._say(self.focused.explanation())
        fields = {field.setting.name: field for field in self._fields}
        if (field := fields["factors_sheet"]) is self.focused:
            file = fields["factors_file"].value
            if file != self._sheets_are_of:
                field.suggestions = _sheets_of(Path(file)) if file else self._opened.sheets
                self._sheets_are_of = file
        self._show_outcome()

    def _show_outcome(self) -> None:
        opened, selection = self._opened, self._filled_in()
        if selection == self._tried:
            return
        self._tried, before = selection, size_text(opened.unselected)
        try:
            if selection == opened.source.selection:
                after = size_text(opened.data)
            else:
                after = size_text(select(opened, selection).data) if self._is_quick(selection) else "…"
            outcome = Content.assemble(before, (f" → {after}" * (after != before), "bold $text-success"))
        except CompahError as error:
            outcome = Content.styled(_in_dialog_words(error.template), "$text-warning")
        self.query_one("#outcome", Static).update(outcome)

    def _is_quick(self, selection: Selection) -> bool:
        paths = [self._opened.source.path, *selection.files()]
        return all(path.is_file() for path in paths) and sum(p.stat().st_size for p in paths) < _QUICK_BYTES

    def _lead(self, screen: str) -> None:
        self.leads_to = screen
        self.action_apply()


async def ask_selection(bench: Workbench) -> None:
    """After a refusal, the dialog comes back as it was filled in."""
    opened = bench.session.need_opened()
    dialog = SelectionDialog(opened, opened.source.selection)
    while chosen := await bench.flows.ask(dialog):
        try:
            await bench.select(chosen)
        except CompahError as error:
            await bench.flows.ask(Page(error.title, _in_dialog_words(error.template)), surprise=True)
            dialog = SelectionDialog(opened, chosen)
            continue
        if dialog.leads_to:
            await _LINKS[dialog.leads_to](bench)
        return
