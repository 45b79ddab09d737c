"""An ordination as charts: its points, marked as the settings say, with its arrows and landmarks."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from compahtui.analyses.explanatory import named_pair
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Sentence
from compahtui.analyses.ordinate.plots_layers import Layers, outlier_notices
from compahtui.analyses.ordinate.plots_map import places_of
from compahtui.analyses.ordinate.plots_marks import (
    Levels,
    factor_levels,
    group_levels,
    needs_scale,
    point_details,
)
from compahtui.analyses.ordinate.plots_settings import PlotSettings
from compahtui.analyses.scatter import plane
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.data.variables import variable
from compahtui.core.errors import OptionError
from compahtui.core.measures.values import measure, with_measures
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.options import Options
from compahtui.core.pipeline import item_factors
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import Chart, Series

WARNINGS = {
    "not-drawn": "Something that was asked for on an ordination cannot be drawn from these data.",
}

_PLOTTED_AXES = 3
_OUTLINE_WORDS = {
    "hull": "Outlines are convex hulls.",
    "ellipse": "Ellipses hold 95% of a normal distribution fitted to each level's points.",
    "confidence": "Ellipses are 95% confidence regions of the centroids, if the points are independent.",
}


@dataclass(frozen=True, eq=False)
class Overlay:
    """Named places over the samples, such as variables, species or the centroids of a category."""

    name: str
    labels: Labels
    places: Floats
    """Labels × axes."""
    species: bool = False


@dataclass(frozen=True, eq=False)
class Picture:
    title: str
    labels: Labels
    scores: Floats
    axis_titles: Labels
    arrows: tuple[Overlay, ...] = ()
    """In any units: each set is stretched to fill the plot."""
    landmarks: tuple[Overlay, ...] = ()
    """In the scores' own units."""
    corner: str = ""
    notes: tuple[str, ...] = ()
    caption: str = ""
    """The caption's opening. What is drawn, and the notes, are added."""
    every_plane: bool = True
    """Whether each pair of the first three axes gets a chart."""
    remarks: tuple[str, ...] = ()
    """Notes for whoever makes the plot, which stay out of its caption."""


def leading(sizes: Floats, count: int) -> Ints:
    """Return the places of the `count` largest sizes, largest first."""
    return np.argsort(-sizes, kind="stable")[:count]


class Plotter:
    """Plots pictures of these `labels`. `notices` and `sentences` are complete once the charts are made."""

    def __init__(
        self, inputs: Inputs, settings: PlotSettings, labels: Labels, options: Options, runtime: Runtime
    ) -> None:
        self._inputs, self._settings, self._options = inputs, settings, options
        self._factors = item_factors(inputs.data, options, labels)
        self._table = inputs.data if isinstance(inputs.data, Table) and not options.r_mode else None
        self.notices: list[Notice] = []
        self._own_factors = self._factors
        if self._table:
            names = filter(None, (settings.mark_by, settings.bubbles))
            self._factors, self.notices = with_measures(self._factors, labels, self._table, names)
        self.sentences: list[Sentence] = []
        self.columns: dict[str, Labels] = {}
        """What the points are marked by, for a table of their scores."""
        self._size_title, self._has_plotted = "", False
        self._groups = self._tree_groups(labels, runtime)
        self._layers = self._with_bubbles(self._marked(labels))
        self._warn_of_missing_levels()
        shown = {name: values for name, values in self.columns.items() if name not in self._factors}
        self._details = point_details(self._table, {**shown, **self._factors}, labels)

    def charts(self, picture: Picture) -> list[Chart]:
        """Return a chart of each pair of axes that is to be shown."""
        axes = picture.scores.shape[1]
        planes = list(combinations(range(max(2, min(axes, _PLOTTED_AXES))), 2))
        if self._settings.plot_axes:
            across, up = (int(axis) - 1 for axis in self._settings.plot_axes.split(","))
            if (wanted := max(across, up) + 1) > max(axes, 2):
                raise OptionError(
                    f"This ordination has {counted(axes, 'axis', 'axes')}, so it has no axis {wanted}. "
                    f"Ask for more with {ref('axes', wanted)}, or change {ref('plot_axes')}.",
                    Fix(f"Use {wanted} axes", {"axes": wanted}),
                )
            planes = [(across, up)]
        if not self._has_plotted:
            self._has_plotted = True
            xy = np.column_stack(plane(picture.scores, *planes[0]))
            self.notices += outlier_notices(xy, picture.labels, self._options.r_mode)
        charts = [self._chart(picture, *pair) for pair in (planes if picture.every_plane else planes[:1])]
        later = zip(charts[1:], planes[1:], strict=False)
        return [charts[0], *(replace(chart, title=f"Axes {x + 1}, {y + 1}") for chart, (x, y) in later)]

    def map_chart(self) -> Chart | None:
        """Plot the samples where they were taken, if they have coordinates."""
        text, layers, asked = self._settings.map, self._layers, []
        if text and text.casefold() != "auto" and len(asked := named_pair(self._factors, text)) < 2:
            raise OptionError(f'"{text}" is not two variables. Name east, then north: {ref("map", "X,Y")}.')
        if not (places := places_of(layers.labels, self._own_factors, asked)):
            if text:
                raise OptionError(
                    f"No two numbers are headed as coordinates. Name them, as in {ref('map', 'X,Y')}, or add "
                    f"them with {ref('factors_file')}."
                )
            return None
        notes = [f"A bubble's area shows {self._size_title}."] if layers.sizes is not None else []
        if len(gaps := np.flatnonzero(np.isnan(places.xy).any(axis=1))):
            notes.append(f"Left out for want of coordinates: {listed(pick(layers.labels, gaps))}.")
        series = layers.merged(places.xy, places.codes, places.names, "points")
        if sum(len(each.x) for each in series) < len(layers.labels) - len(gaps):
            notes.append("The samples of one place are drawn as one point, with their mean value.")
        caption = " ".join(["Where the samples were taken.", *layers.marking(self._groups), *notes])
        chart = self._of_points("Map", places.axis_titles, series, notes, caption)
        return replace(chart, role="summary" if text else "detail")

    def _of_points(
        self, title: str, axis_titles: Labels, series: list[Series], notes: list[str], caption: str
    ) -> Chart:
        """A chart with the points' labels, bubbles and details."""
        settings, sized = self._settings, self._size_title
        labelled = settings.label_by or settings.labels == "on"
        return Chart(
            title,
            axis_titles[0],
            axis_titles[1],
            tuple(series),
            equal_aspect=True,
            notes=tuple(notes),
            caption=caption,
            size_title=sized,
            species_named=(sized,) if self._table and sized in self._table.species else (),
            point_labels="off" if settings.labels == "off" else "on" if labelled else "auto",
            details=self._details,
        )

    def _warn(self, code: str, message: str, fix: Fix | None = None) -> None:
        if (notice := Notice(code, message, fix)) not in self.notices:
            self.notices.append(notice)

    def _tree_groups(self, labels: Labels, runtime: Runtime) -> Levels | None:
        if not self._settings.takes_tree_groups:
            return None
        if self._options.mode != self._inputs.options.mode:
            self._warn(
                "no-effect", "In R mode the tree's groups are of species, so they cannot mark samples."
            )
            return None
        found = self._settings.tree_groups(self._inputs, runtime)
        self.sentences += found.sentences
        groups = group_levels(found, labels)
        heading = "Tree's group" if self._settings.mark_by and "Group" in self._factors else "Group"
        self.columns[heading] = groups.texts
        return groups

    def _levels(self, name: str | None) -> Levels | None:
        if not name:
            return None
        factor = variable(self._factors, name)
        self.columns[factor.name] = factor.texts
        return factor_levels(self._inputs, factor)

    def _marked(self, labels: Labels) -> Layers:
        settings, shades = self._settings, None
        colours = self._levels(settings.mark_by) or self._groups
        if settings.mark_by and needs_scale(
            self._inputs, factor := variable(self._factors, settings.mark_by)
        ):
            colours, shades = None, (factor.name, factor.numbers(labels))
        symbols, times = self._levels(settings.shape_by), self._levels(settings.trajectory)
        if symbols and colours and symbols.name == colours.name and colours is not self._groups:
            symbols = None
        if settings.trajectory_by and not times:
            raise OptionError(
                f"{ref('trajectory_by')} needs the factor that orders the points: {ref('trajectory')}."
            )
        tracks = self._levels(settings.trajectory_by)
        if times and not tracks:
            tracks = next((each for each in (colours, symbols) if each and each.name != times.name), None)
        texts = variable(self._factors, settings.label_by).texts if settings.label_by else ()
        return Layers(labels, texts, colours, symbols, shades, None, times, tracks)

    def _warn_of_missing_levels(self) -> None:
        settings, layers, shades = self._settings, self._layers, self._layers.shades
        advice, fix = f"Choose a factor with {ref('mark_by')}, or groups with {ref('cut')}.", None
        if shades:
            advice = f"Take its numbers as levels with {ref('category', shades[0])}."
            fix = Fix(f"{shades[0]} is a category", {"category": shades[0]})
        if settings.outline != "none" and not (layers.colours or layers.symbols or self._groups):
            self._warn("not-drawn", f"Outlines need levels to go by. {advice}", fix)
        if settings.centroids and not layers.centroid_factors:
            self._warn("not-drawn", f"Centroids need levels to go by. {advice}", fix)

    def _with_bubbles(self, layers: Layers) -> Layers:
        if not self._settings.bubbles:
            return layers
        if self._table:
            # This names the nearest measures and species, if there is none such.
            self._size_title = measure(self._table, self._settings.bubbles).title
        sizes = variable(self._factors, self._settings.bubbles)
        name, values = sizes.name, sizes.numbers(layers.labels)
        if (values < 0).any():
            raise OptionError(
                f"{name} has values below 0, which no bubble can show. "
                f"Shade the points by it with {ref('mark_by', name)}.",
                Fix(f"Mark by {name}", {"bubbles": None, "mark_by": name}),
            )
        if np.isnan(values).any():
            gaps = listed(pick(layers.labels, np.flatnonzero(np.isnan(values))))
            self._warn("not-drawn", f"{name} has no value, and so no bubble, for {gaps}. Fill in the values.")
        self._size_title = self._size_title or name
        return replace(layers, sizes=values)

    def _chart(self, picture: Picture, across: int, up: int) -> Chart:
        xy = np.column_stack(plane(picture.scores, across, up))
        series, drawn = self._samples(xy)
        radii = np.linalg.norm(xy, axis=1)
        # Arrows as long as an outlier is far would squeeze the cloud from every side.
        reach = float(min(radii.max(), 1.5 * np.quantile(radii, 0.8)) or radii.max())
        for arrows in picture.arrows:
            x, y = plane(arrows.places, across, up)
            longest = float(np.nan_to_num(np.hypot(x, y)).max(initial=0))
            stretch = float(f"{0.9 * reach / longest:.2g}") if longest and reach else 1.0
            x, y = stretch * x, stretch * y
            series.append(Series(arrows.name, "arrows", x, y, labels=arrows.labels, species=arrows.species))
            whose = f" of the {arrows.name.lower()}" if len(picture.arrows) > 1 else ""
            drawn.append(f"Arrows{whose} are scaled by a factor of {stretch:g}.")
        for each in picture.landmarks:
            x, y = plane(each.places, across, up)
            series.append(Series(each.name, "landmarks", x, y, labels=each.labels, species=each.species))
        titles = tuple(picture.axis_titles[k] if k < len(picture.axis_titles) else "" for k in (across, up))
        notes = [*picture.remarks, *picture.notes, *([" ".join(drawn)] if drawn else [])]
        caption = " ".join([picture.caption, *self._layers.marking(self._groups), *drawn, *picture.notes])
        return replace(self._of_points(picture.title, titles, series, notes, caption), corner=picture.corner)

    def _samples(self, xy: Floats) -> tuple[list[Series], list[str]]:
        """The points and what is drawn from them, with sentences that say what each is."""
        settings, layers = self._settings, self._layers
        as_centroids = settings.centroids and layers.centroid_factors
        series = layers.centroids(xy) if as_centroids else layers.points(xy)
        if self._options.r_mode and not as_centroids:
            series = [replace(each, species=True) for each in series]
        words = []
        if as_centroids:
            words.append(f"Points are the centroids of {' × '.join(each.name for each in as_centroids)}.")
        if layers.sizes is not None:
            words.append(f"A bubble's area shows {self._size_title}.")
        by = layers.colours or layers.symbols or self._groups
        if settings.outline != "none" and by:
            outlines, too_few = layers.outlines(xy, settings.outline, by)
            series += outlines
            words.append(_OUTLINE_WORDS[settings.outline])
            if too_few:
                hulls = ref("outline", "hull")
                message = f"An ellipse needs 3 points, so there is none for {listed(too_few)}. Use {hulls}."
                self._warn("not-drawn", message, Fix("Draw hulls", {"outline": "hull"}))
        if (
            self._groups
            and self._groups is not layers.colours
            and (settings.outline == "none" or by is not self._groups)
        ):
            series += layers.group_outlines(xy, self._groups)
            words.append("Lettered outlines enclose the groups of the cluster analysis.")
        if layers.times:
            series += self._trajectories(xy, layers.times, words)
        return series, words

    def _trajectories(self, xy: Floats, times: Levels, words: list[str]) -> list[Series]:
        tracks, paths = self._layers.tracks, self._layers.trajectories(xy)
        if not paths:
            whose = f"No {tracks.name} has" if tracks else "The points do not have"
            setting = ref("trajectory_by" if tracks else "trajectory")
            message = f"{whose} two values of {times.name}, so there is no trajectory. Change {setting}."
            self._warn("not-drawn", message)
            return []
        order = [mark.level for mark in times.marks[:-1]]
        steps = " → ".join(order if len(order) <= 6 else (*order[:2], "…", order[-1]))
        followed = f"each {tracks.name}" if tracks else "the centroid"
        words.append(f"Trajectories follow {followed} through {times.name} ({steps}).")
        return paths
