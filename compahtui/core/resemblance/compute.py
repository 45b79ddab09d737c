"""The matrix of an index between all the objects, computed in bands of rows."""

import math
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from compahtui.core.advice import use_index
from compahtui.core.cluster.tree import TIE_TOLERANCE
from compahtui.core.data.counts import are_whole, non_zero
from compahtui.core.data.matrix import Matrix, triangle_size
from compahtui.core.data.table import Labels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, round_half_away
from compahtui.core.options import Options
from compahtui.core.prepare.duplicates import equalized_for
from compahtui.core.prepare.steps import Prepared
from compahtui.core.resemblance import Index
from compahtui.core.resemblance.items import Items, Numbers
from compahtui.core.resemblance.pairs import Pairs
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.threads import in_threads, single_threaded_blas
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted

WARNINGS = {
    "similarity-above-one": "Morisita's index or the original NESS exceeded 1.",
}

_BAND = 128
"""Rows to a block. It never depends on the number of threads, so neither does any sum."""
_SMALL_PRODUCT = 2**18
"""Multiplications that BLAS does on one thread of its own accord."""
FEWER_ITEMS = (
    f"Pool replicates ({ref('pool_by')}), select fewer samples ({ref('where')}), or use a larger machine."
)


@dataclass(frozen=True, eq=False)
class Resemblance:
    matrix: Matrix
    notices: tuple[Notice, ...] = ()
    cmzero: float | None = None
    """What Canberra put in place of single zeros, if it was asked to."""


def resemblance(source: Prepared | Matrix, options: Options, runtime: Runtime = QUIET) -> Resemblance:
    """Compute the options' index between all pairs of samples, or in R mode of species.

    Returns the matrix with its warnings. A distance or similarity matrix is passed through. A pair for which
    the index is undefined raises a `DataError`.
    """
    if isinstance(source, Matrix):
        return Resemblance(replace(source, kind=options.index.kind))
    items = source.items
    count = len(items.samples)
    # The scratch square of clustering is counted now, so that nobody waits for a matrix in vain.
    numbers = triangle_size(count) + (count**2 if options.prncl else 0) + 4 * items.values.size
    require_memory(8 * numbers, f"Comparing {counted(count, options.item)}", FEWER_ITEMS)
    lower = index_values(equalized_for(options.index, items.values, options.m), options, runtime)
    # No sum of values that `prepare` lets through can overflow, so this finds any NaN or infinity.
    with np.errstate(invalid="ignore"):
        if not math.isfinite(lower.sum()):
            raise _undefined(pair_at(int(np.isfinite(lower).argmin())), items.samples, options)
    matrix = Matrix(lower, items.samples, items.factors, items.title, options.index.kind)
    return Resemblance(matrix, _above_one(matrix, options), _cmzero(items.values, options))


def index_values(values: Floats, options: Options, runtime: Runtime = QUIET) -> Floats:
    """Return the index between the n rows of objects × variables, as a lower triangle of n(n − 1)/2.

    Nothing is dropped. A pair for which the formula is undefined gets NaN or infinity, without a warning.
    """
    index, count = options.index, len(values)
    if index.rounds and not are_whole(values):
        values = round_half_away(values)
    m = options.m if index.hypergeometric else 0
    cmzero = _cmzero(values, options) or 0.0
    values = np.ascontiguousarray(values, np.float64)
    items = Items(values, (count, values.shape[1]), m, cmzero, options.canberra_double_zeros)
    lower = runtime.allocate(triangle_size(count))
    bands = [Pairs(items, start, min(start + _BAND, count)) for start in range(0, count, _BAND)]
    fill = partial(_fill_band, index, lower)
    with single_threaded_blas() if items.terms > _SMALL_PRODUCT else nullcontext():
        # The first band runs alone: it makes the forms of the objects that the others then share.
        for batch in (bands[:1], bands[1:]):
            for band, _ in zip(batch, in_threads(fill, batch, runtime.threads), strict=True):
                runtime.progress(f"Computing {index.short_title}", (band.stop / count) ** 2)
    return lower


def _fill_band(index: Index, lower: Floats, pairs: Pairs) -> None:
    with np.errstate(all="ignore"):
        block = index.compute(pairs)
    part = lower[triangle_size(pairs.start) : triangle_size(pairs.stop)]
    _lower_part(block, pairs.start, part)
    if not len(part):
        return
    scale, lowest, highest = index.scale, part.min(), part.max()
    if not scale.lowest <= lowest <= highest <= scale.highest:
        np.clip(part, scale.lowest, scale.highest, out=part, where=np.isfinite(part))
    # Sums taken in two different orders can leave identical objects a last digit short of identical.
    if index.similarity and highest > index.identical - 1e-9 and pairs.items.has_duplicates:
        part[_lower_part(pairs.duplicates(), pairs.start, np.empty(len(part), bool))] = index.identical


def _lower_part(block: Numbers, start: int, out: Numbers) -> Numbers:
    return np.concatenate([row[:item] for item, row in enumerate(block, start)], out=out)


def pair_at(place: int) -> tuple[int, int]:
    """Return the two objects of a place in the lower triangle, the earlier first."""
    later = (1 + math.isqrt(1 + 8 * place)) // 2
    return place - triangle_size(later), later


def _cmzero(values: Floats, options: Options) -> float | None:
    """A fifth of the smallest value that is not zero (Clifford and Stephenson 1975)."""
    if not (options.canberra_replace_zeros and options.applies("canberra_replace_zeros") and values.any()):
        return None
    return float(non_zero(values).min()) / 5


def _undefined(pair: tuple[int, int], labels: Labels, options: Options) -> DataError:
    index = options.index
    fix = use_index(options, index.defined_code)
    return DataError(
        f"{index.short_title} (SIMOPT {index.code}) is undefined between {labels[pair[0]]} and "
        f"{labels[pair[1]]}: {index.undefined}. {fix.label} (SIMOPT {index.defined_code}), "
        f"or leave the {options.item} at fault out.",
        fix,
    )


def _above_one(matrix: Matrix, options: Options) -> tuple[Notice, ...]:
    index = options.index
    if index.bounded_code is None or (highest := matrix.lower.max()) <= 1 + TIE_TOLERANCE:
        return ()
    first, second = pair_at(int(matrix.lower.argmax()))
    fix = use_index(options, index.bounded_code)
    message = (
        f"{index.short_title} exceeds 1, reaching {highest:.5g} between {matrix.labels[first]} and "
        f"{matrix.labels[second]}: shared singletons count for the pair, but not within each. "
        f"{fix.label} (SIMOPT {index.bounded_code}), which stays within 0 to 1."
    )
    return (Notice("similarity-above-one", message, fix),)
