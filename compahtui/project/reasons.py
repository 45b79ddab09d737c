"""Why a draft chose its set-up: the sentences that open its Methods, for as long as they are true."""

import re

from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.project.reading import Project

WARNINGS = {"why-outdated": "A draft's reasons for its set-up no longer fit the options, and were left out."}
_OF_INDICES = {
    "cness": "CNESS draws the same number of individuals from every sample, so unequal totals do not matter.",
    "cness-fractional": "This form of CNESS takes fractions, and unequal totals do not affect it.",
    "sorensen": "Sørensen's index needs no abundances, and ignores joint absences.",
    "euclidean": "As z-scores, the columns weigh alike whatever their units.",
    "bray-curtis": "Bray-Curtis similarity takes any measure of abundance, and ignores joint absences.",
}
_OF_A_ROOT = "A root keeps the most abundant taxa from deciding everything."


def reasons_for(options: Options, look: str) -> str:
    """Return why these options suit data of this look."""
    kind = re.sub(r"^These look like |, [\d,]+ .*|\.$", "", look).lower()
    why = [
        f"The set-up was chosen to suit the data, which look like {kind}.",
        "Several samples hold too few individuals for CNESS."
        * (kind == "whole counts" and not options.uses_m),
        _OF_INDICES[options.index.name],
        _OF_A_ROOT * options.transformation.compresses,
    ]
    return " ".join(filter(None, why))


def outdated(project: Project) -> list[Notice]:
    """Return a warning if a project's `why` keeps a drafted reason for an option that no entry has."""
    used = [each.request.options for each in project.entries if each.request.spec.takes_options]
    untrue = [text for name, text in _OF_INDICES.items() if all(each.index.name != name for each in used)]
    untrue += [] if any(each.transformation.compresses for each in used) else [_OF_A_ROOT]
    message = "[report]: why gives reasons for options that are not used, so it was left out. Reword it."
    return [Notice("why-outdated", message)] if used and any(text in project.why for text in untrue) else []
