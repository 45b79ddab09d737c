"""The tree, and the table of its fusions."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.analyses.consensus.views import consensus_chart
from compahtui.analyses.run.simprof_table import simprof_listing
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix
from compahtui.core.words import counted
from compahtui.render.summaries import node_text
from compahtui.render.tables import dropped_listing, fusions_listing
from compahtui.render.text.branches import reversal_key
from compahtui.render.text.dendrogram import SIMPROF_KEY, tree_lines
from compahtui.render.views import Scale, TreeView, View
from compahtui.screens.panes.pane import Pane
from compahtui.session.form.stepping import ranks_alike
from compahtui.session.session import Session
from compahtui.widgets.views.dendrogram import Dendrogram
from compahtui.widgets.views.lines import LineView

_NEXT_SCALE: dict[Scale, Scale] = {"linear": "log10", "log10": "sqrt", "sqrt": "linear"}


def need_tree(session: Session) -> TreeView:
    if (view := session.tree_view()) is None:
        session.need_run()
        raise OptionError(
            "This run made no tree.", Fix("Run with PrSmM 2 and PrnCl 1", {"prsmm": 2, "prncl": 1})
        )
    return view


class TreePane(Pane):
    NAME = "Tree"
    TELLS_CHANGE = True
    _drawn: object = None
    DEFAULT_CSS = "TreePane > #status { height: 2; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "scale", "Scale", tooltip="Next scale: linear, log10, sqrt"),
        Binding("y", "copy", "Copy the tree", show=False, tooltip="Copy the tree as text, over SSH too"),
    ]

    def depends_on(self) -> object:
        """One widget draws each tree in turn, so that the cursor and the zoom stay."""
        session, shown = self.session, self.session.shown
        if shown and shown.tree:
            return shown.source.path, shown.options.ptree == 0
        return shown, session.opened, session.refusal

    def details(self, width: int) -> Content:
        shown, view, change = self.session.shown, self.session.tree_view(), self.session.change()
        if not (shown and view):
            return Content()
        parts = [] if shown.cophenetic_r is None else [f"cophenetic r {shown.cophenetic_r:.3f}"]
        parts += [counted(int(view.groups.max()), "group")] if view.groups is not None else []
        told = change.text(shown.options.item) if change else ""
        if len(line := " " + " · ".join(parts)) + len(told) + 5 > width:
            line = line.replace("cophenetic r", "r")
        if change and change.moved:
            return Content.assemble(f"{line}  ", (f"• {told}", "bold $text-accent"))
        return Content.assemble(line, f" · {told}" if told else "")

    def views(self) -> Sequence[View]:
        view = need_tree(self.session)
        assert self.session.shown
        if self.session.shown.options.ptree == 0:
            raise OptionError("PTREE is 0, so no tree is drawn. Press s to draw it.")
        return [view]

    def widget_for(self, view: View) -> LineView:
        assert self.session.shown and isinstance(view, TreeView)
        return Dendrogram(view, self.session.shown.options.tree_style, self._describe)

    def _describe(self, view: TreeView, node: int) -> Sequence[str]:
        prepared = self.session.run.pipeline.prepared if self.session.run else None
        current = prepared is not None and len(prepared.items.samples) == len(view.labels)
        return node_text(view, node, prepared.items if prepared and current else None)

    def notes(self) -> Sequence[str]:
        shown = self.session.shown
        if not (shown and shown.tree and self.widget):
            return ()
        notes = [reversal_key(shown.options.tree_style)] if shown.tree.reversals.any() else []
        if (change := self.session.change()) and ranks_alike(shown.options, change.since.options):
            ours, theirs = shown.options.index.short_title, change.since.options.index.short_title
            notes.append(f"{ours} is only {theirs} on another scale.")
        return notes + ([SIMPROF_KEY] if shown.grouping.simprof else [])

    async def sync(self) -> None:
        await super().sync()
        shown, view, change = self.session.shown, self.session.tree_view(), self.session.change()
        if (
            isinstance(self.widget, Dendrogram)
            and shown
            and view
            and self._drawn != (self.widget, view, change)
        ):
            self._drawn = self.widget, view, change
            self.widget.show(view, shown.options.tree_style, change.moved if change else ())

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("scale", "copy"):
            return self.session.tree_view() is not None
        return super().check_action(action, parameters)

    def action_scale(self) -> None:
        async def rescale() -> None:
            scale = need_tree(self.session).scale
            self.session.rescale(_NEXT_SCALE[scale] if self.widget else scale)

        self.flows.start(rescale)

    def action_copy(self) -> None:
        self.bench.copy("\n".join(tree_lines(need_tree(self.session))) + "\n", "The tree")


class FusionsPane(Pane):
    NAME = "Fusions"
    HELP = "Each fusion with its exact level, and what was dropped before the run and why."

    def depends_on(self) -> object:
        session = self.session
        return session.shown and session.shown.name, session.run and (
            session.run.pipeline.consensus,
            session.run.simprof,
        )

    def views(self) -> Sequence[View]:
        shown, run = self.session.shown, self.session.run
        if shown is None:
            self.session.need_run()
        assert shown
        views: list[View] = [fusions_listing(shown.tree, shown.options.index)] if shown.tree else []
        views.append(dropped_listing(shown.dropped))
        if run and run.simprof and shown.tree:
            views.append(simprof_listing(run.simprof, shown.tree))
        if run and run.pipeline.consensus:
            views.append(consensus_chart(run.pipeline.consensus))
        return views
