"""COMM.DAT, COMPAH's file of options: fifteen numbered rows in the format (I2,2X,A5,3X,A60,2X,F6.3).

COMPAH reads no further, so whatever else is set follows in named rows, after our format's version in row 16.
"""

import re
from collections.abc import Iterator
from typing import Any

from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.core.settings import Coded, Integer, Real, Setting, Switch
from compahtui.core.words import clean_text, exact_number, listed
from compahtui.formats.fortran.dos_text import text_lines

VERSION = 2
_SINCE_VERSION = {"stand_first": 2}
"""The named rows that version 1 lacks. A file gets the lowest version that holds it, for older readers."""
# No description holds a bare number, so a row that has lost its value is an error and not a wrong value.
_ROWS = (
    ("ndrop", "NDrop", "Drop species that occur in this many samples or fewer"),
    ("trans", "Trans", "Transformation"),
    ("stand", "Stand", "Standardization"),
    ("mode", "R1,Q2", "Cluster the species (R mode) or the samples (Q mode)"),
    ("simopt", "SIMOP", "Index of similarity or dissimilarity"),
    ("clusm", "ClusM", "Sorting strategy"),
    ("beta", "Beta", "Flexible sorting's beta"),
    ("nessm", "NESSM", "Individuals drawn, m; smaller samples are dropped"),
    ("predd", "PrEdD", "Print or save the edited data"),
    ("prtrd", "PrTrD", "Print or save the transformed data"),
    ("prstd", "PrStD", "Print or save the standardized data"),
    ("prsmm", "PrSmM", "Print or save the matrix"),
    ("prncl", "PrnCl", "Whether to cluster"),
    ("ptree", "PTREE", "Style of the tree"),
    ("runs", "#Runs", "Whether another run follows"),
)
NUMBERED = tuple(name for name, _, _ in _ROWS)
_VERSION_ROW, _VERSION_TAG, _NAMED_TAG = 16, "Vers.", "Named"
_ROW = re.compile(r"\s*([0-9]{1,3})[.:,]?\s+(\S.*)")
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][-+]?[0-9]+)?")

_ASKED_AT_CONSOLE = ("classes", "canberra_double_zeros", "canberra_replace_zeros", "save_order")
_HIGHEST_IN_COMPAH96 = {"simopt": 30, "predd": 2, "prtrd": 1}
_HIGHEST_STAND = 15


def lines(options: Options, m_used: int | None = None) -> list[str]:
    """The rows for these options. Under NESSm "auto", row 8 holds `m_used`, for COMPAH to repeat the run."""
    values = {name: getattr(options, name) for name in NUMBERED}
    values["stand"] = next((step.code for step in options.standardizations), 0)
    if options.nessm == "auto":
        values["nessm"] = Options().m if m_used is None else m_used
    rows = [(tag, meaning, _six_columns(values[name])) for name, tag, meaning in _ROWS]
    named = [(_NAMED_TAG, name, text) for name, text in _named_values(options)]
    if named:
        version = max(_SINCE_VERSION.get(name, 1) for _, name, _ in named)
        rows += [
            (_VERSION_TAG, "Version of compahtui's named rows, which follow", _six_columns(version)),
            *named,
        ]
    return [
        f"{row:2}  {tag:5}   {meaning}  {value.rjust(66 - len(meaning))}"
        for row, (tag, meaning, value) in enumerate(rows, 1)
    ]


def _six_columns(value: float) -> str:
    """The nearest that six columns with a point can hold: 0.000, -.250, 15.00, 150.0."""
    if value > 99999:
        return "99999."
    if 0.99999 < value < 1:
        return ".99999"  # Beta may not reach 1.
    spellings = [
        re.sub(r"^-0(?=\..)", "-", f"{value + 0.0:#.{decimals}f}") for decimals in (3, 2, 1, 0, 4, 5)
    ]
    spellings = [text if len(text) <= 6 else text.removeprefix("0") for text in spellings]
    fitting = [text for text in spellings if len(text) <= 6]
    return min(fitting, key=lambda text: (abs(float(text) - value), len(text) != 5))


def _fits(value: Any) -> bool:
    return isinstance(value, int | float) and value > -9999 and float(_six_columns(value)) == value


def _named_values(options: Options) -> Iterator[tuple[str, str]]:
    """What the fifteen rows cannot hold. A setting with several values takes a row for each."""
    for name, value in options.differences().items():
        declared = Options.declared()[name]
        if name == "stand":
            value = value[1:]
        elif name in NUMBERED and _fits(value):
            continue
        for one in value if declared.repeats else [value]:
            yield name, _six_columns(one) if _fits(one) else declared.single.text(one)


def beyond_compah96(options: Options) -> list[str]:
    """The settings, such as "SIMOPT 31", that keep the original program from repeating this run."""
    beyond = []
    for name, value in options.differences().items():
        if name in _HIGHEST_IN_COMPAH96:
            known = value <= _HIGHEST_IN_COMPAH96[name]
        elif name == "stand":
            known = max(value) <= _HIGHEST_STAND
        elif name == "sqrt_levels":
            known = options.simopt == 13
        elif name in NUMBERED:
            known = _fits(value)
        else:
            known = name in _ASKED_AT_CONSOLE or name == "seed"
        if not known and options.applies(name):
            declared = Options.declared()[name]
            shown = str(value) if isinstance(declared.kind, Coded) else declared.text(value)
            beyond.append(f"{declared.label} {shown}")
    return beyond


def recognises(content: bytes) -> bool:
    """Whether a file holds options, so that it is not mistaken for a table."""
    start = content[:4000].lower()
    return bool(re.search(rb"(?m)^\s*1\s+ndrop\b", start) and re.search(rb"(?m)^\s*2\s+trans\b", start))


def read(content: bytes, name: str) -> Options:
    """The options in a COMM.DAT. Lines that do not start with a row's number are taken as remarks."""
    rows = _numbered_rows(content, name)
    if missing := [f"{row} ({tag})" for row, (_, tag, _) in enumerate(_ROWS, 1) if row not in rows]:
        raise OptionError(
            f"{name} is not a whole COMM.DAT: it has no row {listed(missing, 3)}. "
            "It takes 15 rows, each starting with its number and ending with its value."
        )
    named = _named_rows(rows, name)
    values = {}
    for row, option in enumerate(NUMBERED, 1):
        place = f"{name}, row {row}"
        values[option] = _parse(Options.declared()[option], _last_number(rows[row], place), place)
    for place, option, text in named:
        declared = Options.declared()[option]
        value = _parse(declared, text, place)
        if declared.repeats:
            value = (*values.get(option, ()), *value)
        elif option in values and value != "auto" and float(_six_columns(value)) != values[option]:
            raise OptionError(
                f"{place} gives {declared.label} as {text}, which row {NUMBERED.index(option) + 1} "
                "contradicts. Delete the named row, or make the two agree."
            )
        values[option] = value
    return Options(**values)


def _numbered_rows(content: bytes, name: str) -> dict[int, str]:
    rows: dict[int, str] = {}
    for line in text_lines(content):
        if match := _ROW.match(clean_text(line)):
            if int(match[1]) in rows:
                raise OptionError(
                    f"{name} has two rows numbered {int(match[1])}, so it is not a COMM.DAT as it stands. "
                    "Delete one of them, or name another file."
                )
            rows[int(match[1])] = match[2]
    return rows


def _last_number(row: str, place: str) -> str:
    words = re.split(r"[\s=]+", row)[1:] or [row]
    last = next((word for word in reversed(words) if word == "auto" or re.search("[0-9]", word)), "")
    if last != "auto" and not _NUMBER.fullmatch(last):
        found = f'"{last[:40]}" is not a number' if last else "there is no value"
        raise OptionError(f"{place}: {found}. End the row with a blank and its value, such as 1.000.")
    return last


def _named_rows(rows: dict[int, str], name: str) -> list[tuple[str, str, str]]:
    """The place, setting and value of each row after our version's."""
    later = {row: text.split(None, 2) for row, text in sorted(rows.items()) if row >= _VERSION_ROW}
    if not any(words[0] in (_VERSION_TAG, _NAMED_TAG) for words in later.values()):
        return []
    if later.pop(_VERSION_ROW, [""])[0] != _VERSION_TAG:
        raise OptionError(f'{name}: row 16 must give the version of the named rows. Make it "16 Vers. 1".')
    version = _as_float(_last_number(rows[_VERSION_ROW], f"{name}, row 16").replace("auto", "nan"))
    if version not in range(1, VERSION + 1):
        raise OptionError(
            f"{name}, row 16: this is version {version:g} of COMM.DAT, and this compahtui reads up to "
            f"version {VERSION}. Upgrade to a newer compahtui, or delete row 16 and those after it."
        )
    for row, words in later.items():
        if len(words) < 3 or words[0] != _NAMED_TAG or words[1] not in Options.declared():
            raise OptionError(
                f'{name}, row {row}: "{" ".join(words)[:60]}" does not give a known option and its value. '
                "If a newer compahtui wrote the file, upgrade; otherwise correct or delete the row."
            )
    return [(f"{name}, row {row}", option, text) for row, (_, option, text) in later.items()]


def _as_float(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def _parse(declared: Setting, text: str, place: str) -> Any:
    if isinstance(declared.single, Coded | Real | Switch | Integer) and _NUMBER.fullmatch(text):
        text = exact_number(_as_float(text))
    try:
        return declared.parse(text)
    except OptionError as error:
        raise OptionError(f"{place}: {error.template}") from None
