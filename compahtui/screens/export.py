"""The export dialog: a kind of file, and its name."""

import os
from collections.abc import Sequence
from pathlib import Path

from textual.content import Content
from textual.widgets import Input, OptionList, Static

from compahtui.session.export_choices import Offer
from compahtui.widgets.chooser import Entry, ListDialog


class ExportDialog(ListDialog[tuple[Offer, Path]]):
    """Moving in the list changes the name's ending, and typing an ending moves in the list."""

    DEFAULT_CSS = "ExportDialog > #frame { max-height: 20; }"
    placeholder = "The file's name"

    def __init__(self, offers: Sequence[Offer], stem: str) -> None:
        super().__init__("Export", [("↑↓", "Kind of file"), ("enter", "Write"), ("esc", "Cancel")])
        self._offers, self._stem, self._own_name = offers, stem, False

    def _usual_name(self, offer: Offer) -> str:
        return f"{self._stem}-{offer.what}{offer.extension}"

    def on_mount(self) -> None:
        where = f"A plain name goes in {os.path.realpath('.')}"
        self.fill(
            [
                Entry(offer, f"{offer.what + offer.extension:<20}", where, offer.words)
                for offer in self._offers
            ]
        )
        self._rename()

    def action_move(self, steps: int) -> None:
        super().action_move(steps)
        self._rename()

    def _rename(self) -> None:
        assert self.current
        offer, line = self.current.value, self.query_one(Input)
        own = line.value.rpartition(".")[0] or line.value
        with line.prevent(Input.Changed):
            line.value = own + offer.extension if self._own_name and own else self._usual_name(offer)
        line.select_all()

    def _offer_for(self, name: str) -> Offer | None:
        """The offer with this name's ending, of the same subject as the highlighted one if possible."""
        assert self.current
        now = self.current.value
        suited = [offer for offer in self._offers if name.lower().endswith(offer.extension)]
        return min(suited, key=lambda offer: (offer is not now, offer.what != now.what), default=None)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._own_name = True
        if offer := self._offer_for(event.value):
            self.query_one(OptionList).highlighted = self._offers.index(offer)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:  # type: ignore[override]
        event.prevent_default()
        self._rename()

    def choose(self) -> None:
        assert self.current
        name = self.query_one(Input).value.strip()
        offer, path = self._offer_for(name), Path(os.path.expanduser(name))  # noqa: PTH111 - it never raises
        if offer is None and (not name or os.path.isdir(path)):  # noqa: PTH112
            offer, path = self.current.value, path / self._usual_name(self.current.value)
        elif offer is None and not path.suffix:
            offer, path = self.current.value, Path(f"{path}{self.current.value.extension}")
        if offer:
            self.dismiss((offer, path))
        else:
            endings = " ".join(dict.fromkeys(each.extension for each in self._offers))
            self.query_one("#meaning", Static).update(
                Content.styled(f"! End the name in one of: {endings}", "$text-error")
            )
