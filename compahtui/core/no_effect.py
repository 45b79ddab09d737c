"""Why an option can have no effect, given the others and the data."""

from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Table
from compahtui.core.options import ONLY_FOR_TABLES, Options
from compahtui.core.suitability import holds_presences

_BY_PRESENCE = ("jaccard", "sorensen", "ochiai", "marczewski-steinhaus", "turnover")
_READ_ONLY_BY = {
    "beta": "only flexible linkage reads it",
    "nessm": "only CNESS, NNESS, NESS and their standardizations draw individuals",
    "nessm_max": "only NESSm auto reads it",
    "classes": "no tree is drawn",
    "save_order": "no table is saved as a COMPAH file",
    "stand_first": "it takes both a Trans and a Stand",
}


def why_no_effect(name: str, options: Options, data: Data | None) -> str:
    """Return the reason, to follow "No effect: ", or "" if the option can change the result."""
    if isinstance(data, Matrix) and name in ONLY_FOR_TABLES:
        return "the file is a matrix already"
    if not options.applies(name):
        return _READ_ONLY_BY.get(name, f"{options.index.short_title} does not read it")
    if name != "trans" or options.stand or options.min_contribution or options.transformation.rounds:
        return ""
    if options.index.name in _BY_PRESENCE:
        return f"{options.index.short_title} sees only presence and absence"
    # A logarithm does change a 1, and so the levels of a distance.
    if isinstance(data, Table) and holds_presences(data) and options.transformation.name != "log":
        return "every value is 0 or 1"
    return ""
