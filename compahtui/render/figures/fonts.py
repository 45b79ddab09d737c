"""Finding installed fonts for the characters of a figure."""

import unicodedata
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_PREFERRED = ("Arial", "Liberation Sans")
"""What journals ask for, and its free twin, which has the same widths."""
_BUNDLED = "DejaVu Sans"
# The last has a box for every character; the others are matplotlib's fonts for formulas.
_UNSUITABLE = ("cm", "STIX", "Last Resort", "LastResort", ".LastResort")


def choose_fonts(text: str) -> tuple[list[str], list[str]]:
    """The font families to try in turn, and the characters that none of them has."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    families = [*(name for name in _PREFERRED if name in installed), _BUNDLED]
    wanted = {each for each in text if not each.isascii() and unicodedata.category(each) not in ("Cf", "Mn")}
    for family in families:
        wanted -= _characters_in(family, wanted)
    if wanted:
        _add_new_fonts()
        others = {font.name for font in font_manager.fontManager.ttflist} - set(families)
        for family in sorted(others, key=lambda name: ("Sans" not in name, "Mono" in name, name)):
            if wanted and not family.startswith(_UNSUITABLE) and (held := _characters_in(family, wanted)):
                families.append(family)
                wanted -= held
    return [*families, "sans-serif"], sorted(wanted)


def pdf_font_type(families: list[str]) -> int:
    """42, which embeds TrueType; or 3 if a font has PostScript outlines, as Noto Sans CJK does.

    matplotlib would label those as TrueType too, which does not conform to the PDF standard.
    """
    tables = (_font(family).get_sfnt_table("maxp") for family in families if family != "sans-serif")
    return 3 if any(table and table["version"][0] == 0 for table in tables) else 42


def _font(family: str) -> FT2Font:
    return font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))


def _characters_in(family: str, characters: set[str]) -> set[str]:
    if not characters:
        return set()
    try:
        font = _font(family)
    except (OSError, RuntimeError):
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}


def _add_new_fonts() -> None:
    """matplotlib lists the fonts once and for all, so it would never see one installed on our advice."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)
