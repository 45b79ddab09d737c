"""The files and sheets that are combined: adding one, laying it out, and which species are in which."""

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.core.data.names import split_renaming
from compahtui.core.data.table import Table
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import is_note
from compahtui.files.building.inherit import inherited_values
from compahtui.files.building.parts import PartRefused
from compahtui.files.opening import Opened
from compahtui.files.overview import sources_views
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.screens.tidying.frame import TableDialog
from compahtui.screens.workbench import Workbench
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.views.listing_sheet import ListingSheet
from compahtui.widgets.wording import in_app_words

_MOST_SOURCES_SHOWN = 6


class FilesDialog(TableDialog[tuple[str, int]]):
    """Gives what is to be done, and to which part."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("plus", "choose('add')", show=False),
        Binding("space", "choose('sheets')", show=False, priority=True),
        Binding("enter", "choose('layout')", show=False, priority=True),
        Binding("delete", "choose('remove')", show=False),
    ]

    def __init__(self, opened: Opened) -> None:
        sheets = [("space", "Add sheets")] * any(len(part.reading.sheets) > 1 for part in opened.parts)
        hints = [("+", "Add a file"), *sheets, ("enter", "Layout"), ("del", "Remove"), ("esc", "Close")]
        super().__init__("Files", hints)
        self._opened = opened
        parts, species = sources_views(opened)
        self._notes = parts.notes
        self._parts, self._species = ListingSheet(parts), ListingSheet(species)
        self._parts.styles.height = min(len(opened.parts), _MOST_SOURCES_SHOWN) + 2

    @property
    def searched(self) -> ListingSheet:
        return self._species

    def body(self) -> Iterable[Widget]:
        yield self._parts
        yield from (Static(Content(f" {note}"), classes="quiet") for note in self._notes)
        order = "; those that a source lacks come first" * (len(self._opened.parts) > 1)
        yield Static(Content(f" Each species' total{order}. tab goes there."), classes="caption quiet")
        yield self._species
        yield Static(id="explanation")

    def on_line_view_moved(self) -> None:
        opened = self._opened
        part = opened.parts[self._parts.source_row or 0]
        of_sources = [each for each in opened.notices if each.code.startswith("sources-")]
        if any(each.code == "similar-names" for each in opened.notices):
            alike = "Some names look alike, and count as different species. Names (ctrl+p) lists them."
            self.say(alike, problem=True)
        elif notices := [*part.reading.notices, *of_sources]:
            self.say(in_app_words(notices[0].template), problem=not is_note(notices[0]))
        elif len(opened.parts) == 1:
            self.say("Add another survey to analyse the two as one table. Species are matched by name.")
        else:
            self.say(" ".join(part.reading.sentences))

    def action_choose(self, what: str) -> None:
        self.dismiss((what, self._parts.source_row or 0))


async def ask_files(bench: Workbench) -> None:
    """Each change is made at once, and the dialog then shows its effect."""
    if not isinstance(bench.session.need_opened().data, Table):
        raise DataError("Only tables can be combined, and this is a distance or similarity matrix.")
    while answer := await bench.flows.ask(FilesDialog(bench.session.need_opened())):
        try:
            await _change(bench, *answer)
        except CompahError as error:
            await bench.flows.tell(error)
        if not isinstance(bench.session.need_opened().data, Table):
            return


async def add_file(bench: Workbench) -> None:
    await _change(bench, "add", 0)
    if len(bench.session.need_opened().parts) > 1:
        await ask_files(bench)


async def _change(bench: Workbench, what: str, place: int) -> None:
    opened = bench.session.need_opened()
    parts = [part.given for part in opened.parts]
    if what == "layout" and not place:
        await bench.reread()
    elif what == "layout":
        await _lay_out(bench, opened.source, parts, place, opened.parts[place].source)
    elif what == "remove":
        await _remove(bench, opened, place)
    elif what == "sheets":
        await _add_sheets(bench, opened, place)
    elif path := await bench.ask_file("Add a file"):
        paths = [part.path.resolve() for part in parts]
        if path.resolve() in paths:
            await _add_sheets(bench, opened, paths.index(path.resolve()))
        else:
            await _add(bench, opened.source, [*parts, Source(path)])


async def _add(bench: Workbench, source: Source, parts: list[Source]) -> None:
    """The last part is new. Its preview opens by itself if its reading is in doubt or refused."""
    try:
        opened = await bench.read(source.with_parts(parts))
    except PartRefused:
        shown = replace(parts[-1], layout=inherited_values(parts[0].layout, parts[-1].layout))
    else:
        if not opened.parts[-1].reading.in_doubt:
            await bench.use(opened)
            return
        shown = opened.parts[-1].source
    await _lay_out(bench, source, parts, len(parts) - 1, shown, surprise=True)


async def _lay_out(
    bench: Workbench,
    source: Source,
    parts: list[Source],
    place: int,
    shown: Source,
    *,
    surprise: bool = False,
) -> None:
    from compahtui.screens.preview.screen import PreviewScreen

    of_records = (bench.session.need_opened().as_read or bench.session.need_opened()).source.selection.where
    preview = PreviewScreen(replace(shown, selection=Selection(where=of_records)))
    if alone := await bench.flows.ask(preview, surprise=surprise):
        parts = [*parts[:place], alone.source.parts()[0], *parts[place + 1 :]]
        source = replace(source, selection=source.selection.extended({"where": alone.source.selection.where}))
        await bench.use(await bench.read(source.with_parts(parts)))


async def _add_sheets(bench: Workbench, opened: Opened, place: int) -> None:
    part = opened.parts[place]
    used = {each.settled.sheet for each in opened.parts if each.source.path == part.source.path}
    if not (free := [sheet for sheet in part.reading.sheets if sheet not in used]):
        raise DataError(f"All of {part.source.name} is in use. Add another file.")
    chooser = Chooser(
        f"Add sheets of {part.source.name}", [Entry(sheet, sheet) for sheet in free], several=True
    )
    for sheet in await bench.flows.ask(chooser) or ():
        now = bench.session.need_opened()
        parts = [each.given for each in now.parts]
        # The sheet that was guessed is named, since the guess may not be the same beside another.
        parts[place] = replace(parts[place], layout=parts[place].layout.changed(sheet=part.settled.sheet))
        await _add(bench, now.source, [*parts, Source(part.source.path, Layout(sheet=sheet))])


async def _remove(bench: Workbench, opened: Opened, place: int) -> None:
    if len(opened.parts) == 1:
        raise DataError("That is the only file. To open another in its place, use ctrl+o.")
    # What the others took from the first part's layout must outlast it.
    parts = [part.given if place else part.source for part in opened.parts]
    species = [set(getattr(part.reading.data, "species", ())) for part in opened.parts]
    selection, gone = opened.source.selection, species.pop(place).difference(*species)
    selection = selection.changed(
        rename=[each for each in selection.rename if split_renaming(each)[0] not in gone]
    )
    source = replace(opened.source, selection=selection).with_parts([*parts[:place], *parts[place + 1 :]])
    await bench.use(await bench.read(source))
