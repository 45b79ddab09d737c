"""Warnings as they stand on a screen: one line each with its fix, and in full behind a key."""

import re
from collections.abc import Iterable, Sequence

from textual.content import Content
from textual.widget import Widget

from compahtui.core.notice import Fix, Notice, is_note
from compahtui.core.settings import Settings
from compahtui.render.text.widths import cell_width, wrap
from compahtui.widgets.bars import KEY, QUIET, spread
from compahtui.widgets.wording import in_app_words

_VOIDING = ("not-run", "open-design", "many-samples-dropped", "nested-units", "circular-test")
"""Warnings under which the result means nothing, and which so come first."""
_SHORTEST_CLAUSE = 24


def in_order(notices: Iterable[Notice]) -> list[Notice]:
    """Return each notice once: the gravest warnings, the other warnings, and then the notes."""
    distinct = {notice.template: notice for notice in notices}.values()
    return sorted(distinct, key=lambda notice: (is_note(notice), notice.code not in _VOIDING))


def one_per_fix(notices: Sequence[Notice]) -> list[Notice]:
    fixes = [notice.fix and notice.fix.changes for notice in notices]
    return [each for place, each in enumerate(notices) if not each.fix or fixes.index(fixes[place]) == place]


def first_fix(notices: Sequence[Notice]) -> Fix | None:
    return next((notice.fix for notice in notices if notice.fix), None)


def _gist(text: str, width: int) -> str:
    """Return the first sentence, or its first clause where the sentence does not fit."""
    sentence = re.split(r"(?<=[^A-Z]{2}[.?]) (?=[A-Z])|\n", text)[0]
    if cell_width(sentence) > width and re.search(r" \([^()]{15,}\)", sentence):
        # The short asides go too, or one item of a list would keep its reason and the next lose its own.
        sentence = re.sub(r" \([^()]{8,}\)", "", sentence)
    ends = [found.start() for found in re.finditer(r"[:;] ", sentence)]
    fitting = [end for end in ends if _SHORTEST_CLAUSE <= end < width]
    return sentence if cell_width(sentence) <= width or not fitting else sentence[: fitting[-1]] + "."


def _sign(notice: Notice) -> Content:
    return Content.styled("i ", "bold $text-primary") if is_note(notice) else Content.styled("! ", _WARNING)


_WARNING = "bold $text-warning"


def notices_text(notices: Sequence[Notice], own: type[Settings] | None = None) -> list[Content]:
    """Return each notice in full."""
    return [_sign(each) + Content(in_app_words(each.template, own)) for each in notices]


def within(paragraphs: Sequence[str], width: int, most: int) -> list[str]:
    """At most so many lines: the paragraphs apart, or else run together, or else cut short."""
    lines = [line for paragraph in paragraphs for line in wrap(paragraph, width)]
    if len(lines) > most:
        lines = wrap(" ".join(paragraphs), width)
    if len(lines) > most:
        lines[most - 1 :] = [wrap(lines[most - 1], max(width - 12, 10))[0] + " … (w: more)"]
    return lines


class Warnings(Widget):
    DEFAULT_CSS = "Warnings { height: 0; text-wrap: nowrap; }"

    _notices: Sequence[Notice] = ()
    _most = 0
    _own: type[Settings] | None = None

    def show(self, notices: Sequence[Notice], most: int, own: type[Settings] | None = None) -> None:
        if (notices := one_per_fix(notices), most, own) != (self._notices, self._most, self._own):
            self._notices, self._most, self._own = notices, most, own
            self.styles.height = min(len(notices), most)
            self.refresh()

    @property
    def fix(self) -> Fix | None:
        """The one that F5 stands beside."""
        return first_fix(self._notices[: self._most])

    def render(self) -> Content:
        shown, width, lines = self._notices[: self._most], self.size.width, []
        for notice in shown:
            right = []
            if notice is shown[-1]:
                more = len(self._notices) - len(shown)
                right.append(Content.assemble(("w", KEY), (f" +{more}" if more else " Why", QUIET)))
            if notice.fix and notice.fix is self.fix:
                right.append(Content.assemble(("F5", KEY), (f" {notice.fix.label}", "bold")))
            room = width - 3 - sum(part.cell_length + 2 for part in right)
            gist = _gist(in_app_words(notice.template, self._own), room)
            text = Content.styled(gist, QUIET if is_note(notice) else "$text-warning")
            lines.append(spread(Content(" ") + _sign(notice) + text, right, width))
        return Content("\n").join(lines)
