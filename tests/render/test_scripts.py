"""Figures with labels in other scripts."""

from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString
from matplotlib import font_manager
from matplotlib.textpath import text_to_path

from compahtui.render.figures.save import figure_bytes
from tests.render.sample_views import tree_view

RARE = "\U0010fff0"


def pdf(label):
    return figure_bytes(tree_view((label, "b"), [(0, 1)], [1]), "pdf")[0]


def postscript_font(path):
    """An OpenType font with CFF outlines, which has one character that no other font has."""
    builder, glyphs = FontBuilder(1000, isTTF=False), [".notdef", "bar"]
    outline = [600, 100, 0, "rmoveto", 300, 700, -300, "hlineto", "endchar"]
    builder.setupGlyphOrder(glyphs)
    builder.setupCharacterMap({ord(RARE): "bar"})
    builder.setupCFF("Bars", {}, {name: T2CharString(program=outline) for name in glyphs}, {})
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Bars", "styleName": "Regular", "psName": "Bars"})
    builder.setupOS2(usWeightClass=400)
    builder.setupPost()
    builder.save(path)
    return path


def test_postscript_outlines_are_not_passed_off_as_truetype(tmp_path, monkeypatch):
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    font_manager.fontManager.addfont(postscript_font(tmp_path / "bars.otf"))
    assert b"/CIDFontType2" not in pdf(RARE)


def test_ordinary_labels_are_truetype():
    assert b"/CIDFontType2" in pdf("Île")


def test_hebrew_runs_from_right_to_left():
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))

    def from_the_left(text):
        return [
            glyph[0] for glyph in sorted(text_to_path.get_glyphs_with_font(font, text)[0], key=lambda g: g[1])
        ]

    assert from_the_left("אב") == from_the_left("ב") + from_the_left("א")
