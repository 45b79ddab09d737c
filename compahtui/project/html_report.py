"""The report as one page that needs no other file, and that prints well."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from compahtui.project.report import Report
from compahtui.render.html import svg_address


def report_html(report: Report) -> str:
    """Users' text only ever fills the template, and is escaped; it is never a part of the template."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = files("compahtui.project").joinpath("report.html.j2").read_text(encoding="utf-8")
    return environment.from_string(template).render(report=report, svg_address=svg_address)
