"""The line under the title: the data's factors and design, and what suits the values."""

from functools import lru_cache

from textual.content import Content

from compahtui.analyses.inputs import data_design
from compahtui.core.data.table import Table
from compahtui.core.data.variables import variable
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.suitability import data_look
from compahtui.files.opening import Opened
from compahtui.session.choices import Choices, grouping_factors
from compahtui.widgets.bars import QUIET


@lru_cache(1)
def design_line(opened: Opened) -> str:
    """Return the design, or where the samples are independent, the factors that group them."""
    try:
        design = data_design(opened)
    except CompahError:
        return "The declared design does not fit these data"
    if design.variables:
        return design.summary
    factors = opened.data.factors
    groups = [f"{name} ({len(variable(factors, name).levels)})" for name in grouping_factors(factors)[:3]]
    return " · ".join([*groups, *["independent samples"] * design.independent])


def design_text(choices: Choices, used: SurveyDesign | None = None) -> Content:
    """Return the design that a test `used`, or else the data's. The current factor stands out."""
    of_data = design_line(choices.opened) if choices.opened else ""
    text = Content(used.summary if used and used.variables else of_data)
    start = text.plain.find(f"{choices.factor} (") if choices.factor else -1
    return text.stylize("bold $text-primary", start, start + len(choices.factor)) if start >= 0 else text


def _suits(opened: Opened, options: Options) -> list[Content]:
    """Return what the values look like and which options suit them, in ever fewer words."""
    if not isinstance(opened.data, Table):
        return [Content.styled("The file is a matrix already: Index says what its values are.", QUIET)]
    look, suited = data_look(opened.data)
    name, look = suited.label.removeprefix("Use "), look.rstrip(".")
    suits = options.changed(suited.changes) == options
    verdict = f"{name} suits." if suits else f"{name} is usual."
    short = look.split(",")[0].removeprefix("These look like ").capitalize()
    style = "$text-success" if suits else QUIET
    return [Content.assemble((lead, QUIET), (verdict, style)) for lead in (f"{look}: ", f"{short}: ", "")]


def data_line(choices: Choices, width: int) -> Content:
    if choices.opened is None:
        return Content()
    design = design_text(choices)
    start = Content(" ") + (design + ". " if design else "")
    lines = (start + each for each in _suits(choices.opened, choices.options))
    return next((line for line in lines if line.cell_length < width), start)
