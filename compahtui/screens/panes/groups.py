"""The groups of the cut, and the tests of groups."""

from collections.abc import Sequence

from compahtui.analyses.run.group_tables import (
    group_listings,
)
from compahtui.core.errors import OptionError
from compahtui.render.tables import membership_listing
from compahtui.render.views import View
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.screens.panes.tree import need_tree
from compahtui.widgets.chooser import Chooser, Entry


class GroupsPane(AnalysisPane):
    NAME = "Groups"
    HELP = """\
**Groups** describes the groups of the cut: members, characteristic species, and how they fall against a
factor. **m** goes on to the tests, each of which asks for its factor; **f** chooses another. PERMANOVA asks
for a design, which **o** changes; **v** turns to what each term means."""
    OWN_VIEWS = "Groups"

    def views(self) -> Sequence[View]:
        if self.spec:
            return super().views()
        view, run = need_tree(self.session), self.session.run
        if self.session.shown and self.session.shown.awaits_simprof:
            raise OptionError("SIMPROF is finding the groups.")
        if view.groups is None:
            raise OptionError(
                "The tree is not cut yet. Press [ for two groups and again for more, c to type a number or "
                "a level, or p for SIMPROF's groups.\n\nPress m to test the groups of a factor instead."
            )
        listings = group_listings(view, run.pipeline if run else None, run.grouping.cross_by if run else None)
        return [*listings, membership_listing(view)]

    def notes(self) -> Sequence[str]:
        crossing = self.widget is not None and self.view_title == "Cross-table"
        return [*super().notes(), *(["Press o for another factor."] if crossing else [])]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "settings" and self.spec is None:
            return self.widget is not None and bool(self.session.factors())
        return super().check_action(action, parameters)

    def action_settings(self) -> None:
        async def cross() -> None:
            entries = [Entry(name, name) for name in self.session.factors()]
            grouping = self.session.need_run().grouping
            if chosen := await self.flows.ask(Chooser("Cross-table against", entries, [grouping.cross_by])):
                self.session.regroup(grouping.changed(cross_by=chosen[0]))
                self.wanted_view = "Cross-table"

        super().action_settings() if self.spec else self.flows.start(cross)
