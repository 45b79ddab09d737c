"""The keys are few, each letter means one thing, and none of them crashes the app."""

import random
from importlib import import_module
from pkgutil import walk_packages

import pytest
from textual.binding import Binding

from compahtui import screens, widgets
from compahtui.widgets.keys import KEYS
from scripts.driving import driving
from tests.screens.surveys import missing

LISTED = [key for section in KEYS.values() for each in section for key in each.keys.split(",")]


def bindings():
    """Each key and action in every class of ours."""
    found = [
        each
        for package in (screens, widgets)
        for each in walk_packages(package.__path__, f"{package.__name__}.")
    ]
    for name in ("compahtui.app", *(each.name for each in found)):
        for kind in vars(import_module(name)).values():
            if isinstance(kind, type) and kind.__module__ == name:
                for binding in Binding.make_bindings(vars(kind).get("BINDINGS", ())):
                    yield binding.key, binding.action.partition("(")[0]


def test_there_are_at_most_45_keys():
    assert len(LISTED) <= 45


def test_the_keys_that_are_bound_are_those_that_help_lists():
    assert sorted({key for key, _ in bindings()}) == sorted(LISTED)


@pytest.mark.parametrize("letter", [key for key in LISTED if len(key) == 1])
def test_a_letter_means_one_thing(letter):
    assert len({action for key, action in bindings() if key == letter}) == 1


async def test_help_shows_every_key_at_once_in_the_smallest_window():
    async with driving("dune.csv") as app:
        meanings = [each.meaning for section in KEYS.values() for each in section]
        assert not missing(await app.press("f1"), *meanings)


async def press_at_random(app, seed, presses):
    """From each screen in turn. Files are written only in the test's own folder."""
    named = {"slash": "/", "plus": "+", "minus": "-", "less_than_sign": "<", "greater_than_sign": ">"}
    named |= {"left_square_bracket": "[", "right_square_bracket": "]"}
    keys = [named.get(key, key) for key in LISTED if key not in ("ctrl+q", "ctrl+o", "slash")]
    keys += [*"126y", "enter", "down", "tab", "escape", "space"] * 2
    generator = random.Random(seed)
    for start in (
        "options",
        "tree",
        "data",
        "select",
        "names",
        "files",
        "import",
        "runs",
        "report",
        "differ",
    ):
        await app.keys(*["escape"] * 3, "y", "escape", "f3")
        await app.command(start)
        for key in generator.choices(keys, k=presses):
            await app.keys(key)
            assert "fault of its own" not in app.text
            assert app.app.is_running


async def test_random_keys_crash_nothing():
    async with driving("dune.csv", "--simopt", "6") as app:
        await app.keys("ctrl+r")
        await press_at_random(app, seed=1, presses=8)
