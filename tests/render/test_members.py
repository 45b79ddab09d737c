import pickle

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.options import Options
from compahtui.render.rows import view_rows
from compahtui.render.tables import fusions_listing


def chain(count, every=False):
    labels = tuple(f"Station {number}" for number in range(count))
    pairs = np.column_stack([np.zeros(count - 1, int), np.arange(1, count)])
    return labels, fusions_listing(Tree(pairs, np.arange(1.0, count), labels, False), Options().index, every)


def test_a_page_has_the_first_members_and_an_export_all():
    labels, listing = chain(300)
    assert listing.rows[-1][-1].endswith("and 296 more")
    rows = list(view_rows(pickle.loads(pickle.dumps(listing))))
    assert [row[-2] for row in rows] == ["Left", *range(299, 0, -1)]
    assert all(set(row[-1].split(", ")) == set(labels[: row[0] + 1]) for row in rows[1:])


def test_a_long_chain_is_exported_by_its_parts_unless_asked():
    labels, listing = chain(10_000)
    members = [row[-1] for row in view_rows(listing)]
    assert sum(map(len, members)) < 500_000
    assert set(members[-1].split(" + ")) == {"fusion 9998", "Station 9999"}
    assert set(listing.rows[-1][-1].in_full().split(", ")) == set(labels)
    assert chain(10_000, every=True)[1].rows[-1][-1].exported() == listing.rows[-1][-1].in_full()
