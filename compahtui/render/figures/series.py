"""Drawing each kind of series on a chart's axes, with its sample for the legend."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch

from compahtui.core.numerics.arrays import Floats
from compahtui.render.boxes import FEWEST_FOR_A_BOX, boxes, letter_places, swarm
from compahtui.render.figures.page import Legend, LegendEntry, Page, Scale
from compahtui.render.figures.style import DASHES, GREY, INK, shape
from compahtui.render.legend import Entry, legend_sections
from compahtui.render.marks import Pen, drawable, fractions, largest_size, pens, shade_range
from compahtui.render.views import Chart, Series, SeriesKind

_MOST_DRAWN_POINTS = 20_000
"""More are embedded as a picture, since a shape for each would choke a drawing program."""
_NO_BUBBLE: dict[str, Any] = {"linestyle": "none", "marker": "x", "markersize": 2.5, "markeredgewidth": 0.5}


class Painter:
    """Draws a chart that has been `laid_out`."""

    def __init__(self, page: Page, axes: Axes, chart: Chart, bar_width: float) -> None:
        self._page, self._axes, self._chart, self._bar_width = page, axes, chart, bar_width
        self._palette, self.pens = page.palette, pens(chart)
        self._lines = [
            pen for series, pen in zip(chart.series, self.pens, strict=True) if series.kind == "line"
        ]
        self._crowd = crowd = sum(
            len(each.x) for each in chart.series if each.kind in ("points", "boxes", "centroids")
        )
        room = min(max(np.sqrt(np.prod(axes.bbox.size)) / 280, 0.8), max(page.layout.scale, 1))
        self._size = room * (6.0 if crowd <= 100 else 4.0 if crowd <= 500 else 2.5 if crowd <= 5000 else 1.5)
        self._largest, self._widest_bubble = largest_size(chart), min(page.width / 14, 3.6 * self._size)

    def draw(self) -> None:
        for series, pen in zip(self._chart.series, self.pens, strict=True):
            shown = drawable(self._chart, series)
            draw = {
                "band": self._band,
                "arrows": self._arrows,
                "path": self._path,
                "outline": self._outline,
                "means": self._means,
                "boxes": self._boxes,
                **dict.fromkeys(("line", "guide"), self._line),
                **dict.fromkeys(("bars", "stack"), self._bars),
            }.get(series.kind, self._points)
            draw(series, pen, np.where(shown, series.x, np.nan), np.where(shown, series.y, np.nan))
            for x, top, text in letter_places(self._chart, series):
                self._axes.annotate(text, (x, top), (0, 4), textcoords="offset points", ha="center", zorder=4)
        for threshold in self._chart.thresholds:
            self._axes.axhline(threshold.value, zorder=1.4, **self._stroke("guide", Pen()))
        self._add_keys()

    def diameters(self, series: Series) -> Floats:
        """How wide each of a series' symbols is."""
        if series.sizes is not None:
            share = np.maximum(np.nan_to_num(series.sizes), 0) / (self._largest or 1)
            return np.asarray(self._widest_bubble * np.sqrt(share))
        sizes = {
            "centroids": (1.35 if self._crowd <= 12 else 1) * self._size,
            "landmarks": 4.0,
            "arrows": 3.0,
        }
        return np.full(len(series.x), sizes.get(series.kind, self._size))

    def _stroke(self, kind: SeriesKind, pen: Pen) -> dict[str, Any]:
        if kind == "guide":
            return {"color": GREY, "linewidth": 0.6, "linestyle": (0, (4, 3))}
        if kind == "arrows":
            return {"color": self._palette.overlay(pen.symbol), "linewidth": (0.6, 1.0, 1.4)[pen.symbol % 3]}
        if kind != "line":
            return self._palette.line(pen, 0.8)
        # Dashes tell lines apart in grey print, and where the colours have run out.
        distinct = list(dict.fromkeys(self._lines))
        turn = distinct.index(pen) if len(distinct) <= len(DASHES) else (pen.colour or 0) // 10
        style = self._palette.line(pen, 1.3 if len(self._lines) <= 12 else 0.7)
        return style if self._palette.grey else style | {"linestyle": DASHES[turn % len(DASHES)]}

    def _symbol(self, kind: SeriesKind, pen: Pen, size: float) -> dict[str, Any]:
        if kind == "landmarks":
            cross = {"marker": "+x1"[pen.symbol % 3], "markeredgecolor": self._palette.overlay(pen.symbol)}
            return {"linestyle": "none", "markersize": 4.0, "markeredgewidth": 0.7, **cross}
        style = self._palette.marker(pen, size)
        return style | {"markeredgecolor": INK, "markeredgewidth": 0.6} if kind == "centroids" else style

    def _area(self, kind: SeriesKind, pen: Pen) -> dict[str, Any]:
        if kind == "band":
            return {"facecolor": to_rgba(self._palette.ink(pen), 0.22), "linewidth": 0}
        if kind == "bars" and any(
            series.kind in ("means", "line", "points") for series in self._chart.series
        ):
            # Paler, so that what is drawn over the bars shows.
            return {"facecolor": to_rgba(self._palette.ink(pen), 0.35), "linewidth": 0}
        return self._palette.patch(pen)

    def _line(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        lone = "o" if series.kind == "line" and np.isfinite(x).sum() == 1 else "none"
        order = 3 if series.kind == "line" else 1.4
        self._axes.plot(x, y, marker=lone, ms=3, zorder=order, **self._stroke(series.kind, pen))

    def _band(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        bottom, top = np.maximum(y, self._axes.get_ylim()[0]), y if series.upper is None else series.upper
        self._axes.fill_between(x, bottom, top, zorder=1.2, **self._area("band", pen))

    def _bars(self, series: Series, pen: Pen, x: Floats, _: Floats) -> None:
        assert series.lower is not None and series.upper is not None
        bottom, top, half = (
            np.maximum(series.lower, self._axes.get_ylim()[0]),
            series.upper,
            self._bar_width / 2,
        )
        corners = np.array([(x - half, bottom), (x + half, bottom), (x + half, top), (x - half, top)])
        bars = corners.transpose(2, 0, 1)[np.isfinite(x) & (top != bottom)]
        style = self._area(series.kind, pen)
        # Edges would swallow thin bars.
        if self._bar_width * self._page.width < 2 * np.ptp(self._axes.get_xlim()):
            style["linewidth"] = 0
        self._axes.add_collection(PolyCollection(list(bars), zorder=1.3, **style), autolim=False)

    def _means(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        ink = self._palette.ink(pen)
        if series.lower is not None and series.upper is not None:
            gaps = np.full(len(x), np.nan)
            ends = np.column_stack([series.lower, series.upper, gaps]).ravel()
            self._axes.plot(np.repeat(x, 3), ends, color=ink, lw=0.8, marker="_", ms=3.5, mew=0.8, zorder=2.5)
        if series.joined:
            self._axes.plot(x, y, zorder=2, **self._stroke("means", pen))
        self._axes.plot(x, y, zorder=3, clip_on=False, **self._symbol("means", pen, self._size))

    def _boxes(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        """Draw each box with its values over it, moved apart where they would hide each other."""
        axes, ink = self._axes, self._palette.ink(pen)
        unit = axes.bbox.width / float(np.ptp(axes.get_xlim()))
        half = min(0.42 * self._bar_width, 2.2 * self._page.size / unit)
        size = float(np.clip(0.55 * half * unit, 2, 0.8 * self._size))
        edge: dict[str, Any] = {"color": ink, "solid_capstyle": "butt", "zorder": 2}
        for box in boxes(self._chart, series):
            sides = [box.x - half, box.x + half]
            if len(box.members) >= FEWEST_FOR_A_BOX:
                fill = to_rgba(self._palette.fill(pen), 0.18)
                quartiles = box.lower_quartile, box.upper_quartile
                axes.fill_between(sides, *quartiles, facecolor=fill, edgecolor=ink, lw=0.7, zorder=2)
                axes.plot(
                    [box.x] * 5, [box.low, quartiles[0], np.nan, quartiles[1], box.high], lw=0.7, **edge
                )
            axes.plot(sides, [box.median] * 2, lw=1.5, **edge)
            values = y[box.members]
            offsets = swarm(axes.transData.transform(np.column_stack([values, values]))[:, 1], 0.8 * size)
            apart = min(size / unit, 0.8 * half / max(offsets.max(), 0.5))
            axes.plot(
                x[box.members] + offsets * apart,
                values,
                zorder=3,
                clip_on=False,
                **self._symbol("boxes", pen, size),
            )

    def _arrow(self, start: tuple[float, float], tip: tuple[float, float], style: dict[str, Any]) -> None:
        arrow = FancyArrowPatch(
            start, tip, arrowstyle="-|>", mutation_scale=7, shrinkA=0, shrinkB=0, zorder=2
        )
        arrow.update(style)
        self._axes.add_artist(arrow)

    def _arrows(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        for tip in np.column_stack([x, y])[np.isfinite(x)].tolist():
            self._arrow((0, 0), tip, self._stroke("arrows", pen))

    def _path(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        """Each step's head is at its middle, where no symbol hides it, and open, to be unlike one."""
        style = self._stroke("path", pen)
        self._axes.plot(x, y, zorder=2, **style)
        places = np.column_stack([x, y])[np.isfinite(x)]
        for start, end in pairwise(places):
            length = float(np.hypot(*np.diff(self._axes.transData.transform([start, end]), axis=0)[0]))
            if length > 6:
                tail, tip = (tuple(start + (end - start) * (0.5 + side / length)) for side in (-1, 2.5))
                self._arrow(tail, tip, style | {"linestyle": "-", "zorder": 4, "arrowstyle": "->"})

    def _outline(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        if pen.colour is not None and not self._palette.grey:
            self._axes.fill(x, y, color=self._palette.ink(pen), alpha=0.1, lw=0, zorder=1.1)
        closed = np.append(x, x[:1]), np.append(y, y[:1])
        self._axes.plot(*closed, zorder=1.6, **self._stroke("outline", pen))

    def _points(self, series: Series, pen: Pen, x: Floats, y: Floats) -> None:
        sizes, span = self.diameters(series), shade_range(self._chart)
        if not len(x):
            return
        if series.sizes is None and (series.shades is None or not span):
            style = self._symbol(series.kind, pen, float(sizes[0]))
            alpha = 0.5 if self._crowd > 500 and series.kind == "points" else 1
            order = 3 if series.kind == "points" else 3.5
            self._axes.plot(
                x,
                y,
                alpha=alpha,
                zorder=order,
                clip_on=False,
                rasterized=len(x) > _MOST_DRAWN_POINTS,
                **style,
            )
            return
        fills = np.tile(to_rgba(self._palette.fill(pen)), (len(x), 1))
        if series.shades is not None and span:
            shades = fractions(series.shades, span)
            fills = self._palette.factor_shades.with_extremes(bad=(0, 0, 0, 0))(shades)
            if series.sizes is None:
                sizes = sizes * (0.75 + 0.6 * np.nan_to_num(shades))
        if series.sizes is not None:
            fills[:, 3] *= 0.7
            absent = series.sizes <= 0
            self._axes.plot(x[absent], y[absent], mec=self._palette.ink(pen), zorder=3, **_NO_BUBBLE)
        # The largest first, so that none is hidden.
        drawn = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        edges: dict[str, Any] = {"edgecolors": INK, "linewidths": 0.3, "zorder": 3, "clip_on": False}
        self._axes.scatter(
            x[drawn], y[drawn], sizes[drawn] ** 2, fills[drawn], marker=shape(pen.symbol), **edges
        )

    def _add_keys(self) -> None:
        chart, keys = self._chart, list[Legend | Scale]()
        if span := shade_range(chart):
            factor = next(series.name for series in chart.series if series.shades is not None)
            keys.append(Scale(factor, self._palette.factor_shades, span))
        for title, entries in legend_sections(chart).items():
            names = self._page.names(
                [entry.text for entry in entries], any(entry.species for entry in entries)
            )
            found = [
                LegendEntry(name, *self._sample(entry)) for name, entry in zip(names, entries, strict=True)
            ]
            # A stack is read from the top down.
            keys.append(Legend(title, found[::-1] if entries[0].kind == "stack" else found))
        if self._largest is not None:
            keys.append(Legend(chart.size_title, self._bubble_keys(self._largest)))
        # Panels share their keys.
        known = {each.title for each in self._page.keys}
        self._page.keys += [each for each in keys if each.title not in known]

    def _sample(self, entry: Entry) -> tuple[list[dict[str, Any]], dict[str, Any] | None]:
        kind, pen = entry.kind, entry.pen
        if kind == "bars" and not self._bar_width:
            return [], {"facecolor": self._palette.fill(pen), "edgecolor": INK, "linewidth": 0.3}
        if kind in ("band", "bars", "stack"):
            return [], self._area(kind, pen)
        if kind in ("arrows", "path"):
            return [self._stroke(kind, pen) | {"marker": ">", "markersize": 2.5, "markevery": [1]}], None
        if kind in ("line", "guide", "outline"):
            return [self._stroke(kind, pen)], None
        symbol = self._symbol(kind, pen, 6 * self._page.layout.scale)
        # In grey, the dashes of a level's lines need a key as well.
        lined = any(
            (series.joined or series.kind in ("path", "outline")) and other == pen
            for series, other in zip(self._chart.series, self.pens, strict=True)
        )
        return [*([self._stroke("path", pen)] if lined and self._palette.grey else []), symbol], None

    def _bubble_keys(self, largest: float) -> list[LegendEntry]:
        top = float(f"{largest:.1g}") if float(f"{largest:.1g}") <= 1.2 * largest else float(f"{largest:.2g}")
        keys = []
        for value in (top, float(f"{top / 3:.1g}"), float(f"{top / 15:.1g}")) if largest else ():
            size = self._widest_bubble * np.sqrt(value / largest)
            ring = {
                "linestyle": "none",
                "marker": "o",
                "markersize": size,
                "mfc": "none",
                "mec": INK,
                "mew": 0.5,
            }
            keys.append(LegendEntry([(f"{value:,.10g}", False)], [ring]))
        if any(series.sizes is not None and (series.sizes <= 0).any() for series in self._chart.series):
            keys.append(LegendEntry([("0", False)], [{**_NO_BUBBLE, "mec": INK}]))
        return keys or [LegendEntry([("No values", False)])]
