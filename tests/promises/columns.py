"""The headings of exported tables, to hold against those that releases exported.

When a table or a column is added, run `python -m tests.promises.columns`, which adds it to columns.json.
Figures are not pinned: their points are exported under the titles of their axes.
"""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from compahtui.analyses.result import AnalysisResult
from compahtui.cli.main import main
from compahtui.files.exports import view_names
from compahtui.files.samples import samples_folder
from compahtui.render.rows import view_rows
from compahtui.render.views import Listing

PINNED = Path(__file__).with_name("columns.json")


def exported(call):
    """By each table's name, its headings, for a command line that names a sample file."""
    words = [str(samples_folder() / word) if word.endswith(".csv") else word for word in call.split()]
    with (
        patch.object(AnalysisResult, "export", autospec=True, return_value=()) as export,
        TemporaryDirectory() as folder,
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()) as errors,
    ):
        assert main([*words, "--export", f"{folder}/all.xlsx"]) == 0, errors.getvalue()
    views = export.call_args.args[0].views
    named = zip(view_names(views), views, strict=True)
    return {name: list(next(view_rows(view))) for name, view in named if isinstance(view, Listing)}


def pinned():
    return json.loads(PINNED.read_text(encoding="utf-8"))


def changed(then, now):
    """The tables that are gone, or that no longer start with the columns they had."""
    return {name: now.get(name) for name, old in then.items() if now.get(name, [])[: len(old)] != old}


if __name__ == "__main__":
    blocks = []
    for call, then in pinned().items():
        now = exported(call)
        assert not changed(then, now), call
        tables = (
            f"  {json.dumps(name)}: {json.dumps(each, ensure_ascii=False)}" for name, each in now.items()
        )
        blocks.append(f"{json.dumps(call)}: {{\n" + ",\n".join(tables) + "\n}")
    PINNED.write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")
