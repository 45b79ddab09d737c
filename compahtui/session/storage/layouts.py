"""The layout that was chosen for a data file, kept for the next time that the app opens it.

Each data file has a small file of its own, replaced whole, so two copies of the app lose nothing.
"""

import hashlib
import json
import os
from pathlib import Path

from compahtui.core.errors import CompahError
from compahtui.files.opening import fixed_reader, read_bytes
from compahtui.files.source import Source
from compahtui.formats.archives import unpacked
from compahtui.formats.recognise import WORKBOOK_SIGNATURES
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.reader import Attempt
from compahtui.formats.spreadsheet.sheets import Sheets
from compahtui.session.storage.state import NewerFormat, keep_state, read_state, set_aside, state_folder

VERSION = 1
_ENOUGH_FOR_HEADINGS = 1_000_000


def remember(path: Path, layout: Layout) -> None:
    if path.is_file() and (headings := _headings(path, layout)):
        content = {"path": str(path.resolve()), "headings": headings, "layout": layout.differences()}
        keep_state(record_path(path), VERSION, content)


def recall(path: Path) -> Layout | None:
    """None if nothing is remembered, or if the headings that the layout went by have since changed."""
    record = record_path(path)
    try:
        match read_state(record, VERSION):
            case {"layout": dict(settings), "headings": str(headings)}:
                layout = Layout().changed(settings)
                return layout if path.is_file() and headings == _headings(path, layout) else None
    except (NewerFormat, OSError):
        return None
    except (ValueError, CompahError):
        pass
    set_aside(record)
    return None


def record_path(path: Path) -> Path:
    return state_folder() / "layouts" / f"{hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:32]}.json"


def _headings(path: Path, layout: Layout) -> str:
    """A digest of the columns' headings and the labels of the rows that the layout names; "" on failure."""
    source, rows = Source(path, layout), (*layout.factor_row, *layout.counts_row, *layout.ignore_row)
    try:
        content = unpacked(read_bytes(source), source.name)
        if fixed_reader(content, source):
            return hashlib.sha256(content).hexdigest()
        plain = content.isascii() and b'"' not in content and not content.startswith(WORKBOOK_SIGNATURES)
        if plain and not rows:
            content = content[: content.find(b"\n", _ENOUGH_FOR_HEADINGS) + 1 or None]
        attempt = Attempt(Sheets(content, source.name), layout)
        plan = attempt.make_plan()
        labels = [plan.rows.headings[row] for row in plan.rows.find_all(rows, "a row")]
    except CompahError:
        return ""
    return hashlib.sha256(
        json.dumps([attempt.sheet, plan.columns.headings, labels]).encode("ascii")
    ).hexdigest()
