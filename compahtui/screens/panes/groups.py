"""The groups of the cut, and the evidence for groups."""

from collections.abc import Sequence

from compahtui.analyses.run.group_tables import characteristic_species, cross_listing, groups_listing
from compahtui.core.errors import OptionError
from compahtui.render.tables import membership_listing
from compahtui.render.views import View
from compahtui.screens.panes.analysis import AnalysisPane, Method
from compahtui.screens.panes.tree import need_tree
from compahtui.widgets.chooser import Chooser, Entry


class GroupsPane(AnalysisPane):
    NAME = "Groups"
    HELP = """\
**Cut** describes the groups of the cut: members, characteristic species, and how they fall against a factor.
**Tests** has ANOSIM, PERMANOVA, PERMDISP, SIMPER and IndVal, for the groups of a factor that you choose
with **o**. **Mantel** tests the matrix against numeric factors, or against another run (**a**)."""
    METHODS = (Method("Cut"), Method("Tests", "groups"), Method("Mantel", "mantel"))
    _crossed = ""

    def depends_on(self) -> object:
        return super().depends_on(), self._crossed, self.session.kept

    def views(self) -> Sequence[View]:
        if self.study:
            return super().views()
        view, run = need_tree(self.session), self.session.run
        if view.groups is None:
            raise OptionError(
                "The tree is not cut yet. Press [ for two groups and again for more, c to type a number or "
                "a level, or p for SIMPROF's groups.\n\nPress m to test the groups of a factor instead."
            )
        views: list[View] = [groups_listing(view)]
        if run and run.pipeline.prepared and not view.species:
            views.append(characteristic_species(run.pipeline.prepared.standardized, view.groups))
        if factors := self.session.factors():
            count = int(view.groups.max())
            likeliest = min(factors, key=lambda name: abs(len(set(factors[name])) - count))
            name = self._crossed if self._crossed in factors else likeliest
            views.append(cross_listing(view.groups, name, factors[name]))
        return [*views, membership_listing(view)]

    def notes(self) -> Sequence[str]:
        crossing = self.widget is not None and self.widget.showing().title == "Cross-table"
        if self.result and self.result.json.get("by", "") is None and self.session.factors():
            return ["These are the cut's groups. Press o to test those of a factor.", *super().notes()]
        return [*super().notes(), *(["Press o for another factor."] if crossing else [])]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "settings" and self.study is None:
            return self.widget is not None and bool(self.session.factors())
        return super().check_action(action, parameters)

    def action_settings(self) -> None:
        async def cross() -> None:
            entries = [Entry(name, name) for name in self.session.factors()]
            if chosen := await self.flows.ask(Chooser("Cross-table against", entries, [self._crossed])):
                self._crossed = chosen[0]
                self.chosen = [view.title for view in self._views].index("Cross-table")

        super().action_settings() if self.study else self.flows.start(cross)
