"""What the user has set that does not depend on the data: the options, the output files and the look."""

from collections.abc import Iterable, Mapping

from compahtui.analyses.run.outputs import Destinations
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.session.form.stepping import stepped


class Form:
    """A base of `Session`."""

    def __init__(self, options: Options) -> None:
        self._options = self._first_options = options
        self._destinations, self._look, self._stepped = Destinations(), USUAL_LOOK, "simopt"
        self._follows_form = True
        """False from when a saved run is put on show until the next edit."""
        self._carried: Options | None = None
        self._kept_a_run, self._dismissed = False, set[str]()

    @property
    def options(self) -> Options:
        return self._options

    @property
    def destinations(self) -> Destinations:
        return self._destinations

    @property
    def stepped_option(self) -> str:
        """The one that was last changed, which `step_option` goes on changing."""
        return self._stepped

    def set_options(self, options: Options) -> None:
        changed = options.differences(self._options)
        self._stepped = "simopt" if "simopt" in changed else next(iter(changed), self._stepped)
        self._options, self._follows_form = options, True

    def change_options(self, changes: Mapping[str, object]) -> None:
        self.set_options(self._options.changed(changes))
        self._stepped = next(iter(changes)) if len(changes) == 1 else self._stepped

    def step_option(self, step: int, name: str = "") -> None:
        name = name or self._stepped
        self.change_options({name: stepped(Options.declared()[name], getattr(self._options, name), step)})

    @property
    def edited(self) -> bool:
        return self._options != self._first_options

    @property
    def has_kept_a_run(self) -> bool:
        """Of the open file, since it was opened."""
        return self._kept_a_run

    @property
    def carried_over(self) -> bool:
        """Whether the options were set for another file, and have not been touched or run since."""
        return self._carried == self._options and not self._kept_a_run

    def dismiss(self, notices: Iterable[Notice]) -> None:
        self._dismissed |= {notice.template for notice in notices}

    def is_dismissed(self, notice: Notice) -> bool:
        return notice.template in self._dismissed

    @property
    def look(self) -> Look:
        """That of exported figures."""
        return self._look

    def set_look(self, look: Look) -> None:
        self._look = look

    def set_destinations(self, destinations: Destinations) -> None:
        self._destinations = destinations
