"""What the form has to say before any run: warnings on the options, and notes on how the file was read."""

from functools import lru_cache

from compahtui.core.advice import advise
from compahtui.core.data.direction import direction_notice
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Table
from compahtui.core.no_effect import why_no_effect
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
from compahtui.core.suitability import data_look, suitability
from compahtui.files.opening import Opened
from compahtui.render.summaries import method_text, value_text
from compahtui.session.form.recipes import METHOD

WARNINGS = {
    "not-run": "In the app, these options or settings cannot be run.",
    "open-design": "In the app, a question about the survey's design waits for an answer.",
    "options-carried-over": "On the form, the options were set for the file that was open before.",
}


def _carried_over(options: Options, data: Data) -> list[Notice]:
    usual = {name: getattr(Options(), name) for name in METHOD}
    if options.changed(usual) == options:
        return []
    suited = data_look(data)[1] if isinstance(data, Table) else Fix("Use the defaults", {})
    fix = Fix(suited.label, usual | dict(suited.changes))
    if options.changed(fix.changes) == options:
        return []
    message = f"The options are still those of the last file: {method_text(options)}."
    return [Notice("options-carried-over", message, fix)]


@lru_cache(1)
def form_notices(options: Options, opened: Opened | None, carried_over: bool) -> tuple[Notice, ...]:
    """Return what there is to say of the options, and then of how the file was read."""
    data = opened.data if opened else None
    notices = list(advise(options, from_matrix=isinstance(data, Matrix)))
    if isinstance(data, Table):
        notices += suitability(data, options)
    elif isinstance(data, Matrix) and (turned := direction_notice(data, options)):
        notices.append(turned)
    if data is not None and carried_over:
        notices += _carried_over(options, data)
    for name, value in options.differences().items():
        # An m or a Beta that is set for later is dim in its field, which says enough.
        if name not in ("nessm", "beta") and (why := why_no_effect(name, options, data)):
            setting = options.declared()[name]
            notices.append(
                Notice("no-effect", f"{setting.label} {value_text(setting, value)} has no effect: {why}.")
            )
    return (*notices, *(opened.notices if opened else ()))
