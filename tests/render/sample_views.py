"""Small views for the tests of drawing and exporting, with labels that other programs would act on."""

from dataclasses import replace

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.options import Options
from compahtui.render.views import Chart, Listing, NumberGrid, Series, Surface, TreeView, TwoWay

ODD = ("=1+1", "O'Brien (a):b", "$x$", "<b>", "007", "底生生物")
PAIRS = ((0, 2), (3, 4), (0, 1), (3, 5), (0, 3))
LEVELS = (0.1, 0.2, 0.1 + 0.2, 0.5, 0.9)
DRAWN = ("=1+1", "$x$", "O'Brien (a):b", "<b>", "007", "底生生物")


def tree_view(labels=ODD, pairs=PAIRS, levels=LEVELS, index="cness", **drawn):
    index = Options(simopt=index).index
    tree = Tree(np.array(pairs), np.array(levels, dtype=float), tuple(labels), index.similarity)
    return TreeView("Tree", tree, index, tree.labels, **drawn)


def chain_view(count):
    pairs = [(0, item) for item in range(1, count)]
    return tree_view([f"S{item}" for item in range(count)], pairs, np.linspace(0.1, 1, count - 1))


def series(name, kind, x, y, **more):
    return Series(name, kind, np.array(x, dtype=float), np.array(y, dtype=float), **more)


def chart(*parts, **settings):
    return Chart("Plot", "Across", "Upward", parts, **settings)


def biplot():
    points = series("_inner", "points", [0, 1, 1.01, -1, -2, 2], [1, 1, 1.01, -1, 0, -1], labels=ODD)
    arrows = series("", "arrows", [2, -2], [2, 1], labels=("Mya arenaria", "Spio limicola"), species=True)
    return chart(points, arrows, equal_aspect=True, notes=("Stress 0.118.",))


def every_kind():
    x = np.array([1.0, 10, 100, 1000])
    return chart(
        series("envelope", "band", x, [0, 1, 2, 3], upper=np.array([5.0, 6, 7, 8])),
        series("median", "line", x, [2, np.nan, 4, 5]),
        series("", "guide", x[[0, -1]], [4, 4]),
        series("Depth", "points", x, [1, 2, 3, 4], shades=np.array([3, np.nan, 9, 30])),
        surface=Surface("ln P", x, np.array([1.0, 8]), np.array([[-np.inf, 2, 3, 4], [5, 6, np.nan, 8]])),
        log_x=True,
        log_y=True,
    )


def listing():
    rows = [(label, 1 / (number + 3), number, None) for number, label in enumerate(ODD)]
    return Listing("Caswell's V", ("Sample", "V", "N", "p"), rows, ("A note.",))


def grid(values, rows=None, columns=None):
    rows = rows or tuple(f"R{row}" for row in range(len(values)))
    columns = columns or tuple(f"C{column}" for column in range(values.shape[1]))
    return NumberGrid("Matrix", "Sample", rows, columns, values.__getitem__, (0.0, float(np.nanmax(values))))


def two_way():
    species = tree_view(("Mya", "Spio", "Nucula"), ((0, 2), (0, 1)), (0.8, 0.3), "bray-curtis")
    values = np.arange(18.0).reshape(6, 3)
    samples = tree_view(groups=np.array([1, 1, 1, 2, 2, 2]), cut_level=0.7)
    return TwoWay("Two-way", values, "Fourth root", samples, replace(species, species=True))
