"""The line under the title: the data's factors and design, and what suits the values."""

from functools import lru_cache

from textual.content import Content

from compahtui.core.data.table import Table
from compahtui.core.data.variables import variable
from compahtui.core.options import Options
from compahtui.core.suitability import data_look
from compahtui.files.opening import Opened
from compahtui.session.choices import Choices, grouping_factors
from compahtui.widgets.bars import QUIET


@lru_cache(1)
def design_line(opened: Opened) -> str:
    factors = opened.data.factors
    return " · ".join(
        f"{name} ({len(variable(factors, name).levels)})" for name in grouping_factors(factors)[:4]
    )


def design_text(choices: Choices) -> Content:
    """Return the design, in which the current factor stands out."""
    text = Content(design_line(choices.opened) if choices.opened else "")
    start = text.plain.find(f"{choices.factor} (") if choices.factor else -1
    return text.stylize("bold $text-primary", start, start + len(choices.factor)) if start >= 0 else text


def _suits(opened: Opened, options: Options, *, short: bool) -> Content:
    if not isinstance(opened.data, Table):
        return Content.styled("The file is a matrix already: Index says what its values are.", QUIET)
    look, suited = data_look(opened.data)
    look, name = (
        look.rstrip(".").split(",")[0] if short else look.rstrip("."),
        suited.label.removeprefix("Use "),
    )
    if options.changed(suited.changes) == options:
        return Content.assemble((f"{look}: ", QUIET), (f"{name} suits.", "$text-success"))
    return Content.styled(f"{look}: {name} is usual.", QUIET)


def data_line(choices: Choices, width: int) -> Content:
    if choices.opened is None:
        return Content()
    design = design_text(choices)
    start = Content(" ") + (design + ". " if design else "")
    lines = [start + _suits(choices.opened, choices.options, short=short) for short in (False, True)]
    return next((line for line in lines if line.cell_length < width), start if design else lines[1])
