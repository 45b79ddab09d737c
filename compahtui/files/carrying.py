"""Carrying one table's selection over to another table that it is compared with."""

from compahtui.core.data.assignments import assignments
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.pooling import pool_of_each
from compahtui.core.data.table import Table
from compahtui.files.opening import Opened, select
from compahtui.files.source import Selection


def carried_selection(first: Opened, second: Opened) -> Selection:
    """Return the second table's selection, extended to leave out and to pool what the first one's does.

    It goes by the names of the samples and species, since the second table may lack the first one's factors.
    """
    ours, theirs, whole = first.source.selection, second.source.selection, first.unselected
    labels, kept, present = samples_of(whole), set(samples_of(first.data)), set(samples_of(second.data))
    changes: dict[str, object] = {}
    if ours.pool_by:
        pools = dict(zip(labels, pool_of_each(whole.factors, ours.pool_by), strict=True))
        unpooled = ours.changed(
            pool_by=(),
            where=[text for text in ours.where if text not in first.measured_conditions],
            leave_out_sample=[label for label in ours.leave_out_sample if label not in pools.values()],
        )
        members = tuple(label for label in samples_of(select(first, unpooled).data) if pools[label] in kept)
        own = tuple(label for label in members if label in present)
        if own and not (theirs.pool_by or present & kept) and isinstance(second.data, Table):
            name, levels = " and ".join(ours.pool_by), tuple(pools[label] for label in own)
            name += "'" * (name.casefold() in map(str.casefold, second.unselected.factors))
            changes = {"assign": assignments(name, own, levels), "pool_by": name, "pool": ours.pool}
        labels, kept = (*labels, *dict.fromkeys(pools.values())), kept | {*members}
    gone = {*present, *samples_of(second.unselected)} - kept
    changes["leave_out_sample"] = [label for label in labels if label in gone]
    if all(isinstance(each, Table) for each in (whole, second.data)) and not ours.aggregate_by:
        before, after, other = (getattr(each, "species", ()) for each in (whole, first.data, second.data))
        if (unwanted := ({*before} - {*after}) & {*other}) and len(unwanted) < len(other):
            changes["leave_out"] = [name for name in before if name in unwanted]
    return theirs.extended(changes)
