from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.errors import CompahError
from compahtui.project.reading import MOST_BYTES, parse_project, read_project
from tests.project.conftest import HEAD, TESTS


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            TESTS + "permutatons = 9",
            r'analysis 1 \("use"\): there is no key "permutatons". Did you mean "permutations"',
        ),
        (TESTS.replace("groups", "grups"), 'no command "grups". Did you mean "groups"'),
        (TESTS.replace("command", "comand"), 'Did you mean "command"'),
        (TESTS + 'trans = "forth-root"', 'trans cannot be "forth-root". Did you mean "fourth-root"'),
        (TESTS + 'strata = ["A", "B"]', "strata cannot be .* one text"),
        (TESTS + "seed = true", "seed cannot be true"),
        (TESTS + 'method = "nmds"', '"method" belongs to command "ordinate"'),
        ('leave-out = ["x"]' + TESTS, r'\[options\]: the key "leave-out" belongs under \[data\]'),
        (TESTS + 'export = "../x.csv"', "writes only its own files"),
        (TESTS + TESTS, "earlier analysis has this name"),
        (TESTS + 'file = "gone.csv"', "no file gone.csv"),
        (TESTS + 'file = "//host/share/x.csv"', "cannot read"),
        (TESTS + 'file = "-"', "needs data"),
        (TESTS + "by = Use", "not valid TOML.*line 15"),
        ('\n[analysis]\ncommand = "run"', "double brackets"),
        ("", r"no \[\[analysis\]\] yet"),
        ("x = " + "[" * 5000, "TOML"),
        ("a." * 20_000 + "a = 1", "line 8: a key has more than 8 dotted parts"),
        ("[" + '"a" . ' * 3_000 + "a]", "dotted parts"),
        (TESTS + "seed = " + "9" * 5_000, "line 15: a number has more than 100 digits"),
        (TESTS + "seed = 0x" + "f" * 5_000, "more than 100 digits"),
        (TESTS + r'file = "data\new\table.csv"', 'backslash.*Write "data/new/table.csv"'),
        (TESTS + r'add = [{file = "a\b.csv"}]', 'backslash.*Write "a/b.csv"'),
        (TESTS + r'file = "C:\Users\me.csv"', "line 15.*backslash"),
        (TESTS + r'file = "data\survey.csv"', "line 15.*backslash"),
        (TESTS + "[labels]\nUse = 1", r"\[labels\]: Use must be a text"),
        (TESTS + "[report]\ntemplat = 'a'", 'Did you mean "template"'),
        (TESTS + "[report]\ntemplate = 'a.docx'", "no file a.docx"),
        ("#" * MOST_BYTES, "too large"),
        (
            TESTS + 'sed = 1\n[[analysis]]\ncommand = "run"\ncut = 0',
            r"(?s)2 mistakes.*sed.*analysis 2.*cut cannot",
        ),
    ],
    ids=range(30),
)
def test_a_mistake_is_named_with_its_entry_and_the_nearest_valid_word(project, text, said):
    with pytest.raises(CompahError, match=said):
        read_project(project(text))


def test_a_newer_format_and_none_are_refused(project):
    with pytest.raises(CompahError, match=r"format 2, from a newer compahtui.*Upgrade"):
        read_project(project(head=HEAD.replace("1", "2") + "future = 1"))
    with pytest.raises(CompahError, match="format = 1"):
        read_project(project(head=HEAD.replace("format = 1", "")))


def test_a_format_in_quotes_is_told_to_drop_them(project):
    with pytest.raises(CompahError, match="Take away the quotes: format = 1"):
        read_project(project(head=HEAD.replace("1", '"1"')))


def test_the_limits_do_not_count_what_stands_in_texts_and_comments(project):
    odd = "a." * 50 + "9" * 500 + "[" * 50
    assert read_project(project(f"{TESTS}# {odd}\nnote = '''\n{odd}'''")).entries[0].note == odd


def test_an_entry_overrides_and_unsets_and_windows_habits_are_read(project):
    Path("data").mkdir()
    Path("dune.csv").rename("data/dune.csv")
    head = HEAD.replace('"dune.csv"', "'data\\dune.csv'\nwhere = 'Use=Pasture'") + "dummy = 1\n"
    path = project(TESTS + 'dummy = ""\nwhere = []\nsimopt = 1\n[[analysis]]\ncommand = "run"', head)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    first, second = (entry.request for entry in read_project(path).entries)
    assert (first.options.dummy, first.options.simopt, first.source.selection.where) == (None, 1, ())
    assert (second.options.dummy, second.options.simopt, second.source.selection.where) == (
        1,
        6,
        ("Use=Pasture",),
    )
    assert second.source.path == Path("data/dune.csv")


VALUES = st.sampled_from(
    [
        '""',
        '"x"',
        '"a=b"',
        "0",
        "-1",
        "1e400",
        "nan",
        "true",
        "[]",
        '[""]',
        "[[1]]",
        "{a = 1}",
        "[{}]",
        "[{file = 1}]",
        "2020-01-01",
        '"\\u0000"',
    ]
)
KEYS = st.sampled_from(
    [
        "name",
        "command",
        "show",
        "note",
        "file",
        "add",
        "sheet",
        "long",
        "rename",
        "stand",
        "comm",
        "versus",
        "versus-data",
        "width",
        "by",
        "where",
        "derive",
        "treat",
        "encoding",
    ]
)


@given(st.sampled_from(["run", "compare", "groups", "simulate"]), st.dictionaries(KEYS, VALUES, max_size=3))
def test_any_value_gives_a_project_or_our_own_error(command, values):
    lines = "\n".join(f"{key} = {value}" for key, value in {"command": f'"{command}"', **values}.items())
    try:
        assert len(parse_project(f"{HEAD}[[analysis]]\n{lines}", Path("p.toml")).entries) == 1
    except CompahError as error:
        assert str(error).startswith("p.toml")
