"""The list of questions, the page of an answer, and a tree folded to fit."""

import re
from pathlib import Path

from compahtui.analyses.spec import QUESTIONS
from compahtui.session.analysis_state import by_question
from scripts.driving import driving
from tests.screens.surveys import missing, write_large

BEDS = {"mud": "90,9,2", "sand": "3,8,70"}


def test_each_question_has_its_own_order_and_the_list_stays_short():
    places = [
        [each.entry.place for each in by_question()[question] if each.entry.place] for question in QUESTIONS
    ]
    assert all(row == list(range(1, len(row) + 1)) for row in places)
    assert len(QUESTIONS) <= sum(map(len, places)) <= 22


async def test_two_keys_say_which_zones_differ_and_by_which_species():
    async with driving("harbour.csv") as app:
        assert not missing(await app.press("0"), *QUESTIONS)
        await app.keys("3")
        for size in ((120, 35), (80, 24)):
            screen = await app.resize(*size)
            assert not missing(
                screen, "differed among zones", "spread", "Inner v Middle", "Basin v Outer", "Ampelisca"
            )
            assert not missing(screen, "● Inner", "◆ Outer")
            assert "seed" not in screen
        assert "seed" in await app.press("w")
        assert not missing(await app.press("escape", "end"), "In full", "70% of the variation")
        await app.press("e", *"pairs.csv", "enter")
        await app.press("e", *"map.svg", "enter")
        assert "SIMPER by Zone" in await app.press("0", "4")
        assert not missing(await app.command("spread pairs"), "Group tests by Zone")
        assert app.app.screen.pane.view_title == "Spread pairs"
    assert "PCoA 1" in Path("map.svg").read_text(encoding="utf-8")
    assert "Inner v Middle" in Path("pairs.csv").read_text(encoding="utf-8-sig")


async def test_the_other_questions_open_on_words_and_a_short_table_gets_a_picture():
    rows = [f"{bed}{k},{bed},{counts}" for bed, counts in BEDS.items() for k in range(4)]
    Path("beds.csv").write_text("\n".join(["Sample,Bed,Abra alba,Spio sp.,Mya arenaria", *rows]), "utf-8")
    async with driving("beds.csv", "--simopt", "6", size=(100, 40)) as app:
        assert "SIMPROF finds 2 distinct groups" in await app.press("0", "2")
        assert not missing(await app.press("tab"), "Silhouette", "\n Tree\n", "mud0")
        # Each pair of samples differs by 87, 1 and 68 individuals.
        answer = "100% of the dissimilarity between the levels of Bed came from Abra alba (most in mud), Mya"
        assert not missing(await app.press("0", "4"), "Which species matter?", answer)
        assert not missing(await app.press("0", "8"), "Is the community neutral?", "Of 8 samples tested")
        assert not missing(await app.show("Rarefaction"), "Rarefaction of groups", "● mud", "▲ sand")


def leaves_in_sight(screen):
    tips = re.findall(r"^ (?:(\d+): .*…|((?:S\d+,? )+)) *[◀─━]", screen, re.M)
    return sum(int(count) if count else len(names.split()) for count, names in tips)


async def test_a_tall_tree_is_seen_whole_and_opens_by_key():
    async with driving(write_large(300), "--clusm", "issq") as app:
        assert leaves_in_sight(await app.press("ctrl+r", "home")) == 300
        first = re.search(r"^ \d+: .*?◀", app.text, re.M)[0]
        assert first not in await app.press("space")
        assert "◀" not in await app.press("+")
        assert leaves_in_sight(await app.press("-")) == 300
        assert "S177 ·" in await app.press("/", *"S177", "enter")
