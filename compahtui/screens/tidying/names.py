"""The Names screen: the names that look alike, their totals in each source, and a key for each decision."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import ClassVar, Literal

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import ContentSwitcher, Static

from compahtui.core.data.names import DROP
from compahtui.core.errors import CompahError, OutputError
from compahtui.core.words import counted
from compahtui.files.building.naming import write_names
from compahtui.files.overview import total_cells
from compahtui.render.views import Cell, Listing
from compahtui.screens.tidying.frame import TableDialog
from compahtui.screens.workbench import Workbench
from compahtui.session.name_choices import NameChoices, NameRow
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.dialog import Prompt, Question
from compahtui.widgets.views.listing_sheet import ListingSheet
from compahtui.widgets.wording import in_app_words

_DIFFERENCES = {
    "spacing or capitals": "in spacing or capitals",
    "authority": "by an authority",
    "life stage": "by a life stage",
    "last word": "by a last word, which may be an author or mark another taxon",
    "spelling": "by a letter or two",
}


class NamesDialog(TableDialog[Literal["apply", "save"]]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "merge", show=False, priority=True),
        Binding("delete", "drop", show=False),
        Binding("o", "settings", show=False),
        Binding("ctrl+z", "undo", show=False),
        Binding("tab,shift+tab", "switch", show=False, priority=True),
        Binding("ctrl+s", "dismiss('save')", show=False),
        Binding("enter", "dismiss('apply')", show=False, priority=True),
    ]

    def __init__(self, choices: NameChoices) -> None:
        decisions = [
            ("space", "Merge, or keep apart"),
            ("del", "Drop"),
            ("o", "Rename, prefer, tidy"),
            ("^z", "Undo"),
        ]
        others = [("\n/", "Find"), ("tab", "Other list"), ("^s", "Write a file"), ("enter", "Apply")]
        super().__init__("Names", [*decisions, *others, ("esc", "Cancel")])
        self._choices = choices
        self._rows = {"alike": choices.look_alike_rows(), "all": choices.all_rows()}
        self._list = "alike" if self._rows["alike"] else "all"
        self._sheets = {name: ListingSheet(self._listing(name)) for name, rows in self._rows.items() if rows}
        for name, sheet in self._sheets.items():
            sheet.id = name

    @property
    def searched(self) -> ListingSheet:
        return self._sheets[self._list]

    @property
    def _row(self) -> NameRow:
        return self._rows[self._list][self.searched.source_row or 0]

    def _listing(self, which: str) -> Listing:
        choices, rows = self._choices, list[list[Cell]]()
        for row in self._rows[which]:
            final = choices.final[row.name]
            outcome = "dropped" if final == DROP else f"→ {final}" if final != row.name else ""
            name = f"└ {row.name}" if row.like else row.name
            rows.append(
                [name, outcome or (row.reason and f"{row.reason}?"), *total_cells(choices.totals[row.name])]
            )
        return Listing("Names", ("Name", "Becomes".ljust(20), *choices.sources), rows)

    def body(self) -> Iterable[Widget]:
        yield Static(id="caption", classes="caption")
        switcher = ContentSwitcher(*self._sheets.values(), initial=self._list)
        switcher.styles.height = "1fr"
        yield switcher
        yield Static(id="explanation")

    def on_mount(self) -> None:
        self._show()
        if self._list == "alike":
            self._go_to_next_open()

    def _show(self) -> None:
        choices = self._choices
        self.query_one(ContentSwitcher).current = self._list
        self.searched.revise(self._listing(self._list))
        self.searched.focus()
        tabs = (
            (f" {title} ", "bold reverse $text-primary" if name == self._list else "$foreground-muted")
            for name, title in (("alike", "Look-alikes"), ("all", "All names"))
        )
        state = f"{choices.apart:,} kept apart" if self._rows["alike"] else "none look alike"
        size = f"  {counted(len(choices.species), 'name')} → {counted(choices.species_left, 'species')}"
        tidy = " · tidied" * choices.selection.tidy_names
        self.query_one("#caption", Static).update(Content.assemble(*tabs, f"{size} · {state}{tidy}"))
        self.on_line_view_moved()

    def on_line_view_moved(self) -> None:
        row = self._row
        if (final := self._choices.final[row.name]) != row.name:
            self.say(
                f'"{row.name}" is left out.' if final == DROP else f'"{row.name}" is counted as "{final}".'
            )
        elif row.like:
            self.say(
                f'"{row.name}" differs from "{row.like}" {_DIFFERENCES[row.reason]}. '
                "Space merges it into that name."
            )
        elif self._list == "alike":
            self.say(f'Space merges all the names below into "{row.name}".')
        else:
            self.say(f'Space merges "{row.name}" into a name that you choose. The numbers are its totals.')

    def _change(self, change: Callable[[], object], *, move_on: bool = False) -> None:
        try:
            change()
        except CompahError as error:
            self.say(in_app_words(error.template), problem=True)
            return
        self._show()
        if move_on and self._list == "alike":
            self._go_to_next_open()

    def _go_to_next_open(self) -> None:
        sheet, final, rows = self.searched, self._choices.final, self._rows["alike"]
        start = sheet.row
        for place in range(start + 1, len(rows)):
            sheet.row = place
            row = self._row
            if row.like and final[row.name] == row.name != final[row.like]:
                sheet.go_to(place)
                return
        sheet.go_to(start)

    def action_drop(self) -> None:
        self._change(partial(self._choices.drop, self._row.name), move_on=True)

    def action_settings(self) -> None:
        name, tidy = self._row.name, self._choices.selection.tidy_names
        deeds: dict[tuple[str, str], Callable[[], object]] = {
            ("Rename it", "If a species has the new name, the two are summed."): self._rename,
            ("Prefer this spelling", "All the names that look like it take it."): partial(
                self._change, partial(self._choices.prefer, name), move_on=True
            ),
            (
                "Undo the tidying" if tidy else "Tidy all",
                "Merge names that differ only in spacing, capitals or an authority.",
            ): partial(self._change, self._choices.toggle_tidy),
        }

        def do(place: int | None) -> None:
            if place is not None:
                list(deeds.values())[place]()

        self.app.push_screen(Question("Names", name, list(deeds)), do)

    def action_merge(self) -> None:
        name = self._row.name
        if self._choices.final[name] != name:
            self._change(partial(self._choices.keep, name))
            return
        if self._list == "alike":
            self._change(lambda: self._choices.merge(name), move_on=True)
            return
        others = sorted(set(self._choices.final.values()) - {name, DROP}, key=str.casefold)
        chooser = Chooser(f"Merge {name} into", [Entry(other, other) for other in others])
        self.app.push_screen(chooser, lambda chosen: self._renamed(name, chosen[0] if chosen else None))

    def _rename(self) -> None:
        name = self._row.name
        prompt = Prompt("Rename", f'The new name of "{name}". If a species has it, the two are summed.', name)
        self.app.push_screen(prompt, lambda new: self._renamed(name, new))

    def _renamed(self, name: str, new: str | None) -> None:
        if new:
            self._change(lambda: self._choices.rename(name, new))

    def action_undo(self) -> None:
        self._change(self._choices.undo)

    def action_switch(self) -> None:
        self._list = next((name for name in self._sheets if name != self._list), self._list)
        self._show()


async def ask_names(bench: Workbench) -> None:
    """After a refusal, the screen comes back with its decisions."""
    opened, flows = bench.session.need_opened(), bench.flows
    choices = NameChoices(opened)
    while True:
        answer = await flows.ask(NamesDialog(choices))
        if answer is None:
            question = "Discard the decisions?", "The names would stay as they were.", "discard them"
            if choices.selection == opened.source.selection or await flows.confirm(*question):
                return
            continue
        try:
            selection = choices.selection
            if answer == "save":
                if not (path := await _write(bench, choices)):
                    continue
                selection = selection.changed(names_file=str(path), rename=())
            await bench.select(selection)
            return
        except CompahError as error:
            await flows.tell(error)


async def _write(bench: Workbench, choices: NameChoices) -> Path | None:
    in_use = choices.selection.names_file
    explanation = "The decisions as a names file, which these data then use, and which other surveys can."
    offered = in_use if in_use and in_use.lower().endswith((".csv", ".tsv")) else "names.csv"
    if not (typed := await bench.flows.ask(Prompt("Write a names file", explanation, offered))):
        return None
    path = Path(os.path.expanduser(typed))  # noqa: PTH111 - it never raises
    if path.suffix.lower() not in (".csv", ".tsv"):
        raise OutputError(
            f"Cannot write {path}: a names file is written as text. End its name in .csv or .tsv."
        )
    protected = [
        each for each in bench.session.inputs() if not in_use or each.absolute() != Path(in_use).absolute()
    ]
    if not await bench.flows.may_write([path], protected, " Only the old and the new names will be in it."):
        return None
    write_names(path, choices.for_file)
    bench.flows.say(f"Wrote {path}")
    return path
