from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui import Options
from compahtui.analyses import load_spec
from compahtui.analyses.request import Request, SecondRun
from compahtui.core.errors import CompahError
from compahtui.files.source import Source
from compahtui.project.editing import ProjectText, editing
from compahtui.project.reading import parse_project, read_project
from compahtui.render.look import Look
from tests.project.conftest import HEAD

COMMENTED = """
# About one.
[[analysis]]
name = "one"  # Beside its name.
command = "run"

# About two.
[[analysis]]
name = "two"
command = "diversity"

# The end.
"""


def add_entry(path, name, request):
    with editing(path) as project:
        return project.add(name, request)


def set_text(path, name, key, text):
    with editing(path) as project:
        project.set_keys(name, {key: text})


def move_entry(path, name, step):
    with editing(path) as project:
        project.move(name, step)


def remove_entry(path, name):
    with editing(path) as project:
        project.remove(name)


@pytest.mark.parametrize(
    "labels",
    ["[labels.Use]\nA = 'a'\n", "[labels]\nUse.A = 'a'\n", "[labels]\nB = 'b'\n[labels.Use]\nA = 'a'\n"],
)
def test_a_factor_takes_a_label_beside_those_of_its_levels(project, labels):
    with editing(path := project(COMMENTED + labels)) as edited:
        edited.set_label("Use", "Farming")
        edited.set_label("B", None)
    assert read_project(path).labels == {"Use": "Farming", "Use=A": "a"}


def request(name="run", file="dune.csv", options=None, given=None, versus=None, look=None, **settings):
    source = Source.given(Path(file), given or {})
    return Request(
        name, source, options or Options(), load_spec(name).settings(**settings), versus, look=look or Look()
    )


def test_whatever_is_added_is_read_back_the_same(project):
    Path("other.csv").write_bytes(Path("dune.csv").read_bytes())
    Path("in").mkdir()
    selected = {
        "where": ["Use=Pasture"],
        "factors_file": "other.csv",
        "add": ["other.csv --samples-in rows"],
        "header_row": 1,
    }
    requests = [
        request(options=Options(trans=4, stand=(1, 8), dummy=0.5, nessm="auto"), given=selected, cut=3),
        request("groups", by='A "quoted" \\ name', look=Look(width="one-column", greyscale=True)),
        request(
            "mantel",
            "other.csv",
            versus=SecondRun(Source.given(Path("dune.csv"), {"pool_by": "Use"}), Options(stand=(1, 8))),
        ),
        request("neutral", at="48,0.1", options=Options(seed=7)),
    ]
    names = [add_entry(Path("in/new.toml"), "entry", each) for each in requests]
    assert names == ["entry", "entry 2", "entry 3", "entry 4"]
    assert 'file = "../dune.csv"' in Path("in/new.toml").read_text("utf-8")
    for entry, added in zip(read_project(Path("in/new.toml")).entries, requests, strict=True):
        read = entry.request
        assert [each.moved(Path.resolve) for each in read.sources()] == [
            each.moved(Path.resolve) for each in added.sources()
        ]
        assert (read.options, read.settings, read.look) == (added.options, added.settings, added.look)
        assert (read.versus and read.versus.options) == (added.versus and added.versus.options)


def test_comments_stay_and_move_with_their_entries(project):
    path = project(COMMENTED)
    set_text(path, "one", "note", "A note")
    set_text(path, None, "title", "A title")
    move_entry(path, "two", -1)
    add_entry(path, "three", request())
    text = path.read_text("utf-8")
    order = [
        "A title",
        "[data]",
        "# About two.",
        '"two"',
        "# About one.",
        "# Beside its name.",
        "A note",
        '"three"',
        "# The end.",
    ]
    assert sorted(order, key=text.index) == order
    remove_entry(path, "two")
    move_entry(path, "one", 1)
    assert [entry.name for entry in read_project(path).entries] == ["three", "one"]
    assert '# About one.\n[[analysis]]\nname = "one"' in path.read_text("utf-8")
    for name in ("one", "three"):
        remove_entry(path, name)
    assert path.read_text("utf-8").endswith(HEAD.partition("\n\n")[2]) or "# The end." in path.read_text(
        "utf-8"
    )


def test_a_file_with_a_mistake_is_left_alone_and_so_are_its_line_ends(project):
    path = project(COMMENTED + "sed = 1")
    with pytest.raises(CompahError, match="sed"):
        add_entry(path, "three", request())
    assert path.read_text("utf-8") == HEAD + COMMENTED + "sed = 1"
    path.write_bytes((HEAD + COMMENTED).replace("\n", "\r\n").encode())
    with pytest.raises(CompahError, match="has this name"):
        set_text(path, "two", "name", "One")
    add_entry(path, "three", request())
    assert path.read_bytes().count(b"\n") == path.read_bytes().count(b"\r\n")


def test_comments_stay_with_their_tables_when_options_stand_between_the_entries(project):
    one, two = COMMENTED.removesuffix("\n# The end.\n").split("\n\n")
    head, options = HEAD.split("\n[options]")
    options = f"\n# About the options.\n[options]{options}"
    path = project(f"{one}\n{options}\n{two}", head)
    move_entry(path, "two", -1)
    assert path.read_text("utf-8") == f"{head}\n{two}{options}{one}\n"
    remove_entry(path, "two")
    set_text(path, "one", "note", "[[analysis]]\n# No comment.")
    assert path.read_text("utf-8") == f'{head}{options}{one}\nnote = """[[analysis]]\n# No comment."""\n'


@given(st.text(max_size=40), st.sampled_from(["labels.a = 'b'\n", "labels = {a = 'b'}\n", "[labels]\n", ""]))
def test_any_note_and_label_are_read_back_as_typed(text, labels):
    text = text.replace("\r", "")
    edited = ProjectText.of(HEAD.replace("\n", f"\n{labels}", 1) + COMMENTED, Path("p.toml"))
    edited.set_keys("one", {"note": text})
    edited.set_section("labels", {"Zone=A_b": "Inner"})
    edited.move("one", 1)
    read = parse_project(edited.text(), edited.path)
    assert read.entries[1].note == text
    assert read.labels["Zone=A_b"] == "Inner"


def test_a_project_saved_in_another_folder_reads_the_same_files(project):
    more = "add = ['b.csv --sheet A', {file = 'c.csv', header-row = 2}]\nfactors_file = 'in/f.csv'\n"
    path = project(COMMENTED + "file = 'e.csv'\n", HEAD.replace("\n\n[options]", f"\n{more}[options]"))
    before, edited = path.read_text("utf-8"), ProjectText.of(path.read_text("utf-8"), path)
    edited.relocate(Path("in/p.toml"))
    read = parse_project(before, path), parse_project(edited.text(), edited.path)
    assert [*map(Path.resolve, read[0].inputs()[1:])] == [*map(Path.resolve, read[1].inputs()[1:])]
