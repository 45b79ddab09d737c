"""An entry's figures, each drawn once for the page and once for Word."""

from collections.abc import Sequence
from dataclasses import dataclass

from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.core.words import clean_text
from compahtui.files.exports import slug
from compahtui.project.reading import Entry
from compahtui.render.captions import figure_caption
from compahtui.render.views import Document, Listing, View


@dataclass(frozen=True)
class Figure:
    name: str
    """The stem of its files. With a number first and no signs, it is a plain name on any system."""
    title: str
    caption: str
    svg: bytes
    png: bytes


def draw_figures(
    views: Sequence[View], entry: Entry, section: int, runtime: Runtime
) -> tuple[list[Figure], tuple[Notice, ...]]:
    figures, notices = list[Figure](), list[Notice]()
    for view in views:
        if isinstance(view, Listing | Document):
            continue
        from compahtui.render.figures.save import figure_bytes

        runtime.progress(f"Drawing {view.title}", 0)
        (svg, of_svg), (png, of_png) = (
            figure_bytes(view, kind, entry.request.look) for kind in ("svg", "png")
        )
        words = dict.fromkeys(filter(None, (slug(entry.name)[:24], slug(view.title)[:24])))
        name = "-".join([f"{section:02d}", *words, *([str(len(figures) + 1)] if figures else [])])
        figures.append(Figure(name, view.title, clean_text(figure_caption(view)), svg, png))
        notices += [*of_svg, *of_png]
    return figures, tuple({notice.template: notice for notice in notices}.values())
