"""Every key of the app, with its one meaning. Whatever has no key is a `Command`, which the palette lists."""

from typing import NamedTuple


class KeyHelp(NamedTuple):
    keys: str
    """As Textual names them, with commas between."""
    shown: str
    meaning: str


class Command(NamedTuple):
    """An action of a widget or screen, which lists it in its `ACTIONS`."""

    title: str
    action: str
    meaning: str
    names: tuple[str, ...] = ()


KEYS = {
    "Go": (
        KeyHelp("0", "0", "The questions"),
        KeyHelp("ctrl+p", "^p", "Find anything by name"),
        KeyHelp("tab,shift+tab", "tab", "Next view (shift: back)"),
        KeyHelp("f2", "F2", "Options; again for all"),
        KeyHelp("f3,f4,f9", "F3 F4 F9", "Results, Runs, Report"),
        KeyHelp("escape", "esc", "Cancel, or go back"),
        KeyHelp("f1,ctrl+q", "F1 ^q", "Help, quit"),
    ),
    "Keep": (
        KeyHelp("ctrl+o", "^o", "Open a file"),
        KeyHelp("ctrl+r", "^r", "Run and keep; build"),
        KeyHelp("ctrl+s", "^s", "Save COMM.DAT, or project"),
        KeyHelp("e", "e", "Export what is showing"),
        KeyHelp("P", "P", "Add it to the report"),
        KeyHelp("ctrl+z,ctrl+y", "^z ^y", "Undo, redo"),
    ),
    "Change": (
        KeyHelp("f", "f", "Factor, or variables"),
        KeyHelp("o", "o", "This page's settings"),
        KeyHelp("less_than_sign,greater_than_sign", "< >", "Step the last option"),
        KeyHelp("left_square_bracket,right_square_bracket", "[ ]", "More groups, fewer"),
        KeyHelp("w", "w", "Why: warnings, notes"),
        KeyHelp("f5", "F5", "Apply a warning's fix"),
    ),
    "Look": (
        KeyHelp("up,down,left,right,h,j,k,l", "←↓↑→", "Move (or h j k l)"),
        KeyHelp("pageup,pagedown,home,end", "PgUp PgDn", "Move far (or Home, End)"),
        KeyHelp("slash", "/", "Find a name"),
        KeyHelp("s", "s", "Scale, shades or sort"),
        KeyHelp("plus,minus", "+ -", "Zoom"),
        KeyHelp("enter,space", "enter space", "Open; fold or mark"),
        KeyHelp("delete", "del", "Leave out, or reset"),
    ),
}
