"""The options form."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid, Vertical, VerticalScroll
from textual.content import Content

from compahtui.core.data.table import Table
from compahtui.core.no_effect import why_no_effect
from compahtui.core.notice import Notice, is_note
from compahtui.core.options import PLAIN_NAMES, Options
from compahtui.core.suitability import data_look
from compahtui.render.summaries import changes_text, method_text
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method
from compahtui.session.form.notices import form_notices, reading_notices
from compahtui.session.form.recipes import recipes
from compahtui.widgets.analysis_list import AnalysisList
from compahtui.widgets.bars import Words
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.fields import Cell, Field, Fold, Link
from compahtui.widgets.notices import FIX_BINDINGS, fixes, notices_text
from compahtui.widgets.settings_dialog import SettingsDialog

_FIRST = ("trans", "stand", "simopt", "nessm", "clusm", "beta", "ptree", "runs")
_OUTPUT = ("predd", "prtrd", "prstd", "prsmm", "prncl", "save_order")
_MORE = tuple(name for name in Options.declared() if name not in _FIRST + _OUTPUT)
_LINKS = (
    (
        "Set-up",
        "^l",
        "app.do('Set-ups')",
        "Fills the form in one step, by what your data are, or from a COMM.DAT.",
    ),
    ("Table", "^t", "app.do('Select')", "Chooses samples and species, pools replicates, adds factors."),
    ("Reading", "^u", "app.do('Import preview')", "Shows how the file is read, and changes that."),
    (
        "Report",
        "^e",
        "app.do('Output files')",
        "Names the files that a run writes. Without a name, the report stays on screen.",
    ),
)
_ROOM_FOR_ALL = 32
"""With fewer lines, the warnings beside the results stay in sight while the fields scroll."""
_ROOM_FOR_LIST = 42
"""From this many lines, the list of analyses stands under a form that is beside the results."""


class OptionsForm(Vertical):
    HELP = """\
Move with the **arrows** or **tab**, and just type: a coded option takes its COMPAH number or a few letters
of its name, so `15` and `cn` both give CNESS. **Space** or **enter** lists the choices, **<** and **>** step
through them, **del** resets a field, and **esc** takes back what you typed. Dim fields have no effect, and
say why.

The results follow the form as a preview. **ctrl+r** keeps a run, and writes its files. Warnings never stop
a run; each names the key that fixes it."""
    DEFAULT_CSS = """
    OptionsForm { width: 1fr; }
    OptionsForm #sheet { height: 1fr; padding: 0 1; scrollbar-size: 1 1; }
    OptionsForm #look, OptionsForm #notices { margin-top: 1; }
    OptionsForm Grid { grid-size: 2; grid-rows: 1; height: auto; max-width: 100; }
    OptionsForm #first, OptionsForm #links, OptionsForm #fold-more { margin-top: 1; }
    OptionsForm #explanation {
        height: 4; margin: 0 1; border-top: solid $panel;
        border-title-align: right; border-title-color: $text-muted;
    }
    OptionsForm AnalysisList { margin: 0 1; border-top: solid $panel; display: none; }
    OptionsForm.-beside { background: $surface; }
    OptionsForm.-beside Grid { grid-size: 1; }
    OptionsForm.-beside #explanation { height: 6; }
    OptionsForm.-short #explanation { height: 4; }
    OptionsForm.-short #notices { dock: bottom; max-height: 6; margin: 0; background: $surface; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(0, -1)", show=False, priority=True),
        Binding("down", "move(0, 1)", show=False, priority=True),
        Binding("left", "move(-1, 0)", show=False, priority=True),
        Binding("right", "move(1, 0)", show=False, priority=True),
        Binding("tab", "next(1)", show=False),
        Binding("shift+tab", "next(-1)", show=False),
        Binding("ctrl+r", "app.do('Run')", "Run", tooltip="Run the form's options, and keep the run"),
        Binding("ctrl+l", "app.do('Set-ups')", "Set-ups", tooltip="Fill the form from a recipe"),
        Binding("ctrl+o", "app.do('Open')", "Open", tooltip="Open a data file"),
        Binding(
            "ctrl+s", "app.do('Save COMM.DAT')", "Save COMM.DAT", tooltip="Save the options as COMPAH would"
        ),
        Binding(
            "ctrl+n", "consensus", "Consensus m", show=False, tooltip="Find the NESSm that suits these data"
        ),
        Binding(
            "ctrl+d", "dismiss_notes", "Dismiss notes", show=False, tooltip="Put away the notes on reading"
        ),
        *FIX_BINDINGS,
    ]

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session, self.flows = bench, bench.session, bench.flows
        self._notices: tuple[Notice, ...] = ()
        self._fields: dict[str, Field] = {}
        self._links = [Link(label, action, meaning, key) for label, key, action, meaning in _LINKS]
        self._folds = {
            Fold(
                "More options", "Species instead of samples, rare species, a dummy, the seed.", "fold-more"
            ): _MORE,
            Fold(
                "COMPAH's output files", "What the report prints, and what is saved.", "fold-files"
            ): _OUTPUT,
        }
        self._grids = {fold: Grid() for fold in self._folds}
        self._first = self._make_fields(_FIRST, *self._links)
        self._last: Cell = self._fields["simopt"]
        self._column, self._columns = 0, 2
        self._look, self._said, self._explanation = (
            Words(id="look"),
            Words(id="notices"),
            Words(id="explanation"),
        )
        self._list = AnalysisList(self.session.analyses_made)

    def _make_fields(self, names: tuple[str, ...], *beside: Cell) -> list[Cell]:
        for name in names:
            setting, value = Options.declared()[name], getattr(self.session.options, name)
            self._fields[name] = Field(setting, value, enter_lists=True, plain_name=PLAIN_NAMES.get(name, ""))
        cells: list[Cell] = [self._fields[name] for name in names]
        for cell in (*cells, *beside):
            cell.label_width = max(len(each.label) for each in cells)
            cell.code_width = max(len(each.code) for each in cells)
        return cells

    def compose(self) -> ComposeResult:
        with VerticalScroll(id="sheet", can_focus=False):
            yield from (self._look, Grid(*self._first, id="first"), Grid(*self._links, id="links"))
            for fold, grid in self._grids.items():
                yield from (fold, grid)
            yield self._said
        yield from (self._explanation, self._list)

    def take_focus(self) -> None:
        if not self.has_focus_within:
            self.screen.set_focus(self._last)
            self._explain()

    def finish_typing(self) -> None:
        for field in self._fields.values():
            field.finish_typing()

    async def sync(self, beside: int, current: Method | None) -> None:
        """`beside` is the window's width if the results stand beside the form; `current` is their entry."""
        session = self.session
        options, opened = session.options, session.opened
        self._columns = 1 if beside else 2
        self.set_class(bool(beside), "-beside")
        self.set_class(bool(beside) and self.app.size.height < _ROOM_FOR_ALL, "-short")
        self.styles.width = min(42 + (beside - 120) // 4, 52) if beside else "1fr"
        typing = self.screen.in_form  # type: ignore[attr-defined]
        self._explanation.display = typing
        self._list.display = bool(beside) and not typing and self.app.size.height >= _ROOM_FOR_LIST
        self._list.mark(current)
        for fold, names in self._folds.items():
            hidden = Options().changed({name: getattr(options, name) for name in names})
            fold.tell(", ".join(changes_text(hidden, Options())))
        for name, field in self._fields.items():
            field.show(
                getattr(options, name), idle=why_no_effect(name, options, opened.data if opened else None)
            )
        self.bench.form_problem = next((each.problem for each in self._fields.values() if each.problem), "")
        chosen = opened.source.selection.differences() if opened else {}
        told = (
            "choose",
            f"{len(chosen)} set" if chosen else "whole",
            "as set" if opened and opened.source.layout.differences() else "as guessed",
            session.destinations.out or "on screen only",
        )
        for link, text in zip(self._links, told, strict=True):
            link.tell(text)
        self._notices = form_notices(session, self.bench.first_notices)
        self._look.say(self._look_text())
        self._said.say(Content("\n").join(self._notice_lines(typing)))
        self._explain()

    def _look_text(self) -> Content:
        opened, options = self.session.opened, self.session.options
        if opened is None:
            return Content.assemble("No file is open. ", ("ctrl+o", "bold $text-accent"), " opens one.")
        if not isinstance(opened.data, Table):
            return Content("The file is a matrix already. Index says what its values are.")
        look, suited = data_look(opened.data)
        name = suited.label.removeprefix("Use ")
        if options.changed(suited.changes) == options:
            return Content.assemble(f"{look} ", (f"{name[0].upper()}{name[1:]} suits them.", "$text-success"))
        return Content.assemble(f"{look} ", (f"The usual set-up: {name}.", "$foreground-muted"))

    def _notice_lines(self, typing: bool) -> Iterator[Content]:
        if self.session.opened and all(map(is_note, self._notices)) and self._columns == 2:
            from_matrix = not isinstance(self.session.opened.data, Table)
            yield Content.assemble(
                ("Ready: ", "bold $text-success"),
                f"{method_text(self.session.options, from_matrix=from_matrix)}. No warnings. ",
                ("ctrl+r", "bold $text-accent"),
                " runs it.",
            )
        if self._notices:
            yield notices_text(self._notices, keys=typing)
        if typing and reading_notices(self.session, self.bench.first_notices):
            yield Content.styled("  ctrl+d puts the notes on reading away.", "$foreground-muted")

    def _explain(self) -> None:
        if isinstance(cell := self.screen.focused, Cell):
            self._last = cell
            self._explanation.say(cell.explanation(), layout=False)
            keys = cell.keys() + " · ctrl+n: best m" * (cell is self._fields["nessm"] and self._columns == 2)
            self._explanation.border_title = Content(keys)

    def on_descendant_focus(self) -> None:
        self._explain()

    async def on_field_edited(self, event: Field.Edited) -> None:
        name = event.field.setting.name
        if event.field.value != getattr(self.session.options, name):
            self.session.change_options({name: event.field.value})
        # The options may tidy a value, as they do a chain of standardizations; the typing goes on.
        event.field.value = getattr(self.session.options, name)
        await self.bench.redraw()

    async def on_fold_turned(self, event: Fold.Turned) -> None:
        grid = self._grids[event.fold]
        if not grid.children:
            await grid.mount_all(self._make_fields(self._folds[event.fold]))
        grid.display = event.fold.is_open
        await self.bench.redraw()

    def on_analysis_list_clicked(self, event: AnalysisList.Clicked) -> None:
        self.flows.start(partial(self.bench.show, event.method))

    def _rows(self) -> list[list[Cell]]:
        sections: list[list[Cell]] = [self._first, [*self._links]]
        for fold, names in self._folds.items():
            sections += [[fold], [self._fields[name] for name in names] if fold.is_open else []]
        step = self._columns
        return [cells[start : start + step] for cells in sections for start in range(0, len(cells), step)]

    def action_move(self, across: int, down: int) -> None:
        """Up and down keep to a column, through rows that have only one cell."""
        rows = self._rows()
        row = next((place for place, cells in enumerate(rows) if self._last in cells), 0)
        if len(rows[row]) > 1:
            self._column = (rows[row].index(self._last) + across) % self._columns
        elif across and isinstance(self._last, Fold):
            self._last.turn(across > 0)
        cells = rows[(row + down) % len(rows)]
        self._focus(cells[min(self._column, len(cells) - 1)])

    def action_next(self, step: int) -> None:
        cells = [cell for row in self._rows() for cell in row]
        self._focus(cells[(cells.index(self._last) + step) % len(cells)] if self._last in cells else cells[0])

    def _focus(self, cell: Cell) -> None:
        self._last = cell
        self.screen.set_focus(cell)
        if cell in self._first:
            self.query_one("#sheet").scroll_home(animate=False)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "dismiss_notes":
            return bool(reading_notices(self.session, self.bench.first_notices))
        return action != "fix" or parameters[0] in range(len(fixes(self._notices)))

    def action_fix(self, place: int) -> None:
        self.flows.start(partial(self.bench.fix, fixes(self._notices)[place]))

    async def action_dismiss_notes(self) -> None:
        self.session.dismiss(reading_notices(self.session, self.bench.first_notices))
        await self.bench.redraw()

    def action_consensus(self) -> None:
        self.flows.start(partial(self.bench.show_named, "Consensus m"))


async def choose_recipe(bench: Workbench) -> None:
    opened = bench.session.opened
    suited = data_look(opened.data)[1].changes if opened and isinstance(opened.data, Table) else None
    found = recipes([Path(), *([opened.source.path.parent] if opened else [])])
    best = [each for each in found if suited and all(each.changes[name] == suited[name] for name in suited)][
        :1
    ]
    entries = [
        Entry(
            each,
            f"{each.title:<32}",
            each.meaning + " It suits these data." * (each in best),
            each.method,
            each.method,
        )
        for each in found
    ]
    if chosen := await bench.flows.ask(Chooser("Set-ups", entries, best)):
        await bench.change(chosen[0].changes, only_if_quick=True)


async def name_files(bench: Workbench) -> None:
    if named := await bench.flows.ask(SettingsDialog("Output files", bench.session.destinations)):
        bench.session.set_destinations(named)
