"""A project as three tables, in which the app lets it be edited. Each row's first cell is what it edits."""

from compahtui.core.data.variables import variables
from compahtui.core.words import clean_text
from compahtui.files.opening import Opened
from compahtui.project.folder import read_json
from compahtui.project.labels import MEASURES
from compahtui.project.reading import Entry, Project, TextEntry
from compahtui.render.summaries import changes_text, method_text
from compahtui.render.views import Listing

_MOST_LEVELS, _NOTE_SHOWN = 24, 30


def _described(entry: TextEntry) -> str:
    if not isinstance(entry, Entry):
        return ""
    request = entry.request
    settings = changes_text(request.settings, request.spec.settings())
    return " · ".join(
        [request.spec.title, *settings, *[method_text(request.options)] * request.spec.takes_options]
    )


def sections_listing(project: Project) -> Listing:
    rows = [
        (
            each.name,
            (note := clean_text(each.note))[:_NOTE_SHOWN] + "…" * (len(note) > _NOTE_SHOWN),
            _described(each),
        )
        for each in (TextEntry("Title and introduction", project.note), *project.sections)
    ]
    return Listing("Sections", ("Section", "Your text", "Analysis"), rows)


def labels_listing(project: Project, opened: Opened | None) -> Listing:
    """List every factor with its levels, the usual measures, and whatever else has a label."""
    keys = []
    for each in variables(opened.data.factors) if opened else ():
        levels = each.levels if len(each.levels) <= (_MOST_LEVELS if each.kind == "category" else 8) else ()
        keys += [str(each.name), *(f"{each.name}={level}" for level in levels)]
    rows = [(key, project.labels.get(key)) for key in dict.fromkeys([*keys, *MEASURES, *project.labels])]
    return Listing("Labels", ("In the data", "Printed as"), rows)


def warnings_listing(project: Project, opened: Opened | None) -> Listing:
    """List the warnings of the last build and of the data, by their codes."""
    built = read_json(project.usual_folder / "results.json").get("warnings")
    messages = dict.fromkeys(project.checked, "") | {
        each.code: each.message for each in (opened.notices if opened else ())
    }
    for each in built if isinstance(built, list) else ():
        messages |= (
            {clean_text(str(each.get("code"))): str(each.get("message"))} if isinstance(each, dict) else {}
        )
    rows = [
        (code, "yes" * (code in project.checked), clean_text(messages[code])) for code in sorted(messages)
    ]
    return Listing("Warnings", ("Code", "Checked", "Warning"), rows)
