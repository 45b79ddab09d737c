"""What the form has to say before any run: warnings on the options, and notes on how the file was read."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from compahtui.core.advice import advise
from compahtui.core.data.direction import direction_notice
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Table
from compahtui.core.no_effect import why_no_effect
from compahtui.core.notice import ROUTINE, Fix, Notice, is_note
from compahtui.core.options import Options
from compahtui.core.suitability import data_look, suitability
from compahtui.render.summaries import method_text, value_text
from compahtui.session.form.recipes import METHOD

if TYPE_CHECKING:
    from compahtui.session.session import Session

WARNINGS = {"options-carried-over": "On the form, the options were set for the file that was open before."}
VOIDING = ("nested-units", "circular-test")
"""Warnings under which a p-value means nothing, and which so come first."""


def reading_notices(session: "Session", at_start: Sequence[Notice]) -> list[Notice]:
    """Those that have not been put away. `at_start` came with the options that the app started with."""
    notices = [*(session.opened.notices if session.opened else ()), *(() if session.edited else at_start)]
    return [
        notice
        for notice in notices
        if not (session.is_dismissed(notice) or (notice.code in ROUTINE and session.has_kept_a_run))
    ]


def _carried_over(options: Options, data: Data) -> list[Notice]:
    usual = {name: getattr(Options(), name) for name in METHOD}
    if options.changed(usual) == options:
        return []
    suited = data_look(data)[1] if isinstance(data, Table) else Fix("Use the defaults", {})
    fix = Fix(suited.label, usual | dict(suited.changes))
    if options.changed(fix.changes) == options:
        return []
    return [
        Notice(
            "options-carried-over",
            f"The options are still those of the last file: {method_text(options)}.",
            fix,
        )
    ]


def form_notices(session: "Session", at_start: Sequence[Notice]) -> tuple[Notice, ...]:
    """The warnings first, then the notes."""
    options, data = session.options, session.opened.data if session.opened else None
    notices = list(advise(options, from_matrix=isinstance(data, Matrix)))
    if isinstance(data, Table):
        notices += suitability(data, options)
    elif isinstance(data, Matrix) and (turned := direction_notice(data, options)):
        notices.append(turned)
    if data is not None and session.carried_over:
        notices += _carried_over(options, data)
    for name, value in options.differences().items():
        # An m or a Beta that is set for later is dim in its field, which says enough.
        if name not in ("nessm", "beta") and (why := why_no_effect(name, options, data)):
            setting = options.declared()[name]
            notices.append(
                Notice("no-effect", f"{setting.label} {value_text(setting, value)} has no effect: {why}.")
            )
    return tuple(sorted([*notices, *reading_notices(session, at_start)], key=is_note))
