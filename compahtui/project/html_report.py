"""The report and its record, each as one page that needs no other file, and that prints well."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from compahtui.project.markup import note_html
from compahtui.project.record import Record
from compahtui.project.report import Report
from compahtui.render.html import svg_address


def _page(template: str, **values: object) -> str:
    """Users' text only ever fills the template, and is escaped; it is never a part of the template."""
    environment = Environment(
        loader=PackageLoader("compahtui.project"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(values)


def report_html(report: Report) -> str:
    return _page(
        "report.html.j2", title=report.title, report=report, svg_address=svg_address, note_html=note_html
    )


def record_html(record: Record) -> str:
    return _page("record.html.j2", title=f"{record.title}: the record of the build", record=record)
