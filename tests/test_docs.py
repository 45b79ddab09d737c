"""The manual's examples run, its links lead somewhere, and its generated page is current."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import compahtui
from compahtui.cli.main import main
from scripts import reference

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name
    )


@pages_with("console")
def test_commands_give_what_the_page_shows(page, samples, capsys):
    shutil.copytree(samples, ".", dirs_exist_ok=True)
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        assert main(shlex.split(command)[1:]) == 0, command
        printed = " ".join(capsys.readouterr().out.split())
        for part in filter(str.strip, shown.split("...")):
            _, found, printed = printed.partition(" ".join(part.split()))
            assert found, f"{command}: {part}"


@pages_with("python")
@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
def test_python_gives_what_the_page_shows(page, samples):
    shutil.copytree(samples, ".", dirs_exist_ok=True)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "python")), {}, page.name, None, 0)
    results = doctest.DocTestRunner().run(examples)
    assert results.attempted
    assert not results.failed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", reference.GENERATED)
def test_generated_files_are_current(name):
    assert (ROOT / name).read_text(encoding="utf-8") == reference.GENERATED[name](), "Run make docs."


def test_every_warning_code_is_described_once():
    source = " ".join(path.read_text(encoding="utf-8") for path in (ROOT / "compahtui").rglob("*.py"))
    raised = set(re.findall(r'(?:Notice|\.warn|Shortfall)\(\s*"([a-z0-9-]+)",', source))
    described = [code for code, _ in reference.declared_warnings()]
    assert len(raised) > 50
    assert raised - set(described) == set()
    assert [code for code in described if described.count(code) > 1 or source.count(f'"{code}"') < 2] == []


def test_the_citation_names_this_version():
    assert f"\nversion: {compahtui.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
