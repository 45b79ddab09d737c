"""The line over the results: which run this is, whether it is up to date, and what `<` and `>` would step."""

import re

from textual.content import Content

from compahtui.core.data.matrix import Matrix
from compahtui.core.no_effect import why_no_effect
from compahtui.core.options import PLAIN_NAMES
from compahtui.render.summaries import method_text, value_text
from compahtui.screens.panes.pane import Pane
from compahtui.screens.workbench import Workbench
from compahtui.widgets.bars import spread
from compahtui.widgets.wording import in_app_words

_KEY, _QUIET, _WARNING = "bold $text-accent", "$foreground-muted", "bold $text-warning"


def run_line(bench: Workbench, pane: Pane | None, width: int) -> Content:
    session, live = bench.session, bench.live
    shown, options, warned = session.shown, session.options, pane.warnings_text() if pane else Content()
    setting = options.declared()[session.stepped_option]
    name = PLAIN_NAMES.get(setting.name, setting.label)
    if session.stale and (refusal := session.refusal):
        value = value_text(setting, getattr(options, setting.name), coded=False)
        text = Content.assemble((f" ! Not run ({value}): ", _WARNING), in_app_words(refusal.template))
        return spread(text, [Content.assemble(("w", _KEY), " more")], width)
    if shown is None:
        why = (
            "Working…"
            if live.previewing
            else "One sample"
            if session.one_sample
            else "No run yet: ctrl+r makes one."
        )
        return spread(Content.styled(f" {why}", _QUIET), [warned], width)
    from_matrix = session.run is not None and isinstance(session.run.opened.data, Matrix)
    left = Content.assemble(
        (f" {shown.title}", "bold"), f" · {method_text(shown.options, shown.nessm, from_matrix=from_matrix)}"
    )
    if live.testing:
        state = [Content.assemble(f"SIMPROF {live.stage[1]:.0%}  ", ("esc", _KEY), " Cancel")]
    elif live.previewing:
        state = [Content.styled("Working…", _QUIET)]
    elif session.stale:
        state = [Content.assemble(("Stale: ", _WARNING), ("ctrl+r", _KEY), " runs the form")]
    else:
        state = []
    extras = []
    if pane and not pane.TELLS_CHANGE and (change := session.change()):
        extras.append(Content(change.text(shown.options.item, short=width < 110)))
    if session.run:
        idle = why_no_effect(setting.name, options, session.run.opened.data)
        extras.append(Content.assemble(("< >", _KEY), f" {name}", (": no effect" if idle else "", _WARNING)))
    if not shown.kept and not state:
        extras.append(Content.assemble(("^r", _KEY), " Keep"))
    if (
        warned
        and left.cell_length + sum(each.cell_length + 2 for each in (warned, *state, *extras[:1])) >= width
    ):
        warned = Content.styled(re.sub(" warnings?", "", warned.plain), _WARNING)
    return spread(left, [*state, warned], width, extras)
