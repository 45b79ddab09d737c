"""A picture of work that is still going on."""

from compahtui.core.ordination.nmds import Nmds
from compahtui.render.views import Chart, Series, View


def view_so_far(result: object) -> View | None:
    """The view of a partial result, if it is of a kind that has one."""
    if not isinstance(result, Nmds) or result.axes < 2:
        return None
    points = Series("", "points", result.scores[:, 0], result.scores[:, 1], labels=result.labels)
    note = f"The best map so far, with stress {result.stress:.3f}. Other starts are being tried."
    return Chart("So far", "NMDS 1", "NMDS 2", (points,), equal_aspect=True, notes=(note,))
