"""The options form."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import Grid, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.core.advice import advise
from compahtui.core.data.direction import direction_notice
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table
from compahtui.core.options import ONLY_FOR_TABLES, Options
from compahtui.core.suitability import suitability
from compahtui.render.summaries import method_text
from compahtui.screens.base import MainScreen
from compahtui.screens.workbench import Workbench
from compahtui.session.recipes import recipes
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.fields import Cell, Field, Link
from compahtui.widgets.notices import FIX_BINDINGS, fixes, notices_text
from compahtui.widgets.settings_dialog import SettingsDialog

_ROWS = (
    ("START", "recipe", "selection", "reading"),
    ("PREPARE", "trans", "", "ndrop"),
    ("", "stand", "stand_first", "min_contribution"),
    ("COMPARE", "simopt", "", "mode"),
    ("", "nessm", "nessm_max", "dummy"),
    ("", "canberra_replace_zeros", "", "canberra_double_zeros"),
    ("CLUSTER", "clusm", "", "beta"),
    ("TREE", "ptree", "", "sqrt_levels"),
    ("", "classes", "", "seed"),
    ("OUTPUT", "predd", "prtrd", "prstd"),
    ("", "prsmm", "prncl", "runs"),
    ("", "files", "", "save_order"),
)
"""A blank widens the cell before it. An option that is not placed here gets a row at the end."""


class OptionsScreen(MainScreen):
    MODE = "options"
    HELP = """\
Move with the **arrows** or **tab**, and just type: a coded option takes its COMPAH number or a few letters
of its name, so `15` and `cn` both give CNESS. **Space** or **enter** lists the choices, **del** resets a
field, and **esc** takes back what you typed. Dim fields have no effect under the other options.

Warnings never stop a run. Each names the key that fixes it."""
    DEFAULT_CSS = """
    OptionsScreen #sheet { height: 1fr; scrollbar-size: 1 1; }
    OptionsScreen #form {
        grid-size: 4; grid-columns: 9 21fr 22fr 27fr; grid-rows: 1;
        height: auto; max-width: 120; margin-top: 1;
    }
    OptionsScreen .section { color: $text-primary; text-style: bold; padding-left: 1; }
    OptionsScreen #notices, OptionsScreen #explanation {
        margin: 0 1; border-top: solid $panel; border-title-align: right; border-title-color: $text-muted;
    }
    OptionsScreen #explanation { height: 3; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(0, -1)", show=False, priority=True),
        Binding("down", "move(0, 1)", show=False, priority=True),
        Binding("left", "move(-1, 0)", show=False, priority=True),
        Binding("right", "move(1, 0)", show=False, priority=True),
        Binding("ctrl+r", "app.do('Run')", "Run", tooltip="Run the analysis with the form's options"),
        Binding("ctrl+l", "recipe", "Recipes", tooltip="Fill the form from a recipe or a COMM.DAT"),
        Binding("ctrl+o", "app.do('Open')", "Open", tooltip="Open a data file"),
        Binding(
            "ctrl+s", "app.do('Save COMM.DAT')", "Save COMM.DAT", tooltip="Save the options as COMPAH would"
        ),
        Binding(
            "ctrl+e", "files", "Output files", show=False, tooltip="Name the report and COMPAH's other files"
        ),
        Binding(
            "ctrl+n", "consensus", "Consensus m", show=False, tooltip="Find the NESSm that suits these data"
        ),
        *FIX_BINDINGS,
    ]

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        notices = bench.first_notices
        self._first_notices, self._notices = notices, notices
        self._first_options = self.session.options
        self._fields = {
            name: Field(each, getattr(self.session.options, name), enter_lists=True)
            for name, each in Options.declared().items()
        }
        self._links = {
            "recipe": Link(
                "Recipe", "screen.recipe", "Fills the form in one step, from a usual analysis or a COMM.DAT."
            ),
            "selection": Link(
                "Select", "app.do('Select')", "Chooses samples and species, pools replicates, adds factors."
            ),
            "reading": Link(
                "Import", "app.do('Import preview')", "Shows how the file is read, and changes that."
            ),
            "files": Link(
                "Report",
                "screen.files",
                "Names the files that a run writes. Without a name, the report stays on screen.",
            ),
        }
        cells: dict[str, Cell] = {**self._fields, **self._links}
        placed = {name for row in _ROWS for name in row}
        self._rows = [*_ROWS, *(("", name, "", "") for name in self._fields if name not in placed)]
        self._grid = [[cells.get(name) for name in row[1:]] for row in self._rows]
        self._column = 0

    def body(self) -> Iterable[Widget]:
        widgets: list[Widget] = []
        for (section, *_), row in zip(self._rows, self._grid, strict=True):
            widgets.append(Static(section, classes="section"))
            for column, cell in enumerate(row):
                if cell:
                    cell.label_width = max(len(other.label) for each in self._grid if (other := each[column]))
                    widgets.append(cell)
                else:
                    widgets[-1].styles.column_span = (widgets[-1].styles.column_span or 1) + 1
        yield VerticalScroll(Grid(*widgets, id="form"), Static(id="notices"), id="sheet", can_focus=False)
        yield Static(id="explanation")

    def on_mount(self) -> None:
        self.set_focus(self._fields["simopt"])

    def on_screen_suspend(self) -> None:
        self.query_one("#sheet").scroll_home(animate=False)
        for field in self._fields.values():
            field.finish_typing()

    async def update(self) -> None:
        options, opened = self.session.options, self.session.opened
        ready = opened is not None and isinstance(opened.data, Matrix)
        for name, field in self._fields.items():
            field.show(
                getattr(options, name),
                applies=options.applies(name) and not (ready and name in ONLY_FOR_TABLES),
            )
        self.bench.form_problem = next(
            (field.problem for field in self._fields.values() if field.problem), ""
        )
        chosen = opened.source.selection.differences() if opened else {}
        self._links["recipe"].tell("choose")
        self._links["selection"].tell(f"{len(chosen)} set" if chosen else "all")
        self._links["reading"].tell("as set" if opened and opened.source.layout.differences() else "preview")
        self._links["files"].tell(self.session.destinations.out or "on screen only")

        self._notices = advise(options, from_matrix=ready)
        if opened and isinstance(opened.data, Table):
            self._notices += suitability(opened.data, options)
        elif (
            opened and isinstance(opened.data, Matrix) and (turned := direction_notice(opened.data, options))
        ):
            self._notices += (turned,)
        self._notices += (
            *(opened.notices if opened else ()),
            *(self._first_notices if options == self._first_options else ()),
        )
        all_well = Content.assemble(
            ("Ready: ", "bold $text-success"), method_text(options), (". No warnings.", "$foreground-muted")
        )
        self.query_one("#notices", Static).update(
            notices_text(self._notices) if self._notices or not opened else all_well
        )
        count = len(self._notices)
        self.query_one("#notices").border_title = f"{count} warnings · page down for more" * (count > 2)
        self.on_descendant_focus()

    def on_descendant_focus(self) -> None:
        if isinstance(cell := self.focused, Cell):
            explanation = self.query_one("#explanation", Static)
            explanation.update(cell.explanation(), layout=False)
            explanation.border_title = Content(
                cell.keys() + " · ctrl+n: consensus m" * (cell is self._fields["nessm"])
            )

    async def on_field_edited(self, event: Field.Edited) -> None:
        self.session.change_options({event.field.setting.name: event.field.value})
        # The options may tidy a value, as they do a chain of standardizations; the typing goes on.
        event.field.value = getattr(self.session.options, event.field.setting.name)
        event.field.scroll_visible(animate=False)
        await self.sync()

    def action_move(self, across: int, down: int) -> None:
        """Up and down keep to a column, through cells that are wider."""
        row = next((k for k, cells in enumerate(self._grid) if self.focused in cells), 0)
        cells = self._grid[row]
        if self.focused in cells and (cells[self._column] or cells[0]) is not self.focused:
            self._column = cells.index(self.focused)
        if across:
            filled = [column for column, cell in enumerate(cells) if cell]
            here = max(column for column in filled if column <= self._column)
            self._column = filled[(filled.index(here) + across) % len(filled)]
        cells = self._grid[(row + down) % len(self._grid)]
        self.set_focus(cells[self._column] or cells[0])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "fix" or parameters[0] in range(len(fixes(self._notices)))

    def action_fix(self, place: int) -> None:
        self.flows.start(partial(self.bench.fix, fixes(self._notices)[place]))

    def action_recipe(self) -> None:
        async def choose() -> None:
            opened = self.session.opened
            found = recipes([Path(), *([opened.source.path.parent] if opened else [])])
            if chosen := await self.flows.ask(
                Chooser("Recipes", [Entry(each, each.title, each.meaning) for each in found])
            ):
                self.session.change_options(chosen[0].changes)

        self.flows.start(choose)

    def action_files(self) -> None:
        async def name() -> None:
            if named := await self.flows.ask(SettingsDialog("Output files", self.session.destinations)):
                self.session.set_destinations(named)

        self.flows.start(name)

    def action_consensus(self) -> None:
        from compahtui.screens.sweep import consensus

        self.flows.start(partial(consensus, self.bench))
