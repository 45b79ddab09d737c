"""Forward selection of the terms of a dbRDA or CCA (Blanchet et al. 2008)."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache

from compahtui.core.models.linear import LinearModel
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.responses import Response


def forward_selection(
    response: Response,
    terms: Mapping[str, Floats],
    condition: Sequence[Floats],
    margins: Mapping[str, Collection[str]],
    is_significant: Callable[[str, Sequence[str]], bool],
    seed: int,
) -> dict[str, float]:
    """Add the term that raises adjusted R² most, for as long as it is significant after those before it.

    An interaction waits for its `margins`. Returns the chosen terms in order, each with the adjusted R² that
    the model then adds to the condition.
    """

    @cache
    def adjusted(*names: str) -> float:
        columns = [*condition, *(terms[name] for name in names)]
        return response.adjusted_r2(LinearModel(columns, response.weights).full, seed) if columns else 0.0

    chosen: dict[str, float] = {}
    while ready := [name for name in terms if name not in chosen and {*margins[name]} <= {*chosen}]:
        best = max(ready, key=lambda name: round(adjusted(*chosen, name), 12))
        if adjusted(*chosen, best) <= adjusted(*chosen) or not is_significant(best, list(chosen)):
            break
        chosen[best] = adjusted(*chosen, best) - adjusted()
    return chosen
