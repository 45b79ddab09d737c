"""Carrying one table's selection over to another table that it is compared with."""

from collections.abc import Collection, Mapping

from compahtui.core.data.assignments import assignments
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.pooling import pool_of_each
from compahtui.core.data.table import Labels, Table
from compahtui.files.opening import Opened, select
from compahtui.files.source import Selection


def carried_selection(first: Opened, second: Opened) -> Selection:
    """Return the second table's selection, extended to leave out and to pool what the first one's does.

    It goes by the names of the samples and species, since the second table may lack the first one's factors.
    """
    labels, kept = samples_of(first.unselected), set(samples_of(first.data))
    changes: dict[str, object] = {"leave_out": _unwanted_species(first, second)}
    if by := first.pooled_by:
        pools = dict(zip(labels, pool_of_each(first.unselected.factors, by), strict=True))
        members = {
            label: pools[label] for label in _before_pooling(first, pools.values()) if pools[label] in kept
        }
        changes |= _pooling(first, second, members)
        labels, kept = (*labels, *dict.fromkeys(pools.values())), kept | members.keys()
    unwanted = {*samples_of(second.data), *samples_of(second.unselected)} - kept
    changes["leave_out_sample"] = [label for label in labels if label in unwanted]
    return second.source.selection.extended(changes)


def _before_pooling(first: Opened, pools: Collection[str]) -> Labels:
    """The samples that were selected to be pooled."""
    selection = first.source.selection
    unpooled = selection.changed(
        pool_by=(),
        where=[text for text in selection.where if text not in first.measured_conditions],
        leave_out_sample=[label for label in selection.leave_out_sample if label not in pools],
    )
    return samples_of(select(first, unpooled).data)


def _pooling(first: Opened, second: Opened, pool_of: Mapping[str, str]) -> dict[str, object]:
    """The settings that make the same pools in the second table, unless it has pools already."""
    ours, present = first.source.selection, set(samples_of(second.data))
    own = {label: pool for label, pool in pool_of.items() if label in present}
    pooled = second.source.selection.pool_by or present & {*pool_of.values()}
    if pooled or not own or not isinstance(second.data, Table):
        return {}
    name = " and ".join(first.pooled_by)
    name += "'" * (name.casefold() in map(str.casefold, second.unselected.factors))
    return {"assign": assignments(name, tuple(own), tuple(own.values())), "pool_by": name, "pool": ours.pool}


def _unwanted_species(first: Opened, second: Opened) -> list[str]:
    before, after, other = (
        getattr(each, "species", ()) for each in (first.unselected, first.data, second.data)
    )
    unwanted = ({*before} - {*after}) & {*other}
    # Where the first keeps the worms and the second has only snails, each was meant to have its own.
    if first.source.selection.aggregate_by or len(unwanted) == len(other):
        return []
    return [name for name in before if name in unwanted]
