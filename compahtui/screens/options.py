"""The options form: a band over the page with the main options, or with all of them."""

import re
from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content

from compahtui.core.data.table import Table
from compahtui.core.no_effect import why_no_effect
from compahtui.core.options import PLAIN_NAMES, Options
from compahtui.core.suitability import data_look
from compahtui.formats.compah.commdat import NUMBERED
from compahtui.render.summaries import changes_text
from compahtui.render.text.widths import wrap
from compahtui.screens.tidying.design import ask_design
from compahtui.screens.tidying.names import ask_names
from compahtui.screens.tidying.selecting import ask_selection
from compahtui.screens.workbench import Workbench
from compahtui.screens.writing import name_files
from compahtui.session.form.recipes import recipes
from compahtui.widgets.bars import QUIET, Words
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.fields import Cell, FormField, Link

MAIN = ("trans", "stand", "simopt", "nessm", "clusm", "beta", "ptree", "runs")
_FURTHER = tuple(name for name in Options.declared() if name not in NUMBERED)
_COLUMN_WIDTH = 39


async def choose_recipe(bench: Workbench) -> None:
    opened = bench.session.opened
    suited = data_look(opened.data)[1].changes if opened and isinstance(opened.data, Table) else None
    found = recipes([Path(), *([opened.source.path.parent] if opened else [])])
    best = [each for each in found if suited and suited.items() <= each.changes.items()][:1]
    notes = [each.meaning + " It suits these data." * (each in best) for each in found]
    entries = [
        Entry(each, f"{each.title:<32}", note, aside=each.method, keywords=each.method)
        for each, note in zip(found, notes, strict=True)
    ]
    if chosen := await bench.flows.ask(Chooser("Set-ups", entries, best)):
        await bench.change(chosen[0].changes)


LINKS = (
    ("Set-ups", "Fill the form in one step, by what your data are, or from a COMM.DAT", choose_recipe),
    ("Select", "Choose samples and species, pool replicates, add files or factors", ask_selection),
    ("Design", "See or correct which factors are nested, crossed or random", ask_design),
    ("Names", "Merge, rename or drop species", ask_names),
    ("Import", "See and change how the file is read", Workbench.reread),
    ("Output files", "Name COMPAH's printout and the other files that a run writes", name_files),
)
"""The flows that the form leads to. The palette lists them too."""


def _fitted(text: Content, keys: Content, width: int, lines: int) -> Content:
    """Return as many whole sentences as leave room for the keys, which a newcomer needs most."""
    ends = [found.start() for found in re.finditer(r"(?<=[a-z)]\.) (?=[A-Z])|$", text.plain)]
    fitting = (end for end in ends if len(wrap(text.plain[:end] + keys.plain, width)) <= lines)
    return text[: max(fitting, default=ends[0])] + keys


class OptionsForm(Vertical):
    HELP = """\
In the form, move with the **arrows** and just type: a coded option takes its COMPAH number or a few letters
of its name, so `15` and `cn` both give CNESS. **Space** lists the choices. Dim fields have no effect, and say
why. The page follows the form as a preview; **ctrl+r** keeps it as a run, and writes its files."""
    DEFAULT_CSS = """
    OptionsForm { height: auto; padding: 0 0 0 1; background: $surface; }
    OptionsForm #rows { height: auto; max-height: 75vh; scrollbar-size: 1 1; }
    OptionsForm Horizontal { height: 1; }
    OptionsForm FormField { width: 1fr; max-width: 56; }
    OptionsForm Link { width: auto; }
    OptionsForm #explanation { height: 2; color: $text-muted; padding-right: 1; }
    OptionsForm.-wide #explanation { height: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(0, -1)", show=False, priority=True),
        Binding("down", "move(0, 1)", show=False, priority=True),
        Binding("left", "move(-1, 0)", show=False, priority=True),
        Binding("right", "move(1, 0)", show=False, priority=True),
        Binding("tab", "next(1)", show=False),
        Binding("shift+tab", "next(-1)", show=False),
    ]

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session = bench, bench.session
        self.shows_all = False
        self._fields: dict[str, FormField] = {}
        self._rows: list[list[Cell]] = []
        self._arranged: object = None
        self._last, self._column = "simopt", 0
        self._holder, self._explanation = VerticalScroll(id="rows", can_focus=False), Words(id="explanation")

    def compose(self) -> ComposeResult:
        yield from (self._holder, self._explanation)

    def _names(self, read: Collection[str], across: int) -> list[Sequence[str]]:
        """Return each row's options. With all of them, COMM.DAT's rows are the first column, in order."""
        if self.shows_all:
            return [(name, *_FURTHER[row : row + 1]) for row, name in enumerate(NUMBERED)]
        names = [name for name in MAIN if name in read]
        if across == 4 and "ptree" in names:
            return [("trans", "simopt", "nessm", "ptree"), ("stand", "clusm", "beta", "runs")]
        return [names[start : start + across] for start in range(0, len(names), across)]

    async def _arrange(self, names: list[Sequence[str]], across: int) -> None:
        options, start = self.session.options, self.bench.flows.start
        field_of = partial(FormField, enter_lists=True)
        self._fields = {
            name: field_of(each, getattr(options, name), plain_name=PLAIN_NAMES.get(name, ""))
            for name, each in options.declared().items()
            if any(name in row for row in names)
        }
        for row, name in enumerate(NUMBERED if self.shows_all else (), 1):
            self._fields[name].label = f"{row:>2} {self._fields[name].label}"
        for place in range(across):
            column = [self._fields[row[place]] for row in names if place < len(row)]
            for field in column:
                field.label_width = max(len(each.label) for each in column)
                field.code_width = max(len(each.code) for each in column)
        turn = partial(start, self.turn)
        links: list[Cell] = [
            Link("Fewer" if self.shows_all else "All", turn, "COMM.DAT's 15 rows, and more (F2).")
        ]
        links += [
            Link(title, partial(start, flow, self.bench), f"{meaning}.") for title, meaning, flow in LINKS
        ]
        self._rows = [[self._fields[name] for name in row] for row in names]
        self._rows.append(links)
        await self._holder.remove_children()
        await self._holder.mount_all(Horizontal(*row) for row in self._rows)

    async def turn(self) -> None:
        self.shows_all = not self.shows_all

    async def sync(self, read: Collection[str], width: int, *, focus: bool) -> None:
        """Show those of the main options that the page reads."""
        options, opened = self.session.options, self.session.opened
        across = 4 if width >= 4 * _COLUMN_WIDTH and not self.shows_all else 2
        if (names := self._names(read, across)) != self._arranged:
            self._arranged = names
            await self._arrange(names, across)
        self.set_class(width >= 4 * _COLUMN_WIDTH, "-wide")
        for name, field in self._fields.items():
            field.show(
                getattr(options, name), idle=why_no_effect(name, options, opened.data if opened else None)
            )
        self.bench.form_problem = next((each.problem for each in self._fields.values() if each.problem), "")
        self._explanation.display = self._holder.children[-1].display = focus
        if focus and not self.has_focus_within:
            self.screen.set_focus(self._fields.get(self._last) or self._rows[0][0])
        self.on_descendant_focus()

    def unseen_changes(self) -> list[str]:
        """Return the options that are set, but have no field in sight."""
        options = self.session.options
        unseen = {name: getattr(options, name) for name in options.declared() if name not in MAIN}
        return [] if self.shows_all else changes_text(Options().changed(unseen), Options())

    def finish_typing(self) -> None:
        for field in self._fields.values():
            field.finish_typing()

    def on_descendant_focus(self) -> None:
        if isinstance(cell := self.screen.focused, Cell):
            self._last = cell.setting.name if isinstance(cell, FormField) else self._last
            keys = Content.styled(f"  {cell.keys()}", f"italic {QUIET}")
            room = self.app.size.width - 2, 1 if self.has_class("-wide") else 2
            self._explanation.say(_fitted(cell.explanation(), keys, *room), layout=False)

    async def on_form_field_edited(self, event: FormField.Edited) -> None:
        name = event.field.setting.name
        changed = event.field.value != getattr(self.session.options, name)
        if changed:
            self.session.change_options({name: event.field.value})
        # The options may tidy a value, as they do a chain of standardizations; the typing goes on.
        event.field.value = getattr(self.session.options, name)
        if not changed or self.bench.form_problem:
            await self.bench.redraw()

    def action_move(self, across: int, down: int) -> None:
        """Up and down keep to a column, through rows that are shorter."""
        here = self.screen.focused
        row = next((place for place, cells in enumerate(self._rows) if here in cells), 0)
        column = next((place for place, cell in enumerate(self._rows[row]) if cell is here), 0)
        if across or column < len(self._rows[row]) - 1 or column > self._column:
            self._column = (column + across) % len(self._rows[row])
        cells = self._rows[(row + down) % len(self._rows)]
        self.screen.set_focus(cells[min(self._column, len(cells) - 1)])

    def action_next(self, step: int) -> None:
        cells = [cell for row in self._rows for cell in row]
        place = next((place for place, cell in enumerate(cells) if cell.has_focus), 0)
        self.screen.set_focus(cells[(place + step) % len(cells)])
