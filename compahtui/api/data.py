"""Reading and making the data that the functions take."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from compahtui.api.reporting import warn
from compahtui.core.data.matrix import Matrix, MatrixKind
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.settings import Settings
from compahtui.files.opening import Opened, open_source, opened_in_memory
from compahtui.files.option_sources import read_comm
from compahtui.files.python_tables import data_from_python, matrix_from_python, table_from_python
from compahtui.files.source import Source

_ORIGINS: WeakKeyDictionary[Table | Matrix, Opened] = WeakKeyDictionary()
"""How data were read: for the methods, the command line, and the files that no export may replace."""


def shared_out(given: Mapping[str, Any], *kinds: type[Settings]) -> list[dict[str, Any]]:
    """Keyword arguments, sorted by the kind of settings that each belongs to."""
    known = [name for kind in kinds for name in kind.declared()]
    if unknown := [name for name in given if name not in known]:
        raise OptionError(f'There is no setting "{unknown[0]}". Choose from: {", ".join(known)}.')
    return [kind.own(given) for kind in kinds]


def options_from(options: object, changes: Mapping[str, Any]) -> Options:
    if not isinstance(options, Options | None):
        raise OptionError("options must be an Options. Or give each as a keyword, as in simopt=6.")
    return (options or Options()).changed(changes)


def read(path: str | PathLike[str], **how: Any) -> Table | Matrix:
    """Open a data file. `how` takes the input flags, as in `sheet="Counts"` or `pool_by="Station"`.

    Several sheets, `sheet=["2023", "2024"]`, are combined. So are the files of `add`, each of which is a path
    or has its own layout: `add=[{"file": "2024.xlsx", "sheet": "Counts"}]`.
    """
    opened = open_source(Source.given(Path(path), how))
    warn(opened.notices)
    # The record holds a twin of the data, or they would never be let go.
    data = replace(opened.data)
    _ORIGINS[data] = replace(opened, source=Source.from_json(opened.source.to_json()), notices=())
    return data


def read_options(path: str | PathLike[str]) -> Options:
    """The options in a COMM.DAT file."""
    return read_comm(Path(path))


def make_table(
    values: Any,
    samples: Sequence[str] | None = None,
    species: Sequence[str] | None = None,
    factors: Mapping[str, Sequence[Any]] | None = None,
) -> Table:
    """A table from an array or a pandas DataFrame, samples in rows. A frame's text columns become factors."""
    notices: list[Notice] = []
    table = table_from_python(values, samples, species, factors, notices.append)
    warn(notices)
    return table


def make_matrix(
    values: Any,
    labels: Sequence[str] | None = None,
    factors: Mapping[str, Sequence[Any]] | None = None,
    *,
    kind: MatrixKind | None = None,
) -> Matrix:
    """A distance or similarity matrix from a symmetric square, or from what SciPy's `pdist` gives.

    Say which with `kind`, "distance" or "similarity", and it is read as that whatever `simopt` is.
    """
    return matrix_from_python(values, labels, factors, kind)


def as_opened(data: Any, *, second: bool = False) -> Opened:
    """Whatever was passed as data, with its origin if it was read from a file."""
    if isinstance(data, str | PathLike):
        raise OptionError(f"Open the file first: compahtui.read({str(data)!r}).")
    notices: list[Notice] = []
    data = data_from_python(data, notices.append)
    if origin := _ORIGINS.get(data):
        return replace(origin, data=data)
    return opened_in_memory(data, tuple(notices), second=second)
